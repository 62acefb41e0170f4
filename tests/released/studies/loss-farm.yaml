study: loss
format: 1
name: loss-farm
seed: 0
sweep: {}
uncertain: {}
solve: null
relative_to: null
equipment:
  gearbox: {vessel_cost: 0.0, downtime_days: 0.0, cost: 230000.0, rate: 0.154}
  hub: {vessel_cost: 0.0, downtime_days: 0.0, cost: 95000.0, rate: 0.001}
  transformer: {vessel_cost: 0.0, downtime_days: 0.0, cost: 70000.0, rate: 0.001}
  generator: {vessel_cost: 0.0, downtime_days: 0.0, cost: 60000.0, rate: 0.095}
  circuit_breaker: {vessel_cost: 0.0, downtime_days: 0.0, cost: 14000.0, rate: 0.002}
  power_supply: {vessel_cost: 0.0, downtime_days: 0.0, cost: 13000.0, rate: 0.005}
  pitch_system: {vessel_cost: 0.0, downtime_days: 0.0, cost: 14000.0, rate: 0.001}
  yaw_system: {vessel_cost: 0.0, downtime_days: 0.0, cost: 13000.0, rate: 0.001}
  controller: {vessel_cost: 0.0, downtime_days: 0.0, cost: 13000.0, rate: 0.001}
blades: {vessel_cost: 0.0, downtime_days: 0.0, rate: 9.89e-05, dispersion: 0.6, cost: 270000.0, curve: blades}
tower: {vessel_cost: 0.0, downtime_days: 0.0, rate: 0.00497, dispersion: 0.6, cost: null, curve: tower}
fragility: null
sample_size: null
dependency: tower_fails_all
rated_power: 5000000.0
capacity_factor: 0.45
energy_price: 80.0
farm: {turbines: 80, same_storm: true, correlation: 0.5}
