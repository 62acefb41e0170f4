"""Sizing a monopile and its tower: cans, design loads, and the search for the least steel."""
