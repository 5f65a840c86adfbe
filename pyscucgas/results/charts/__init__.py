"""A result as plotly charts, for `Result.plot` and the report."""
