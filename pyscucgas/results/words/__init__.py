"""What is said of a result, in a terminal, a notebook or a report."""
