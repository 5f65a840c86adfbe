"""Seeded small cases with every element and rule beyond the paper's."""

import numpy as np
import pandas as pd

from pyscucgas.case import build_case
from tests.oracle.random_cases import random_inputs


def extended_case(seed, *, smooth=False, physics=False):
    """A smooth case suits the independent model: a lossless battery, one-way stations, a straight fuel curve."""
    settings, tables = random_inputs(seed)
    random, hours = np.random.default_rng([seed, 2]), settings["hours"]

    def hourly(element, low, high):
        return pd.DataFrame({"hour": range(1, hours + 1), element: random.uniform(low, high, hours).round(3)})

    _extend_units(random, tables, hourly)
    _extend_grid(random, tables, hourly)
    _extend_supply(random, tables, hourly)
    _extend_network(random, tables, hourly)
    if physics:
        _extend_physics(np.random.default_rng([seed, 3]), tables, can_shut=not smooth)
    if smooth:
        tables["fuel_curves"] = tables["fuel_curves"].iloc[[0, -1]]
        tables["batteries"] = tables["batteries"].assign(charge_efficiency=1, discharge_efficiency=1)
        tables |= {name: tables[name].assign(mode="one_way") for name in ("compressors", "regulators")}
    return build_case(settings, tables)


def _extend_units(random, tables, hourly):
    units = tables["units"]
    fired = units["gas_node"].notna()
    units["no_load_gas_ksm3_h"] = fired * random.uniform(0, 4, len(units))
    units["startup_gas_ksm3"] = fired * random.uniform(0, 10, len(units))
    units["must_run"] = (units["unit"] == "u0") & (units["initial_h"] > 0) & (random.random() < 0.3)
    points = [(u.unit, mw) for u in units.itertuples() for mw in np.linspace(u.min_mw, u.max_mw, 3)]
    curves = pd.DataFrame(points, columns=["unit", "output_mw"])
    tables["cost_curves"] = curves.assign(cost_per_h=random.uniform(0.01, 0.2) * curves["output_mw"] ** 2)
    tables["fuel_curves"] = curves.assign(gas_ksm3_h=0.001 * curves["output_mw"] ** 2).query("unit == 'u1'")
    tables["startup_costs"] = pd.DataFrame(
        [(u.unit, off_h, u.startup_cost + 150 * off_h) for u in units.itertuples() for off_h in (2, 4)],
        columns=["unit", "off_h", "cost"],
    )
    slow = units.iloc[random.integers(1, len(units))]
    shares = {"startup": (0.3, 0.7)[: random.integers(1, 3)], "shutdown": (0.6, 0.2)[: random.integers(1, 3)]}
    tables["trajectories"] = pd.DataFrame(
        [(slow.unit, phase, i + 1, share * slow.min_mw) for phase in shares for i, share in enumerate(shares[phase])],
        columns=["unit", "phase", "step", "output_mw"],
    )
    tables["availability"] = hourly("u2", 0.65 * units["max_mw"][2], 0.99 * units["max_mw"][2])


def _extend_grid(random, tables, hourly):
    lines, buses = tables["lines"], tables["buses"]["bus"].to_numpy()
    lines["tap_ratio"] = random.choice([1, 0.95, 1.05], len(lines))
    lines["phase_shift_deg"] = random.choice([0, 0, 1, -1], len(lines))
    spur = {"line": "spur", "from_bus": buses[0], "to_bus": "far", "reactance_pu": 0.1}
    tables["lines"] = pd.concat([lines, pd.DataFrame([spur])], ignore_index=True)
    tables["buses"] = pd.DataFrame({"bus": [*buses, "far"]})
    wind = {"renewable": "wind", "bus": "far", "max_mw": 150, "cost_per_mwh": 1, "curtailment_per_mwh": 5}
    tables["renewables"] = pd.DataFrame([wind])
    tables["renewable_max"], tables["renewable_min"] = hourly("wind", 10, 150), hourly("wind", 0, 10)
    sizes = {"min_mwh": 5, "max_mwh": 60, "initial_mwh": 30, "min_final_mwh": random.uniform(10, 45)}
    sizes["max_final_mwh"] = sizes["min_final_mwh"] + 2
    sizes["charge_cost_per_mwh"] = -1
    rates = {"max_charge_mw": 20, "max_discharge_mw": 25, "charge_efficiency": 0.9, "discharge_efficiency": 0.85}
    tables["batteries"] = pd.DataFrame(
        [{"battery": "cell", "bus": random.choice(buses), "cost_per_mwh": 2, **sizes, **rates}]
    )


def _extend_supply(random, tables, hourly):
    tables["wells"] = tables["wells"].assign(
        ramp_up_ksm3_h=random.uniform(20, 90, 2),
        ramp_down_ksm3_h=random.uniform(20, 90, 2),
        initial_ksm3_h=[70, None],
        contingency=[False, random.random() < 0.5],
    )
    tables["well_cost"] = hourly("w0", 60, 130)
    tables["well_min"], tables["well_max"] = hourly("w1", 0, 10), hourly("w0", 120, 250)
    sizes = {"max_ksm3": 200, "initial_ksm3": 100, "min_final_ksm3": random.uniform(50, 190)}
    rates = {"max_in_ksm3_h": 20, "max_out_ksm3_h": 40, "cost_per_ksm3": 20}
    tables["storages"] = pd.DataFrame([{"storage": "cavern", "node": "n1", **sizes, **rates}])


def _extend_physics(random, tables, *, can_shut):
    """Add hills, the compressors' power, the regulator's differential and, at the end of a pipe, a second network."""
    nodes, count = tables["gas_nodes"], len(tables["compressors"])
    island = pd.DataFrame({"node": ["port", "isle"], "min_bar": 30, "max_bar": 70, "initial_bar": 50})
    nodes = pd.concat([nodes, island[island.columns.intersection(nodes.columns)]], ignore_index=True)
    tables["gas_nodes"] = nodes.assign(height_m=random.uniform(0, 900, len(nodes)))
    crossing = {"pipe": "crossing", "from_node": "port", "to_node": "isle", "flow_constant": 9, "linepack_constant": 5}
    tables["pipes"] = pd.concat([tables["pipes"], pd.DataFrame([crossing])], ignore_index=True)
    tanker = {"well": "tanker", "node": "port", "max_ksm3_h": 90, "cost_per_ksm3": 300}
    tables["wells"] = pd.concat([tables["wells"], pd.DataFrame([tanker])], ignore_index=True)
    tables["gas_demand"]["isle"] = 20
    tables["compressors"] = tables["compressors"].assign(
        max_power_mw=random.uniform(0.1, 1, count),
        efficiency=0.8,
        gas_ksm3_per_mwh=random.choice([0, 0.3, 3], count),
        cost_per_mwh=random.choice([0, 0, 80], count),
        can_shut=can_shut,
    )
    drops = {"min_drop_bar": random.uniform(10, 30), "max_drop_bar": random.uniform(34, 45)}
    tables["regulators"] = tables["regulators"].assign(**drops, can_shut=can_shut)


def _extend_network(random, tables, hourly):
    """Add a loop n0, yard, gate, hill, n2 of a short pipe, a valve, a compressor and a pipe, and a regulated town."""

    def add(table, key, *rows):
        new = pd.DataFrame([{key: name, "from_node": start, "to_node": end, **rest} for name, start, end, rest in rows])
        tables[table] = pd.concat([tables.get(table), new], ignore_index=True)

    limit = {"max_ksm3_h": random.uniform(40, 150)}
    station = {"mode": random.choice(["one_way", "bypass", "reversible"]), "contingency": random.random() < 0.5}
    regulation = {"min_ratio": 0.2, "max_ratio": 0.9, "mode": random.choice(["one_way", "bypass"])}
    add("short_pipes", "short_pipe", ("stub", *random.permutation(["n0", "yard"]), limit))
    add("valves", "valve", ("open", "yard", "gate", {"open": True, **limit}), ("shut", "n1", "gate", {"open": False}))
    ends = random.permutation(["gate", "hill"])
    add("compressors", "compressor", ("booster", *ends, {"max_ratio": 1.2, "cost_per_bar_h": 10, **limit, **station}))
    add("pipes", "pipe", ("link", "hill", "n2", {"flow_constant": random.uniform(10, 90), "linepack_constant": 4}))
    add("regulators", "regulator", ("reducer", "n1", "town", {**limit, **regulation}))
    new = {"node": ["yard", "gate", "hill", "town"], "min_bar": [30, 30, 30, 15], "max_bar": [80, 80, 80, 25]}
    new |= {"initial_bar": [58, 58, 58, 20], "shed_per_ksm3": [None, None, None, 8000]}
    nodes = pd.concat([tables["gas_nodes"], pd.DataFrame(new)], ignore_index=True)
    tables["gas_nodes"] = nodes.drop(columns="initial_bar") if random.random() < 0.25 else nodes
    tables["gas_demand"]["town"] = hourly("town", 5, 25)["town"]
