"""The outages in which the grid has a state of its own, and the response of the units to them."""
