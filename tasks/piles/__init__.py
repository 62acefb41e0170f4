"""Laterally loaded piles and their soil."""
