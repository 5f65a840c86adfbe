"""Screening by Newton's method, with the base state's controls held."""

import pytest

from pyscucgas.solver import lone_responses
from tests.solver.systems import column, edited_models, gas_case, pipe, well


@pytest.fixture
def iterations(monkeypatch):
    """Those of the SLP in each screening."""
    found, screen = [], lone_responses.screen

    def counting(*arguments):
        screened = screen(*arguments)
        found.append(screened.slp_iterations)
        return screened

    monkeypatch.setattr(lone_responses, "screen", counting)
    return found


def loop(**parts):
    pipes = [pipe("a", "1", "2", linepack_constant=2, contingency=True), pipe("b", "1", "2", linepack_constant=2)]
    return gas_case(dict.fromkeys("12", (30, 70)), {"2": 40}, 3, pipes=pipes, wells=[well("W", "1")], **parts)


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_an_outage_that_breaks_no_limit_is_not_optimised(solved, iterations, method):
    result = solved(loop(), method=method)
    assert set(iterations) == {0}
    assert result.costs.gas_contingency == pytest.approx(0, abs=0.01)


def test_a_users_rule_that_the_held_solution_breaks_is_kept(solved, iterations, tmp_path):
    rule = "subject to slow {s in OUTAGES, t in STEPS}: pipe_flow[s, 'b', t] <= 30;\n"
    result = solved(loop(), models=edited_models(tmp_path, "subproblem.mod", add=rule))
    assert min(iterations) > 0
    assert sum(column(result.node_pressures, "shed_ksm3_h", state="a")) > 1


def test_it_holds_a_compressors_ratio_and_lets_its_fuel_follow(solved, iterations):
    nodes = {"0": (10, 70), "1": (54, 70, {"initial_bar": 55}), "2": (30, 80), "s": (10, 70)}
    pipes = [pipe("a", "1", "2", linepack_constant=2, contingency=True), pipe("b", "1", "2", linepack_constant=2)]
    pipes.append(pipe("c", "s", "0", linepack_constant=5))
    compressors = [{"compressor": "C", "from_node": "0", "to_node": "1", "max_ratio": 2, "gas_ksm3_per_mwh": 0.3}]
    solved(gas_case(nodes, {"2": 40}, 3, pipes=pipes, wells=[well("W", "s", max_ksm3_h=42)], compressors=compressors))
    assert 0 in iterations
