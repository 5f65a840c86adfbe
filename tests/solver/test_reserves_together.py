"""Reserve products, backup fuel and circles of DC lines: on every engine, in scenarios and in other currencies."""

import pytest

from pyscucgas.case.currency import counted_in
from tests.engines.conftest import engine, installed_stand_in, stand_in  # noqa: F401
from tests.solver.test_backup_fuel import ONE_FUEL, dual
from tests.solver.test_dc_lines import links, subsidised
from tests.solver.test_deployed_products import BATTERY, B, standing_by, with_product
from tests.solver.test_reserve_products import FAST, priced, system

CASES = {
    "products": (priced, 1052),
    "a battery that responds": (lambda: with_product(B, batteries=[BATTERY]), 1000),
    "a unit that stands by": (standing_by, 1500),
    "oil": (lambda: dual(0, supply=12, columns=ONE_FUEL | {"min_mw": 70}, backup_delivery={"G": 100}), 4500),
    "a circle": (lambda: subsidised(links("AB", "BA", loss_share=0.1, max_backward_mw=0)), -200),
}


@pytest.mark.parametrize("engine", ["stand_in", "real_ampl"], indirect=True)
@pytest.mark.parametrize(("case", "cost"), CASES.values(), ids=CASES)
def test_on_ampl(solved, engine, case, cost):  # noqa: F811
    assert solved(case(), engine=engine).total_cost == pytest.approx(cost)


def test_a_scenario_may_require_more_of_a_product(solved):
    """B is on in both, though only 30 MW need it."""
    scenarios = {"scenario": ["calm", "gusty"], "probability": [0.5, 0.5], "reserve": [1, 3]}
    assert solved(system([FAST], {"fast": 10}, scenarios=scenarios)).total_cost == pytest.approx(1400)


def test_a_scenario_may_miss_its_delivery_and_no_scenario_blends(solved):
    scenarios = {"scenario": ["clear", "snow"], "probability": [0.5, 0.5], "backup_delivery": [1, 0]}
    case = dual(0, supply=4, columns=ONE_FUEL, backup_delivery={"G": 100}, scenarios=scenarios)
    assert solved(case).total_cost == pytest.approx((100 * 45 + 20 * 25 + 80 * 60) / 2)


def test_offers_and_prices_follow_the_currency(solved):
    result = solved(counted_in(priced(), 1e6))
    assert (1e6 * result.reserve_balance["price_per_mwh"]).tolist() == pytest.approx([5, 2])
