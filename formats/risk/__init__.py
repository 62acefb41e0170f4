"""Storm fragility and its cost."""
