"""Scenarios against the independent model, with every commitment tried."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from benchmarks.exact.model import Model
from benchmarks.exact.solvers import solve_linear
from pyscucgas import solve, verify
from pyscucgas.case.scenarios import scenario_case
from pyscucgas.solver.tuning import Tuning
from tests.builders import make_case, seeds
from tests.oracle.optimum import best_cost

HOURS = 2


def uncertain_case(seed):
    """Two units that burn gas from a pipe that may run short, a dear one that does not, and three scenarios."""
    draw = np.random.default_rng(seed).uniform
    units = [
        {"unit": name, "bus": "N", "min_mw": draw(10, 40), "max_mw": draw(60, 100), "startup_cost": draw(0, 900)}
        | {"no_load_cost_per_h": draw(50, 500), "initial_h": 2 if draw() < 0.5 else -2, "min_up_h": int(draw(1, 3))}
        | ({"cost_per_mwh": draw(50, 90), "quick_start": draw() < 0.4} if name == "C" else {"cost_per_mwh": draw(2, 9)})
        | ({} if name == "C" else {"gas_node": "G", "gas_ksm3_per_mwh": draw(0.17, 0.3)})
        for name in "ABC"
    ]
    shares = draw(0.02, 1, 3) ** 2
    factors = {"power_demand": draw(0.6, 1.5, 3), "gas_demand": draw(0.7, 1.4, 3), "well_max": draw(0.7, 1, 3)}
    return make_case(
        HOURS,
        units=pd.DataFrame(units),
        power_demand={"N": draw(70, 130, HOURS)},
        gas_nodes="node,min_bar,max_bar,initial_bar\nW,30,60,55\nG,40,60,48",
        pipes=[
            {"pipe": "P", "from_node": "W", "to_node": "G", "flow_constant": draw(1.5, 4), "linepack_constant": 0.4}
        ],
        wells="well,node,max_ksm3_h,cost_per_ksm3\nW,W,85,100",
        gas_demand={"G": draw(20, 35, HOURS)},
        penalties={"power_shed_per_mwh": draw(150, 1000)},
        scenarios={"scenario": list("xyz"), "probability": shares / shares.sum(), **factors},
        risk={"alpha": draw(0.5, 0.95), "omega": draw(0, 1) * (draw() < 0.5)},
    )


def optimum(case):
    """Leaving the flow equation out can only lower a cost, so most commitments need no exact solve."""
    cases = [scenario_case(case, name) for name in case.scenarios.index]
    models, weights = list(map(Model, cases)), case.scenarios["probability"].to_numpy()
    commitments = np.reshape(list(product((0, 1), repeat=3 * HOURS)), (-1, HOURS, 3))
    relaxed = np.array([[getattr(solve_linear(m.committed(on)), "cost", np.inf) for m in models] for on in commitments])
    shared = [str(on[:, ~case.units["quick_start"]]) for on in commitments]

    def objective(costs):
        if not np.isfinite(costs).all():
            return np.inf
        cvar = min(level + weights @ np.maximum(costs - level, 0) / (1 - case.risk.alpha) for level in costs)
        return (1 - case.risk.omega) * weights @ costs + case.risk.omega * cvar

    def cheapest(rows, scenario):
        least = np.inf
        for row in sorted(rows, key=lambda row: relaxed[row, scenario]):
            if relaxed[row, scenario] < least:
                least = min(least, best_cost(cases[scenario], commitments[row], starts=2))
        return least

    best = np.inf
    alike = [np.flatnonzero(np.equal(shared, key)) for key in sorted(set(shared))]
    for rows in sorted(alike, key=lambda rows: objective(relaxed[rows].min(axis=0))):
        if objective(relaxed[rows].min(axis=0)) < best:
            best = min(best, objective(np.array([cheapest(rows, scenario) for scenario in range(len(cases))])))
    return best


@pytest.mark.parametrize("seed", seeds([1], [0, *range(2, 12)]))
def test_the_objective_is_the_optimum(seed):
    case = uncertain_case(seed)
    expected = optimum(case)
    for options in (
        {"method": "benders"},
        {"method": "consensus"},
        {"_tuning": Tuning(least_bundle=2, bundle_unit_hours=0)},
    ):
        result = solve(case, **options)
        assert result.objective == pytest.approx(expected, rel=1e-3), options
        assert verify(result).faults == ()
