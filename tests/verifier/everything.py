"""A result worked out on paper: two equal hours, with every kind of element and outage."""

from dataclasses import replace
from functools import cache

import pandas as pd

from pyscucgas.results import IslandingOutage
from tests.builders import make_case
from tests.verifier.by_hand import make_result

STATES = ("base", "P2", "C", "W2")
PRESSURES = {"end": 30, "head": 50, "field": 40, "yard": 30, "gate": 30, "town": 20}
CASE = {
    "lines": """line,from_bus,to_bus,reactance_pu,limit_mw,emergency_limit_mw
        AB,A,B,0.1,50,85
        AC,A,C,0.1,50,100
        CB,C,B,0.1,50,100
        DC,D,C,0.1,,""",
    "units": "unit,bus,max_mw,cost_per_mwh,gas_node,gas_ksm3_per_mwh\nG,A,70,10,end,0.5",
    "renewables": "renewable,bus,max_mw,cost_per_mwh,curtailment_per_mwh\nwind,D,40,1,2",
    "batteries": "battery,bus,max_mwh,initial_mwh,discharge_efficiency,cost_per_mwh\ncell,B,50,50,0.5,3",
    "power_demand": {"B": 100},
    "reserve": 10,
    "gas_nodes": {"node": list(PRESSURES), "min_bar": 15, "max_bar": 60, "initial_bar": list(PRESSURES.values())},
    "pipes": """pipe,from_node,to_node,flow_constant,linepack_constant,contingency
        P1,head,end,1,2,no
        P2,head,end,1,2,yes""",
    "compressors": "compressor,from_node,to_node,max_ratio,cost_per_bar_h,contingency\nC,field,head,1.25,4,yes",
    "short_pipes": "short_pipe,from_node,to_node\nstub,end,yard",
    "valves": "valve,from_node,to_node,open\nopen,yard,gate,yes\nshut,head,town,no",
    "regulators": "regulator,from_node,to_node\nreducer,gate,town",
    "wells": "well,node,max_ksm3_h,cost_per_ksm3,contingency\nW1,field,80,100,no\nW2,head,80,120,yes",
    "storages": "storage,node,max_ksm3,initial_ksm3,cost_per_ksm3\ncavern,end,50,50,7",
    "gas_demand": {"end": 40, "town": 15},
}
COSTS = {
    "power_base": 2 * (60 * 10 + 30 * 1 + 10 * 2 + 10 * 3),
    "gas_base": 2 * (60 * 100 + 20 * 120 + 5 * 7 + 10 * 4),
    "power_contingency": 2 * 5 * 1000,
    "gas_contingency": 2 * (40 * 3000 + (40 + 120 + 20) * 10),
}


@cache
def everything():
    pipes = _by_state("pipe", "inflow_ksm3_h", P1=[40] * 4, P2=[40, 0, 40, 40])
    nodes = _by_state("node", "pressure_bar", **{node: [bar] * 4 for node, bar in PRESSURES.items()})
    short = (nodes["node"] == "end") & (nodes["state"] == "P2")
    nodes["shed_ksm3_h"] = 40.0 * short
    nodes["price_per_ksm3"] = 3000.0 * short + (nodes["state"] == "base") * (100 + 3000 * (nodes["node"] == "end"))
    return make_result(
        make_case(2, **CASE),
        COSTS,
        status="converged",
        secure=False,
        lower_bound=0.0,
        islanding_outages=(IslandingOutage("DC", 30),),
        dispatch=_hourly(unit=["G"], on=1, output_mw=60, reserve_mw=10, fuel_ksm3_h=30),
        renewable_output=_hourly(renewable=["wind"], output_mw=30, curtailed_mw=10),
        battery_levels=_hourly(battery=["cell"], discharge_mw=10).assign(level_mwh=[30, 10]),
        bus_balance=_hourly(bus=list("ABCD"), price_per_mwh=60),
        line_flows=_hourly(line=["AB", "AC", "CB", "DC"], flow_mw=[50, 10, 40, 30]),
        overloads=_hourly(outage=["CB"], line="AB", flow_mw=90, overload_mw=5),
        line_outages=_hourly(
            outage=["AB", "AC", "CB"], line=["CB", "AB", "AB"], flow_mw=[90, 60, 90], loading=[0.9, 60 / 85, 90 / 85]
        ),
        node_pressures=nodes,
        pipe_flows=pipes.assign(outflow_ksm3_h=pipes["inflow_ksm3_h"], linepack_ksm3=2 * pipes["inflow_ksm3_h"]),
        compressor_flows=_by_state("compressor", "flow_ksm3_h", C=[60, 20, 0, 80]),
        short_pipe_flows=_by_state("short_pipe", "flow_ksm3_h", stub=[15] * 4),
        valve_flows=_by_state("valve", "flow_ksm3_h", open=[15] * 4, shut=[0] * 4),
        regulator_flows=_by_state("regulator", "flow_ksm3_h", reducer=[15] * 4),
        well_production=_by_state("well", "production_ksm3_h", W1=[60, 20, 0, 80], W2=[20, 20, 80, 0]),
        fuel_losses=_hourly(state=["P2"], unit="G", missing_ksm3_h=30, lost_mw=60, other_reserve_mw=0),
        storage_levels=_hourly(storage=["cavern"], out_ksm3_h=5).assign(level_ksm3=[45, 40]),
    )


def with_value(table, column, value, rows="hour == 2"):
    """The result, with one column of a table set in the rows that a query selects."""
    result = everything()
    frame = result.table(table)
    chosen = frame.eval(rows)
    assert chosen.any()
    return replace(result, **{table: frame.assign(**{column: frame[column].where(~chosen, value)})})


def with_input(table, **columns):
    """The same schedule, for a case in which columns of one table differ."""
    result = everything()
    return replace(result, case=replace(result.case, **{table: result.case.table(table).assign(**columns)}))


def _hourly(**columns):
    return pd.DataFrame({"hour": [1, 2]}).merge(pd.DataFrame(columns), how="cross")


def _by_state(key, column, **values):
    rows = pd.DataFrame(values, pd.Index(STATES, name="state")).reset_index()
    return _hourly(**rows.melt("state", var_name=key, value_name=column))
