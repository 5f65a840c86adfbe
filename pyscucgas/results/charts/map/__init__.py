"""The map of both networks."""
