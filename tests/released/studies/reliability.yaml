study: reliability
format: 1
name: reliability
seed: 0
sweep: {}
uncertain: {}
solve: null
relative_to: null
variables:
  miner:
    distribution: lognormal
    mean: 1.0
    std: 0.3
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
  log_c1:
    distribution: normal
    mean: 12.164
    std: 0.2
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
    characteristic: 11.764
    characteristic_quantile: null
  log_c2:
    distribution: normal
    mean: 16.106
    std: 0.25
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
    characteristic: 15.606
    characteristic_quantile: null
constants: {steep: 20000000000.0, shallow: 1000000000000000.0}
limit_state: miner - (steep * 10**-log_c1 + shallow * 10**-log_c2)
method: auto
settings: {cov: null, max_calls: null, starts: null}
target_beta: 3.7
