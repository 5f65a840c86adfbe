"""From cells of text to a checked case."""
