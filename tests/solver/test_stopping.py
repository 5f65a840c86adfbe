import signal

import pandas as pd
import pytest

from pyscucgas import InputError, SolveError, load_case, solve
from pyscucgas.results import RESULT_TABLES
from pyscucgas.runtime import clock
from pyscucgas.solver.gas.planes.piecewise_steps import PiecewiseSteps
from pyscucgas.solver.tuning import Tuning


@pytest.fixture(scope="module")
def case():
    return load_case("case1")


def test_the_iteration_limit_keeps_a_schedule(solved, case):
    result = solved(case, max_iterations=1)
    assert (result.status, result.benders_iterations) == ("iteration_limit", 1)
    assert result.benders_gap > 1e-4


def test_a_loose_gap_stops_early(solved, case):
    result = solved(case, gap=0.01)
    assert (result.status, result.benders_iterations) == ("converged", 1)


def test_the_time_limit_keeps_the_best_schedule(solved, case, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(clock, "monotonic", lambda: now[0])
    result = solved(case, time_limit=100, progress=lambda told: now.insert(0, 200.0 * len(told.iterations)))
    assert (result.status, result.benders_iterations) == ("time_limit", 1)


def test_a_time_limit_before_any_schedule(case):
    with pytest.raises(SolveError, match="time limit"):
        solve(case, time_limit=1e-6)


def test_ctrl_c_keeps_the_best_schedule_and_the_handler(solved, case):
    pressed = []

    def press(told):
        if told.iterations and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    before = signal.getsignal(signal.SIGINT)
    assert solved(case, time_limit=1000, progress=press).status == "interrupted"
    assert signal.getsignal(signal.SIGINT) is before


def test_a_schedule_that_misses_the_flow_tolerance_is_not_reported(case, monkeypatch):
    monkeypatch.setattr(PiecewiseSteps, "advanced", lambda old, *point, **aims: old)
    with pytest.raises(SolveError, match="flow equation"):
        solve(case, max_iterations=4, _tuning=Tuning(give_up_after=2))


def test_the_same_input_gives_the_same_output_and_nothing_is_printed(solved, case, capfd):
    first, second = solved(case), solved(case)
    for name in RESULT_TABLES:
        tables = (result.table(name).drop(columns="seconds", errors="ignore") for result in (first, second))
        pd.testing.assert_frame_equal(*tables, check_exact=True)
    assert capfd.readouterr() == ("", "")


def test_all_bad_options_are_listed(case):
    with pytest.raises(InputError) as caught:
        solve(case, gap=float("nan"), contingencies="some", max_iterations=0, time_limit=-1, initial_linepack=0)
    assert len(caught.value.problems) == 5
