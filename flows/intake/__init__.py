"""Machinery: from a study file to a study that is valid and may run."""
