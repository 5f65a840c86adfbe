"""Cases that can be read, and are too large to solve."""

from dataclasses import replace

import pandas as pd
import pytest

from pyscucgas import load_case, solve
from pyscucgas.case.size import check_size
from tests.builders import make_case
from tests.case.support import only_problem


def with_contingencies(case, count):
    rows = {"contingency": [f"c{number}" for number in range(count)], "kind": "pipe", "element": case.pipes.index[0]}
    return replace(case, contingencies=pd.DataFrame(rows))


def test_a_year_in_short_steps_is_for_a_roll():
    problem = only_problem(solve, make_case(hours=8784, step_minutes=5, buses=["A"]))
    assert "105,408 steps" in problem
    assert "pyscucgas roll" in problem
    check_size(make_case(hours=8784, step_minutes=15, buses=["A"]))


def test_too_many_gas_contingencies_matter_only_if_they_are_studied():
    case = with_contingencies(load_case("case1"), 100_000)
    assert f"{100_000 + case.pipes.contingency.sum():,} gas contingencies" in only_problem(check_size, case)
    check_size(case, gas_contingencies=False)


@pytest.fixture(scope="module")
def large():
    buses, nodes = range(6717), range(2451)
    return make_case(
        hours=24,
        step_minutes=15,
        lines={"line": buses[1:], "from_bus": buses[:-1], "to_bus": buses[1:], "reactance_pu": 0.1},
        gas_nodes={"node": nodes, "min_bar": 30, "max_bar": 70},
        pipes={"pipe": nodes[1:], "from_node": nodes[:-1], "to_node": nodes[1:]}
        | {"flow_constant": 100, "linepack_constant": 1},
    )


def test_the_largest_real_systems_fit_until_their_states_cannot_be_held(large):
    assert large.lines["contingency"].sum() == 6716
    check_size(with_contingencies(large, 1000))
    assert "pressures and flows" in only_problem(check_size, with_contingencies(large, 5000))
