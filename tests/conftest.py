import gc
import signal

import pytest

from pyscucgas import solve, verify
from pyscucgas.formulation import read_formulation

gc.set_threshold(100_000)  # as the command line does


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heard():
    """A shell starts a background job with Ctrl-C ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def solved():
    """`solve` on the embedded engine, followed by the verifier. The shipped models are read only once."""
    shipped = read_formulation()

    def solve_and_verify(case, **options):
        result = solve(case, **{"engine": "embedded", "models": shipped, **options})
        assert verify(result).faults == ()
        return result

    return solve_and_verify
