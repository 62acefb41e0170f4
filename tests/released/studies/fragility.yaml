study: fragility
format: 1
name: fragility
seed: 0
sweep: {}
uncertain: {}
solve: null
relative_to: null
data: null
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
  turbulence: {model: iec, category: B}
  shear_exponent: 0.14
loads: {wind: true, waves: true, drag_coefficient: 0.7, inertia_coefficient: 2.0, diffraction: true, stretching: false,
  second_order_waves: true, tower_drag_coefficient: 1.0, air_density: 1.225, water_density: 1025.0}
hazard:
  model: gev
  wind_speed: {shape: 0.092, scale: 6.29, location: 12.226}
  hs: {shape: 0.038, scale: 2.117, location: 2.972}
storms:
  return_periods: [10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0, 2000.0, 5000.0, 10000.0, 20000.0, 50000.0, 100000.0,
    200000.0, 500000.0, 1000000.0]
  count: 400
  duration: 600.0
  period_factor: 12.7
  limit_waves: false
  yaw_error:
    distribution: normal
    mean: 0.0
    std: 8.0
    cov: null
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
  azimuth:
    distribution: uniform
    mean: null
    std: null
    cov: null
    location: null
    scale: null
    shape: null
    exponent: null
    log_mean: null
    log_std: null
    lower: 0.0
    upper: 360.0
    parameters: {}
    correlation: {}
    characteristic: null
    characteristic_quantile: null
capacity:
  buckling: plastic
  shell_length: 30.0
  yield_strength:
    distribution: lognormal
    mean: 386000000.0
    std: null
    cov: 0.05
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
  youngs_modulus:
    distribution: lognormal
    mean: null
    std: null
    cov: 0.02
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
  blade_moment: null
  material:
    distribution: lognormal
    mean: 1.0
    std: null
    cov: 0.05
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
  critical_load:
    distribution: lognormal
    mean: 1.0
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
  dynamics:
    distribution: lognormal
    mean: 1.0
    std: null
    cov: 0.05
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
  stress:
    distribution: lognormal
    mean: 1.0
    std: null
    cov: 0.03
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
  simulation:
    distribution: lognormal
    mean: 1.0
    std: null
    cov: 0.05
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
  blade_model:
    distribution: lognormal
    mean: 1.0
    std: null
    cov: 0.05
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
fit: {tower: lognormal, blades: empirical}
shortest_return_period: 10.0
bootstrap: {resamples: 10000, sample_sizes: null, confidence: 0.9, precision: 0.02}
