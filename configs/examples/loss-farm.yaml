# Loss curve, 1-in-200-year loss and turbines lost for 80 turbines that one hurricane strikes together
study: loss
name: Annual loss of a farm of 80 turbines among hurricanes
farm:
  turbines: 80
  same_storm: true            # false, with a correlation of 0, makes the turbines independent
  correlation: 0.5            # between the capacities of any two turbines; illustrative

# The rates of loss-massachusetts. `dispersion` is that of the fragility curve in return period: the
# smaller, the more turbines one storm takes. 0.6 is near what the example `fragility` finds at this site.
tower: {rate: 4.97e-3, dispersion: 0.6}
blades: {cost: 270e3, rate: 9.89e-5, dispersion: 0.6}

dependency: tower_fails_all   # a falling tower takes the whole turbine with it
