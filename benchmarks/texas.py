"""Build a day of the synthetic Texas-7k grid and its gas network: `python -m benchmarks.texas SOURCES FOLDER`.

SOURCES holds bus.csv, branch.csv, gen.csv, DAY_AHEAD_pv.csv and DAY_AHEAD_regional_Load.csv from the Texas-7k data of
PrincetonUniversity/Vatic, and network.json and bc.json from me10240/GasSteadyGeneralNetworkPartitioningSim.jl.
What they lack is assumed, by the constants below.
"""

import argparse
import json
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from pyscucgas import InputError, load_case

HOURS = pd.RangeIndex(1, 25, name="hour")
RESERVE_MW = 2300.0
OUTAGE_KV = 345  # the lines of this voltage are the listed outages
EMERGENCY_RATING = 1.2
WIND_SWING = 0.3  # of the mean: up at midnight, and down at noon
FULL_START_MW = 400  # a smaller unit takes that much less of its class's start-up heat
MMBTU_PER_KSM3 = 36.6
GAS_PER_MMBTU, GAS_PRICE_SPREAD = 3.2, 0.1
LARGEST_WELL_KSM3_H = 1000.0
DENSITY_KG_M3 = 0.7353
KSM3_H_PER_KG_S = 3.6 / DENSITY_KG_M3

SETTINGS = """format = 1
name = "texas"
description = "Synthetic Texas-7k grid and gas network, on the load of {day}"
hours = 24

[gas]
temperature_k = 288.7
compressibility = 0.9
gas_constant_j_kg_k = 478.4
standard_density_kg_m3 = {density}
"""

Tables = dict[str, pd.DataFrame]


def write_texas(sources: Path, folder: Path, day: date, wind: float, seed: int) -> None:
    """`wind` is the mean share of the wind farms' capacity, and `seed` draws the wells' prices."""
    buses, plants = (
        pd.read_csv(sources / "bus.csv", index_col="Bus ID"),
        pd.read_csv(sources / "gen.csv", index_col="GEN UID"),
    )
    load, sun = (_of_day(sources / f"DAY_AHEAD_{name}.csv", day) for name in ("regional_Load", "pv"))
    gas = json.loads((sources / "network.json").read_bytes())
    nodes, pipes, compressors = (
        pd.DataFrame(gas[n].values()).set_index("id") for n in ("nodes", "pipes", "compressors")
    )
    flows = pd.Series(json.loads((sources / "bc.json").read_bytes())["boundary_nonslack_flow"]).rename(int)
    tables = {
        **_grid(buses, pd.read_csv(sources / "branch.csv", index_col="UID"), load),
        **_units(plants, nodes),
        **_renewables(plants, sun, wind),
        **_gas_network(nodes, pipes, compressors),
        **_gas_trade(nodes, flows, load.sum(axis=1), seed),
    }
    folder.mkdir(parents=True)
    (folder / "case.toml").write_text(SETTINGS.format(day=day, density=DENSITY_KG_M3), encoding="utf-8")
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", float_format="%.10g")


def _of_day(file: Path, day: date) -> pd.DataFrame:
    series = pd.read_csv(file)
    rows = series[pd.to_datetime(series[["Year", "Month", "Day"]]).dt.date == day]
    if len(rows) != len(HOURS):
        raise InputError(f"{file} has {len(rows)} hours of {day}. Choose a day that it has whole.")
    return rows.drop(columns=["Year", "Month", "Day", "Period"]).set_axis(HOURS)


def _table(key: str, **columns: object) -> pd.DataFrame:
    return pd.DataFrame(columns).rename_axis(key)


def _grid(buses: pd.DataFrame, branches: pd.DataFrame, load: pd.DataFrame) -> Tables:
    """An area's load is shared as its buses' `MW Load` is."""
    loads = buses[buses["MW Load"] > 0]
    shares = loads["MW Load"] / loads.groupby("Area")["MW Load"].transform("sum")
    rating = branches["Cont Rating"].where(branches["Cont Rating"] > 0)
    is_listed = (branches["Branch Device Type"] == "Line") & (branches["From Bus"].map(buses["BaseKV"]) == OUTAGE_KV)
    return {
        "buses": _table("bus", x=buses["lng"], y=buses["lat"]),
        "lines": _table(
            "line",
            from_bus=branches["From Bus"],
            to_bus=branches["To Bus"],
            reactance_pu=branches["X"],
            limit_mw=rating,
            emergency_limit_mw=(EMERGENCY_RATING * rating).round(1),
            contingency=is_listed.map({True: "yes", False: "no"}),
        ),
        "power_demand": (load[loads["Area"]].set_axis(loads.index, axis=1) * shares).round(2),
        "reserve": pd.DataFrame({"reserve_mw": RESERVE_MW}, HOURS),
    }


def _units(plants: pd.DataFrame, nodes: pd.DataFrame) -> Tables:
    """A unit has the price of its middle block throughout. A gas unit's fuel is taken out of that price."""
    units = plants[~plants["Unit Type"].str.contains("Wind|Solar|Batteries")]
    least, most, price, fuel_price = (units[n] for n in ("PMin MW", "PMax MW", "MWh Price 3", "Fuel Price $/MMBTU"))
    burns_gas, linked = units["Fuel"].str.startswith("NG"), nodes["electric_substation_id"].dropna()
    ramp = np.maximum(60 * units["Ramp Rate MW/Min"], least).round(1)
    table = _table(
        "unit",
        bus=units["Bus ID"],
        min_mw=least,
        max_mw=most,
        cost_per_mwh=price.mask(burns_gas, units["Variable O&M"]),
        no_load_cost_per_h=(units["Fixed Cost($/hr)"] - price * least).clip(0).round(),
        startup_cost=(units["Start Heat Cold MBTU"] * fuel_price * (most / FULL_START_MW).clip(upper=1)).round(),
        ramp_up_mw=ramp,
        ramp_down_mw=ramp,
        min_up_h=units["Min Up Time Hr"].clip(upper=len(HOURS)),
        min_down_h=units["Min Down Time Hr"].clip(upper=len(HOURS)),
        initial_h=np.where((units["Gen MW"] > 0) & (units["Min Up Time Hr"] > 1), 48, -48),  # peakers begin off
        gas_node=units["Sub Num of Bus"].map(pd.Series(linked.index, linked)).where(burns_gas),
        gas_ksm3_per_mwh=((price - units["Variable O&M"]) / fuel_price / MMBTU_PER_KSM3).where(burns_gas).round(4),
    )
    return {"units": table}


def _renewables(plants: pd.DataFrame, sun: pd.DataFrame, wind: float) -> Tables:
    farms = plants[plants["Unit Type"].str.contains("Wind|Solar")]
    share = np.minimum(wind * (1 + WIND_SWING * np.cos(2 * np.pi * np.arange(len(HOURS)) / len(HOURS))), 1.0)
    available = pd.DataFrame(np.outer(share, farms["PMax MW"]), HOURS, farms.index)
    available[sun.columns] = sun.clip(0, farms["PMax MW"][sun.columns], axis=1)
    return {
        "renewables": _table("renewable", bus=farms["Bus ID"], max_mw=farms["PMax MW"]),
        "renewable_max": available.round(2),
    }


def _gas_network(nodes: pd.DataFrame, pipes: pd.DataFrame, compressors: pd.DataFrame) -> Tables:
    """Some pipes have a negative length, or none."""
    return {
        "gas_nodes": _table(
            "node",
            min_bar=(nodes["min_pressure"] / 1e5).round(2),
            max_bar=(nodes["max_pressure"] / 1e5).round(2),
            x=nodes["y_coord"].round(4),
            y=nodes["x_coord"].round(4),
        ),
        "pipes": _table(
            "pipe",
            from_node=pipes["fr_node"],
            to_node=pipes["to_node"],
            length_km=(pipes["length"].abs() / 1000).clip(0.1).round(3),
            diameter_mm=1000 * pipes["diameter"],
            friction=pipes["friction_factor"].round(6),
        ),
        "compressors": _table(
            "compressor",
            from_node=compressors["fr_node"],
            to_node=compressors["to_node"],
            max_ratio=compressors["max_c_ratio"],
            mode="bypass",
            cost_per_bar_h=5,
        ).rename("k{}".format),
    }


def _gas_trade(nodes: pd.DataFrame, flows: "pd.Series[float]", load: "pd.Series[float]", seed: int) -> Tables:
    """The towns' demand follows the load. Exports and storages are left out."""
    towns, plants = (nodes[nodes["name"].str.startswith(kind)] for kind in ("Gas Load", "Processing Plant"))
    spread = np.random.default_rng(seed).uniform(-GAS_PRICE_SPREAD, GAS_PRICE_SPREAD, len(plants))
    wells = _table(
        "well",
        node=plants.index.to_series(),
        max_ksm3_h=(-KSM3_H_PER_KG_S * plants["min_withdrawal"]).clip(upper=LARGEST_WELL_KSM3_H).round(1),
        cost_per_ksm3=(GAS_PER_MMBTU * MMBTU_PER_KSM3 * (1 + spread)).round(1),
    )
    demand = pd.DataFrame(np.outer(load / load.mean(), KSM3_H_PER_KG_S * flows[towns.index]), HOURS, towns.index)
    return {"wells": wells.rename("w{}".format), "gas_demand": demand.round(3)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.texas", description=__doc__)
    parser.add_argument("sources", type=Path, help="the folder of source files")
    parser.add_argument("folder", type=Path, help="the case folder to write, which must be new")
    parser.add_argument("--day", type=date.fromisoformat, default=date(2018, 1, 17), help="as 2018-01-17")
    parser.add_argument("--wind", type=float, default=0.35, help="the mean share of the wind farms' capacity")
    parser.add_argument("--seed", type=int, default=0, help="for the wells' prices")
    given = parser.parse_args()
    try:
        write_texas(given.sources, given.folder, given.day, given.wind, given.seed)
        print(f"Wrote {load_case(given.folder)!r} to {given.folder}")
    except (InputError, OSError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
