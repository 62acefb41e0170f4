# Time above drift limits, unavailability and lost energy of the NREL 5 MW (Mardfekri, chapter 6)
study: drift
name: Drift and lost energy of a 5 MW turbine at a synthetic site
turbine: nrel-5mw
site:
  water_depth: 20
  turbulence: 0.12
  metocean: synthetic             # or {file: hindcast.csv, wind_height: 100}

limit: 0.005                      # of tower-top deflection over hub height; above it the turbine is unavailable
limits: [0.001, 0.0025, 0.01]     # also reported

models: drift                     # Table 6-2, or {file: demand-model.json} from a demand-model study
soil: {shear_wave_velocity: 109.2}
