"""GasModels networks in the matgas format."""
