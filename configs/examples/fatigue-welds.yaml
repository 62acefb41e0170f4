# Every weld of a 15 MW monopile and its tower, from the toe to the top, with corrosion and driving
study: fatigue
name: Every weld of a 15 MW monopile in sand, at a synthetic North Sea site

turbine:
  base: iea-15mw
  structure:
    stations:                 # our walls: the reference turbine's own were not sized for fatigue
      - {z: -70, diameter: 10, thickness: 0.065}
      - {z: -56, diameter: 10, thickness: 0.075}
      - {z: -40, diameter: 10, thickness: 0.115}
      - {z: -30, diameter: 10, thickness: 0.115}
      - {z: -12, diameter: 10, thickness: 0.09}
      - {z: 6, diameter: 10, thickness: 0.09}
      - {z: 15, diameter: 10, thickness: 0.072}
      - {z: 15, diameter: 10, thickness: 0.068}    # a step
      - {z: 41, diameter: 10, thickness: 0.056}    # a cone begins
      - {z: 144.386, diameter: 6.5, thickness: 0.032}
    marine_growth: {thickness: 0.1}
  foundation:
    model: pile               # so the buried welds are checked too
    penetration: 40
    soil:
      - {top: 0, bottom: 60, model: pisa_dunkirk_sand, effective_unit_weight: 10e3, relative_density: 0.8,
         small_strain_shear_modulus: [40e6, 250e6]}
site:
  water_depth: 30
  metocean: {synthetic: {}}
  turbulence: C
sea_states: [scatter]

years: 25
sn_curve: dnv-d-seawater-cp   # class D: each zone takes its own curve
welds:
  spacing: 3                  # m; also at every station
  misalignment: 0.003
  overrides:                  # two of the splash zone's are ground flush
    - {z: -3, ground: true, sn_curve: dnv-c1-seawater-cp}
    - {z: 0, ground: true, sn_curve: dnv-c1-seawater-cp}
  attachments:
    - {name: boat landing, z: 8, bearing: 150, sn_curve: dnv-e-air}
corrosion: {splash_zone: [-4, 6], protected_years: 20, rate: 0.0003}
driving_damage: 0.03

stress_uncertainty: 0.1
stress_concentration_uncertainty: 0.2
target_beta_annual: 3.3
