"""SCADA and strain from turbines in operation."""
