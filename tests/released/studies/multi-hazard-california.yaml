study: multi-hazard
format: 1
name: multi-hazard-california
seed: 0
sweep: {}
uncertain: {}
solve: null
relative_to: null
turbine:
  rotor:
    diameter: 126.0
    hub_height: 90.0
    mass: 350000.0
    mass_offset: -0.45
    overhang: 0.0
    cut_in: 3.0
    rated: 11.4
    cut_out: 25.0
    inertia: 23000000.0
    inertia_side_side: 0.0
    max_rpm: 12.1
    min_rpm: 6.9
    thrust_curve:
    - {wind_speed: 3.0, thrust_coefficient: 1.0, slope_coefficient: 2.0}
    - {wind_speed: 4.0, thrust_coefficient: 0.95, slope_coefficient: 1.6}
    - {wind_speed: 5.0, thrust_coefficient: 0.899, slope_coefficient: 1.359}
    - {wind_speed: 6.0, thrust_coefficient: 0.844, slope_coefficient: 1.236}
    - {wind_speed: 7.0, thrust_coefficient: 0.804, slope_coefficient: 1.123}
    - {wind_speed: 8.0, thrust_coefficient: 0.776, slope_coefficient: 1.044}
    - {wind_speed: 9.0, thrust_coefficient: 0.773, slope_coefficient: 1.042}
    - {wind_speed: 10.0, thrust_coefficient: 0.768, slope_coefficient: 1.04}
    - {wind_speed: 11.0, thrust_coefficient: 0.739, slope_coefficient: 0.961}
    - {wind_speed: 11.4, thrust_coefficient: 0.729, slope_coefficient: 0.935}
    - {wind_speed: 12.0, thrust_coefficient: 0.542, slope_coefficient: 0.851}
    - {wind_speed: 13.0, thrust_coefficient: 0.394, slope_coefficient: 0.778}
    - {wind_speed: 14.0, thrust_coefficient: 0.304, slope_coefficient: 0.721}
    - {wind_speed: 15.0, thrust_coefficient: 0.241, slope_coefficient: 0.672}
    - {wind_speed: 17.0, thrust_coefficient: 0.1624, slope_coefficient: 0.592}
    - {wind_speed: 19.0, thrust_coefficient: 0.1181, slope_coefficient: 0.527}
    - {wind_speed: 21.0, thrust_coefficient: 0.0902, slope_coefficient: 0.473}
    - {wind_speed: 23.0, thrust_coefficient: 0.071, slope_coefficient: 0.428}
    - {wind_speed: 25.0, thrust_coefficient: 0.0573, slope_coefficient: 0.39}
    - {wind_speed: 28.0, thrust_coefficient: 0.0433, slope_coefficient: 0.349}
    controller_lag: null
    parked_thrust_coefficient: 0.015
  structure:
    stations:
    - {z: -20.0, diameter: 6.0, thickness: 0.06}
    - {z: 10.0, diameter: 6.0, thickness: 0.06}
    - {z: 10.0, diameter: 6.0, thickness: 0.027}
    - {z: 87.6, diameter: 3.87, thickness: 0.019}
    youngs_modulus: 210000000000.0
    density: 8500.0
    damping: 0.01
    point_masses: []
    flooded: false
    pile_top: 10.0
    pile_thickness: null
    pile_diameter: null
  foundation: {model: fixed}
site:
  water_depth: 20.0
  metocean:
    synthetic: {years: 20, seed: 0, weibull_scale: 10.57, weibull_shape: 2.15}
  turbulence: {model: constant, intensity: 0.12}
  shear_exponent: 0.12
loads: {wind: true, waves: true, drag_coefficient: 0.7, inertia_coefficient: 2.0, diffraction: true, stretching: false,
  second_order_waves: true, tower_drag_coefficient: 1.0, air_density: 1.225, water_density: 1025.0}
wind:
  modes:
  - {weight: 0.467, shape: 1.694, scale: 5.515}
  - {weight: 0.533, shape: 4.405, scale: 9.848}
  height: 10.0
  hurricanes: null
waves: {hs: 1.0, tp: 4.3 * sqrt(hs)}
earthquakes:
  records: []
  synthetic: {count: 6, significant_duration: 15.0, mid_time: 12.0, frequency: 3.0, frequency_slope: -0.08, bandwidth: 0.3,
    corner_frequency: 0.1}
  hazard:
    sheet: null
    decimal: null
    file: null
    points:
    - [0.001, 0.25]
    - [0.003, 0.09]
    - [0.01, 0.025]
    - [0.03, 0.006]
    - [0.1, 0.0007]
    - [0.3, 4.0e-05]
    - [1.0, 4.0e-07]
    period: null
    illustrative: true
  negligible_below_g: 0.01
  reference_g: null
models: {wind: day-to-day, earthquake: updated}
steel:
  yield_strength:
    distribution: lognormal
    mean: 300000000.0
    std: null
    cov: 0.1
    location: null
    scale: null
    shape: null
    exponent: null
    log_mean: null
    log_std: null
    lower: null
    upper: null
    parameters: {}
    correlation: {}
    characteristic: null
    characteristic_quantile: null
  ultimate_strength:
    distribution: lognormal
    mean: 410000000.0
    std: null
    cov: 0.1
    location: null
    scale: null
    shape: null
    exponent: null
    log_mean: null
    log_std: null
    lower: null
    upper: null
    parameters: {}
    correlation: {}
    characteristic: null
    characteristic_quantile: null
  shape_factor: 1.265
soil:
  shear_wave_velocity:
    distribution: lognormal
    mean: 109.2
    std: null
    cov: 0.3
    location: null
    scale: null
    shape: null
    exponent: null
    log_mean: null
    log_std: null
    lower: null
    upper: null
    parameters: {}
    correlation: {}
    characteristic: null
    characteristic_quantile: null
  stiffness_ratio:
    distribution: lognormal
    mean: 0.002
    std: null
    cov: 0.3
    location: null
    scale: null
    shape: null
    exponent: null
    log_mean: null
    log_std: null
    lower: null
    upper: null
    parameters: {}
    correlation: {}
    characteristic: null
    characteristic_quantile: null
  soil_modulus: null
  cohesion: null
  friction_angle: null
drift_limit: 0.005
sections: null
seeds: 50
samples: 1024
