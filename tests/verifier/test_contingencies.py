"""Timed contingencies and fuel, on a result worked out on paper.

A plant burns 40 kSm³/h, of which a storage gives 10. In hour 2 the storage fails and the well is cut to 10. The tank
makes up for 50 MW, and the other 100 MW are lost.
"""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import make_case
from tests.verifier.by_hand import faults, make_result

BY_STATE = {"state": ["base", "base", "cut", "cut"], "hour": [1, 2, 1, 2]}
PLANT = {"unit": "G", "bus": "B", "max_mw": 200, "cost_per_mwh": 0, "gas_node": "N", "gas_ksm3_per_mwh": 0.2}
TOWN = {"power_demand": {"B": 200}, "gas_nodes": "node,min_bar,max_bar,initial_bar\nN,40,70,50"}
RUNNING = {"hour": [1, 2], "unit": "G", "on": 1, "output_mw": 200.0, "fuel_ksm3_h": 40.0}
BUSES = {"hour": [1, 2], "bus": "B"}


def cut_back(first=2, share=0.25, tank=50):
    case = make_case(
        2,
        units=[PLANT | {"backup_cost_per_mwh": 150, "backup_mwh": tank}],
        wells="well,node,max_ksm3_h,cost_per_ksm3\nW,N,40,100",
        storages="storage,node,max_ksm3,initial_ksm3\nS,N,20,20",
        contingencies=f"contingency,kind,element,from_hour,share_left\ncut,well,W,2,{share}\ncut,storage,S,{first},0",
        **TOWN,
    )
    stored = {"hour": [1, 2], "storage": "S"}
    return make_result(
        case,
        {"gas_base": 60 * 100, "gas_contingency": 50 * 150 + 20 * 3000},
        secure=False,
        dispatch=RUNNING,
        bus_balance=BUSES,
        node_pressures=BY_STATE | {"node": "N", "pressure_bar": 50.0, "shed_ksm3_h": [0, 0, 0, 20]},
        well_production=BY_STATE | {"well": "W", "production_ksm3_h": [30, 30, 30, 10]},
        storage_levels=stored | {"out_ksm3_h": 10, "level_ksm3": [10, 0]},
        outage_storage_levels=stored | {"state": "cut", "out_ksm3_h": [10, 0], "level_ksm3": 10},
        backup_fuel=BY_STATE | {"unit": "G", "backup_mw": [0, 0, 0, 50], "tank_mwh": [tank, tank, tank, tank - 50]},
        fuel_losses={"state": ["cut"], "hour": 2, "unit": "G", "missing_ksm3_h": 20, "lost_mw": 100},
    )


def test_the_right_result_passes():
    assert faults(cut_back()) == {}


@pytest.mark.parametrize("table", ["outage_storage_levels", "backup_fuel", "fuel_losses"])
def test_each_wrong_number_and_row(table):
    result = cut_back()
    frame = result.table(table)
    for column in frame.columns[3:]:
        for change in (0.01, -0.01, np.nan):
            wrong = frame.astype({column: float})
            wrong.loc[len(frame) - 1, column] += change
            assert faults(replace(result, **{table: wrong})), (column, change)
    assert f"rows of {table}" in faults(replace(result, **{table: frame.assign(hour=3)}))


@pytest.mark.parametrize(
    ("inputs", "name"),
    [
        ({"share": 0.24}, "well limits"),
        ({"tank": 49}, "tank not overdrawn"),
        ({"first": 1}, "storage rates in outages"),
    ],
)
def test_a_limit_that_the_schedule_just_meets(inputs, name):
    assert list(faults(cut_back(**inputs))) == [name]


def test_an_outage_may_not_prepare_for_itself():
    result = cut_back()
    raised = result.node_pressures.assign(pressure_bar=[50, 50, 51, 50])
    assert faults(replace(result, node_pressures=raised)) == {"no foresight": 'state "cut", hour 1, node "N"'}


def test_power_from_shed_fuel_passes_only_under_the_first_rules():
    nodes = {"state": "base", "hour": [1, 2], "node": "N", "pressure_bar": 50.0, "shed_ksm3_h": 40}
    parts = {"secure": False, "dispatch": RUNNING, "bus_balance": BUSES, "node_pressures": nodes}
    result = make_result(make_case(2, units=[PLANT], **TOWN), {"gas_base": 80 * 3000}, **parts)
    assert "fuel delivered" in faults(result)
    assert faults(replace(result, rules=1)) == {}
    named = replace(result, dispatch=result.dispatch.assign(fuel_shortfall_ksm3_h=40.0))
    assert set(faults(named)) == {"gas_base", "total_cost"}  # it is far dearer than shed gas


def test_power_from_line_pack_that_is_not_replaced():
    nodes = "node,min_bar,max_bar,initial_bar\nN,40,70,50\nM,40,70,50"
    pipes = "pipe,from_node,to_node,flow_constant,linepack_constant\nP,M,N,1e9,10"
    result = make_result(
        make_case(1, units=[PLANT], power_demand={"B": 200}, gas_nodes=nodes, pipes=pipes),
        {"gas_base": 40 * 3000},
        secure=False,
        dispatch=RUNNING | {"hour": [1]},
        bus_balance=BUSES | {"hour": [1]},
        node_pressures={"state": "base", "hour": 1, "node": ["N", "M"], "pressure_bar": 46.0},
        pipe_flows={"state": "base", "hour": 1, "pipe": ["P"], "outflow_ksm3_h": 40, "linepack_ksm3": 460},
    )
    assert faults(result) == {"line pack is no fuel": 'node "N"'}
    assert faults(replace(result, rules=1)) == {}
