# Annual loss of a 5 MW turbine among the hurricanes off Massachusetts, with the rates of Wilkie & Galasso
study: loss
name: Annual loss of a 5 MW turbine off Massachusetts
rated_power: 5e6              # W; gives the tower's cost unless `tower.cost` does

# Failures a year. The nine parts of `equipment` keep their defaults, which loss-ijmuiden lists.
tower: {rate: 4.97e-3}
blades: {cost: 270e3, rate: 9.89e-5}

# Or take both rates, with their sampling error, from a fragility study: a file, a block or the example.
# fragility: fragility

# Vessels and lost energy count once a part has them, as in
#   tower: {rate: 4.97e-3, vessel_cost: 2e6, downtime_days: 365}
capacity_factor: 0.45
energy_price: 80              # €/MWh
