"""A PyPSA network's buses, loads, lines and transformers."""

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pyscucgas.case.types import PowerSettings
from pyscucgas.importers.common.intake import AMPLE_MW
from pyscucgas.importers.pypsa.components import Components

_USUAL_BASE_MVA = 100.0
_USUAL_REACTANCE_PU = 20.0  # a case warns of any above
_SHORTED_SHARE = 1e-3  # of the smallest reactance, for a branch that has none
_IN_THE_IMPEDANCE = ("x", "r", "type", "length", "num_parallel", "model", "tap_ratio", "tap_side", "tap_position")


def add_buses(buses: Components) -> None:
    buses.accept("v_nom")  # PyPSA has put it into the impedances
    position = {axis: buses.get(axis) for axis in "xy"} if buses.uses("x", "y").any() else {}
    carrier = buses.get("carrier")
    other = ~carrier.isin(["AC", "DC", ""])
    buses.intake.add("buses", buses.rows, bus=buses.ids, **position, note=carrier.where(other))
    buses.note(other, "its carrier is not AC or DC, but it is balanced as a bus of the grid.")
    # This also gives the case its hours when the network has no load.
    buses.intake.add_hourly("power_demand", pd.DataFrame(0.0, range(len(buses.snapshots)), buses.ids[:1]))


def add_loads(loads: Components) -> None:
    loads.intake.keep("Load", loads.rows, ~loads.active, "not active")
    loads = loads.only(loads.active)
    loads.intake.add_demand(loads.get("bus"), -loads.complete("p_set") * loads.get("sign"), follows_profile=True)


def add_branches(buses: Components, lines: Components, transformers: Components) -> None:
    intake = buses.intake
    if lines.ids.empty and transformers.ids.empty:
        return
    islands = _islands(buses, lines, transformers)
    names = transformers.names_in("lines", taken=lines.ids)
    transformers.note(names != names.index, 'a line has this name too, so "transformer" goes before it.')
    tables = [_branch_table(lines, islands), _branch_table(transformers, islands).assign(id=names)]
    rows = pd.concat([table for table in tables if len(table)], ignore_index=True)
    rows = intake.keep("Branch", rows, rows["bus0"] == rows["bus1"], "both ends at one bus")
    if rows.empty:
        return
    # PyPSA's reactances are per unit of 1 MVA, and are far too large for the usual base if v_nom is left at 1 kV.
    sizes = rows["reactance"].abs()
    base_mva = _USUAL_BASE_MVA if _USUAL_BASE_MVA * sizes[sizes < np.inf].max() <= _USUAL_REACTANCE_PU else 1.0
    intake.power = PowerSettings(base_mva)
    unusable = ~(rows["limit"] > 0)
    shorted = (sizes == 0) | unusable & ~np.isfinite(sizes)
    smallest = sizes[~shorted].min() if not shorted.all() else 1 / base_mva
    intake.add(
        "lines",
        rows,
        line=rows["id"],
        from_bus=rows["bus0"],
        to_bus=rows["bus1"],
        reactance_pu=base_mva * rows["reactance"].mask(shorted, _SHORTED_SHARE * smallest),
        limit_mw=rows["limit"].where(~unusable & (rows["limit"] < AMPLE_MW)),
        emergency_limit_mw=rows["rating"].clip(upper=AMPLE_MW).where(~unusable & (rows["rating"] > rows["limit"])),
        phase_shift_deg=(rows["shift"] + 180) % 360 - 180,
        in_service=rows["active"] & ~unusable,
    )
    intake.note_on("Branch", rows.loc[shorted & ~unusable, "id"], "zero reactance replaced by a very small one.")
    intake.warn_on("Branch", rows.loc[unusable & rows["active"], "id"], "it has no capacity, so it is out of service.")
    intake.note(
        "Every line and transformer is a listed outage, as in optimize_security_constrained(). For the answer of "
        "optimize(), run with --contingencies none. Standard types and tap ratios are part of the reactances."
    )


def _islands(buses: Components, *kinds: Components) -> pd.DataFrame:
    """By bus: whether its part of the grid is `meshed`, and its `carrier`, which PyPSA takes from the first bus."""
    ends = pd.concat([kind.static.loc[kind.active, ["bus0", "bus1"]] for kind in kinds])
    start, end = (buses.ids.get_indexer(pd.Index(ends[name])) for name in ends)
    count, island = connected_components(coo_array((np.ones(len(ends)), (start, end)), (len(buses.ids),) * 2))
    meshed = np.bincount(island[start], minlength=count) >= np.bincount(island)
    return pd.DataFrame({"meshed": meshed[island], "carrier": buses.get("carrier").groupby(island).transform("first")})


def _branch_table(branches: Components, islands: pd.DataFrame) -> pd.DataFrame:
    table = branches.static
    branches.accept(*_IN_THE_IMPEDANCE)
    meshed, carrier = (table["bus0"].map(islands[name]) for name in ("meshed", "carrier"))
    meshed = meshed.astype(bool)
    resistive = (carrier != "AC") & (table["r_pu_eff"] != 0)
    reactance = table["x_pu_eff"].mask(resistive, table["r_pu_eff"]).astype(float)
    branches.note(meshed & resistive, "its buses' carrier is not AC, so flows split by resistance, as in PyPSA.")
    for name, used in (("x", carrier == "AC"), ("r", carrier != "AC")):
        text = f"{name} is 0, so PyPSA may choose its flow freely. Here the flow follows from a reactance."
        branches.drop(meshed & used & (table[f"{name}_pu_eff"] == 0), text)

    share = branches.steady(branches.complete("s_max_pu"), "s_max_pu", "lowest")
    rating = (branches.capacity("s_nom") * share).fillna(0.0)
    branches.drop(
        meshed & (rating <= 0), "s_nom × s_max_pu is 0, so PyPSA holds its ends at one angle. It is left out."
    )
    shift = branches.steady(branches.complete("phase_shift"), "phase_shift", "mean")
    adjustable = branches.get("phase_shift_min", 0.0) < branches.get("phase_shift_max", 0.0)
    branches.drop(adjustable, "held at its phase_shift, where PyPSA chooses from phase_shift_min to phase_shift_max.")

    by_angle = np.radians(branches.get("v_ang_max") - shift.abs()) / table["x_pu_eff"].abs()
    by_angle = by_angle.where(table["carrier"] == "AC") if branches.kind == "Line" else by_angle
    branches.note(by_angle < rating, "limit_mw is the flow at v_ang_max, which is tighter than s_nom.")
    branches.drop((by_angle < rating) & (shift != 0), "the tighter side of v_ang_max limits the flow both ways.")
    columns = {"reactance": reactance, "rating": rating, "limit": np.fmin(rating, by_angle), "shift": shift}
    return branches.rows.assign(bus0=table["bus0"], bus1=table["bus1"], active=branches.active, **columns)
