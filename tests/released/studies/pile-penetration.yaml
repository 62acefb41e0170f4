study: pile
format: 1
name: Pile penetration at Sheringham Shoal
seed: 0
sweep:
  pile.penetration: {from: 18.0, to: 29.0, step: 1.0, count: null, samples: null, log: false}
uncertain:
  soil.0.undrained_strength:
    distribution: lognormal
    mean: null
    std: null
    cov: 0.49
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
  soil.1.friction_angle:
    distribution: lognormal
    mean: null
    std: null
    cov: 0.06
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
  soil.2.undrained_strength:
    distribution: lognormal
    mean: null
    std: null
    cov: 0.53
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
solve: null
relative_to: null
pile: {diameter: 7.0, wall_thickness: 0.07, penetration: 29.0, youngs_modulus: 210000000000.0, bending_stiffness: null,
  poisson_ratio: 0.3, density: 7850.0, yield_strength: 355000000.0, beam: euler_bernoulli, tip: free, element_length: null}
soil:
- {top: 0.0, bottom: 10.0, name: Bolders Bank, youngs_modulus: null, poisson_ratio: 0.495, pressuremeter_modulus: null,
  loading: static, effective_unit_weight: 11000.0, undrained_strength: 123000.0, strength_gradient: 0.0, strain_50: 0.005,
  model: api_clay, j: 0.5}
- {top: 10.0, bottom: 18.0, name: Egmond Ground, youngs_modulus: null, poisson_ratio: 0.3, pressuremeter_modulus: null,
  model: api_sand, loading: static, effective_unit_weight: 10000.0, friction_angle: 46.0, subgrade_modulus: null,
  initial_stiffness: null, blow_count: null, dilation_angle: null, cohesion: 1000.0}
- {top: 18.0, bottom: 40.0, name: Swarte Bank, youngs_modulus: null, poisson_ratio: 0.495, pressuremeter_modulus: null,
  loading: static, effective_unit_weight: 11000.0, undrained_strength: 376000.0, strength_gradient: 0.0, strain_50: 0.004,
  model: api_clay, j: 0.5}
load: {shear: 5900000.0, moment: 220000000.0}
scour: 0.0
model: springs
continuum: {mesh: medium, nonlinear: true, radius: null, depth: null, friction: 0.67, adhesion: null, gap: true,
  axial_load: 0.0, steps: 6, overload: 1.5}
limits:
  head_deflection: 0.2
  head_rotation_deg: 0.7
  toe_deflection: 0.02
  frequency_change: 0.001
  frequency_step: 1.0
  system: [head_deflection, head_rotation_deg]
target_beta: 3.7
check_by_sampling: false
turbine:
  rotor: {diameter: 130.0, hub_height: 92.4, mass: 240000.0, mass_offset: 0.0, overhang: 0.0, cut_in: 3.0, rated: 11.4,
    cut_out: 25.0, inertia: 0.0, inertia_side_side: null, max_rpm: null, min_rpm: null, thrust_curve: null, controller_lag: null,
    parked_thrust_coefficient: 0.015}
  structure:
    stations:
    - {z: 0.0, diameter: 7.0, thickness: 0.07}
    - {z: 15.0, diameter: 5.5, thickness: 0.05}
    - {z: 87.0, diameter: 3.5, thickness: 0.02}
    youngs_modulus: 210000000000.0
    density: 8500.0
    damping: 0.01
    point_masses: []
    flooded: false
    pile_top: 0.0
    pile_thickness: null
    pile_diameter: null
  foundation: {model: fixed}
site:
  water_depth: 30.0
  metocean:
    synthetic: {years: 20, seed: 0, weibull_scale: 10.57, weibull_shape: 2.15}
  turbulence: {model: iec, category: B}
  shear_exponent: 0.14
