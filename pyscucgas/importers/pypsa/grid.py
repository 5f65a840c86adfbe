"""A PyPSA network's buses, loads, branches and links."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from pyscucgas.case.types import PowerSettings
from pyscucgas.errors import InputError
from pyscucgas.importers.common.intake import AMPLE_MW, HARD_PENALTY_PER_MWH, Intake
from pyscucgas.importers.files.source import refuse
from pyscucgas.importers.pypsa.network import Components, Network, opened, read_snapshots
from pyscucgas.importers.pypsa.storage import add_storage_units, add_stores
from pyscucgas.importers.pypsa.units import add_generators

_USUAL_BASE_MVA = 100.0
_USUAL_REACTANCE_PU = 20.0  # a case warns of any above
_SHORTED_SHARE = 1e-3  # of the smallest reactance, for a branch that has none


def read_pypsa(given: Network | Path, label: str, intake: Intake, hours: int | None) -> None:
    with opened(given, label) as network:
        if network.components["Bus"].static.empty:
            raise InputError(
                f"{label}: seems to be netCDF, HDF5 or CSV data, but holds no PyPSA buses. If it is a PyPSA network, "
                "export it again with export_to_netcdf."
            )
        snapshots = read_snapshots(intake, network, label, hours)

        def components(kind: str) -> Components:
            found = Components(network, label, snapshots, kind, network.components[kind].static)
            found.check_names(intake)
            for end in found.static.columns.intersection(["bus", "bus0", "bus1"]):
                unknown = ~found.static[end].isin(network.components["Bus"].static.index)
                refuse(found.rows.assign(bus=found.static[end]), unknown, f'its {end} "{{bus}}" is not a bus. Add it.')
            return found

        _add_buses(intake, components("Bus"))
        _add_loads(intake, components("Load"))
        _add_branches(intake, components("Line"), components("Transformer"))
        _add_links(intake, components("Link"))
        add_generators(intake, components("Generator"))
        add_storage_units(intake, components("StorageUnit"))
        add_stores(intake, components("Store"))
        for kind in network.components.values():
            if kind.name in ("GlobalConstraint", "Process"):
                intake.drop_limit(kind.name, kind.static.index, "dropped, a case has nothing like it.")
        intake.note_on("ShuntImpedance", components("ShuntImpedance").ids, "dropped, as in PyPSA's optimisation.")

    hard = dict.fromkeys(("power_shed_per_mwh", "overload_per_mwh"), HARD_PENALTY_PER_MWH)
    intake.penalties = replace(intake.penalties, **hard)
    intake.note(
        f"PyPSA's demand and line limits are hard, so missing either costs {HARD_PENALTY_PER_MWH:,.0f} $/MWh. Its "
        "currency is written as $. Capital costs are dropped, and no reserve is required."
    )


def _add_buses(intake: Intake, buses: Components) -> None:
    table = buses.static
    position = {axis: table[axis] for axis in "xy"} if table[["x", "y"]].any(axis=None) else {}
    other = ~table["carrier"].isin(["AC", "DC", ""])
    intake.add("buses", buses.rows, bus=buses.ids, **position, note=table["carrier"].where(other))
    intake.note_on("Bus", buses.ids[other], "its carrier is not AC or DC, but it is balanced as a bus of the grid.")
    # This also gives the case its hours when the network has no load.
    intake.add_hourly("power_demand", pd.DataFrame(0.0, range(buses.snapshots.hours), buses.ids[:1]))


def _add_loads(intake: Intake, loads: Components) -> None:
    intake.keep("Load", loads.rows, ~loads.static["active"], "not active")
    loads = loads.only(loads.static["active"])
    intake.add_demand(loads.static["bus"], -loads.complete("p_set") * loads.static["sign"], follows_profile=True)


def _add_branches(intake: Intake, lines: Components, transformers: Components) -> None:
    carriers = lines.network.components["Bus"].static["carrier"]
    clashing = transformers.ids.isin(lines.ids)
    intake.note_on(
        "Transformer", transformers.ids[clashing], 'a line has this name too, so "transformer" goes before it.'
    )
    tables = [_branch_table(intake, branches, carriers) for branches in (lines, transformers)]
    tables[1].loc[clashing, "id"] = transformers.ids[clashing].map("transformer {}".format)
    rows = pd.concat(tables, ignore_index=True)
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


def _branch_table(intake: Intake, branches: Components, carriers: "pd.Series[str]") -> pd.DataFrame:
    table, kind = branches.static, branches.kind
    is_ac = table["bus0"].map(carriers) != "DC"
    reactance = table["x_pu_eff"].where(is_ac, table["r_pu_eff"]).astype(float)
    rating = branches.capacity(intake, "s_nom") * intake.steady(
        kind, branches.complete("s_max_pu"), "s_max_pu", "lowest"
    )
    shift = intake.steady(kind, branches.series("phase_shift", 0.0), "phase_shift", "mean")
    by_angle = (np.radians(table["v_ang_max"] - shift.abs()) / reactance.abs()).where(is_ac)
    intake.note_on(
        kind, branches.ids[by_angle < rating], "limit_mw is the flow at v_ang_max, which is tighter than s_nom."
    )
    adjustable = branches.get("phase_shift_min", 0.0) < branches.get("phase_shift_max", 0.0)
    intake.note_on(kind, branches.ids[adjustable], "held at its phase_shift, where PyPSA chooses one.")
    columns = {"reactance": reactance, "rating": rating, "limit": np.fmin(rating, by_angle), "shift": shift}
    return branches.rows.assign(bus0=table["bus0"], bus1=table["bus1"], active=table["active"].astype(bool), **columns)


def _add_links(intake: Intake, links: Components) -> None:
    efficiency = intake.steady("Link", links.complete("efficiency"), "efficiency", "mean")
    unfit = ~efficiency.between(0, 1, inclusive="right") | (links.static["bus0"] == links.static["bus1"])
    intake.drop_limit("Link", links.ids[unfit], "dropped: a DC line joins two buses, with an efficiency from 0 to 1.")
    links, efficiency = links.only(~unfit), efficiency[~unfit]
    table, size, fixed = links.static, links.capacity(intake, "p_nom"), links.series("p_set")
    low, high = (fixed.fillna((links.complete(f"p_{end}_pu") * size).fillna(0.0)) for end in ("min", "max"))

    scheduled = fixed.notna().all() & (fixed.min() < fixed.max())
    sent = fixed.loc[:, scheduled] * table["active"][scheduled]
    intake.add_demand(table["bus0"], sent)
    intake.add_demand(table["bus1"], -sent * efficiency[scheduled])
    intake.note_on("Link", sent.columns, "its p_set is a demand at one end and an injection at the other, at no cost.")

    links, table, efficiency = links.only(~scheduled), table[~scheduled], efficiency[~scheduled]
    low, high = low[links.ids], high[links.ids]
    meet = low.max() <= high.min()
    varying = (low.min() < low.max()) | (high.min() < high.max())
    cost = intake.steady("Link", links.complete("marginal_cost"), "marginal_cost", "mean")
    ranges = {"low": low.max().where(meet, low.min()), "high": high.min().where(meet, high.max())}
    intake.add_dc_lines(
        links.rows.assign(start=table["bus0"], end=table["bus1"], **ranges),
        loss_share=1 - efficiency,
        cost_per_mwh=cost.clip(lower=0),
        in_service=table["active"],
    )
    intake.note_on(
        "Link", links.ids[varying & meet], "its limits change by the hour, and the tightest are used in all."
    )
    intake.drop_limit("Link", links.ids[~meet], "its limits change by the hour, and the widest are used in all.")
    intake.note_on("Link", links.ids[cost < 0], "a marginal_cost below 0 is dropped.")
    intake.note_on(
        "Link",
        links.ids[(low.min() < 0) & ((efficiency < 1) | (cost > 0))],
        "its loss and cost are paid in both directions, where PyPSA gains them in reverse.",
    )
    _note_link_extras(intake, links)


def _note_link_extras(intake: Intake, links: Components) -> None:
    ports = links.static[[name for name in links.static if re.fullmatch(r"bus([2-9]|\d\d+)", str(name))]]
    more_ports = ports.fillna("").ne("").any(axis=1)
    intake.drop_limit("Link", links.ids[more_ports], "only its ports at bus0 and bus1 are kept.")
    curved = links.series("marginal_cost_quadratic", 0.0).any() | links.ids.isin(links.breakpoints("marginal_cost"))
    intake.note_on("Link", links.ids[curved], "its quadratic or piecewise cost is dropped.")
    intake.note_on("Link", links.breakpoints("efficiency"), "its piecewise efficiency is dropped.")
    links.drop_limits(
        intake,
        committable=links.static["committable"],
        maintainable=links.get("maintainable", False),
        delay=links.get("delay", 0) > 0,
        **{name: links.series(name).notna().any() for name in ("ramp_limit_up", "ramp_limit_down")},
    )
