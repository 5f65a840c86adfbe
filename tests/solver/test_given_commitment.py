"""commitment.csv and `--commitment`."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from benchmarks.exact.model import Model
from benchmarks.exact.solvers import solve_linear
from pyscucgas import InputError, save_result, solve, verify
from pyscucgas.case.frames import check_case
from tests.builders import make_case
from tests.case.support import only_problem
from tests.engines.conftest import engine, installed_stand_in, stand_in  # noqa: F401


def two_units(demand=(80, 80, 80), b=None, **parts):
    """A costs 10. B costs 50, and 400 for each hour on."""
    common = {"bus": "N", "max_mw": 100, "initial_h": 5}
    units = [
        {"unit": "A", "cost_per_mwh": 10, **common},
        {"unit": "B", "cost_per_mwh": 50, "no_load_cost_per_h": 400, **common, **(b or {})},
    ]
    return make_case(len(demand), units=units, power_demand={"N": list(demand)}, **parts)


def test_ones_and_zeros_hold_and_blanks_are_free(engine):  # noqa: F811
    result = solve(two_units((80, 150, 150), commitment={"B": [1, None, 0]}), engine=engine)
    assert result.commitment["B"].tolist() == [1, 1, 0]
    assert result.total_cost == pytest.approx(1200 + 3900 + 1000 + 50 * 5000)
    assert verify(result).ok


def test_the_verifier_holds_a_schedule_to_it():
    result = replace(solve(two_units()), case=two_units(commitment={"B": [None, 1, None]}))
    assert [check.name for check in verify(result).checks if check.status == "fault"] == ["given commitment"]


def test_earlier_results_hold_all_but_quick_start_units(tmp_path):
    save_result(solve(two_units()), tmp_path)
    assert solve(two_units((80, 150, 80)), commitment=tmp_path).total_cost == pytest.approx(2600 + 50 * 5000)
    quick = solve(two_units((80, 150, 80), {"quick_start": True}), commitment=tmp_path)
    assert quick.total_cost == pytest.approx(1600 + 3900)
    assert 'That commitment leaves "B" free.' in quick.notes


def test_earlier_results_are_matched_by_the_clock():
    earlier = solve(two_units((80, 150, 80), start="2026-01-15 00:00"))
    later = solve(two_units((80, 80, 150), start="2026-01-15 01:00"), commitment=earlier)
    assert later.commitment["B"].tolist() == [1, 0, 1]
    with pytest.raises(InputError, match="no hour in common"):
        solve(two_units(start="2026-01-16 00:00"), commitment=earlier)


@pytest.mark.parametrize(
    ("b", "given", "expected"),
    [
        ({"min_up_h": 7}, [None, 0, None], "be off in hour 2: it has been on for only 6 h"),
        ({"min_down_h": 3}, [0, None, 1], "be on in hour 3: it has been off for only 2 h"),
        ({"must_run": True}, [1, 1, 0], "be off in hour 3: must_run"),
        ({"initial_mw": 90, "ramp_down_mw": 20, "shutdown_max_mw": 50}, [1, 0, 0], "be off in hour 2: it produces"),
    ],
)
def test_one_that_breaks_a_rule_is_refused_with_the_unit_and_the_hour(b, given, expected):
    assert f'"B" cannot {expected}' in only_problem(two_units, b=b, commitment={"B": given})


def test_other_values_are_refused():
    assert "neither 1 nor 0" in only_problem(two_units, commitment={"B": [1, 0.5, 0]})


@pytest.mark.parametrize(
    "parts",
    [
        {"b": {"min_up_h": 3, "min_down_h": 2, "initial_h": -1}},
        {"b": {"min_mw": 20, "initial_mw": 90, "ramp_down_mw": 30, "shutdown_max_mw": 40}},
        {"b": {"min_mw": 20, "min_up_h": 2, "initial_h": -3}, "availability": {"B": [100, 100, 10, 100]}},
        {"b": {"min_mw": 20}, "trajectories": "unit,phase,step,output_mw\nB,startup,1,5\nB,shutdown,1,5"},
    ],
)
def test_just_those_are_refused_that_the_independent_model_finds_infeasible(parts):
    case = two_units((80,) * 4, **parts)
    model = Model(case)
    for hours in product((0, 1), repeat=4):
        is_feasible = solve_linear(model.committed(np.column_stack([[1] * 4, hours]))) is not None
        try:
            check_case(replace(case, commitment=case.reserve[[]].assign(B=hours)))
        except InputError:
            assert not is_feasible, hours
        else:
            assert is_feasible, hours
