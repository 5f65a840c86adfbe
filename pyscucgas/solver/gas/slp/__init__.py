"""Successive linear programming: solves the gas model until its flows and its devices' modes are valid."""
