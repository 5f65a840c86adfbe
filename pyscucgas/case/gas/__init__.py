"""What follows from a case's gas tables: physical constants, networks and the worth of fuel."""
