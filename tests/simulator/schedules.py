"""Results written by hand, so that the simulator is tested without the solver."""

import numpy as np
import pandas as pd

from pyscucgas.results import RESULT_TABLES, Costs, Options, Result
from tests.builders import make_case

WIDE = {"flow_constant": 1e9}  # no friction to speak of, so that a network is one tank
UNIT = {"unit": "CCGT", "bus": "bus", "max_mw": 400, "cost_per_mwh": 0, "gas_ksm3_per_mwh": 0.2}
_VALUES = {
    "node_pressures": "pressure_bar",
    "well_production": "production_ksm3_h",
    "storage_levels": "out_ksm3_h",
    "dispatch": "output_mw",
}


def network(nodes, hours=6, **parts):
    """`nodes` maps each id to its least, greatest and initial pressure, and perhaps its height."""
    columns = ("min_bar", "max_bar", "initial_bar", "height_m")
    rows = [{"node": node, **dict(zip(columns, values, strict=False))} for node, values in nodes.items()]
    return make_case(hours, gas_nodes=rows, **parts)


def link(kind, name, start, end, **columns):
    return {kind: name, "from_node": start, "to_node": end, **columns}


def tank(name, start, end, size=10):
    return link("pipe", name, start, end, linepack_constant=size, **WIDE)


def well(name, node, most=1000):
    return {"well": name, "node": node, "max_ksm3_h": most, "cost_per_ksm3": 1}


def scheduled(case, values, ends=None, states=None, **options):
    """`values` has each element's flow, pressure or output: one number, or one for each step.

    A node that it leaves out stays at its initial pressure. `states` has what differs in each outage.
    """
    ends = np.arange(1, case.hours + 1) if ends is None else ends
    base = case.gas_nodes["initial_bar"].to_dict() | values
    by_state = {"base": base} | {state: base | changes for state, changes in (states or {}).items()}
    tables = {name: _table(case, name, ends, by_state) for name in RESULT_TABLES}
    run = {"engine": "none", "status": "converged", "benders_iterations": 0, "slp_iterations": 0, "seconds": 0}
    costs = {"secure": True, "total_cost": 0, "costs": Costs(0, 0, 0, 0), "benders_gap": None}
    return Result(case=case, options=Options(**options), **run, **costs, **tables)


def _table(case, name, ends, by_state):
    keys, columns = RESULT_TABLES[name]
    if name not in _VALUES and not (keys[0] == "state" and name.endswith("_flows")):
        return pd.DataFrame(columns=[*keys, *columns])
    ids = case.table("gas_nodes" if keys[-1] == "node" else f"{keys[-1]}s").index
    given = [_VALUES[name]] if name in _VALUES else [column for column in columns if column.endswith("flow_ksm3_h")]
    rows = [
        {"state": state, "hour": hour, keys[-1]: element} | dict.fromkeys(columns, 0.0) | dict.fromkeys(given, value)
        for state in (by_state if "state" in keys else ["base"])
        for element in ids
        for hour, value in zip(ends, np.broadcast_to(by_state[state].get(element, 0.0), len(ends)), strict=True)
    ]
    return pd.DataFrame(rows, columns=[*keys, *columns])


def chain(hours=6, **parts):
    """Well W at A sends 100 kSm³/h through two pipes of 10 kSm³/bar to a unit at C. All is at 60 bar."""
    nodes = {"A": (30, 70, 60), "B": (30, 70, 60), "C": (40, 70, 60)}
    given = {
        "pipes": [tank("AB", "A", "B"), tank("BC", "B", "C")],
        "wells": [well("W", "A", 200)],
        "units": [UNIT | {"gas_node": "C"}],
    }
    return network(nodes, hours, **given | parts)


CHAIN_FLOWS = {"W": 100, "AB": 100, "BC": 100, "CCGT": 300}


def pressure(simulation, node, hour, state=None):
    rows = simulation.pressures
    rows = rows[(rows["node"] == node) & (rows["state"] == (state or rows["state"][0]))]
    return np.interp(hour, rows["hour"], rows["pressure_bar"])


def impact(simulation, node):
    (row,) = simulation.impacts[simulation.impacts["node"] == node].to_dict("records")
    return row
