import pytest

from pyscucgas import load_case, solve
from pyscucgas.solver.power.master import Master
from pyscucgas.solver.power.problem import Proposal
from tests.builders import seeds
from tests.oracle.optimum import best_cost_of_all
from tests.oracle.random_cases import random_case
from tests.solver.systems import edited_models


def test_case1_is_proven_within_a_tenth_of_a_percent(solved):
    result = solved(load_case("case1"), certify=True)
    assert result.proven_gap < 1e-3
    assert result.lower_bound < 1_280_412  # Ipopt's cost


def test_there_is_no_bound_unless_asked(solved):
    assert solved(random_case(0)).lower_bound is None


@pytest.mark.parametrize("seed", seeds([0, 2, 4], slow=[1, 3, 5, 6, 7]))
def test_the_bound_never_exceeds_an_independent_optimum(solved, seed):
    case = random_case(seed, tiny=True)
    assert solved(case, certify=True).lower_bound <= best_cost_of_all(case) * (1 + 1e-6)


@pytest.mark.parametrize("seed", seeds([5, 9], slow=[1, 3, 7, 11]))
def test_a_bound_proven_from_a_poor_schedule_holds_for_a_good_one(solved, monkeypatch, seed):
    """The ranges always hold the known schedule, so only another one can show that they cut nothing off."""
    case = random_case(seed)
    good = solved(case)
    dive = Master.dive

    def keep_on(master, cuts):
        return Proposal((dive(master, cuts).on.cumsum(axis=1) > 0) | (case.units[["initial_h"]].to_numpy() > 0), 0, 0)

    monkeypatch.setattr(Master, "dive", keep_on)
    poor = solved(case, certify=True, max_iterations=1)
    assert poor.total_cost > good.total_cost * 1.001
    assert poor.lower_bound <= good.total_cost * (1 + 2e-5)
    assert poor.lower_bound >= good.total_cost * 0.8


def test_the_bound_includes_an_added_cost(solved, tmp_path):
    models = edited_models(tmp_path, add="minimize levy: 50 * sum {u in UNITS, t in HOURS} output[u, t];")
    result = solved(load_case("case1"), models=models, certify=True)
    assert result.added_costs["levy"] == pytest.approx(50 * 5612)
    assert result.proven_gap < 1e-3


def test_the_transport_model_comes_first_and_ends_a_proof_that_it_completes():
    activities = []
    case = load_case("case1")
    rough = solve(case, gap=0.2, certify=True, engine="embedded", progress=lambda p: activities.append(p.activity))
    assert {a for a in activities if a.startswith("Proving")} == {"Proving a bound: solving the transport model"}
    assert 0.8 * rough.total_cost <= rough.lower_bound < 1_280_412
