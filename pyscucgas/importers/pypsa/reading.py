"""A PyPSA network as the tables of a case."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.errors import InputError
from pyscucgas.importers.common.intake import HARD_PENALTY_PER_MWH, Intake
from pyscucgas.importers.files.source import refuse
from pyscucgas.importers.pypsa.attributes import report_the_rest
from pyscucgas.importers.pypsa.components import Components
from pyscucgas.importers.pypsa.fuel import fuel_prices
from pyscucgas.importers.pypsa.grid import add_branches, add_buses, add_loads
from pyscucgas.importers.pypsa.links import add_links, ports
from pyscucgas.importers.pypsa.network import Network, opened
from pyscucgas.importers.pypsa.plants import add_generators
from pyscucgas.importers.pypsa.snapshots import read_snapshots
from pyscucgas.importers.pypsa.storage import add_storage_units, add_stores

_READ = ("Bus", "Carrier", "Load", "Line", "Transformer", "ShuntImpedance", "Generator", "Link", "StorageUnit", "Store")
_NO_PART_OF_THE_PROBLEM = ("LineType", "TransformerType", "Shape", "SubNetwork")  # types are in the reactances


def read_pypsa(given: Network | Path, label: str, intake: Intake, hours: int | None) -> None:
    with opened(given, label) as network:
        if network.components["Bus"].static.empty:
            raise InputError(
                f"{label}: seems to be netCDF, HDF5 or CSV data, but holds no PyPSA buses. If it is a PyPSA network, "
                "export it again with export_to_netcdf."
            )
        snapshots = read_snapshots(intake, network, label, hours)
        parts = {
            kind: Components(intake, network, label, snapshots, kind, network.components[kind].static) for kind in _READ
        }
        for components in parts.values():
            _check_names(components)
            _check_buses(components, parts["Bus"].ids)
        _add(parts)
        for components in parts.values():
            if len(components.ids):
                report_the_rest(components)
        for kind in network.components.values():
            if kind.name not in (*_READ, *_NO_PART_OF_THE_PROBLEM):
                present = kind.static.index[kind.static["active"]] if "active" in kind.static else kind.static.index
                intake.drop_limit(kind.name, present, "dropped, a case has nothing like it.")

    # So far these have a row for each snapshot.
    intake.hourly = {name: snapshots.by_step(table) for name, table in intake.hourly.items()}
    if len(intake.fixed_demand):
        intake.fixed_demand = snapshots.by_step(intake.fixed_demand)
    hard = dict.fromkeys(("power_shed_per_mwh", "overload_per_mwh"), HARD_PENALTY_PER_MWH)
    intake.penalties = replace(intake.penalties, **hard)
    intake.note(
        f"PyPSA's demand and line limits are hard, so missing either costs {HARD_PENALTY_PER_MWH:,.0f} $/MWh. Its "
        "currency is written as $, and no reserve is required."
    )


def _add(parts: dict[str, Components]) -> None:
    add_buses(parts["Bus"])
    add_loads(parts["Load"])
    add_branches(parts["Bus"], parts["Line"], parts["Transformer"])
    add_generators(parts["Generator"])
    add_links(parts["Link"], fuel_prices(parts))
    add_storage_units(parts["StorageUnit"])
    add_stores(parts["Store"])
    _report_burning(parts["StorageUnit"])


def _report_burning(units: Components) -> None:
    """PyPSA's storage may charge and discharge at once, which pays only where power is worth less than nothing."""
    lossy = units.uses("efficiency_store", "efficiency_dispatch") & (units.peek("p_min_pu") < 0).any()
    text = "it never charges and discharges at once, as PyPSA lets it do to burn a surplus in its losses."
    if lossy.any() and _may_have_surplus(units.intake):
        units.drop(lossy, text)
    else:
        units.note(lossy, text)


def _may_have_surplus(intake: Intake) -> bool:
    """Whether anything is paid to produce, or the minimum outputs together ever exceed the demand."""
    none = pd.DataFrame()
    units, renewables = (intake.tables.get(name, none) for name in ("units", "renewables"))
    costs: list[Any] = [table.get("cost_per_mwh", 0) for table in (units, renewables)]
    costs += [intake.hourly.get(name, none) for name in ("unit_cost", "renewable_cost")]
    costs.append(-renewables.get("curtailment_per_mwh", 0))
    demand = pd.concat(
        [intake.hourly["power_demand"], intake.fixed_demand, -intake.hourly.get("renewable_min", none)], axis=1
    )
    least = np.sum(units.get("min_mw", 0))
    return bool(any(np.any(cost < 0) for cost in costs) or least > demand.sum(axis=1).min())


def _check_names(components: Components) -> None:
    """PyPSA takes whatever an edited CSV file holds, and only logs these faults."""
    ids, kind = components.ids, components.kind
    if (wrong := np.flatnonzero(ids.isna() | ids.duplicated())).size:
        raise InputError(
            f"{components.label}: {kind} number {wrong[0] + 1} has no name, or that of an earlier one. "
            "Give each a name of its own, which a CSV file must have in its first column."
        )
    strays = {str(name) for table in components.source.dynamic.values() for name in table.columns.difference(ids)}
    components.intake.warn_on(kind, sorted(strays), "has a time series, but is not in the network. Check its spelling.")


def _check_buses(components: Components, buses: pd.Index) -> None:
    ends = {str(end): components.get(end) for end in components.static.columns.intersection(["bus", "bus0", "bus1"])}
    if components.kind == "Link":
        ends = {f"bus{port}": at.dropna() for port, at in ports(components).items()} | ends
    for end, at in ends.items():
        rows = components.rows.loc[at.index].assign(bus=at)
        refuse(rows, ~at.isin(buses), f'its {end} "{{bus}}" is not a bus. Add it.')
