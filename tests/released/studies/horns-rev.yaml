study: contour
format: 1
name: Horns Rev, with an illustrative load
seed: 0
sweep: {}
uncertain: {}
solve: null
relative_to: null
model:
  wind_speed:
    distribution: weibull
    mean: null
    std: null
    cov: null
    location: null
    scale: 11.0
    shape: 1.8
    exponent: null
    log_mean: null
    log_std: null
    lower: null
    upper: null
    parameters: {}
    correlation: {}
    characteristic: null
    characteristic_quantile: null
  hs:
    distribution: normal
    mean: 0.13 * wind_speed
    std: 0.24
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
  tp: null
  tz: null
  state_hours: 40.0
site:
  water_depth: null
  metocean:
    synthetic: {years: 20, seed: 0, weibull_scale: 10.57, weibull_shape: 2.15}
  turbulence: {model: iec, category: B}
  shear_exponent: 0.14
fit: {variables: null, family: exponentiated-weibull, state_hours: null}
return_period: 50.0
method: iform
response: where(wind_speed <= 25, 0.043, 0.0175) * wind_speed**2 + 1.2 * hs
cut_out: null
turbine: null
loads: {wind: true, waves: true, drag_coefficient: 0.7, inertia_coefficient: 2.0, diffraction: true, stretching: false,
  second_order_waves: true, tower_drag_coefficient: 1.0, air_density: 1.225, water_density: 1025.0}
