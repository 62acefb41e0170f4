# Design turbulence at sea off Gedser, beside the IEC classes (Larsen et al.)
study: turbulence
name: Design turbulence at sea off Gedser

# For your own mast, replace `bins` by a file of 10-minute means and standard deviations:
#   data: {file: mast.csv}
# `mudline inspect mast.csv` shows which columns are read.
data:
  # The Weibull distribution of the wind's standard deviation (m/s) in bins of the mean wind, at 30 m.
  # From Larsen et al. 1999, Ultimate Loading of Wind Turbines, Table 2.3-2.
  bins:
    - {wind_speed: 3, shape: 2.82, scale: 0.31, location: 0.00}
    - {wind_speed: 5, shape: 2.12, scale: 0.33, location: 0.11}
    - {wind_speed: 7, shape: 2.14, scale: 0.35, location: 0.18}
    - {wind_speed: 9, shape: 2.11, scale: 0.36, location: 0.30}
    - {wind_speed: 11, shape: 1.75, scale: 0.37, location: 0.47}
    - {wind_speed: 13, shape: 1.83, scale: 0.41, location: 0.66}
    - {wind_speed: 15, shape: 1.81, scale: 0.39, location: 0.84}
    - {wind_speed: 17, shape: 1.62, scale: 0.37, location: 1.12}
    - {wind_speed: 19, shape: 1.90, scale: 0.44, location: 1.42}
    - {wind_speed: 21, shape: 1.55, scale: 0.40, location: 1.68}

terrain: offshore      # the mean standard deviation is a power law at sea, and linear `onshore`
woehler_exponent: 12   # 3 to 5 for welded steel; 12, for blades, is on the safe side
