from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from pyscucgas.engines.embedded.elimination import Elimination
from pyscucgas.engines.embedded.interior_point import InteriorPoint
from pyscucgas.engines.embedded.newton_system import Factors
from pyscucgas.engines.embedded.pruning import Pruning
from pyscucgas.engines.embedded.qp import Qp
from pyscucgas.engines.embedded.quadratic import by_piqp

inf = np.inf


def network(nodes, seed, scale=1.0):
    """A tree with a few loops. Half of its arcs have no resistance, and the columns are potential, flow and supply."""
    random = np.random.default_rng(seed)
    start = np.append(np.arange(1, nodes), random.integers(nodes // 2, nodes, nodes // 20))
    end = np.maximum(start - random.integers(1, 6, len(start)), 0)
    arcs = sparse.identity(nodes, format="csr")[start] - sparse.identity(nodes, format="csr")[end]
    resistance = random.uniform(0.01, 0.05, len(start)) * (random.random(len(start)) < 0.5)
    rows = sparse.bmat([[scale * arcs, -scale * sparse.diags(resistance), None], [None, -arcs.T, sparse.eye(nodes)]])
    rows = rows.tocsr()
    rows.eliminate_zeros()
    right, counts = np.append(0 * resistance, random.uniform(0, 20, nodes)), [nodes, len(start), nodes]
    cost = np.concatenate([random.normal(0, 1, nodes), 0 * resistance, random.uniform(1, 100, nodes)])
    weight, lower, upper = (np.repeat(values, counts) for values in ([0, 0, 0.1], [30, -inf, 0], [70, inf, inf]))
    return Qp(weight, cost, lower, upper, rows, right, right), np.count_nonzero(resistance == 0)


def solved(qp):
    return InteriorPoint(qp, Factors()).solve(None, bool)


def objective(qp, values):
    return (qp.cost + qp.weight * values / 2) @ values


@pytest.mark.parametrize(("nodes", "seed"), [(40, 0), (40, 1), (10_000, 2)])
def test_a_network_with_its_nodes_merged_has_the_optimum_and_the_duals_of_the_whole(nodes, seed):
    qp, short_arcs = network(nodes, seed)
    elimination = Elimination(qp)
    values, duals = elimination.restored(solved(elimination.smaller))
    assert len(qp.low) - len(elimination.smaller.low) > 1.8 * short_arcs
    assert qp.rows @ values == approx(qp.low, abs=1e-5)
    assert objective(qp, values) == approx(objective(qp, by_piqp(qp, scaled=False)[0]), rel=1e-6)
    inside = (values > qp.lower + 1) & (values < qp.upper - 1)
    assert (qp.weight * values + qp.cost - qp.rows.T @ duals)[inside] == approx(0, abs=0.01)


def test_large_coefficients_do_not_spoil_the_factors():
    plain, steep = (network(2000, 3, scale)[0] for scale in (1.0, 1e4))
    assert objective(steep, solved(steep)[0]) == approx(objective(plain, solved(plain)[0]), rel=1e-6)


def test_a_variable_that_an_equation_defines_goes_with_its_cost():
    """Minimise ½ x² + 3 d with 2 d − x = 4 and d + x ≥ 5: x = 2 and d = 3, and the second row's dual is 7/3."""
    rows, (weight, cost) = sparse.csr_matrix([[-1.0, 2.0], [1.0, 1.0]]), np.array([[1.0, 0.0], [0.0, 3.0]])
    qp = Qp(weight, cost, np.array([0, -inf]), np.full(2, inf), rows, np.array([4.0, 5.0]), np.array([4, inf]))
    elimination = Elimination(qp)
    values, duals = elimination.restored(solved(elimination.smaller))
    assert elimination.smaller.rows.shape == (1, 1)
    assert [*values, *duals] == approx([2, 3, 1 / 3, 7 / 3], abs=1e-3)


def with_slack():
    """Minimise ½ x² − 5 x with x − s ≤ 2 and x + f ≤ 9, where s costs nothing and f is fixed at 1."""
    rows = sparse.csr_matrix([[1.0, -1.0, 0.0], [1.0, 0.0, 1.0]])
    weight, cost, lower, upper = np.array([[1, 0, 0], [-5, 0, 0], [0, 0, 1], [inf, inf, 1]])
    return Qp(weight, cost, lower, upper, rows, np.full(2, -inf), np.array([2.0, 9.0]))


def test_a_slack_without_a_price_ends_as_small_as_it_can_be():
    pruning = Pruning(with_slack())
    assert pruning.smaller.rows.shape == (1, 1)
    assert pruning.restored(solved(pruning.smaller))[0] == approx([5, 3, 1], abs=1e-3)


def test_fixed_columns_that_break_a_row_are_infeasible():
    assert not Pruning(with_slack()).is_infeasible
    assert Pruning(replace(with_slack(), lower=np.array([9.0, 0, 1]), upper=np.array([9, inf, 1]))).is_infeasible
