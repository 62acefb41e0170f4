# Reliability of any limit state written as an expression: here, fatigue on a two-slope S-N curve
study: reliability
name: Fatigue reliability on a two-slope S-N curve

# By mean and std or cov, or by native parameters. Also gumbel, weibull, gev, uniform, exponential and any
# name in scipy.stats; `lower` and `upper` truncate. These three are Peeringa & Bedon's (Table 5-1).
variables:
  miner: {distribution: lognormal, mean: 1, std: 0.3}    # Miner's sum at failure
  log_c1: {distribution: normal, mean: 12.164, std: 0.2, characteristic: 11.764}   # slope 3, MPa
  log_c2: {distribution: normal, mean: 16.106, std: 0.25, characteristic: 15.606}  # slope 5, MPa
  # To correlate two, add `correlation: {log_c1: 0.5}` to one of them.
  # To make one conditional on another, give a parameter as an expression: `mean: "log_c1 + 3.942"`.

# Named numbers, which `sweep` and `solve` reach as `constants.NAME`.
constants:
  steep: 2.0e+10    # lifetime sum of cycles × range³ above the knee, MPa³
  shallow: 1.0e+15  # lifetime sum of cycles × range⁵ below it, MPa⁵

# Failure is 0 or less. For a system: {series: [..., ...]} or {parallel: [..., ...]}.
limit_state: miner - (steep * 10**-log_c1 + shallow * 10**-log_c2)

# auto checks FORM by sampling, and moves on when FORM is wrong.
# Or: form, sorm, monte_carlo, importance_sampling, subset_simulation.
method: auto
target_beta: 3.7

# The stress that the target allows:
# solve: {vary: constants.shallow, between: [1.0e+14, 1.0e+16], until: {beta: 3.7}}
