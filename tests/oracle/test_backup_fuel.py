"""Seeded cases with deliveries and units that cannot blend, against the independent model as one MIP."""

import numpy as np
import pytest

from tests.builders import seeds
from tests.oracle.optimum import best_cost_without_pipes
from tests.solver.responding import failure, gas_unit, system, unit


@pytest.mark.parametrize("seed", seeds(range(3), range(3, 20)))
def test_the_cost_is_the_independent_optimum(solved, seed):
    random = np.random.default_rng(seed)
    plants = [
        gas_unit(name, min_mw=10, backup_cost_per_mwh=random.uniform(25, 50), backup_mwh=random.uniform(0, 90))
        | {"fuel_blending": name == "H" and seed % 2 == 0}
        for name in "GH"
    ]
    case = system(
        *plants,
        unit("C", 70, no_load_cost_per_h=300, max_mw=200),
        hours=3,
        supply=random.uniform(8, 25),
        power_demand={"B": random.uniform(60, 170, 3)},
        backup_delivery={"G": random.choice([0, 60], 3)},
        contingencies=[failure("well", "W", share_left=0.6, from_hour=1 + seed % 2)],
    )
    assert solved(case, gap=1e-5).total_cost == pytest.approx(best_cost_without_pipes(case), rel=1e-3)
