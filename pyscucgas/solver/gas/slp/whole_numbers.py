"""Settles the integer variables of a problem that the SLP has solved with them relaxed."""

from functools import partial

from pyscucgas.solver.gas.slp.accuracy import Accuracy
from pyscucgas.solver.gas.slp.iteration import AddRows, Convergence, Slp
from pyscucgas.solver.job import search_briefly, solved

_GAP = 1e-4


def with_whole_numbers(slp: Slp, end: Convergence, accuracy: Accuracy, add_rows: AddRows = bool) -> Convergence:
    """Choose and fix them on the present planes, and go on from there."""
    if accuracy.is_rough or not slp.problem.free_integers():
        return end
    search_briefly(partial(solved, slp.problem), _GAP)
    slp.problem.fix_integers()
    return slp.converge(accuracy, add_rows)
