"""From the user's files to a checked case, and from there to a folder."""

import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from pyscucgas.case import Case, build_case
from pyscucgas.case.reading import SETTINGS_FILE
from pyscucgas.case.writing import write_case_files
from pyscucgas.errors import InputError
from pyscucgas.files.problems import Findings
from pyscucgas.files.staging import check_writable, is_vacant, staged_folder
from pyscucgas.importers import source as formats
from pyscucgas.importers.gas_supply import add_supply_and_demand
from pyscucgas.importers.gaslib import read_gaslib
from pyscucgas.importers.intake import Intake
from pyscucgas.importers.links import full_fuel, link_from_csv, link_from_json
from pyscucgas.importers.matgas import read_matgas
from pyscucgas.importers.matpower import read_matpower
from pyscucgas.importers.pglib_uc import read_pglib_uc
from pyscucgas.importers.prices import settle_prices
from pyscucgas.importers.profile import Profile, choose_profile
from pyscucgas.importers.source import Source, open_source
from pyscucgas.importers.ucjl import read_ucjl

NOTES_FILE = "import_notes.txt"

_POWER_READERS = {formats.MATPOWER: read_matpower, formats.PGLIB_UC: read_pglib_uc, formats.UCJL: read_ucjl}
_OPTIONS = {
    **dict.fromkeys(_POWER_READERS, "--power"),
    formats.MATGAS: "--gas",
    formats.GASLIB: "--gas",
    formats.NOMINATION: "--scenario",
    formats.MACHINES: "--compressors",
    formats.JSON_LINKS: "--links",
}
_ROW = re.compile(r"(?P<table>\w+)\.csv, row (?P<row>\d+)")


@dataclass(frozen=True)
class Imported:
    """A case, and everything that was assumed, approximated or dropped on the way to it."""

    case: Case
    notes: tuple[str, ...]  # long lists of ids are cut short
    full_notes: tuple[str, ...]


def import_case(
    *,
    power: Path | None = None,
    gas: Path | None = None,
    scenario: Path | None = None,
    compressors: Path | None = None,
    links: Path | None = None,
    profile: Path | None = None,
    hours: int | None = None,
    name: str = "imported",
) -> Imported:
    """Convert the files. Each one's format is recognised from its content."""
    if not (power or gas):
        raise InputError("Nothing to import. Give --power FILE, --gas FILE or both.")
    if links and not (power and gas):
        raise InputError("--links joins two networks. Give both --power and --gas.")
    intake, findings = Intake(), Findings()
    if power:
        source = _recognised(power, "--power", findings)
        _POWER_READERS[str(source.format)](source, intake)
    _read_gas(intake, gas, scenario, compressors, findings)
    added_fuel = _read_links(intake, links, findings) if power and gas else 0.0
    shape = choose_profile(intake, hours, profile, findings)
    hourly = _power_hours(intake, shape)
    if gas:
        demand = add_supply_and_demand(intake, shape.gas, added_fuel)
        hourly["gas_demand"] = pd.DataFrame(np.outer(shape.gas, demand), columns=demand.index)
        intake.note("No initial pressures: a run starts from a computed steady state. No gas outage is listed.")
    settle_prices(intake)

    files = ", ".join(path.name for path in (power, gas, scenario, compressors, links, profile) if path)
    case = _build(intake, hourly, {"name": name, "description": f"Imported from {files}", "hours": shape.hours})
    case = replace(case, warnings=(*findings.warnings, *intake.warnings, *case.warnings))
    return Imported(case, tuple(note.short for note in intake.notes), tuple(note.full for note in intake.notes))


def check_destination(folder: Path) -> None:
    """Fail now if the import could not be saved there."""
    check_writable(folder)
    if not is_vacant(folder):
        raise InputError(f"{folder}: already holds files, and is never overwritten. Choose a new or empty folder.")


def save_import(imported: Imported, folder: Path) -> None:
    """Write the case folder with its notes, whole or not at all."""
    check_destination(folder)
    lines = [f"{imported.case.description}. Assumed, approximated or dropped:", ""]
    lines += [f"- {note}" for note in (*imported.full_notes, *imported.case.warnings)]
    with staged_folder(folder, last=SETTINGS_FILE) as staging:
        write_case_files(imported.case, staging)
        (staging / NOTES_FILE).write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\n")


def _recognised(path: Path, option: str, findings: Findings) -> Source:
    return _expect(open_source(path, findings), option)


def _expect(source: Source, option: str) -> Source:
    if (found := source.format) is None:
        known = " or ".join(name for name in _OPTIONS if _OPTIONS[name] == option)
        raise source.error(None, f"is not {known}, which is what {option} reads.")
    if _OPTIONS[found] != option:
        raise source.error(None, f"is {found}. Give it with {_OPTIONS[found]}, not {option}.")
    return source


def _read_gas(
    intake: Intake, gas: Path | None, scenario: Path | None, compressors: Path | None, findings: Findings
) -> None:
    source = _recognised(gas, "--gas", findings) if gas else None
    companions = {"--scenario": scenario, "--compressors": compressors}
    if source and source.format == formats.GASLIB:
        nomination, machines = (_recognised(path, key, findings) if path else None for key, path in companions.items())
        read_gaslib(source, nomination, machines, intake)
    elif scenario or compressors:
        option = next(option for option, path in companions.items() if path)
        raise InputError(f"{option} belongs to a GasLib network. Give that .net file with --gas.")
    elif source:
        read_matgas(source, intake)


def _read_links(intake: Intake, path: Path | None, findings: Findings) -> float:
    """Link the units, and give the most fuel that this adds to what the gas file provides for."""
    if path is None:
        intake.note("No --links: no unit burns the network's gas, so power and gas are independent.")
        return 0.0
    source = open_source(path, findings)
    if source.format or source.text.lstrip().startswith("{"):
        link_from_json(_expect(source, "--links"), intake)
        return 0.0
    link_from_csv(path, intake, findings)
    return float(full_fuel(intake).sum())


def _power_hours(intake: Intake, shape: Profile) -> dict[str, pd.DataFrame]:
    hourly = {name: table.head(shape.hours) for name, table in intake.hourly.items()}
    if hourly:
        hourly["power_demand"] = hourly["power_demand"].mul(shape.power, axis=0)
    elif len(loads := intake.loads):
        factors = np.where(loads[["follows_profile"]], shape.power, 1.0)
        demand = pd.DataFrame(factors * loads[["mw"]].to_numpy()).groupby(loads["bus"], sort=False).sum()
        hourly["power_demand"] = demand[demand.any(axis=1)].T
    return hourly


def _build(intake: Intake, hourly: dict[str, pd.DataFrame], settings: dict[str, object]) -> Case:
    tables = {name: _rounded(table.drop(columns="place")) for name, table in intake.tables.items()}
    for name, table in hourly.items():
        tables[name] = pd.concat([pd.Series(range(1, len(table) + 1), name="hour"), _rounded(table)], axis=1)
    tables["dropped_limits"] = pd.DataFrame(intake.dropped_limits, columns=["elements", "limit"])
    for section in ("power", "gas", "penalties"):
        given = {key: value for key, value in asdict(getattr(intake, section)).items() if value is not None}
        settings[section] = {key: _rounded_number(value) for key, value in given.items()}
    try:
        return build_case(settings, tables)
    except InputError as error:
        raise InputError(*_located(intake, error.problems)) from None


def _located(intake: Intake, problems: Iterable[str]) -> Iterable[str]:
    """Problems with rows of the case, which the user has never seen, under the lines that they came from."""
    for problem in problems:
        if (found := _ROW.match(problem)) and found["table"] in intake.tables:
            place = intake.tables[found["table"]]["place"].iloc[int(found["row"]) - 2]
            yield f"{place} (imported into {found['table']}.csv){problem[found.end() :]}"
        else:
            yield problem


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Without the last digits, which hold only the noise of converting units."""
    numeric = table.select_dtypes(float)
    values, positions = np.unique(numeric.to_numpy(), return_inverse=True)
    rounded = np.array([_rounded_number(value) for value in values])[positions].reshape(numeric.shape)
    others = table.drop(columns=numeric.columns)
    return pd.concat([others, pd.DataFrame(rounded, numeric.index, numeric.columns)], axis=1)


def _rounded_number(value: float) -> float:
    return float(f"{value:.14g}") + 0.0
