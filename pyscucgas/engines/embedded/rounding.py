"""Spares a MIP whose relaxation is optimal as it stands, but for integer variables that can be rounded for nothing."""

import numpy as np

from pyscucgas.engines.embedded.matrix import Program
from pyscucgas.engines.interface import Floats

_TOLERANCE = 1e-7  # HiGHS's own, for a row


def rounded(program: Program, relaxed: Floats) -> Floats | None:
    """The relaxation's solution with whole numbers, if that breaks no row and costs no more.

    All go down, and then those in a broken row go up.
    """
    rows = program.rows
    row_of = np.repeat(np.arange(len(rows.lengths)), rows.lengths)

    def excess(values: Floats) -> Floats:
        activity = np.bincount(row_of, rows.values * values[rows.columns], len(rows.lengths))
        return np.maximum(np.maximum(rows.lower - activity, activity - rows.upper), 0.0)

    allowed = excess(relaxed) + _TOLERANCE
    values = np.where(program.integer, np.floor(relaxed + _TOLERANCE), relaxed)
    blamed = np.zeros(len(values), bool)
    blamed[rows.columns[(excess(values) > allowed)[row_of]]] = True
    values = np.where(program.integer & blamed, np.ceil(relaxed - _TOLERANCE), values)
    fits = (excess(values) <= allowed).all() and (values == values.clip(program.lower, program.upper))[
        program.integer
    ].all()
    return values if fits and program.cost @ (values - relaxed) <= _TOLERANCE else None
