"""A schedule as a Result."""
