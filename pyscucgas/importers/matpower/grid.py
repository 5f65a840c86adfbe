"""A MATPOWER case: buses, branches and storage."""

import re
from collections.abc import Callable
from functools import partial
from math import radians

import numpy as np
import pandas as pd

from pyscucgas.case.types import PowerSettings
from pyscucgas.importers.common.intake import AMPLE_MW, SMALL_REACTANCE_PU, Intake
from pyscucgas.importers.files.matlab import MatlabFile, identifiers, numbers, read_matlab, texts
from pyscucgas.importers.files.source import Source, refuse
from pyscucgas.importers.matpower import dc_lines
from pyscucgas.importers.matpower.units import add_units

_Adder = Callable[[Intake, pd.DataFrame], None]

_ISOLATED = 4
_FULL_TURN_DEG = 360
_IDLE_FIELDS = re.compile(r"version|areas|dcpol|time_elapsed|genfuel|gentype|branch_length|(\w+_)?name")
# Each column is read, or belongs to the AC model, to reserve, which a case from MATPOWER has none of, or to a solution.
_COLUMNS = {
    "bus": "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN",
    "gen": "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 "
    "RAMP_30 RAMP_Q APF MU_PMAX MU_PMIN MU_QMAX MU_QMIN",
    "branch": "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX PF QF PT QT MU_SF "
    "MU_ST MU_ANGMIN MU_ANGMAX",
    "dcline": "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1 MU_PMIN MU_PMAX "
    "MU_QMINF MU_QMAXF MU_QMINT MU_QMAXT",
    "storage": "storage_bus ps qs energy energy_rating charge_rating discharge_rating charge_efficiency "
    "discharge_efficiency thermal_rating qmin qmax r x p_loss q_loss status",
}


def read_matpower(source: Source, intake: Intake) -> None:
    file = read_matlab(source)
    for name in ("bus", "gen", "branch"):
        if name not in file.values or (name == "bus" and not file.values[name].rows):
            raise source.error(None, f"the {name} table is missing. Add it, or check that the file is whole.")
    intake.power = PowerSettings(file.positive("baseMVA"))

    buses = identifiers(_table(file, "bus"), "bus", ["BUS_I"])
    buses = numbers(buses, "bus", ["BUS_TYPE", "PD", "GS"]).assign(id=buses["BUS_I"])
    refuse(buses, buses["id"].duplicated(), "bus {id} is listed twice. Give each bus its own number.")
    labels = _bus_labels(file, len(buses))

    isolated = buses.loc[buses["BUS_TYPE"] == _ISOLATED, "id"].tolist()

    def add(rows: pd.DataFrame, table: str, kind: str, ends: list[str], status: str, adder: _Adder) -> None:
        rows = numbers(identifiers(rows, table, ends), table, [status])
        rows["id"] = (rows.index + 1).astype(str)
        for end in ends:
            refuse(rows, ~rows[end].isin(buses["id"]), f"{table}, {end}: bus {{{end}}} is not in the bus table.")
        working = (rows[status] > 0) & ~rows[ends].isin(isolated).any(axis=1)
        if table == "gen":
            # The demand that stands for a negative Pmin could not be switched on and off with its unit.
            absorbs = numbers(rows, table, ["PMIN"], infinite=True)["PMIN"] < 0
            rows = intake.keep(kind, rows, ~working & absorbs, "out of service")
        intake.add_by_service(kind, rows, working[rows.index], adder)

    intake.add_by_service("Bus", buses, ~buses["id"].isin(isolated), partial(_add_buses, labels=labels))
    lost = buses["id"].isin(isolated) & (buses["PD"] != 0)
    intake.note_on("Bus", buses.loc[lost, "id"], "isolated (type 4), so its demand is dropped.")
    add(_table(file, "branch"), "branch", "Branch", ["F_BUS", "T_BUS"], "BR_STATUS", _add_lines)
    generators = _table(file, "gen")
    unit_labels = {
        name: _joined(file, name) for name in ("gen_name", "genfuel", "gentype") if _fits(file, name, len(generators))
    }
    generators["label"] = (
        pd.DataFrame(unit_labels, index=generators.index).agg(", ".join, axis=1) if unit_labels else ""
    )
    add(
        generators, "gen", "Generator", ["GEN_BUS"], "GEN_STATUS", partial(add_units, file=file, listed=len(generators))
    )
    add_dc_lines = partial(dc_lines.add_dc_lines, file=file)
    add(_table(file, "dcline"), "dcline", "DC line", ["F_BUS", "T_BUS"], "BR_STATUS", add_dc_lines)
    dc_lines.add_dc_grid(intake, file)
    add(_table(file, "storage"), "storage", "Storage", ["storage_bus"], "status", _add_batteries)

    intake.note("The grid is a DC model: resistance, losses, reactive power and voltages are dropped.")
    file.report_unread(intake, _IDLE_FIELDS)


def _table(file: MatlabFile, name: str) -> pd.DataFrame:
    return file.table(name, _COLUMNS[name].split())


def _fits(file: MatlabFile, name: str, rows: int) -> bool:
    return name in file.values and len(file.values[name].rows) == rows > 0


def _joined(file: MatlabFile, name: str) -> "pd.Series[str]":
    return texts(pd.Series(file.values[name].rows).explode()).groupby(level=0).agg(" ".join)


def _bus_labels(file: MatlabFile, count: int) -> dict[str, pd.DataFrame]:
    """Names and coordinates, by the field that gives them."""
    labels = {"bus_name": _joined(file, "bus_name").to_frame("note")} if _fits(file, "bus_name", count) else {}
    for name, matrix in file.values.items():
        position = {"longitude": "x", "latitude": "y"}
        if name.startswith("bus_") and _fits(file, name, count) and set(position) <= set(matrix.declared_columns):
            table = numbers(file.table(name, matrix.declared_columns, [*position, "name"]), name, position)
            labels[name] = table[list(position)].rename(columns=position)
    return labels


def _add_buses(intake: Intake, buses: pd.DataFrame, labels: dict[str, pd.DataFrame]) -> None:
    extra = {str(name): cells.loc[buses.index] for table in labels.values() for name, cells in table.items()}
    intake.add("buses", buses, bus=buses["id"], **extra)
    intake.add_loads(buses["id"], buses["PD"], follows_profile=True)
    intake.add_loads(buses["id"], buses["GS"])
    intake.note_on("Bus", buses.loc[buses["GS"] != 0, "id"], "shunt conductance taken as a constant demand at 1 pu.")
    intake.note_on("Bus", buses.loc[buses["PD"] < 0, "id"], "negative demand kept, as a fixed injection.")


def _add_lines(intake: Intake, branches: pd.DataFrame) -> None:
    branches = numbers(branches, "branch", ["BR_X", "TAP", "SHIFT"])
    branches = numbers(branches, "branch", ["RATE_A", "RATE_B", "RATE_C"], infinite=True)
    branches = intake.keep("Branch", branches, branches["F_BUS"] == branches["T_BUS"], "both ends at one bus")
    ids, rating = branches["id"], branches["RATE_A"]

    limit = rating.where((rating != 0) & (rating < AMPLE_MW))
    emergency = branches["RATE_C"].where(branches["RATE_C"] >= limit, branches["RATE_B"])
    emergency = emergency.where(emergency > limit).clip(upper=AMPLE_MW)
    by_angle = _angle_limit_mw(branches, intake.power.base_mva)
    by_angle = by_angle[by_angle < limit.fillna(AMPLE_MW)]
    shorted = branches["BR_X"] == 0
    intake.add(
        "lines",
        branches,
        line=ids,
        from_bus=branches["F_BUS"],
        to_bus=branches["T_BUS"],
        reactance_pu=branches["BR_X"].mask(shorted, SMALL_REACTANCE_PU),
        limit_mw=limit,
        emergency_limit_mw=emergency,
        tap_ratio=branches["TAP"].replace(0, 1),
        phase_shift_deg=branches["SHIFT"],
        note=by_angle.map("angle limit at {:.6g} MW".format),
    )
    intake.drop_limit(
        "Branch",
        ids[by_angle.index],
        "its angle limit is tighter than its rating. To hold it, copy the flow in its note in lines.csv to limit_mw.",
    )
    intake.note_on("Branch", ids[limit.isna()], f"unlimited, since rateA is 0 or at least {AMPLE_MW:,.0f}.")
    intake.note_on("Branch", ids[shorted], f"zero reactance replaced by {SMALL_REACTANCE_PU:g} pu.")
    if len(branches):
        intake.note(
            "Lines are named by their row in the branch table, and each is a listed outage. Ratings in MVA are taken "
            "as MW. The emergency limit is the first of rateC, rateB and rateA that is not below rateA."
        )


def _angle_limit_mw(branches: pd.DataFrame, base_mva: float) -> "pd.Series[float]":
    """The flow at which each branch reaches the tighter of its two angle limits."""
    if "ANGMAX" not in branches:
        return pd.Series(np.inf, branches.index)
    angles = numbers(branches, "branch", ["ANGMIN", "ANGMAX"], infinite=True)[["ANGMIN", "ANGMAX"]]
    angles = angles.mask(angles.eq(0).all(axis=1), np.inf, axis=0)
    reach = angles.sub(branches["SHIFT"], axis=0).abs().mask(angles.abs() >= _FULL_TURN_DEG, np.inf).min(axis=1)
    return (reach * radians(base_mva)).div((branches["BR_X"] * branches["TAP"].replace(0, 1)).abs())


def _add_batteries(intake: Intake, storage: pd.DataFrame) -> None:
    storage = numbers(storage, "storage", [*_COLUMNS["storage"].split()[3:10], "r", "p_loss"])
    intake.add(
        "batteries",
        storage,
        battery=storage["id"],
        bus=storage["storage_bus"],
        max_mwh=storage["energy_rating"],
        initial_mwh=storage["energy"],
        min_final_mwh=storage["energy"],
        max_charge_mw=np.minimum(storage["charge_rating"], storage["thermal_rating"]),
        max_discharge_mw=np.minimum(storage["discharge_rating"], storage["thermal_rating"]),
        charge_efficiency=storage["charge_efficiency"],
        discharge_efficiency=storage["discharge_efficiency"],
    )
    intake.note_on("Storage", storage["id"], "a battery that must end as full as it starts.")
    lossy = storage[["r", "p_loss"]].ne(0).any(axis=1)
    intake.drop_limit("Storage", storage.loc[lossy, "id"], "its losses r and p_loss are dropped.")
