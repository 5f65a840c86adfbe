import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from pyscucgas.engines.embedded.interior_point import InteriorPoint
from pyscucgas.engines.embedded.newton_system import Factors, NewtonSystem
from pyscucgas.engines.embedded.qp import Qp
from pyscucgas.engines.embedded.quadratic import by_piqp


def random_qp(seed, shift=0.0):
    """Feasible, with equations, ranges, one-sided rows, free columns and columns without curvature."""
    random = np.random.default_rng(seed)
    rows = sparse.random(40, 80, 0.08, random_state=seed, format="csr") + sparse.eye(40, 80, format="csr")
    inside = rows @ random.uniform(1, 9, 80) + shift
    low, high = inside - np.repeat([0, 1, np.inf, 2], 10), inside + np.repeat([0, 1, 1, np.inf], 10)
    lower, upper = np.repeat([-np.inf, 0, 0, 0], 20), np.repeat([np.inf, np.inf, 10, 10], 20)
    weight = random.uniform(0.1, 1, 80) * np.repeat([1, 1, 1, 0], 20)
    return Qp(weight, random.normal(0, 5, 80), lower, upper, rows, low, high)


@pytest.fixture
def counted(monkeypatch):
    """Solves a QP, and gives its solution and the number of factorisations."""
    calls, factorise = [], NewtonSystem.factorise
    monkeypatch.setattr(NewtonSystem, "factorise", lambda *given: calls.append(1) or factorise(*given))

    def solve(qp, start=None, leeway=0.0):
        calls.clear()
        return InteriorPoint(qp, Factors(), leeway).solve(start, bool), len(calls)

    return solve


def objective(qp, values):
    return (qp.cost + qp.weight * values / 2) @ values


@pytest.mark.parametrize("seed", range(5))
def test_values_and_duals_are_those_of_piqp(counted, seed):
    qp = random_qp(seed)
    for ours, theirs in zip(counted(qp)[0], by_piqp(qp, scaled=False), strict=True):
        assert ours == approx(theirs, abs=0.02)


def test_a_chain_of_thousands_of_variables_has_the_optimum_of_piqp(counted):
    """Each row ties a level to the one before it, as line pack does, so an error would grow along the chain."""
    size, random = 3000, np.random.default_rng(0)
    rows = sparse.hstack([sparse.eye(size) - sparse.eye(size, k=-1), -sparse.eye(size)], format="csr")
    drawn, weight = -random.uniform(0, 2, size), np.repeat([0, 1e-2], size)
    cost = np.concatenate([np.zeros(size), random.uniform(100, 300, size)])
    qp = Qp(weight, cost, np.zeros(2 * size), np.repeat([50.0, 3.0], size), rows, drawn, drawn)
    values = counted(qp)[0][0]
    assert rows @ values == approx(drawn, abs=1e-5)
    assert objective(qp, values) == approx(objective(qp, by_piqp(qp, scaled=False)[0]), rel=1e-6)


def test_a_warm_start_needs_fewer_factorisations(counted):
    (start, _), moved = counted(random_qp(0)), random_qp(0, shift=0.01)
    (warm, few), (cold, many) = counted(moved, start), counted(moved)
    assert warm[0] == approx(cold[0], abs=0.02)
    assert few < many


@pytest.mark.parametrize("seed", range(3))
def test_leeway_saves_factorisations_and_is_not_exceeded(counted, seed):
    qp = random_qp(seed)
    (rough, few), (exact, many) = counted(qp, leeway=5.0), counted(qp)
    assert objective(qp, rough[0]) == approx(objective(qp, exact[0]), abs=5.0)
    assert few < many


def test_kept_factors_change_no_digit_whatever_was_solved_before():
    kept = Factors()
    for qp in (random_qp(0), random_qp(0, shift=0.5), random_qp(1)):
        again, afresh = (InteriorPoint(qp, factors).solve(None, bool) for factors in (kept, Factors()))
        assert np.array_equal(again[0], afresh[0])


def test_an_infeasible_qp_has_no_solution(counted):
    one = np.ones(1)
    with np.errstate(all="ignore"):
        assert counted(Qp(one, one, 0 * one, one, sparse.csr_matrix([[1.0]]), 2 * one, 2 * one))[0] is None
