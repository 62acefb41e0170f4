"""The loads on the turbine, from the built-in models or the user's simulator."""
