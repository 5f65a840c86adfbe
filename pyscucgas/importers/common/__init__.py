"""The case under construction, and what several formats share."""
