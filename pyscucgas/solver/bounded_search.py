"""A search for the whole numbers within one commitment, which must not hold up the schedule."""

from collections.abc import Callable

from pyscucgas.engines import Search
from pyscucgas.runtime.clock import StoppedError

_NODE_LIMIT = 100  # sharing a tank among whole steps is a knapsack: a good answer is quick, and its proof is not


def search_briefly(solve: Callable[[Search], object], gap: float) -> None:
    """Only a search that has found nothing goes past the limit."""
    try:
        solve(Search(gap, _NODE_LIMIT))
    except StoppedError:
        solve(Search(gap))
