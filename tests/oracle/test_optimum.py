"""The solver's cost is within 0.1% of what Ipopt finds on the exact model."""

from functools import partial

import pytest

from tests.builders import seeds
from tests.oracle.event_cases import event_case
from tests.oracle.extended_cases import extended_case
from tests.oracle.optimum import best_cost_like, best_cost_of_all
from tests.oracle.random_cases import random_case

SEEDS = range(8)


@pytest.mark.parametrize("seed", seeds(SEEDS[:5], slow=SEEDS[5:]))
def test_at_the_same_commitment(random_result, seed):
    result = random_result(seed)
    assert result.total_cost == pytest.approx(best_cost_like(result), rel=1e-3)


@pytest.mark.slow
def test_the_seeds_reach_the_hard_parts(random_result):
    results = [random_result(seed) for seed in SEEDS]
    flows = [r.pipe_flows.query("state == 'base'").groupby("pipe")["inflow_ksm3_h"] for r in results]
    assert sum(((flow.min() < -1) & (flow.max() > 1)).any() for flow in flows) >= 3
    assert {r.secure for r in results} == {True, False}
    assert any(len(r.overloads) for r in results)
    assert any(r.costs.gas_contingency > 1 for r in results)


@pytest.mark.parametrize("seed", seeds([0, 1], slow=[2, 3]))
def test_over_all_commitments(solved, seed):
    case = random_case(seed, tiny=True)
    assert solved(case).total_cost == pytest.approx(best_cost_of_all(case), rel=1e-3)


@pytest.mark.parametrize("seed", seeds([0, 2], slow=[1, 3, 4]))
def test_with_the_rules_beyond_the_paper(solved, seed):
    result = solved(extended_case(seed, smooth=True))
    assert result.total_cost == pytest.approx(best_cost_like(result, starts=1), rel=1e-3)


@pytest.mark.parametrize("seed", seeds([0], slow=[3]))
def test_with_heights_power_and_a_second_network(solved, seed):
    result = solved(extended_case(seed, smooth=True, physics=True))
    assert result.total_cost == pytest.approx(best_cost_like(result, starts=1), rel=1e-3)


@pytest.mark.parametrize("seed", seeds([0, 2], slow=[1]))
def test_the_rules_that_ipopt_cannot_judge_verify(solved, seed):
    assert solved(extended_case(seed)).status == "converged"


@pytest.mark.parametrize("seed", seeds([0, 2], slow=[1]))
def test_with_timed_contingencies_and_backup_fuel(solved, seed):
    result = solved(event_case(seed))
    assert result.total_cost == pytest.approx(best_cost_like(result, starts=1), rel=1e-3)


@pytest.mark.parametrize(
    ("make", "minutes"),
    [pytest.param(partial(extended_case, 1, smooth=True), 30, marks=pytest.mark.slow), (partial(event_case, 0), 20)],
    ids=["rules", "events"],
)
def test_with_shorter_steps(solved, make, minutes):
    result = solved(make(), step_minutes=minutes)
    assert result.total_cost == pytest.approx(best_cost_like(result, starts=1), rel=1e-3)
