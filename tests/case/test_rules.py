"""Rules that tie cells together. Each refused case has an accepted neighbour, where the border matters."""

from itertools import groupby, product

import numpy as np
import pytest

from pyscucgas.errors import InputError
from tests.builders import make_case
from tests.case.support import only_problem

NODES = "node,min_bar,max_bar\nM,30,70\nN,30,70"
ENDS = {"from_node": "M", "to_node": "N"}
DEFAULT_ROWS = {
    "lines": {"line": "L", "from_bus": "A", "to_bus": "B", "reactance_pu": 0.1},
    "units": {"unit": "G", "bus": "A", "min_mw": 20, "max_mw": 100, "cost_per_mwh": 10},
    "renewables": {"renewable": "R", "bus": "A", "max_mw": 10},
    "batteries": {"battery": "E", "bus": "A", "max_mwh": 100, "initial_mwh": 10},
    "pipes": {"pipe": "P", **ENDS},
    "regulators": {"regulator": "R", **ENDS},
    "compressors": {"compressor": "C", **ENDS, "max_ratio": 2},
    "wells": {"well": "W", "node": "M", "max_ksm3_h": 100, "cost_per_ksm3": 1},
    "storages": {"storage": "S", "node": "M", "max_ksm3": 100, "initial_ksm3": 10},
}
CONSTANTS = {"flow_constant": 1, "linepack_constant": 1}
ON = {"initial_h": 1, "initial_mw": 100}


def case_with(**parts):
    """Three hours. A dict for a table of elements changes its one default row."""
    tables = {name: [DEFAULT_ROWS[name] | part] if name in DEFAULT_ROWS else part for name, part in parts.items()}
    return make_case(hours=3, **{"gas_nodes": NODES} | tables)


def curve(*points, value="cost_per_h"):
    return [{"unit": "G", "output_mw": output, value: height} for output, height in points]


def steps(phase, *outputs):
    return [{"unit": "G", "phase": phase, "step": step, "output_mw": mw} for step, mw in enumerate(outputs, 1)]


REFUSED = {
    'row 2, reactance_pu: 0 leaves the flow on "L" undefined. Give it a small': {"lines": {"reactance_pu": 0}},
    'limit_mw: "0" is not above 0. Write a positive number. Blank means unlimited.': {"lines": {"limit_mw": 0}},
    '"L" has both ends at "A"': {"lines": {"to_bus": "A"}},
    "min_mw: 120 is above max_mw (100)": {"units": {"min_mw": 120, "initial_h": 1}},
    "its startup_max_mw lets it never start": {"units": {"startup_max_mw": 10, "must_run": True}},
    "but initial_mw_known is no": {"units": {"initial_h": 2, "initial_mw": 30, "initial_mw_known": False}},
    "initial_h: 0 does not say": {"units": {"initial_h": 0}},
    "initial_mw: 10 is outside min_mw to max_mw": {"units": {"initial_h": 2, "initial_mw": 10}},
    "initial_h (-2) says that it is off": {"units": {"initial_h": -2, "initial_mw": 30}},
    "initial_h is blank, which means long off": {"units": {"initial_mw": 30}},
    'must_run: "G" must run from hour 1, but its minimum down time keeps it off: min_down_h is 3': {
        "units": {"must_run": True, "initial_h": -2, "min_down_h": 3}
    },
    "start-up trajectory takes 1 h": {"units": {"must_run": True}, "trajectories": steps("startup", 5)},
    "shut-down trajectory of 2 h has not ended": {
        "units": {"must_run": True, "initial_h": -1},
        "trajectories": steps("shutdown", 9, 5),
    },
    'row 3, G: 5 MW is too little: "G" produces at least 20 MW (min_mw), and must_run': {
        "units": {"must_run": True},
        "availability": {"G": [50, 5, 50]},
    },
    "minimum up time": {"units": ON | {"min_up_h": 3}, "availability": {"G": [None, 0, 0]}},
    "80 MW (initial_mw less ramp_down_mw), and cannot come down from initial_mw to shutdown_max_mw": {
        "units": ON | {"ramp_down_mw": 10, "shutdown_max_mw": 85},
        "availability": {"G": [None, 0, 0]},
    },
    "still on its shut-down trajectory": {
        "units": {"initial_h": -1},
        "trajectories": steps("shutdown", 9, 5),
        "availability": {"G": 4},
    },
    "whenever it stops": {"units": ON, "trajectories": steps("shutdown", 9), "availability": {"G": 0}},
    "availability.csv, row 3, G: 101 is above max_mw": {"units": {}, "availability": {"G": [1, 101, 1]}},
    'gas_node: is blank, but "G" burns gas': {"units": {"startup_gas_ksm3": 1}},
    "but burns no gas": {"units": {"gas_node": "M"}},
    'row 3, cost_per_h: the curve of "G" is not convex': {
        "units": {},
        "cost_curves": curve((20, 0), (60, 500), (100, 900)),
    },
    'fuel_curves.csv, row 2, output_mw: the curve of "G" starts at 30 MW': {
        "units": {"gas_node": "M"},
        "fuel_curves": curve((30, 1), (100, 9), value="gas_ksm3_h"),
    },
    "ends at 20 MW, below max_mw": {"units": {}, "cost_curves": curve((20, 0))},
    "has 20 in row 2 too": {"units": {}, "cost_curves": curve((20, 0), (20, 1), (100, 9))},
    "cost: 5 is less than the 9": {"units": {"startup_cost": 9}, "startup_costs": "unit,off_h,cost\nG,2,5"},
    "row 2, cost: 5 is less than the 7": {"units": {}, "startup_costs": "unit,off_h,cost\nG,4,5\nG,2,7"},
    "step 2 where step 1 is due": {"units": {}, "trajectories": steps("startup", 1, 2)[1:]},
    '101 is above the max_mw of "G"': {"units": {}, "trajectories": steps("startup", 101)},
    'Did you mean "startup"?': {"units": {}, "trajectories": steps("start", 1)},
    "renewable_max.csv, row 2, R: 11 is above max_mw": {"renewables": {}, "renewable_max": {"R": [11, 1, 1]}},
    "renewable_min.csv, row 4, R: 5 is above this hour's maximum (4)": {
        "renewables": {},
        "renewable_min": {"R": 5},
        "renewable_max": {"R": [None, 5, 4]},
    },
    "initial_mwh: 10 is outside": {"batteries": {"min_mwh": 20}},
    "to charge and discharge for nothing": {"batteries": {"charge_cost_per_mwh": -3, "cost_per_mwh": 2}},
    "ends with at least 4": {"batteries": {"max_final_mwh": 3, "max_discharge_mw": 1, "discharge_efficiency": 0.5}},
    "min_final_mwh: 6 is above max_final_mwh": {"batteries": {"min_final_mwh": 6, "max_final_mwh": 5}},
    "min_mwh: 6 is above max_final_mwh": {"batteries": {"min_mwh": 6, "max_final_mwh": 5}},
    "ends with at most 25": {"batteries": {"min_final_mwh": 26, "max_charge_mw": 10, "charge_efficiency": 0.5}},
    "min_bar: 80 is above max_bar": {"gas_nodes": "node,min_bar,max_bar\nM,80,70"},
    'row 3, initial_bar: is blank for "N"': {"gas_nodes": "node,min_bar,max_bar,initial_bar\nM,1,9,5\nN,1,9,"},
    '"P" has no size': {"pipes": {}},
    'friction: is missing for "P"': {"pipes": {"length_km": 1, "diameter_mm": 500}},
    'linepack_constant: is missing for "P"': {"pipes": {"flow_constant": 1}},
    "described in both ways": {"pipes": CONSTANTS | {"length_km": 1}},
    '"C" has both ends': {"compressors": {"to_node": "M"}},
    "min_ratio: 0.9 is above max_ratio": {"regulators": {"min_ratio": 0.9, "max_ratio": 0.5}},
    "well_max.csv, row 3, W: 5 is below this hour's minimum (9)": {
        "wells": {"min_ksm3_h": 9},
        "well_max": {"W": [9, 5, 9]},
    },
    'by hour 3, "W" can rise only to 30': {
        "wells": {"ramp_up_ksm3_h": 10, "initial_ksm3_h": 0},
        "well_min": {"W": [0, 0, 31]},
    },
    'by hour 1, "W" can fall only to 110': {"wells": {"ramp_down_ksm3_h": 10, "initial_ksm3_h": 120}},
    "min_final_ksm3: 101 is above max_ksm3": {"storages": {"min_final_ksm3": 101}},
    "the state with no outage": {"wells": {"well": "base", "contingency": True}},
    "also the name of one in pipes.csv": {
        "pipes": CONSTANTS | {"contingency": True},
        "wells": {"well": "P", "contingency": True},
    },
}
ACCEPTED = {
    "negative reactance and demand": {"lines": {"reactance_pu": -0.2}, "power_demand": {"A": -5}},
    "minimum up time past the horizon": {"units": ON | {"min_up_h": 8}},
    "must-run just out of its down time": {"units": {"must_run": True, "initial_h": -3, "min_down_h": 3}},
    "a curve bent by rounding": {"units": {}, "cost_curves": curve((20, 666.67), (60, 2000.01), (100, 3333.33))},
    "one point for a fixed output": {"units": {"min_mw": 100}, "cost_curves": curve((100, 5))},
    "a final level just in reach": {"batteries": {"min_final_mwh": 25, "max_charge_mw": 10, "charge_efficiency": 0.5}},
    "a ramp just enough": {"wells": {"ramp_up_ksm3_h": 10, "initial_ksm3_h": 0}, "well_min": {"W": [0, 0, 30]}},
    "one id in two tables": {"pipes": CONSTANTS | {"contingency": True}, "wells": {"well": "P"}},
}


@pytest.mark.parametrize("message", REFUSED)
def test_refused(message):
    assert message in only_problem(case_with, **REFUSED[message])


@pytest.mark.parametrize("name", ACCEPTED)
def test_accepted(name):
    assert case_with(**ACCEPTED[name]).warnings == ()


@pytest.mark.parametrize(("cap", "action"), [("startup_max_mw", "start"), ("shutdown_max_mw", "stop")])
def test_a_cap_below_the_minimum_is_a_warning(cap, action):
    (warning,) = case_with(units={cap: 10}).warnings
    assert f'{cap}: 10 is below min_mw (20), so "G" can never {action}' in warning


def test_defaults_that_depend_on_other_columns():
    case = case_with(lines={"limit_mw": 60}, units={"initial_h": 2})
    assert (case.lines.loc["L", "emergency_limit_mw"], case.units.loc["G", "initial_mw"]) == (60, 20)


def test_a_phase_shift_must_fit_within_the_limits_of_its_loop():
    def pair(limit):  # 0.05 rad drives 25 MW round the loop
        line = DEFAULT_ROWS["lines"] | {"limit_mw": limit}
        return make_case(lines=[line | {"phase_shift_deg": np.degrees(0.05)}, line | {"line": "K"}])

    assert len(pair(25.1).lines) == 2
    assert only_problem(pair, 24.9).startswith("lines.csv, row 2, phase_shift_deg")


def can_follow(on, unit, shutdown, available):
    """Whether a unit without a start-up trajectory can keep its rules under one commitment."""
    history = [unit["initial_h"] > 0] * abs(unit["initial_h"]) + list(on)
    runs = [(state, len(list(hours))) for state, hours in groupby(history)]
    if any(
        length < (unit["min_up_h"] if state else max(unit["min_down_h"], len(shutdown))) for state, length in runs[:-1]
    ):
        return False
    output, hours_off = unit["initial_mw"], max(0, -unit["initial_h"])
    for is_on, limit in zip(on, available, strict=True):
        if is_on:
            output, hours_off = max(20, 0 if hours_off else output - unit["ramp_down_mw"]), 0
        elif not hours_off and output > unit["shutdown_max_mw"]:
            return False
        else:
            output, hours_off = sum(shutdown[hours_off : hours_off + 1]), hours_off + 1
        if output > limit or (unit["must_run"] and not is_on):
            return False
    return True


def test_a_unit_is_refused_just_when_no_commitment_suits_it():
    random = np.random.default_rng(1)
    verdicts = []
    for _ in range(150):
        initial_h = random.choice([-2, -1, 1, 2, 3])
        unit = {
            "initial_h": initial_h,
            "initial_mw": random.choice([20, 60, 100]) * (initial_h > 0),
            "min_up_h": random.integers(4),
            "min_down_h": random.integers(3),
            "ramp_down_mw": random.choice([20, 40, 100]),
            "shutdown_max_mw": random.choice([20, 60, 100]),
            "must_run": random.random() < 0.2,
        }
        shutdown, available = [15, 5][: random.integers(3)], random.choice([0, 10, 20, 60, 100], 3)
        feasible = any(can_follow(on, unit, shutdown, available) for on in product([False, True], repeat=3))
        try:
            case_with(units=unit, trajectories=steps("shutdown", *shutdown), availability={"G": available})
        except InputError:
            assert not feasible, (unit, shutdown, available)
        else:
            assert feasible, (unit, shutdown, available)
        verdicts.append(feasible)
    assert 30 < sum(verdicts) < 120
