study: turbulence
format: 1
name: turbulence
seed: 0
sweep: {}
uncertain: {}
solve: null
relative_to: null
data:
  bins:
  - {wind_speed: 3.0, shape: 2.82, scale: 0.31, location: 0.0}
  - {wind_speed: 5.0, shape: 2.12, scale: 0.33, location: 0.11}
  - {wind_speed: 7.0, shape: 2.14, scale: 0.35, location: 0.18}
  - {wind_speed: 9.0, shape: 2.11, scale: 0.36, location: 0.3}
  - {wind_speed: 11.0, shape: 1.75, scale: 0.37, location: 0.47}
  - {wind_speed: 13.0, shape: 1.83, scale: 0.41, location: 0.66}
  - {wind_speed: 15.0, shape: 1.81, scale: 0.39, location: 0.84}
  - {wind_speed: 17.0, shape: 1.62, scale: 0.37, location: 1.12}
  - {wind_speed: 19.0, shape: 1.9, scale: 0.44, location: 1.42}
  - {wind_speed: 21.0, shape: 1.55, scale: 0.4, location: 1.68}
terrain: offshore
woehler_exponent: 12.0
hub_height: null
bin_width: 2.0
first_bin: 3.0
min_records: 30
