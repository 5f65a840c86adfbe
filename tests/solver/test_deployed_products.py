"""The response to an outage deploys the upward products of units that are off, and of batteries."""

from dataclasses import replace

import pytest

from pyscucgas import assess
from pyscucgas.results.trapped_reserve import trapped_reserves
from tests.solver.responding import A, B, C, gas_unit, system
from tests.verifier.by_hand import faults

PRODUCT = {"product": "ten", "minutes": 10, "offline": True}
BATTERY = {"battery": "E", "bus": "B", "max_mwh": 150, "initial_mwh": 150, "min_final_mwh": 150}


def with_product(*units, product=PRODUCT, **parts):
    return system(A, *units, reserve_products=[product], reserve={"ten": 0}, **parts)


def standing_by(**parts):
    """At full output it burns 0.25 kSm³/MWh, so its well lets it give 40 MW."""
    unit = gas_unit("G", min_mw=20, no_load_gas_ksm3_h=5, quick_start=True)
    return with_product(unit, C, supply=10, **parts)


ANSWERS = {
    "B stays off": (lambda: with_product(B | {"quick_start": True}), 1000),
    "at the price of its offer": (
        lambda: with_product(
            B | {"quick_start": True}, reserve_offers=[{"product": "ten", "unit": "B", "cost_per_mwh": 2}]
        ),
        1200,
    ),
    "a battery": (lambda: with_product(B, batteries=[BATTERY]), 1000),
    "which does not last two hours": (lambda: with_product(B, batteries=[BATTERY], hours=2), 1000 + 1400),
    "and gives no downward product": (
        lambda: with_product(B, batteries=[BATTERY], product={"product": "ten", "direction": "down"}),
        1400,
    ),
}


@pytest.mark.parametrize(("case", "cost"), ANSWERS.values(), ids=ANSWERS)
def test_the_cost(solved, case, cost):
    result = solved(case())
    assert (result.total_cost, result.secure) == (pytest.approx(cost), True)


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_a_unit_that_is_off_needs_its_gas(solved, method):
    assert solved(standing_by(), method=method).total_cost == pytest.approx(1500, rel=1e-3)


def test_a_product_on_a_unit_without_gas_is_remarked_on(solved):
    units = (A | {"contingency": False}, gas_unit("G"))
    result = solved(system(*units, supply=2, reserve_products=[{"product": "ten"}], reserve={"ten": 30}))
    assert [(one.by, one.required_mw, one.deliverable_mw) for one in trapped_reserves(result)] == [
        ("gas", pytest.approx(30), pytest.approx(10))
    ]


@pytest.mark.parametrize("name", ["B stays off", "a battery"])
def test_an_assessment_deploys_them_too(solved, name):
    rows = assess(solved(ANSWERS[name][0]()), outage="A")
    assert rows["power_shed_mwh"].tolist() == pytest.approx([0])


def test_the_verifier_holds_a_battery_to_its_award_and_its_charge(solved):
    result = solved(with_product(B, batteries=[BATTERY]))
    halved = result.reserve_awards.assign(reserve_mw=50.0)
    assert "battery rise within the reserve" in faults(replace(result, reserve_awards=halved))
    lower = replace(result.case, batteries=result.case.batteries.assign(min_mwh=60.0))
    assert "battery level after an outage" in faults(replace(result, case=lower))
