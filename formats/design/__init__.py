"""The positions of a farm."""
