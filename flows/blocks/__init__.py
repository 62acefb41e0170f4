"""Machinery: `sweep`, `solve` and `uncertain`, which work on any study."""
