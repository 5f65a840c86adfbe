"""Which units burn gas, where and how much: from GasPowerModels' JSON or from a CSV file."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from pyscucgas.case.intake.own_names import OwnNames
from pyscucgas.case.intake.parsing import choose_decimal_marks, parse_table
from pyscucgas.case.schema import Column, Table
from pyscucgas.errors import InputError
from pyscucgas.files.csv_files import read_csv
from pyscucgas.files.problems import Findings, closest, did_you_mean, matching_id, quoted
from pyscucgas.files.sheets import Sheet, plain_name
from pyscucgas.importers.common.curves import Curve, add_curves, from_polynomial, note_error
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.files.json_file import Json, read_json
from pyscucgas.importers.files.source import Source

_WATTS_PER_MW = 1e6
_WEIGHTS = ("pm_load_priority", "gm_load_priority", "power_opf_weight", "gas_price_weight")
_OTHER_HEADINGS = {"node": "gas_node", "fuelrate": "gas_ksm3_per_mwh"}
_CSV = Table(
    "links",
    (
        Column("unit", "id"),
        Column("gas_node", "id"),
        Column("gas_ksm3_per_mwh", positive=True),
        Column("no_load_gas_ksm3_h", default=0, minimum=0),
    ),
    keyed=False,
)


@dataclass(frozen=True)
class _Link:
    unit: str
    node: str
    fuel: Polynomial  # kSm³/h from MW
    place: str


def link_from_csv(path: Path, intake: Intake, findings: Findings) -> None:
    sheet = _known_columns(intake, read_csv(path, [column.name for column in _CSV.columns], findings))
    mark = choose_decimal_marks({"links": sheet})["links"]
    table = parse_table(_CSV, sheet, mark, OwnNames(()), findings)
    findings.raise_problems()
    columns = (table[column.name] for column in _CSV.columns)
    links = [
        _Link(unit, node, Polynomial([no_load, rate]), f"{path.name}, row {row}")
        for row, unit, node, rate, no_load in zip(table.rows, *columns, strict=True)
    ]
    _apply(intake, links)


def _known_columns(intake: Intake, sheet: Sheet) -> Sheet:
    """Without the user's remarks. A heading that looks like a slip stays, to be refused."""
    known = [plain_name(column.name) for column in _CSV.columns]
    header = [_OTHER_HEADINGS.get(plain_name(heading), heading) for heading in sheet.header]
    absent = set(known) - set(map(plain_name, header))
    kept = [i for i, name in enumerate(map(plain_name, header)) if name in known or closest(name, sorted(absent))]
    intake.note_on(f"{sheet.label}, column", [name for i, name in enumerate(header) if i not in kept], "dropped.")
    return replace(sheet, header=[header[i] for i in kept], columns=[sheet.columns[i] for i in kept])


def link_from_json(source: Source, intake: Intake) -> None:
    root = read_json(source)
    dependencies = root["it"]["dep"]
    if intake.ksm3_h_per_watt is None:
        raise source.error(
            None, "its heat rates need a matgas network with mgc.energy_factor. Add that, or give the links as CSV."
        )
    deliveries = intake.exchanges[intake.exchanges["kind"] == "delivery"].set_index("id")
    links, fed, idle = [], {}, []
    for name, link in dependencies["delivery_gen"].members().items():
        unit, delivery = _id(link["gen"]["id"]), _id(link["delivery"]["id"])
        if link.get("status", 1.0).number() == 0 or ("Delivery", delivery) in intake.dropped:
            idle.append(name)
            link.pass_over()
            continue
        if delivery not in deliveries.index:
            raise link["delivery"].error(f"delivery {quoted(delivery)} is not in the gas network. Correct the id.")
        fuel = Polynomial(link["heat_rate_curve_coefficients"].numbers(3)[::-1]) * intake.ksm3_h_per_watt
        links.append(_Link(unit, str(deliveries.at[delivery, "node"]), fuel, link.place))
        fed[unit] = delivery
    _apply(intake, links)
    _replace_deliveries(intake, pd.Series(fed, dtype=object), deliveries)

    perfect_rate = _WATTS_PER_MW * intake.ksm3_h_per_watt
    intake.note_on(
        "Unit",
        [unit for unit, rate in fuel_rates(intake).items() if rate < perfect_rate],
        "the heat rate is below 1,000,000 J/s per MW, less than the power that it makes. It is kept as given.",
    )
    intake.note_on("Link", idle, "dropped, since it or its delivery is out of service. Its unit burns no gas here.")
    weights = [key for key in _WEIGHTS if key in root]
    intake.note_on("Key", weights, "dropped: it weighs GasPowerModels' objectives, and here every dollar counts once.")
    root.pass_over(*_WEIGHTS)
    intake.drop_unread(root.unread())


def full_fuel(intake: Intake) -> "pd.Series[float]":
    """What each linked unit burns at its maximum, in kSm³/h."""
    units = intake.tables.get("units", pd.DataFrame())
    if "gas_node" not in units:
        return pd.Series(dtype=float)
    units = units[units["gas_node"].notna()].set_index("unit")
    fuel = units["gas_ksm3_per_mwh"] * units["max_mw"] + units["no_load_gas_ksm3_h"]
    if "fuel_curves" in intake.tables:
        fuel = fuel.add(intake.tables["fuel_curves"].groupby("unit")["gas_ksm3_h"].last(), fill_value=0)
    return fuel


def fuel_rates(intake: Intake) -> "pd.Series[float]":
    """What each linked unit that can run burns at its maximum, in kSm³/MWh."""
    fuel = full_fuel(intake)
    if fuel.empty:
        return fuel
    capacity = intake.tables["units"].set_index("unit")["max_mw"].reindex(fuel.index)
    return (fuel / capacity)[(capacity > 0) & (fuel > 0)]


def _replace_deliveries(intake: Intake, fed: "pd.Series[str]", deliveries: pd.DataFrame) -> None:
    """Take out the deliveries that stand for fuel. `fed` gives each unit's. A maximum that can bind is a contract."""
    exchanges = intake.exchanges
    intake.exchanges = exchanges[(exchanges["kind"] != "delivery") | ~exchanges["id"].isin(fed)]
    burnt = full_fuel(intake).groupby(fed).sum()
    intake.note_on("Delivery", fed.unique(), "the fuel of linked units, so not counted again as demand.")
    over = deliveries.loc[burnt.index[burnt > deliveries["high"].reindex(burnt.index)]]
    capped = over[over["low"] < over["high"]]
    intake.drop_limit("Delivery", over.index.difference(capped.index), "its fixed flow is no limit on its units.")
    if len(capped):
        intake.add("gas_contracts", capped, contract=capped.index, max_ksm3_h=capped["high"])
        intake.tables["units"]["gas_contract"] = intake.tables["units"]["unit"].map(fed[fed.isin(capped.index)])
        intake.note_on("Delivery", capped.index, "its maximum is the hourly cap of a gas contract of that name.")


def _id(value: Json) -> str:
    return value.value.strip() if isinstance(value.value, str) else f"{value.number():.15g}"


def _apply(intake: Intake, links: list[_Link]) -> None:
    units = intake.tables.get("units", pd.DataFrame(columns=["unit"]))
    unit_ids = {*units["unit"], *(name for kind, name in intake.dropped if kind == "Generator")}
    node_ids = set(intake.tables["gas_nodes"]["node"])
    links = [replace(k, unit=matching_id(k.unit, unit_ids), node=matching_id(k.node, node_ids)) for k in links]
    idle = [link.unit for link in links if ("Generator", link.unit) in intake.dropped]
    intake.note_on("Unit", idle, "out of service, so its link is dropped.")
    links = [link for link in links if link.unit not in idle]
    _check_ends(intake, links)
    if not links:
        intake.note("The links file links no unit: power and gas are independent.")
        return
    rows = dict(zip(units["unit"], units.index, strict=True))
    terms, curves = {}, dict[str, Curve]()
    for link in links:
        low, high = units.loc[[rows[link.unit]], ["min_mw", "max_mw"]].to_numpy(float)[0]
        # What is not a plain rate goes into the curve, which cannot be negative.
        linear = link.fuel.cutdeg(1) if link.fuel.coef.min() >= 0 else Polynomial([0.0])
        terms[rows[link.unit]] = (link.node, *np.append(linear.coef, 0.0)[:2])
        if (rest := link.fuel - linear).coef.any():
            curves[link.unit] = from_polynomial(rest, low, high, link.fuel(high))
    columns = ["gas_node", "no_load_gas_ksm3_h", "gas_ksm3_per_mwh"]
    intake.tables["units"] = units.join(pd.DataFrame.from_dict(terms, orient="index", columns=columns))
    add_curves(intake, "fuel_curves", "gas_ksm3_h", curves)
    note_error(intake, curves, "fuel use", "kSm³/h")


def _check_ends(intake: Intake, links: list[_Link]) -> None:
    units = set(intake.tables["units"]["unit"]) if "units" in intake.tables else set()
    nodes = set(intake.tables["gas_nodes"]["node"])
    problems, seen = [], set()
    for link in links:
        if link.unit not in units:
            remedy = did_you_mean(link.unit, sorted(units), "Use its row in the gen table, or else its name.")
            problems.append(f"{link.place}: {quoted(link.unit)} is not a unit of the power file. {remedy}")
        elif link.unit in seen:
            problems.append(f"{link.place}: unit {quoted(link.unit)} is linked twice. Keep one link.")
        if link.node not in nodes:
            remedy = did_you_mean(link.node, sorted(nodes), "Use a junction's or node's id.")
            problems.append(f"{link.place}: {quoted(link.node)} is not a node of the gas network. {remedy}")
        seen.add(link.unit)
    if problems:
        raise InputError(*problems)
