study: pile
format: 1
name: Monopile in clay over sand
seed: 0
sweep: {}
uncertain: {}
solve: null
relative_to: null
pile: {diameter: 7.0, wall_thickness: 0.075, penetration: 32.0, youngs_modulus: 210000000000.0, bending_stiffness: null,
  poisson_ratio: 0.3, density: 7850.0, yield_strength: 355000000.0, beam: euler_bernoulli, tip: free, element_length: null}
soil:
- {top: 0.0, bottom: 8.0, name: Soft clay, youngs_modulus: 10000000.0, poisson_ratio: 0.495, pressuremeter_modulus: null,
  loading: cyclic, effective_unit_weight: 7000.0, undrained_strength: 30000.0, strength_gradient: 0.0, strain_50: 0.02,
  model: api_clay, j: 0.5}
- {top: 8.0, bottom: 60.0, name: Dense sand, youngs_modulus: 80000000.0, poisson_ratio: 0.3, pressuremeter_modulus: null,
  model: api_sand, loading: cyclic, effective_unit_weight: 10000.0, friction_angle: 36.0, subgrade_modulus: null,
  initial_stiffness: null, blow_count: 40.0, dilation_angle: null, cohesion: 1000.0}
load: {shear: 7000000.0, moment: 280000000.0}
scour: 0.0
model: springs
continuum: {mesh: medium, nonlinear: true, radius: null, depth: null, friction: 0.67, adhesion: null, gap: true,
  axial_load: 0.0, steps: 6, overload: 1.5}
limits: {head_deflection: 0.2, head_rotation_deg: 0.7, toe_deflection: 0.02, frequency_change: 0.001, frequency_step: 1.0,
  system: null}
target_beta: 3.7
check_by_sampling: false
turbine: null
site: null
