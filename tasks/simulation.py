"""The import path that docs/time-domain.md promises for `turbine_model`."""

from .loads.simulation import turbine_model  # noqa: F401
