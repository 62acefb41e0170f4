# IEA 15 MW reference turbine on its monopile (designed for 30 m of water).
# Figures from the IEA Wind Task 37 tables of the model. The controller is its published ROSCO tuning.
rotor:
  diameter: 241.94
  hub_height: 150
  mass: 943.65e+3
  mass_offset: -1.02  # 4.596 m above the tower top
  overhang: 7.31
  cut_in: 3
  rated: 10.59  # as its controller has it, where the table gives the rated torque
  cut_out: 25
  min_rpm: 5
  max_rpm: 7.56
  inertia: 2.5e+8
  # The nacelle's alone: the rotor turns on its shaft.
  inertia_side_side: 1.0e+7
  shaft_tilt_deg: 6
  flap_frequency: 0.555
  edge_frequency: 0.642
  performance: iea-15mw
  controller:
    torque_law: tracking
    constant_power: false
    inertia: 3.5e+8  # of blades, hub and generator; the controller's file has 3.1e8
    tip_speed_ratio: 9
    torque_proportional: 36.12e+6
    torque_integral: 4.499e+6
    filter_frequency: 1.008
    filter_damping: 0.7
    pitch_rate_deg: 2
    pitch_gains:
      - {pitch_deg: 3.69, proportional: 1.157, integral: 0.1207}
      - {pitch_deg: 6.37, proportional: 0.867, integral: 0.0993}
      - {pitch_deg: 9.16, proportional: 0.585, integral: 0.0784}
      - {pitch_deg: 12.08, proportional: 0.353, integral: 0.0612}
      - {pitch_deg: 15.14, proportional: 0.175, integral: 0.0481}
      - {pitch_deg: 18.88, proportional: 0.025, integral: 0.0370}
      - {pitch_deg: 22.69, proportional: -0.080, integral: 0.0292}
    least_pitch:
      - {wind_speed: 4.31, pitch_deg: 3.44}
      - {wind_speed: 5.62, pitch_deg: 2.12}
      - {wind_speed: 7.19, pitch_deg: 0.00}
      - {wind_speed: 10.59, pitch_deg: 0.00}
      - {wind_speed: 12.03, pitch_deg: 2.18}
      - {wind_speed: 15.39, pitch_deg: 6.07}
      - {wind_speed: 25.00, pitch_deg: 15.13}
structure:
  stations:
    - {z: -30, diameter: 10, thickness: 0.055341}
    - {z: -25, diameter: 10, thickness: 0.055341}
    - {z: -25, diameter: 10, thickness: 0.053449}
    - {z: -20, diameter: 10, thickness: 0.053449}
    - {z: -20, diameter: 10, thickness: 0.051509}
    - {z: -15, diameter: 10, thickness: 0.051509}
    - {z: -15, diameter: 10, thickness: 0.049527}
    - {z: -10, diameter: 10, thickness: 0.049527}
    - {z: -10, diameter: 10, thickness: 0.047517}
    - {z: -5, diameter: 10, thickness: 0.047517}
    - {z: -5, diameter: 10, thickness: 0.045517}
    - {z: 0, diameter: 10, thickness: 0.045517}
    - {z: 0, diameter: 10, thickness: 0.043527}
    - {z: 5, diameter: 10, thickness: 0.043527}
    - {z: 5, diameter: 10, thickness: 0.042242}
    - {z: 10, diameter: 10, thickness: 0.042242}
    - {z: 10, diameter: 10, thickness: 0.041058}
    - {z: 15, diameter: 10, thickness: 0.041058}
    - {z: 15, diameter: 10, thickness: 0.039496}
    - {z: 28, diameter: 10, thickness: 0.039496}
    - {z: 28, diameter: 10, thickness: 0.036456}
    - {z: 41, diameter: 9.926, thickness: 0.036456}
    - {z: 41, diameter: 9.926, thickness: 0.033779}
    - {z: 54, diameter: 9.443, thickness: 0.033779}
    - {z: 54, diameter: 9.443, thickness: 0.032192}
    - {z: 67, diameter: 8.833, thickness: 0.032192}
    - {z: 67, diameter: 8.833, thickness: 0.030708}
    - {z: 80, diameter: 8.151, thickness: 0.030708}
    - {z: 80, diameter: 8.151, thickness: 0.029101}
    - {z: 93, diameter: 7.39, thickness: 0.029101}
    - {z: 93, diameter: 7.39, thickness: 0.027213}
    - {z: 106, diameter: 6.909, thickness: 0.027213}
    - {z: 106, diameter: 6.909, thickness: 0.024009}
    - {z: 119, diameter: 6.748, thickness: 0.024009}
    - {z: 119, diameter: 6.748, thickness: 0.020826}
    - {z: 132, diameter: 6.572, thickness: 0.020826}
    - {z: 132, diameter: 6.572, thickness: 0.023998}
    - {z: 144.386, diameter: 6.5, thickness: 0.023998}
  pile_top: 15
  point_masses: [{z: 15, mass: 100.0e+3}]  # the transition piece
  youngs_modulus: 200.0e+9
  density: 8346  # 7,800 with 7% for outfitting
  damping: 0.01
# The lateral soil springs of its HAWC2 model, along the 45 m of flexible embedded pile, condensed to the
# mudline. They are stiff for a soil: for a real site use `model: pile`. Its OpenFAST model is `model: fixed`.
foundation: {model: springs, lateral: 4.231e+10, coupling: 1.698e+11, rotational: 1.2443e+12}
