import gzip
import json

import numpy as np
import pytest

from tests.importers.samples import line_of


def thermal(mw, cost, bus="a", **more):
    unit = {"Bus": bus, "Production cost curve (MW)": mw, "Production cost curve ($)": cost}
    return unit | {"Initial status (h)": -5, "Initial power (MW)": 0} | more


def line(limit=None):
    return {"Source bus": "a", "Target bus": "b", "Susceptance (S)": 20, "Normal flow limit (MW)": limit}


def instance(**sections):
    """By default two hours, with a 10 $/MWh unit at bus a, and a 50 $/MWh unit and the load at bus b."""
    content = {
        "Parameters": {"Version": "0.4", "Time horizon (h)": 2},
        "Buses": {"a": {"Load (MW)": 0}, "b": {"Load (MW)": [60, 100]}},
        "Generators": {"cheap": thermal([0, 100], [0, 1000]), "dear": thermal([0, 100], [0, 5000], "b")},
        "Transmission lines": {"l1": line(), "l2": line()},
    }
    return json.dumps(content | {name.replace("_", " "): value for name, value in sections.items()}, indent=1)


def test_the_old_form_gzipped(convert):
    limits = {"Ramp up limit (MW)": 30, "Shutdown limit (MW)": 15, "Minimum uptime (h)": 3}
    starts = {"Startup costs ($)": [100, 300], "Startup delays (h)": [1, 4]}
    units = {"z": thermal([20, 50, 80], [400, 700, 1300], **limits, **starts), "y": thermal([0, 9], [0, 90])}
    units["y"]["Provides spinning reserves?"] = False
    old = {"Parameters": {"Time (h)": 2, "Power balance penalty ($/MW)": 700}, "Reserves": {"Spinning (MW)": [5, 6]}}
    case, _ = convert(power=gzip.compress(instance(Generators=units, **old).encode()))
    columns = ["min_mw", "max_mw", "startup_cost", "ramp_up_mw", "min_up_h", "initial_h", "max_reserve_mw"]
    assert case.units[columns].T.to_dict("list") == {
        "z": [20, 80, 100, 30, 3, -5, np.inf],
        "y": [0, 9, 0, np.inf, 1, -5, 0],
    }
    assert case.startup_costs.to_numpy().tolist() == [["z", 4, 300]]
    assert case.reserve["reserve_mw"].tolist() == [5, 6]
    assert (case.penalties.power_shed_per_mwh, case.penalties.reserve_shortfall_per_mwh) == (700, 100_000)
    assert any('"z" can never stop' in warning for warning in case.warnings)


def test_the_listed_outages_are_studied(convert):
    outages = {"one": {"Affected lines": ["l2"]}, "both": {"Affected lines": ["l1", "l2"]}}
    case, _ = convert(power=instance(Transmission_lines={"l1": line(40), "l2": line()}, Contingencies=outages))
    assert case.lines[["limit_mw", "emergency_limit_mw", "contingency"]].T.to_dict("list") == {
        "l1": [40, 1e6, False],
        "l2": [np.inf, np.inf, True],
    }
    assert case.dropped_limits.empty
    rows = case.contingencies[["contingency", "kind", "element"]].to_numpy().tolist()
    assert rows == [["both", "line", "l1"], ["both", "line", "l2"]]


@pytest.mark.parametrize("key", ["Affected generators", "Affected units"])
def test_a_generator_can_fail(convert, key):
    name = next(iter(json.loads(instance())["Generators"]))
    case, _ = convert(power=instance(Contingencies={"trip": {key: [name]}}))
    assert case.contingencies[["contingency", "kind", "element"]].to_numpy().tolist() == [["trip", "unit", name]]


def test_reserve_products_stay_apart_and_need_eligibility(convert, solved):
    def product(mw, kind="spinning", **more):
        return {"Type": kind, "Amount (MW)": mw, "Shortfall penalty ($/MW)": 90} | more

    products = {
        "fast": product([4, 9], Parent="all"),
        "all": product(6),
        "other": product(1),
        "ramp": product(7, "flexiramp"),
    }
    products["all"]["Type"] = "Non-spinning"
    standing = {"Reserve eligibility": ["all"], "Non-spinning reserve capacity (MW)": 5}
    units = {
        "in": thermal([0, 999], [0, 9], **{"Reserve eligibility": ["fast", "ramp"]}),
        "off": thermal([1, 99], [9000, 9900], **standing),
        "out": thermal([0, 99], [0, 9]),
    }
    case, _ = convert(power=instance(Generators=units, Reserves=products))
    required = {"reserve_mw": 0, "fast": 9, "all": 6, "other": 1, "ramp": 7, "ramp down": 7}
    assert case.reserve.loc[2].to_dict() == required
    assert case.reserve_products["counts_towards"].tolist() == ["all", "", "", "", ""]
    assert case.units[["max_reserve_mw", "quick_start"]].T.to_dict("list") == {
        "in": [np.inf, False],
        "off": [np.inf, True],
        "out": [0, False],
    }
    assert case.dropped_limits["elements"].tolist() == ["Reserve all", "Reserve ramp"]
    result = solved(case)
    assert result.reserve_balance.groupby("product")["shortfall_mw"].sum().loc[lambda mw: mw > 0].to_dict() == {
        "other": 2
    }
    assert not result.dispatch.query("unit == 'off'")["on"].any()

    alone, _ = convert(power=instance(Generators=units, Reserves={"fast": product([4, 9])}))
    assert (alone.reserve.to_dict("list"), len(alone.reserve_products)) == ({"reserve_mw": [4, 9]}, 0)
    assert alone.units["max_reserve_mw"].tolist() == [np.inf, 0, 0]


def test_hourly_limits_and_commitments_become_availability(convert):
    units = {
        "derated": thermal([0, [100, 40]], [0, [1000, 400]]),
        "told": thermal([0, 50], [0, 900], **{"Commitment status": [False, True]}),
        "candidate": thermal([0, 50], [0, 9], **{"Investment cost ($)": 5}),
    }
    case, notes = convert(power=instance(Generators=units))
    assert case.availability.to_dict("list") == {"derated": [100, 40], "told": [0, 50]}
    assert case.dropped_limits["elements"].tolist() == ["Unit candidate", "Unit told"]
    assert "Unit candidate: dropped" in notes
    assert "cost curve changes" not in notes


def test_shorter_steps_are_averaged(convert):
    units = {"u": thermal([0, 100], [0, 500], **{"Ramp up limit (MW)": 10})}
    half_hours = {"Time horizon (min)": 120, "Time step (min)": 30}
    buses = {"a": {"Load (MW)": [10, 20, 40, 60]}, "b": {"Load (MW)": 0}}
    case, notes = convert(power=instance(Parameters=half_hours, Buses=buses, Generators=units))
    assert "averaged into hours. Give --step-minutes 30 to keep them" in notes
    assert case.power_demand["a"].tolist() == [15, 50]
    assert (case.units.at["u", "ramp_up_mw"], case.cost_curves["cost_per_h"].max()) == (20, 1000)


@pytest.mark.parametrize(
    ("minutes", "demand"),
    [(30, [10, 20, 40, 60]), (15, [10, 10, 20, 20, 40, 40, 60, 60]), (20, [10, 15, 20, 40, 50, 60])],
)
def test_shorter_steps_are_kept_on_request(convert, solved, minutes, demand):
    half_hours = {"Time horizon (min)": 120, "Time step (min)": 30}
    buses = {"a": {"Load (MW)": [10, 20, 40, 60]}, "b": {"Load (MW)": 0}}
    units = {"cheap": thermal([0, 50], [0, 250]), "dear": thermal([0, 100], [0, 2500])}
    case, notes = convert(power=instance(Parameters=half_hours, Buses=buses, Generators=units), step_minutes=minutes)
    assert case.hourly("power_demand")["a"].tolist() == demand
    assert ("averaged" in notes) == (minutes == 20)
    costs = [10 * min(mw, 50) + 50 * max(mw - 50, 0) for mw in demand]
    assert solved(case).total_cost == pytest.approx(sum(costs) * minutes / 60)


def test_a_step_that_no_case_can_have_is_refused(refusal):
    assert refusal(power=instance(), step_minutes=7) == "--step-minutes: 7 is not 60, 30, 20, 15, 10 or 5."


def test_profiled_units_storage_and_flexible_loads_cost_what_they_do_on_paper(convert, solved):
    wind = {"Bus": "b", "Type": "Profiled", "Cost ($/MW)": [1, 2], "Maximum power (MW)": [90, 10]}
    store = {"Bus": "b", "Maximum level (MWh)": 50, "Charge cost ($/MW)": 1, "Discharge cost ($/MW)": 2}
    store |= {"Maximum charge rate (MW)": 20, "Maximum discharge rate (MW)": 99, "Charge efficiency": 0.5}
    text = instance(
        Generators={"wind": wind, "dear": thermal([0, 100], [0, 5000])},
        Storage_units={"s": store},
        Transmission_lines={},
        **{"Price-sensitive loads": {"p": {"Bus": "a", "Revenue ($/MW)": 30, "Demand (MW)": 5}}},
    )
    case, notes = convert(power=text)
    # Hour 1: wind serves the load, the flexible load and 20 MW of charge. Hour 2: wind, the storage and the unit.
    theirs = (85 * 1 + 20 * 1 - 5 * 30) + (10 * 2 + 10 * 2 + 80 * 50)
    assert solved(case).total_cost == pytest.approx(theirs + 300)
    assert "$300.00 above" in notes


def against_a_peaker(demand, unit, **parameters):
    """The unit beside one that costs 100 $/MWh."""
    return instance(
        Parameters={"Time horizon (h)": len(demand)} | parameters,
        Buses={"a": {"Load (MW)": demand}},
        Generators={"u": unit, "peak": thermal([0, 300], [0, 30_000])},
        Transmission_lines={},
    )


def running(mw):
    return {"Initial status (h)": 4, "Initial power (MW)": mw}


@pytest.mark.parametrize(
    ("demand", "keys", "cost", "note"),
    [
        ([0, 150], {"Ramp up limit (MW)": 20}, 60 * 10 + 90 * 100, "ramps also limit the output above the minimum"),
        ([70, 0], {"Ramp down limit (MW)": 25, **running(70)}, 65 * 10 + 5 * 100, "at a start and a stop"),
        ([90, 90], {"Startup limit (MW)": 10}, 40 * 10 + 50 * 100 + 90 * 10, "below the minimum output is raised"),
        ([90], {"Startup delays (h)": [1, 3], "Startup costs ($)": [70, 20]}, 70 + 900, "start-up cost that falls"),
        ([90], {"Startup delays (h)": [5, 2], "Startup costs ($)": [20, 70]}, 20 + 900, "delay that does not rise"),
        ([90], {"Startup delays (h)": [4, 4], "Startup costs ($)": [20, 70]}, 70 + 900, "delay that does not rise"),
        (
            [160],
            {"Production cost curve (MW)": [40, 80, 120, 160], "Production cost curve ($)": [400, 1600, 2000, 2800]},
            400 + 120 * 30,
            "slope of its cost curve that falls",
        ),
    ],
    ids=["start", "stop", "start-up limit", "start-up cost", "falling delay", "equal delay", "slopes"],
)
def test_ramps_and_repairs_are_those_of_the_source(convert, solved, demand, keys, cost, note):
    case, notes = convert(power=against_a_peaker(demand, thermal([40, 160], [400, 1600], **keys)))
    assert solved(case).total_cost == pytest.approx(cost)
    assert note in notes


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"Ramp up limit (MW)": 20}, "a start in hour 1"),
        ({"Ramp down limit (MW)": 20, **running(190)}, "its higher initial power"),
        ({"Startup delays (h)": [3, 6], "Startup costs ($)": [1, 2]}, "before the first delay"),
        ({"Production cost curve ($)": [400, [1600, 1900]]}, "cost curve changes by the hour"),
    ],
)
def test_what_a_unit_cannot_keep_is_a_dropped_limit(convert, keys, words):
    case, _ = convert(power=against_a_peaker([50, 50], thermal([40, 160], [400, 1600], **keys)))
    assert words in case.dropped_limits.set_index("elements").at["Unit u", "limit"]


def test_a_highest_final_level_is_held(convert, solved):
    store = {"Bus": "b", "Maximum level (MWh)": 50, "Initial level (MWh)": 50, "Last period maximum level (MWh)": 20}
    store |= {"Maximum charge rate (MW)": 20, "Maximum discharge rate (MW)": 99}
    store |= {"Charge cost ($/MW)": 0, "Discharge cost ($/MW)": 70}
    case, _ = convert(power=instance(Storage_units={"s": store}))
    assert solved(case).total_cost == pytest.approx(30 * 70 + 130 * 10)
    assert case.dropped_limits.empty


def test_an_overload_that_is_cheaper_than_shedding_is_a_dropped_limit(convert):
    lines = {"soft": line(40) | {"Flow limit penalty ($/MW)": 5}, "firm": line(40)}
    case, notes = convert(power=instance(Transmission_lines=lines))
    assert case.dropped_limits["elements"].tolist() == ["Line soft", "Penalty overload_per_mwh"]
    assert "No line has a flow limit" not in notes
    assert "No line has a flow limit" in convert(power=instance())[1]


@pytest.mark.parametrize(
    ("sections", "culprit", "words"),
    [
        ({"Buses": {"a": {"Load (MW)": [1, 2, 3]}}}, "Load (MW)", "has 3 values and needs 2"),
        ({"Parameters": {"Time horizon (h)": 2, "Time step (min)": 7}}, "Time step", "must divide 60"),
        ({"Generators": {"u": thermal([9, 5], [1, 2])}}, "curve (MW)", "must rise"),
        ({"Generators": {"u": thermal([5, 9], [1])}}, "curve ($)", "1 points for 2 outputs"),
        ({"Generators": {"u": thermal([5], [1], "nowhere")}}, '"u"', '"nowhere" is not in'),
        ({"Contingencies": {"c": {"Affected lines": ["l7"]}}}, "Affected", '"l7" is not under'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_instance_is_refused_with_its_line(refusal, sections, culprit, words):
    text = instance(**sections)
    message = refusal(power=text)
    assert message.startswith(f"power, line {line_of(text, culprit)},")
    assert words in message
