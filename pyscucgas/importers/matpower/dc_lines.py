"""Direct current in a MATPOWER case: its own `dcline` table, and the DC grids of MatACDC and PGLib's HVDC cases."""

from math import sqrt

import numpy as np
import pandas as pd

from pyscucgas.importers.common.intake import AMPLE_MW, SMALL_REACTANCE_PU, Intake
from pyscucgas.importers.files.matlab import MatlabFile, identifiers, numbers
from pyscucgas.importers.files.source import refuse

_GRID_COLUMNS = {
    "bus": "busdc_i grid Pdc Vdc basekVdc Vdcmax Vdcmin Cdc",
    "conv": "busdc_i busac_i type_dc type_ac P_g Q_g islcc Vtar rtf xtf transformer tm bf filter rc xc reactor "
    "basekVac Vmmax Vmmin Imax status LossA LossB LossCrec LossCinv droop Pdcset Vdcset dVdcset Pacmax Pacmin "
    "Qacmax Qacmin",
    "branch": "fbusdc tbusdc r l c rateA rateB rateC status",
}


def add_dc_lines(intake: Intake, links: pd.DataFrame, file: MatlabFile) -> None:
    links = numbers(numbers(links, "dcline", ["LOSS0", "LOSS1"]), "dcline", ["PMIN", "PMAX"], infinite=True)
    refuse(links, links["PMIN"] > links["PMAX"], "dcline: PMIN {PMIN:g} is above PMAX {PMAX:g}.")
    costs = file.cells("dclinecost", ragged=True).drop(columns="place").apply(pd.to_numeric, errors="coerce")
    prices = pd.Series([_price(row) for row in costs.to_numpy(float)], dtype=float).reindex(links.index, fill_value=0.0)
    usable = (prices == 0) | ((prices > 0) & (links["PMIN"] >= 0))
    intake.add_dc_lines(
        links.assign(start=links["F_BUS"], end=links["T_BUS"], low=links["PMIN"], high=links["PMAX"]),
        loss_mw=links["LOSS0"],
        loss_share=links["LOSS1"],
        cost_per_mwh=prices.where(usable, 0.0),
    )
    intake.drop_limit("DC line", links.loc[~usable, "id"], "its cost is dropped, as it is not one price for each MWh.")
    intake.drop_limit(
        "DC line",
        links.loc[(links["PMIN"] < 0) & (links["LOSS1"] > 0), "id"],
        "LOSS1 is lost in both directions, where MATPOWER gains it in reverse.",
    )


def _price(row: np.typing.NDArray[np.float64]) -> float:
    """The slope of a cost that is proportional to the flow, or else NaN."""
    if len(row) < 4 or row[0] != 2 or not row[3] >= 0:
        return np.nan
    constant, slope, *higher = *row[4 : 4 + int(min(row[3], len(row)))][::-1], 0.0, 0.0
    return np.nan if constant or any(higher) else float(slope)


def add_dc_grid(intake: Intake, file: MatlabFile) -> None:
    """DC buses are buses, their branches lines with the resistance for a reactance, and the converters DC lines."""
    buses = _table(file, "bus", ["busdc_i"], ["Pdc"]).rename(columns={"id": "row", "busdc_i": "id"})
    converters = _table(
        file, "conv", ["busdc_i", "busac_i"], ["status", "basekVac", "LossA", "LossB", "Pacmax", "Pacmin"]
    )
    branches = _table(file, "branch", ["fbusdc", "tbusdc"], ["status", "r", "rateA"])
    for rows, end in ((converters, "busdc_i"), (branches, "fbusdc"), (branches, "tbusdc")):
        refuse(rows, ~rows[end].isin(buses["id"]), f"{end}: bus {{{end}}} is not in the table of DC buses.")
    if buses.empty:
        return
    intake.add("buses", buses, bus=_named("dc", buses["id"]))
    intake.add_loads(_named("dc", buses["id"]), buses["Pdc"])

    intake.add(
        "lines",
        branches,
        line=_named("dc", branches["id"]),
        from_bus=_named("dc", branches["fbusdc"]),
        to_bus=_named("dc", branches["tbusdc"]),
        reactance_pu=branches["r"].clip(lower=SMALL_REACTANCE_PU),
        limit_mw=branches["rateA"].where(branches["rateA"].between(0, AMPLE_MW, inclusive="neither")),
        contingency=False,
        in_service=branches["status"] > 0,
    )
    refuse(converters, converters["basekVac"] <= 0, "a converter's basekVac must be above 0.")
    ends = {"start": _named("dc", converters["busdc_i"]), "end": converters["busac_i"]}
    intake.add_dc_lines(
        converters.assign(
            id=_named("converter", converters["id"]), **ends, low=-converters["Pacmax"], high=-converters["Pacmin"]
        ),
        in_service=converters["status"] > 0,
        loss_mw=converters["LossA"],
        loss_share=converters["LossB"] / (sqrt(3) * converters["basekVac"]),  # LossB is in MW for each kA
    )
    intake.note(
        'The DC grid\'s buses and branches are in buses.csv and lines.csv, as "dc 1" and so on. Flows split by '
        "resistance, without loss, and no branch is a listed outage. Each converter is in dc_lines.csv, with its "
        "constant and linear losses at 1 pu."
    )
    working = converters.loc[converters["status"] > 0, "id"]
    intake.drop_limit("Converter", working, "its quadratic losses, current limit and set points are dropped.")


def _table(file: MatlabFile, part: str, ids: list[str], amounts: list[str]) -> pd.DataFrame:
    name = f"dc{part}" if f"dc{part}" in file.values else f"{part}dc"
    declared = file.values[name].declared_columns if name in file.values else ()
    usual = _GRID_COLUMNS[part].split()
    rows = numbers(identifiers(file.table(name, declared or usual, usual), name, ids), name, amounts)
    return rows.assign(id=(rows.index + 1).astype(str))


def _named(prefix: str, ids: "pd.Series[str]") -> "pd.Series[str]":
    return ids.map(f"{prefix} {{}}".format)
