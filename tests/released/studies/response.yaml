study: response
format: 1
name: A 5 MW monopile near rated wind in a heavy sea
seed: 0
sweep: {}
uncertain: {}
solve: null
relative_to: null
turbine:
  rotor: {diameter: 126.0, hub_height: 90.0, mass: 350000.0, mass_offset: 0.0, overhang: 0.0, cut_in: 3.0, rated: 11.4,
    cut_out: 25.0, inertia: 0.0, inertia_side_side: null, max_rpm: null, min_rpm: null, thrust_curve: null, controller_lag: null,
    parked_thrust_coefficient: 0.015}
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
    pile_top: 0.0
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
conditions: {wind_speed: 12.0, turbulence_intensity: 0.14, hs: 6.0, tp: 10.0, peak_enhancement: null, misalignment: 0.0,
  yaw_error: 0.0, idling: false, current: 0.0, seeds: 20}
