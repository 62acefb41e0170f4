"""Extreme loads, and the strength that meets them."""
