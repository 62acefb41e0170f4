"""Machinery: what `sweep` and `solve` add to any study's report."""
