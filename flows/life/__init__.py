"""Turbines in operation: life used, life left, and when to inspect."""
