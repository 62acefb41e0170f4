study: fatigue
format: 1
name: Integrated fatigue reliability of our approximation of the 4 MW turbine, at a synthetic site
seed: 0
sweep: {}
uncertain:
  log_c1:
    distribution: normal
    mean: 12.164
    std: 0.2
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
    characteristic: 11.764
    characteristic_quantile: null
  log_c2:
    distribution: normal
    mean: 16.106
    std: 0.25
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
    characteristic: 15.606
    characteristic_quantile: null
  miner_limit:
    distribution: lognormal
    mean: 1.0
    std: 0.3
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
  turbine.structure.youngs_modulus:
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
    characteristic_quantile: 0.05
  loads.drag_coefficient:
    distribution: normal
    mean: 0.7
    std: 0.1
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
  loads.inertia_coefficient:
    distribution: normal
    mean: 2.0
    std: 0.1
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
  turbine.foundation.rotational:
    distribution: lognormal
    mean: null
    std: null
    cov: 0.2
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
    characteristic_quantile: 0.05
solve: null
relative_to: null
turbine:
  rotor: {diameter: 130.0, hub_height: 92.4, mass: 240000.0, mass_offset: 0.0, overhang: 0.0, cut_in: 4.0, rated: 10.5,
    cut_out: 25.0, inertia: 22000000.0, inertia_side_side: 0.0, max_rpm: null, min_rpm: null, thrust_curve: null,
    controller_lag: null, parked_thrust_coefficient: 0.015}
  structure:
    stations:
    - {z: -30.0, diameter: 7.0, thickness: 0.07}
    - {z: -10.0, diameter: 7.0, thickness: 0.07}
    - {z: 15.0, diameter: 5.5, thickness: 0.06}
    - {z: 15.0, diameter: 5.5, thickness: 0.035}
    - {z: 87.0, diameter: 3.5, thickness: 0.02}
    youngs_modulus: 210000000000.0
    density: 8500.0
    damping: 0.01
    point_masses:
    - {z: 15.0, mass: 150000.0}
    flooded: false
    pile_top: 15.0
    pile_thickness: null
    pile_diameter: null
  foundation: {model: springs, rotational: 66030000000.0, lateral: null, coupling: 0.0}
site:
  water_depth: 30.0
  metocean:
    synthetic: {years: 20, seed: 0, weibull_scale: 10.57, weibull_shape: 2.15}
  turbulence: {model: iec, category: B}
  shear_exponent: 0.14
loads: {wind: true, waves: true, drag_coefficient: 0.7, inertia_coefficient: 2.0, diffraction: true, stretching: false,
  second_order_waves: true, tower_drag_coefficient: 1.0, air_density: 1.225, water_density: 1025.0}
runs: null
sea_states: [lumped]
method: spectral
estimator: low-moment
seeds: null
availability: 1.0
yaw_errors: [-8.0, 0.0, 8.0]
years: 20.0
sn_curve:
  log_a: [11.764, 15.606]
  m: [3.0, 5.0]
  thickness_exponent: 0.2
  reference_thickness: 0.032
  log_n_std: null
stress_concentration: 1.0
design_fatigue_factor: 1.0
miner_uncertainty: 0.3
stress_uncertainty: 0.0
target_beta: 3.7
