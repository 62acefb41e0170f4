"""Fatigue damage and its reliability."""
