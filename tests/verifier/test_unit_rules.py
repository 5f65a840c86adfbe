"""Each unit rule at its very limit, and one step past it."""

import pytest

from tests.builders import make_case
from tests.verifier.by_hand import faults, make_result

ON = {"initial_h": 1, "initial_mw": 50}


def schedule(unit, output, *, on=None, reserve=0, cost=0, **tables):
    """One unit that serves a demand equal to its output."""
    units = [{"unit": "U", "bus": "A", "min_mw": 20, "max_mw": 100, "cost_per_mwh": 0} | unit]
    case = make_case(len(output), units=units, power_demand={"A": output}, **tables)
    hours = range(1, len(output) + 1)
    on = on or [int(mw > 0) for mw in output]
    dispatch = {"hour": hours, "unit": "U", "on": on, "output_mw": output, "reserve_mw": reserve}
    return make_result(case, {"power_base": cost}, dispatch=dispatch, bus_balance={"hour": hours, "bus": "A"})


@pytest.mark.parametrize(
    ("rule", "unit", "allowed", "broken", "hour"),
    [
        ("minimum output", {}, [20], [19.99], 1),
        ("minimum up time", {"min_up_h": 2}, [50, 50, 0, 50], [0, 50, 0, 0], 3),
        ("minimum up time", ON | {"min_up_h": 3}, [50, 50, 0], [50, 0, 0], 2),
        ("minimum down time", ON | {"min_down_h": 2}, [0, 0, 50, 0], [50, 0, 50, 50], 3),
        ("minimum down time", {"initial_h": -2, "min_down_h": 3}, [0, 50], [50, 50], 1),
        ("must run", ON | {"must_run": True}, [50, 50], [50, 0], 2),
        ("start-up limit", {"startup_max_mw": 30, "ramp_up_mw": 5}, [0, 30], [0, 30.01], 2),
        ("shut-down limit", {"shutdown_max_mw": 30, "ramp_down_mw": 5}, [30, 0, 90], [30.01, 0, 90], 2),
        ("shut-down limit", ON | {"shutdown_max_mw": 30}, [30, 0], [0, 0], 1),
        ("ramp up", ON | {"ramp_up_mw": 10}, [60, 70], [60.01, 70], 1),
        ("ramp up", {"initial_h": 1, "initial_mw_known": False, "ramp_up_mw": 10}, [80, 90], [80, 90.01], 2),
        ("ramp down", ON | {"ramp_down_mw": 10}, [40, 30], [40, 29.99], 2),
    ],
)
def test_rule(rule, unit, allowed, broken, hour):
    assert faults(schedule(unit, allowed)) == {}
    assert faults(schedule(unit, broken)) == {rule: f'hour {hour}, unit "U"'}


@pytest.mark.parametrize(
    ("rule", "unit", "tables"),
    [
        ("availability", {}, {"availability": {"U": [60, 100]}}),
        ("start-up limit", {"startup_max_mw": 60}, {}),
        ("shut-down limit", {"shutdown_max_mw": 60}, {}),
        ("ramp up", ON | {"ramp_up_mw": 10}, {}),
    ],
)
def test_reserve_counts_against_the_limit(rule, unit, tables):
    assert faults(schedule(unit, [50, 0], reserve=[10, 0], **tables)) == {}
    assert list(faults(schedule(unit, [50, 0], reserve=[10.01, 0], **tables))) == [rule]


def test_the_reserve_limit():
    assert faults(schedule({"max_reserve_mw": 10}, [50], reserve=10)) == {}
    assert list(faults(schedule({"max_reserve_mw": 10}, [50], reserve=10.01))) == ["reserve limit"]


@pytest.mark.parametrize(
    ("rule", "unit", "available", "allowed", "broken", "hour"),
    [
        ("ramp down", {"ramp_down_mw": 5}, [100, 30], [50, 30], [50, 29.99], 2),
        ("minimum up time", {"min_up_h": 9}, [100, 100, 0], [50, 50, 0], [50, 0, 0], 2),
        ("shut-down limit", {"shutdown_max_mw": 20}, [100, 100, 19], [50, 50, 0], [50, 0, 0], 2),
        ("must run", {"must_run": True, "min_down_h": 2}, [0, 100, 100], [0, 0, 50], [0, 0, 0], 3),
        ("must run", {"must_run": True, "min_down_h": 2}, [0, 99, 99, 99], [0, 0, 50, 50], [0, 0, 50, 0], 4),
    ],
)
def test_a_forced_outage_overrides_no_more_than_it_must(rule, unit, available, allowed, broken, hour):
    unit, tables = ON | unit | {"forced_outage": True}, {"availability": {"U": available}}
    assert faults(schedule(unit, allowed, **tables)) == {}
    assert faults(schedule(unit, broken, **tables)) == {rule: f'hour {hour}, unit "U"'}


def test_a_unit_that_is_off_holds_no_reserve():
    assert list(faults(schedule({}, [50, 0], reserve=[0, 1]))) == ["output while off"]


TRAJECTORIES = "unit,phase,step,output_mw\nU,startup,1,5\nU,startup,2,15\nU,shutdown,1,12\nU,shutdown,2,4"


@pytest.mark.parametrize(
    ("unit", "output", "broken"),
    [
        ({}, [5, 15, 50, 12], []),
        ({"initial_h": -1}, [4, 5, 15, 50], []),
        (ON, [12, 4, 5, 15, 50], []),
        ({}, [15, 5, 50], ["output while off"]),
        ({"initial_h": -1}, [0, 0], ["output while off"]),
        ({}, [15, 50], ["time for trajectories"]),
        (ON, [12, 9, 15, 50], ["time for trajectories"]),
    ],
)
def test_trajectories(unit, output, broken):
    on = [int(mw >= 20) for mw in output]
    assert list(faults(schedule(unit, output, on=on, trajectories=TRAJECTORIES))) == broken


def test_costs_of_curves_starts_and_stops():
    unit = {"cost_per_mwh": 2, "no_load_cost_per_h": 7, "startup_cost": 100, "shutdown_cost": 11, "initial_h": -3}
    tables = {
        "cost_curves": "unit,output_mw,cost_per_h\nU,20,200\nU,60,600\nU,100,1400",
        "startup_costs": "unit,off_h,cost\nU,2,150\nU,4,900",
    }
    output = [0, 40, 0, 80, 0, 0, 20]  # starts after 4, 1 and 2 hours off
    cost = 2 * 140 + 3 * 7 + (400 + 1000 + 200) + (900 + 100 + 150) + 2 * 11
    assert faults(schedule(unit, output, cost=cost, **tables)) == {}
    assert list(faults(schedule(unit, output, cost=cost + 0.1, **tables))) == ["power_base", "total_cost"]
