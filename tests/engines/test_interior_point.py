import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from pyscucgas.engines.embedded.interior_point import InteriorPoint, Qp, _NewtonSystem
from pyscucgas.engines.embedded.quadratic import _by_piqp


def random_qp(seed, shift=0.0):
    """Feasible, with equations, ranges, one-sided rows, free columns and columns without curvature."""
    random = np.random.default_rng(seed)
    rows = sparse.random(40, 80, 0.08, random_state=seed, format="csr") + sparse.eye(40, 80, format="csr")
    inside = rows @ random.uniform(1, 9, 80) + shift
    low, high = inside - np.repeat([0, 1, np.inf, 2], 10), inside + np.repeat([0, 1, 1, np.inf], 10)
    lower, upper = np.repeat([-np.inf, 0, 0, 0], 20), np.repeat([np.inf, np.inf, 10, 10], 20)
    weight = random.uniform(0.1, 1, 80) * np.repeat([1, 1, 1, 0], 20)
    return Qp(weight, random.normal(0, 5, 80), lower, upper, rows, low, high)


@pytest.mark.parametrize("seed", range(5))
def test_values_and_duals_are_those_of_piqp(seed):
    qp = random_qp(seed)
    for ours, theirs in zip(InteriorPoint(qp).solve(None, bool), _by_piqp(qp), strict=True):
        assert ours == approx(theirs, abs=0.02)


def test_a_warm_start_needs_fewer_factorisations(monkeypatch):
    start, moved = InteriorPoint(random_qp(0)).solve(None, bool), random_qp(0, shift=0.01)
    counts, factorise = [], _NewtonSystem.factorise
    monkeypatch.setattr(_NewtonSystem, "factorise", lambda *given: counts.append(counts.pop() + 1) or factorise(*given))
    found = [counts.append(0) or InteriorPoint(moved).solve(guess, bool)[0] for guess in (start, None)]
    assert found[0] == approx(found[1], abs=0.02)
    assert counts[0] < counts[1]


def test_an_infeasible_qp_has_no_solution():
    one = np.ones(1)
    with np.errstate(all="ignore"):
        assert (
            InteriorPoint(Qp(one, one, 0 * one, one, sparse.csr_matrix([[1.0]]), 2 * one, 2 * one)).solve(None, bool)
            is None
        )
