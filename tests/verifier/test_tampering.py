"""One wrong value or row in each table, and one broken rule or claim at a time."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pyscucgas import InputError, save_result, verify
from pyscucgas.results import RESULT_TABLES, IslandingOutage, Options
from tests.verifier.by_hand import faults
from tests.verifier.everything import everything, with_input, with_value

SCHEDULE = [name for name in RESULT_TABLES if name != "convergence" and len(everything().table(name))]
NUMBERS = [(name, column) for name in SCHEDULE for column in RESULT_TABLES[name][1] if column != "line"]


def test_a_right_result_passes_in_any_row_order():
    result = everything()
    assert faults(result) == {}
    assert verify(replace(result, **{name: result.table(name)[::-1] for name in RESULT_TABLES})).ok


@pytest.mark.parametrize(("table", "column"), [*NUMBERS, ("convergence", "best_cost")])
def test_one_wrong_number(table, column):
    step = 10_000 if column.startswith("price") else 1 if column == "best_cost" else 0.01
    for change in (step, -step, np.nan, np.inf):
        frame = everything().table(table).astype({column: float})
        frame.loc[0, column] += change
        if table != "convergence" or not np.isnan(change):  # a convergence table may leave best_cost blank
            assert not verify(replace(everything(), **{table: frame})).ok, change


@pytest.mark.parametrize("table", [*SCHEDULE, "convergence"])
def test_one_wrong_row(table):
    frame = everything().table(table)
    stranger = frame[:1].assign(**{"iteration" if table == "convergence" else "hour": 3})
    for wrong in (frame[1:], pd.concat([frame, frame[:1]]), pd.concat([frame, stranger])):
        assert not verify(replace(everything(), **{table: wrong})).ok


def test_a_hole_is_named():
    pipes = everything().pipe_flows
    assert faults(replace(everything(), pipe_flows=pipes[pipes["state"] != "W2"])) == {
        "rows of pipe_flows": 'pipe_flows.csv: state "W2", hour 1, pipe "P1" is missing'
    }
    assert faults(with_value("dispatch", "unit", "H")) == {
        "rows of dispatch": 'dispatch.csv: hour 2, unit "H" is unknown'
    }


def test_a_fault_says_where_and_by_how_much():
    row = "hour == 2 and state == 'W2' and well == 'W1'"
    fault = verify(with_value("well_production", "production_ksm3_h", 79.5, row)).faults[0]
    assert (fault.name, fault.kind, fault.residual, fault.unit) == ("node balance", "law", 0.5, "kSm³/h")
    assert fault.where == 'state "W2", hour 2, node "field"'


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("on is 0 or 1", ("dispatch", "on", 2)),
        ("output and reserve not negative", ("dispatch", "reserve_mw", -1)),
        ("fuel", ("dispatch", "fuel_ksm3_h", 31)),
        ("battery balance", ("battery_levels", "level_mwh", 11)),
        ("battery one way at a time", ("battery_levels", "charge_mw", 1)),
        ("curtailment", ("renewable_output", "curtailed_mw", 9)),
        ("bus balance", ("bus_balance", "spill_mw", 1)),
        ("shed and spill not negative", ("bus_balance", "spill_mw", -1)),
        ("power shed limit", ("bus_balance", "shed_mw", 1, "bus == 'A'")),
        ("overloads", ("overloads", "line", "AC")),
        ("most loaded lines", ("line_outages", "line", "DC")),
        ("shed and vent not negative", ("node_pressures", "vent_ksm3_h", -1)),
        ("pressure not negative", ("node_pressures", "pressure_bar", -1)),
        ("gas shed limit", ("node_pressures", "shed_ksm3_h", 70.01, "node == 'end'")),
        ("line pack", ("pipe_flows", "linepack_ksm3", 81, "pipe == 'P1'")),
        ("failed pipes", ("pipe_flows", "linepack_ksm3", 80)),
        ("failed compressors", ("compressor_flows", "flow_ksm3_h", 1)),
        ("failed wells", ("well_production", "production_ksm3_h", 1)),
        ("closed valves", ("valve_flows", "flow_ksm3_h", 15)),
        ("short pipe pressures", ("node_pressures", "pressure_bar", 31, "node == 'yard'")),
        ("valve pressures", ("node_pressures", "pressure_bar", 31, "node == 'gate'")),
        ("storage balance", ("storage_levels", "level_ksm3", 41)),
        ("power price range", ("bus_balance", "price_per_mwh", 5001)),
        ("gas price range", ("node_pressures", "price_per_ksm3", 3001, "state == 'C'")),
        ("price of shed and spill", ("bus_balance", "shed_mw", 1)),
        ("price of shed and vent", ("node_pressures", "price_per_ksm3", 2990, "shed_ksm3_h > 0")),
    ],
)
def test_a_wrong_value_fails_its_own_check(name, arguments):
    assert name in faults(with_value(*arguments))


@pytest.mark.parametrize(
    ("table", "column", "met", "broken", "names"),
    [
        ("units", "max_mw", 70, 69.99, ["capacity", "availability"]),
        ("units", "no_load_gas_ksm3_h", 0, 0.01, ["fuel"]),
        ("units", "startup_gas_ksm3", 0, 0.01, ["fuel"]),
        ("lines", "limit_mw", 50, 49.99, ["line limits"]),
        ("lines", "phase_shift_deg", 0, [0, 0, 0, 9], []),  # a shifter on a spur moves no power
        ("lines", "tap_ratio", 1.1, [1, 1.0001, 1, 1], ["power flow"]),
        ("renewable_min", "wind", 30, 30.01, ["renewable limits"]),
        ("batteries", "max_discharge_mw", 10, 9.99, ["battery rates"]),
        ("batteries", "min_mwh", 10, 10.01, ["battery levels"]),
        ("batteries", "min_final_mwh", 10, 10.01, ["final battery level"]),
        ("batteries", "max_final_mwh", 10, 9.99, ["final battery level"]),
        ("pipes", "flow_constant", 1.02, 1.03, ["flow equation"]),
        ("short_pipes", "max_ksm3_h", 15, 14.99, ["short pipe flows"]),
        ("valves", "max_ksm3_h", 15, 14.99, ["valve flows"]),
        ("regulators", "max_ksm3_h", 15, 14.99, ["regulator flows"]),
        ("regulators", "min_ratio", 2 / 3, 0.67, ["regulator ratios"]),
        ("regulators", "max_ratio", 2 / 3, 0.66, ["regulator ratios"]),
        ("wells", "max_ksm3_h", 80, 79.99, ["well limits"]),
        ("wells", "min_ksm3_h", [0, 20], [0, 20.01], ["well limits"]),  # the failed well is let off
        ("storages", "max_out_ksm3_h", 5, 4.99, ["storage rates"]),
        ("storages", "min_ksm3", 40, 40.01, ["storage levels"]),
        ("storages", "min_final_ksm3", 40, 40.01, ["gas_base", "total_cost"]),
        ("reserve", "reserve_mw", 10, 10.01, ["power_base", "total_cost"]),
        ("gas_nodes", "max_bar", 50, 49.99, ["gas_base", "gas_contingency", "total_cost"]),
        ("gas_nodes", "shed_per_ksm3", 3000, 3000.01, ["gas_contingency", "total_cost"]),
    ],
)
def test_an_input_that_the_schedule_just_meets(table, column, met, broken, names):
    assert faults(with_input(table, **{column: met})) == {}
    assert list(faults(with_input(table, **{column: broken}))) == names


def test_well_ramps_hold_in_every_state_but_for_the_failed_well():
    ramps = {"initial_ksm3_h": [60, 30], "ramp_up_ksm3_h": [20, 50]}
    assert faults(with_input("wells", **ramps, ramp_down_ksm3_h=[60, 10])) == {}
    assert faults(with_input("wells", **ramps, ramp_down_ksm3_h=[59, 10])) == {
        "well ramps": 'state "C", hour 1, well "W1"'
    }


@pytest.mark.parametrize(
    ("fields", "names"),
    [
        ({"secure": True}, ["secure flag"]),
        ({"total_cost": 1.0}, ["total_cost", "parts add up to the total", "convergence"]),
        ({"lower_bound": 1e6}, ["lower bound"]),
        ({"lower_bound": np.nan}, ["lower bound"]),
        ({"benders_iterations": 2}, ["convergence"]),
        ({"islanding_outages": ()}, ["islanding outages"]),
        ({"islanding_outages": (IslandingOutage("DC", 29),)}, ["islanding outages"]),
        ({"islanding_outages": (IslandingOutage("DC", 30), IslandingOutage("AB", 50))}, ["islanding outages"]),
        ({"options": Options(initial_linepack_ksm3=160)}, []),
        ({"options": Options(initial_linepack_ksm3=161)}, ["mass conservation"]),
    ],
)
def test_claims_of_the_summary(fields, names):
    assert list(faults(replace(everything(), **fields))) == names


def test_money_moved_between_parts():
    costs = everything().costs
    moved = replace(costs, gas_base=costs.gas_base + 1, power_contingency=costs.power_contingency - 1)
    assert list(faults(replace(everything(), costs=moved))) == ["gas_base", "power_contingency"]


def test_a_folder_with_only_the_core_columns_and_tables(tmp_path):
    folder = tmp_path / "results"
    save_result(everything(), folder)
    (folder / "line_outages.csv").unlink()
    dispatch = pd.read_csv(folder / "dispatch.csv").drop(columns="fuel_ksm3_h")
    dispatch.to_csv(folder / "dispatch.csv", index=False)
    assert verify(folder).ok
    dispatch.assign(output_mw=59).to_csv(folder / "dispatch.csv", index=False)
    assert {"bus balance", "node balance"} <= set(faults(str(folder)))


def test_a_folder_without_results(tmp_path):
    with pytest.raises(InputError, match=r"summary\.json"):
        verify(tmp_path)
