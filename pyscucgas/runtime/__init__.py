"""A run's clock, progress and workers."""
