# Bayesian models of moment, shear and drift, fitted to 100 virtual experiments (Mardfekri, chapter 3)
#
# Each experiment is a turbine, a soil and ten minutes of weather, run on a fixed base and on its pile in
# nonlinear soil. The models correct the first to the second. They are written to demand-model.json, which
# the multi-hazard and drift studies take as `{file: demand-model.json}`.
study: demand-model
name: Demand models from 100 synthetic experiments

experiments:
  runs: 100
  largest_drift: 0.05             # a run that passes it gives only lower bounds
  ranges:                         # Table 3-1, unless changed here
    rotor_diameter: [40, 126]
    wind_speed: [3, 30]
  # Shake every run, with your records or with synthetic motions:
  # earthquakes: {records: records/*.AT2, pga_g: [0.03, 0.8]}
  # Your own program in place of either model; {{hs}} and the like are filled in:
  # detailed: {command: [python, model.py, model.in], template: model.in, time_limit: 600}

selection: stepwise               # or adjusted_r2, cp, aicc, bic, none

# To fit your own table, replace `experiments` with:
# data: {file: runs.csv}
# response: y
# terms: [a, b]                   # columns or expressions; a constant is included
# lower_bound: bounded            # a column of 0 and 1
#
# To update earlier models with these runs, replace `selection` with:
# prior: day-to-day               # a bundled set, or {file: demand-model.json}
