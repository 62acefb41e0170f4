study: blade
format: 1
name: blade
seed: 0
sweep: {}
uncertain: {}
solve: null
relative_to: null
wind: {scale: 9.1, shape: 1.9, cut_out: 25.0, lowest: 15.0}
turbulence: {b0: 3.2358 - 0.2174 * wind_speed, b1: -1.7563 + 0.2426 * wind_speed}
moment: {mean: 1e3 * (-156.77 + 213.45 * sqrt(wind_speed - 2.1796) - 23.488 * wind_speed), std: 1e3 * (17.545 -
    1.9038 * wind_speed + 0.0939 * wind_speed**2 + 76.478 * wind_std / wind_speed + 335.87 * (wind_std / wind_speed)**2),
  skewness: -0.0066, kurtosis: 2.8174, regularity: 0.02954 * atan(1.1541 * (wind_speed - 11.701)) + 0.16636, maxima: 336.86
    * atan(0.4857 * (wind_speed - 11.609)) + 2016.0}
section_modulus: 0.0013
strength:
  distribution: normal
  mean: 518000000.0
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
  characteristic_quantile: 0.02
years: 20.0
target_beta: 3.54
characteristic_load: 457600.0
