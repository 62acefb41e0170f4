"""Machinery: finding a user's files, and reading them as text or YAML."""
