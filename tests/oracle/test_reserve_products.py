"""Seeded cases with reserve products, against the independent model as one MIP."""

import numpy as np
import pytest

from tests.builders import make_case, seeds
from tests.oracle.optimum import best_cost_without_pipes


def random_case(seed):
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    units = [
        {"unit": f"U{i}", "bus": "N", "min_mw": pick(0, 20, 40), "max_mw": pick(60, 100), "cost_per_mwh": 10 + 15 * i}
        | {"ramp_up_mw": pick(30, 90, None), "ramp_down_mw": pick(60, None), "startup_max_mw": pick(45, None)}
        | {"initial_h": pick(-3, -1, 2), "min_down_h": pick(1, 2, 3), "no_load_cost_per_h": 200}
        | {"quick_start": pick(True, True, False), "max_reserve_mw": pick(25, None, None)}
        | {"contingency": i == 0 and seed % 2 == 1}
        for i in range(4)
    ]
    products = [
        {"product": "fast", "minutes": 5, "counts_towards": pick("", "ten"), "duration_h": 0.25},
        {"product": "ten", "minutes": 10, "offline": pick(True, False), "counts_towards": pick("", "slow")},
        {"product": "slow", "minutes": 30, "offline": True, "shortfall_per_mwh": 60, "duration_h": 2},
        {"product": "down", "minutes": 15, "direction": "down", "shortfall_per_mwh": pick(20, None)},
    ]
    offers = [
        {"product": product, kind: element, "max_mw": pick(10, None), "cost_per_mwh": pick(0, 2, 9)}
        for product in random.choice(["fast", "ten", "slow", "down"], 2, replace=False)
        for kind, element in [("unit", "U0"), ("unit", pick("U1", "U2")), pick(("unit", "U3"), ("battery", "E"))]
    ]
    required = {"reserve_mw": pick(0, 10), "fast": 10, "ten": 25, "slow": 70, "down": 30}
    return make_case(
        4,
        step_minutes=pick(60, 30),
        units=units,
        availability={"U2": random.choice([15, 50, 60], 4)},
        batteries="battery,bus,min_mwh,max_mwh,initial_mwh,max_charge_mw,max_discharge_mw\nE,N,2,30,15,10,12",
        power_demand={"N": random.uniform(40, 150, 4)},
        reserve={name: random.uniform(0, most, 4) for name, most in required.items()},
        reserve_products=products,
        reserve_offers=offers,
    )


@pytest.mark.parametrize("seed", seeds(range(4), range(4, 40)))
def test_the_cost_is_the_independent_optimum(solved, seed):
    case = random_case(seed)
    assert solved(case, gap=1e-6).total_cost == pytest.approx(best_cost_without_pipes(case), rel=1e-5)
