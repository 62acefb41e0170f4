study: demand-model
format: 1
name: demand-model
seed: 0
sweep: {}
uncertain: {}
solve: null
relative_to: null
data: null
response: null
terms: null
lower_bound: null
simple: null
demand: null
experiments:
  runs: 100
  duration: 600.0
  demands: null
  ranges:
    rotor_diameter: [40.0, 126.0]
    hub_height: [40.0, 90.0]
    top_diameter: [1.9, 4.0]
    tower_slenderness: [100.0, 200.0]
    water_depth: [20.0, 30.0]
    pile_diameter: [3.0, 6.0]
    penetration: [10.0, 50.0]
    pile_slenderness: [50.0, 100.0]
    soil_modulus: [13000000.0, 200000000.0]
    pile_friction: [0.2, 0.3]
    clay_cohesion: [10000.0, 200000.0]
    clay_friction_angle: [10.0, 25.0]
    sand_cohesion: [0.0, 80000.0]
    sand_friction_angle: [35.0, 45.0]
    wind_speed: [3.0, 30.0]
    turbulence_intensity: [0.0, 0.16]
    hs: [1.0, 10.0]
    tp_factor: [3.6, 5.0]
    rated: [10.3, 11.7]
    damping: [0.01, 0.01]
  soils: [clay, sand]
  yield_strengths: [300000000.0, 350000000.0, 450000000.0]
  loads: {wind: true, waves: true, drag_coefficient: 0.7, inertia_coefficient: 2.0, diffraction: true, stretching: false,
    second_order_waves: true, tower_drag_coefficient: 1.0, air_density: 1.225, water_density: 1025.0}
  earthquakes: null
  largest_drift: 0.05
  simple: null
  detailed: null
prior: null
selection: {method: stepwise, largest_variation: 0.4, sigma_growth: 0.05}
draws: 40000
