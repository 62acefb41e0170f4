"""Earthquakes, demand models and drift."""
