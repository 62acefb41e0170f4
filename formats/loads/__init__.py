"""Files that describe a rotor and its controller."""
