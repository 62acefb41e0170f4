# Annual loss of a 5 MW turbine in the Dutch North Sea, with the failure rates of Wilkie & Galasso
study: loss
name: Annual loss of a 5 MW turbine off IJmuiden
rated_power: 5e6              # W; gives the tower's cost unless `tower.cost` does

# Replacement cost in € and failures a year. Any part also takes `vessel_cost` (€) and `downtime_days`.
tower: {rate: 8.36e-5}
blades: {cost: 270e3, rate: 2.32e-5}
equipment:
  gearbox: {cost: 230e3, rate: 0.154}
  hub: {cost: 95e3, rate: 0.001}
  transformer: {cost: 70e3, rate: 0.001}
  generator: {cost: 60e3, rate: 0.095}
  circuit_breaker: {cost: 14e3, rate: 0.002}
  power_supply: {cost: 13e3, rate: 0.005}
  pitch_system: {cost: 14e3, rate: 0.001}
  yaw_system: {cost: 13e3, rate: 0.001}
  controller: {cost: 13e3, rate: 0.001}

# All four cases are computed; this one gives the key figures.
dependency: tower_fails_all   # or blades_shield_tower, independent, equipment_only
