"""The stages of `study: design`."""
