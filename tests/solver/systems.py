"""Tiny systems whose answers can be worked out on paper."""

import shutil

from pyscucgas.bundled import MODELS
from tests.builders import make_case


def pair(*lines, hours=1, demand=100, **parts):
    """Buses A and B, a 10 $/MWh unit at A, and a 50 $/MWh unit and the demand at B."""
    units = [
        {"unit": "cheap", "bus": "A", "max_mw": 300, "cost_per_mwh": 10},
        {"unit": "dear", "bus": "B", "max_mw": 300, "cost_per_mwh": 50},
    ]
    named = [
        {"line": f"L{i}", "from_bus": "A", "to_bus": "B", "reactance_pu": 0.1, **line} for i, line in enumerate(lines)
    ]
    return make_case(hours, **{"units": units, "lines": named, "power_demand": {"B": demand}, **parts})


def one_bus(demand, unit, backup=100, **parts):
    """A 10 $/MWh unit called U with these columns, and a dearer one without any rules."""
    units = [
        {"unit": "U", "bus": "B", "max_mw": 100, "cost_per_mwh": 10, **unit},
        {"unit": "backup", "bus": "B", "max_mw": 500, "cost_per_mwh": backup},
    ]
    return make_case(len(demand), units=units, power_demand={"B": demand}, **parts)


def pipe(name, start, end, **columns):
    return {"pipe": name, "from_node": start, "to_node": end, "flow_constant": 100, "linepack_constant": 0, **columns}


def well(name, node, price=100, **columns):
    return {"well": name, "node": node, "max_ksm3_h": 1000, "cost_per_ksm3": price, **columns}


def gas_case(nodes, demand, hours=1, **parts):
    """`nodes` maps each id to its pressure limits, and perhaps to more columns."""
    rows = [
        {"node": node, "min_bar": low, "max_bar": high, "initial_bar": (low + high) / 2, **(more[0] if more else {})}
        for node, (low, high, *more) in nodes.items()
    ]
    return make_case(hours, gas_nodes=rows, gas_demand=demand, **parts)


def column(table, name, **where):
    """One column of a result's table, in the rows that match."""
    for key, value in where.items():
        table = table[table[key] == value]
    return table[name].tolist()


def edited_models(folder, file="master.mod", add="", replace=None):
    """A copy of the models with text added to one file, or replaced in it."""
    models = shutil.copytree(MODELS, folder / "models", dirs_exist_ok=False)
    text = (models / file).read_text(encoding="utf-8")
    if replace:
        assert replace[0] in text
        text = text.replace(*replace)
    (models / file).write_text(text + add, encoding="utf-8")
    return models
