"""Deliveries of backup fuel, and units that cannot blend. G costs 25 $/MWh on gas and 45 on oil, and C costs 60."""

from dataclasses import replace

import numpy as np
import pytest

from pyscucgas import InputError, roll, verify
from tests.solver.responding import A, C, failure, gas_unit, system, unit
from tests.solver.systems import column
from tests.verifier.by_hand import faults

ONE_FUEL = {"fuel_blending": False}


def dual(tank, *others, supply=0, columns=None, **parts):
    plant = gas_unit("G", backup_cost_per_mwh=40, backup_mwh=tank, **columns or {})
    return system(plant, *others or [unit("C", 60)], supply=supply, **parts)


def delivered(**parts):
    return dual(30, hours=3, backup_delivery={"G": [0, 150, 0]}, **parts)


@pytest.mark.parametrize(("method", "minutes"), [("benders", 60), ("benders", 30), ("consensus", 60)])
def test_a_delivery_cannot_be_burnt_before_it_arrives(solved, method, minutes):
    cost = {"C": [90, 60, 70]}  # so the oil is best burnt first, and then last
    result = solved(delivered(unit_cost=cost, step_minutes=minutes), method=method)
    assert result.total_cost == pytest.approx(180 * 45 + 70 * 90 + 50 * 60, rel=1e-3)
    assert [column(result.backup_fuel, "tank_mwh", hour=hour)[0] for hour in (1, 2, 3)] == pytest.approx(
        [0, 100, 0], abs=0.5
    )


def test_an_outage_gets_the_deliveries_too(solved):
    dry = [failure("well", "W", probability=0.001)]
    result = solved(dual(30, hours=2, supply=20, backup_delivery={"G": [0, 150]}, contingencies=dry))
    assert column(result.backup_fuel, "backup_mw", state="event") == pytest.approx([30, 100])


def test_a_roll_and_a_later_day_keep_what_was_delivered(solved):
    rolled = roll(delivered(), window=1, keep=1, engine="embedded")
    assert verify(rolled).faults == ()
    assert column(rolled.backup_fuel, "backup_mw") == pytest.approx([30, 100, 50])
    earlier = solved(dual(0, backup_delivery={"G": 170}))
    assert solved(dual(0), after=earlier).total_cost == pytest.approx(70 * 45 + 30 * 60)


@pytest.mark.parametrize(
    ("tank", "columns", "cost"),
    [(500, {}, 60 * 25 + 40 * 45), (500, ONE_FUEL, 60 * 25 + 40 * 60), (500, ONE_FUEL | {"min_mw": 70}, 100 * 45)],
)
@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_a_unit_that_cannot_blend_picks_the_better_fuel(solved, tank, columns, cost, method):
    result = solved(dual(tank, supply=12, columns=columns), method=method)
    assert result.total_cost == pytest.approx(cost, rel=1e-3)
    assert any("fuel_blending" in note for note in result.notes) == (bool(columns) and method == "consensus")


def test_it_switches_wholly_in_an_outage(solved):
    halved = [failure("well", "W", share_left=0.5, probability=0.01)]
    result = solved(dual(500, supply=20, columns=ONE_FUEL, contingencies=halved))
    assert column(result.backup_fuel, "backup_mw") == pytest.approx([0, 100])
    assert result.total_cost == pytest.approx(2500 + 0.01 * 100 * 40)


def test_and_in_a_response(solved):
    result = solved(
        dual(500, A, C, supply=12, columns=ONE_FUEL, contingencies=[failure("unit", "A", probability=0.01)])
    )
    assert set(np.round(column(result.backup_fuel, "backup_mw"), 4)) <= {0, 100}


def test_the_verifier_finds_a_blend_and_an_early_burn(solved):
    result = solved(dual(500, supply=12))
    strict = replace(result.case, units=result.case.units.assign(fuel_blending=False))
    assert list(faults(replace(result, case=strict))) == ["one fuel at a time"]
    result = solved(delivered(unit_cost={"C": [60, 90, 60]}))
    late = replace(result.case, backup_delivery=result.case.backup_delivery.assign(G=[0, 0, 150.0]))
    assert "tank not overdrawn" in faults(replace(result, case=late))


def test_a_delivery_needs_a_tank():
    with pytest.raises(InputError, match=r'units\.csv, row 3, backup_cost_per_mwh.*"C" gets deliveries'):
        dual(10, backup_delivery={"C": 5})
    assert any("has no limit" in warning for warning in dual(None, backup_delivery={"G": 5}).warnings)
