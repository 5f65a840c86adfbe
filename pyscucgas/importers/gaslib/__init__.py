"""GasLib networks."""
