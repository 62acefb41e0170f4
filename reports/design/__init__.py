"""The reports of `study: design`."""
