"""Seeded gas networks whose devices can work both ways, and their forms with each device held to one direction."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from pyscucgas import solve
from pyscucgas.case import build_case
from tests.oracle.random_cases import random_inputs

TABLES = ("compressors", "regulators")


def two_way_case(seed):
    """A gas network without a grid, in which two of the pipes begin at a two-way device."""
    settings, tables = random_inputs(seed)
    random = np.random.default_rng([seed, 4])
    nodes, pipes = tables["gas_nodes"], tables["pipes"]
    rows = {"compressors": tables.get("compressors", pd.DataFrame()).to_dict("records"), "regulators": []}
    for pipe in random.choice(len(pipes), 2, replace=False):
        start, node = pipes.loc[pipe, "from_node"], f"yard{pipe}"
        nodes.loc[len(nodes)] = [node, *nodes.set_index("node").loc[start]]
        pipes.loc[pipe, "from_node"] = node
        ends = dict(zip(("from_node", "to_node"), random.permutation([start, node]), strict=True))
        if random.random() < 0.6:
            mode, cost = random.choice(["bypass", "reversible"]), random.uniform(0, 30)
            rows["compressors"].append(
                {"compressor": node, **ends, "max_ratio": 1.3, "mode": mode, "cost_per_bar_h": cost}
            )
        else:
            rows["regulators"].append(
                {"regulator": node, **ends, "max_ratio": random.choice([0.9, 1]), "mode": "bypass"}
            )
    gas = {name: tables[name] for name in ("gas_nodes", "pipes", "wells", "storages", "gas_demand") if name in tables}
    return build_case(settings, gas | {name: pd.DataFrame(devices) for name, devices in rows.items() if devices})


def best_held_cost(result):
    """The least of this result's cost and those with held directions."""
    return min(result.total_cost, *(solve(held).total_cost for held in held_cases(result.case)))


def held_cases(case):
    two_way = [(name, device) for name in TABLES for device in case.table(name).query("mode != 'one_way'").index]
    assert two_way
    for backwards in product((False, True), repeat=len(two_way)):
        tables = {name: case.table(name).assign(mode="one_way") for name in TABLES}
        for (name, device), turned in zip(two_way, backwards, strict=True):
            table, row = tables[name], case.table(name).loc[device]
            if turned:
                table.loc[device, ["from_node", "to_node"]] = row["to_node"], row["from_node"]
            if turned and row["mode"] == "bypass":
                table.loc[device, table.columns.intersection(["min_ratio", "max_ratio"])] = 1.0
        yield replace(case, **tables)
