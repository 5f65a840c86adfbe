"""--secure-transients, on a pipe whose far end sags when its demand jumps."""

import json

import pytest

from pyscucgas import load_result, save_result, simulate, solve, verify, write_report
from pyscucgas.results.words.verdict import verdict
from tests.solver.systems import gas_case, one_bus, well


def long_pipe(first_bar=60, last_bar=60):
    """Gas is dear in hours 2 and 3, so the schedule drains the pipe to its limit."""
    nodes = {"in": (30, 70, {"initial_bar": first_bar}), "out": (45, 70, {"initial_bar": last_bar})}
    pipes = [{"pipe": "P", "from_node": "in", "to_node": "out", "length_km": 80, "diameter_mm": 600, "friction": 0.01}]
    parts = {"wells": [well("W", "in", max_ksm3_h=400)], "well_cost": {"W": [110, 200, 200, 100, 100]}}
    return gas_case(nodes, {"out": [50, 280, 280, 50, 50]}, 5, pipes=pipes, **parts)


@pytest.fixture(scope="module")
def plain():
    result = solve(long_pipe())
    assert result.secure
    assert len(simulate(result).impacts)
    return result


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_the_replay_keeps_the_limits_at_a_cost(solved, plain, method):
    result = solved(long_pipe(), secure_transients=True, method=method)
    assert simulate(result).impacts.empty
    assert result.case.gas_nodes.equals(plain.case.gas_nodes)
    assert (result.transients.broken_at_first, result.transients.broken) == (1, 0)
    assert result.transients.extra_cost == pytest.approx(result.total_cost - plain.total_cost, abs=20)
    assert result.transients.extra_cost > 50


def test_the_cost_is_in_the_summary_and_the_report(solved, tmp_path):
    result = solved(long_pipe(), secure_transients=True, certify=True)
    assert result.lower_bound < result.total_cost - result.transients.extra_cost + 0.01
    save_result(result, tmp_path / "out")
    assert json.loads((tmp_path / "out/summary.json").read_text())["transients"]["secure"] is True
    assert load_result(tmp_path / "out").transients == result.transients
    write_report(tmp_path / "out", tmp_path / "report.html")
    assert "Secure between the steps" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_it_says_when_it_could_not_and_charges_nothing_for_the_tighter_limits():
    """The day begins below the limit, which no schedule can mend within minutes."""
    result = solve(long_pipe(70, 32), secure_transients=True)
    assert verify(result).faults == ()
    assert result.transients.broken == len(simulate(result).impacts) > 0
    assert verdict(result).headline.startswith("Secure only at the ends of its steps")


def test_a_case_without_gas_is_solved_once(solved):
    assert solved(one_bus([50], {}), secure_transients=True).transients.rounds == 0
