# From a cone test to PISA springs and a monopile's β
study: pile
name: Monopile in a synthetic cone test

pile: {diameter: 9, wall_thickness: 0.09, penetration: 32}
load: {shear: 12e6, moment: 560e6}

soil:
  cone: synthetic                # or file: cpt.ags (AGS4, GEF, fixed-width text, CSV or Excel)
  estimate: best                 # or soft or stiff, which bound the natural frequency
  correlations:                  # each is a name or a formula; these are the defaults
    cone_factor: 17.5            # Nkt: su is the net cone resistance over this
    relative_density: jamiolkowski
    sand_shear_modulus: rix_stokoe
    clay_shear_modulus: robertson_cabal

uncertain:                       # assumed; each factor's mean is 1
  soil.strength_factor: {distribution: lognormal, cov: 0.2}
  soil.stiffness_factor: {distribution: lognormal, cov: 0.3}
  load.moment: {distribution: gumbel, cov: 0.1}

target_beta: 3.3
limits:
  head_deflection: 0.2
  head_rotation_deg: 0.7
  toe_deflection: null
  frequency_change: null

# Only for the natural frequency and its bounds.
turbine: iea-15mw
site: {water_depth: 30}

# To find the shortest pile that passes:
# solve: {vary: pile.penetration, between: [22, 45], until: {verdict.utilisation: 1}}
