# When to inspect an invented girth weld, so that its annual β stays at 3.3 for 40 years
study: inspection
name: Inspection plan for a synthetic 80 mm girth weld

years: 40
crack:
  initial_depth: 0.11e-3      # m, the mean of an exponential distribution
  critical_depth: 0.08        # m, through the wall
  m: 3
  ln_c: {mean: -27.816, std: 0.378}   # for mm and MPa; fitted to this weld's S-N β, and good for no other
loading:
  stress_range: 9.175e6       # Pa, damage-equivalent
  cycles_per_year: 1e7
  factor_covs: [0.17, 0.1]    # of the load, and of the weld's local stress
# For your own structure, drop `ln_c` and `critical_depth`, and take the governing weld of a study:
# loading: {study: my-fatigue.yaml}

inspections:                  # those made so far; a find adds {depth: 3e-3, sizing_std: 0.5e-3}
  - {year: 20, method: eddy-current-poor}
plan: {method: ultrasonic, target_beta_annual: 3.3}
