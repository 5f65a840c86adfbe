"""The power side: the grid, its outages, and the master problem."""
