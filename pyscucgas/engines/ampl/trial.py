"""Finds out whether AMPL is here and works."""

from contextlib import closing
from importlib.util import find_spec
from math import isclose
from shutil import which

from pyscucgas.engines.interface import Engine, Search
from pyscucgas.errors import InputError, SolveError
from pyscucgas.language import parse_model
from pyscucgas.runtime.clock import Clock

ABOVE_DEMO_SIZE = 2100  # a demo licence ends at 2,000 variables

# Each row has two variables, so that no presolve turns it into a bound.
_TRIAL = """
param size;
var x {0..size} binary;
minimize total: sum {i in 1..size} (x[i - 1] + x[i]);
subject to pair {i in 1..size}: x[i - 1] + x[i] >= 1;
"""


def ampl_is_present() -> bool:
    """Whether there is an AMPL to try, as an amplpy module or on the PATH. This does not import amplpy."""
    return find_spec("ampl_module_base") is not None or which("ampl") is not None


def obstacle(engine: Engine, size: int = 2) -> str | None:
    """Why the engine cannot solve a MIP of this many rows and its relaxation as a run would, or None if it can."""
    try:
        with closing(engine.open(parse_model(_TRIAL, "the trial model"), Clock(30))) as problem:
            problem.update({"size": size})
            # The second LP starts warm.
            outcomes = [problem.solve(search) for search in (None, None, Search(gap=1e-4, node_limit=100))]
    except (ImportError, InputError, SolveError) as error:
        return " ".join(str(error).split())
    solved = all(isclose(outcome.value, size, rel_tol=1e-3) for outcome in outcomes)
    return None if solved else "It gave a wrong answer to a trial problem."
