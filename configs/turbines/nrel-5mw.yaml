# NREL 5 MW reference turbine on the OC3 monopile, clamped at the mudline (designed for 20 m of water).
# Figures from NREL's OpenFAST model of it. The controller is the baseline one of Jonkman et al., Definition of
# a 5-MW reference wind turbine for offshore system development, taken through the gearbox's 97:1.
rotor:
  diameter: 126
  hub_height: 90
  mass: 350.0e+3
  mass_offset: -0.45  # the nacelle's 240 t are 0.65 m below the hub
  cut_in: 3
  rated: 11.4
  cut_out: 25
  min_rpm: 6.9
  max_rpm: 12.1
  # Half the rotor's polar inertia, and the overhang of rotor (110 t at 5 m) and nacelle (240 t at 1.9 m).
  inertia: 23.0e+6
  # The rotor turns on its shaft, so it does not resist the nacelle's roll.
  inertia_side_side: 0
  flap_frequency: 0.68
  edge_frequency: 1.08
  near_rated_factor: 1  # its fore-aft loads there are above OpenFAST's
  performance: nrel-5mw
  controller:
    inertia: 43.8e+6
    tip_speed_ratio: 7.47  # at which the table gives its torque constant, 2.3323 N m s² at the generator
    filter_frequency: 1.571
    pitch_rate_deg: 8
    # 1.826 s and 0.7827, over 1 + 2 × pitch / 6.302°. It divides its whole command, the integral's past
    # included, by 1 + pitch / 6.302°, which for a change of pitch doubles that term.
    pitch_gains:
      - {pitch_deg: 0, proportional: 1.826, integral: 0.7826}
      - {pitch_deg: 1, proportional: 1.386, integral: 0.5941}
      - {pitch_deg: 2, proportional: 1.117, integral: 0.4788}
      - {pitch_deg: 3.5, proportional: 0.865, integral: 0.3708}
      - {pitch_deg: 5.5, proportional: 0.665, integral: 0.2851}
      - {pitch_deg: 8, proportional: 0.516, integral: 0.2212}
      - {pitch_deg: 12, proportional: 0.380, integral: 0.1628}
      - {pitch_deg: 17, proportional: 0.286, integral: 0.1224}
      - {pitch_deg: 23, proportional: 0.220, integral: 0.0943}
      - {pitch_deg: 32, proportional: 0.164, integral: 0.0702}
structure:
  stations:
    - {z: -20, diameter: 6, thickness: 0.06}
    - {z: 10, diameter: 6, thickness: 0.06}
    - {z: 10, diameter: 6, thickness: 0.027}
    - {z: 87.6, diameter: 3.87, thickness: 0.019}
  pile_top: 10
  youngs_modulus: 210.0e+9
  density: 8500
  damping: 0.01
foundation: {model: fixed}
