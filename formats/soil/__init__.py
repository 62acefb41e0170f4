"""Readers of soil: cone tests, and tables of layers."""
