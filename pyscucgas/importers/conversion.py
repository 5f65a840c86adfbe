"""From the user's files to a checked case, and from there to a folder."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.schema import MAX_HOURS
from pyscucgas.case.steps import STEP_CHOICES, STEP_MINUTES
from pyscucgas.case.stored.reading import SETTINGS_FILE
from pyscucgas.case.stored.writing import write_case_files
from pyscucgas.errors import InputError
from pyscucgas.files.problems import Findings
from pyscucgas.files.staging import check_writable, is_vacant, staged_folder
from pyscucgas.importers.common.building import build
from pyscucgas.importers.common.gas_supply import add_supply_and_demand
from pyscucgas.importers.common.intake import Intake, Note, sum_by_name
from pyscucgas.importers.common.prices import settle_prices
from pyscucgas.importers.common.profile import Profile, choose_profile
from pyscucgas.importers.files import foreign
from pyscucgas.importers.files import source as formats
from pyscucgas.importers.files.source import Source, open_source
from pyscucgas.importers.gaslib.network import read_gaslib
from pyscucgas.importers.links import full_fuel, link_from_csv, link_from_json
from pyscucgas.importers.matgas.network import read_matgas
from pyscucgas.importers.matpower.grid import read_matpower
from pyscucgas.importers.pglib_uc import read_pglib_uc
from pyscucgas.importers.pypsa.network import Network, holds_pypsa, is_network
from pyscucgas.importers.pypsa.reading import read_pypsa
from pyscucgas.importers.scenarios import Stochastic, joined, scenarios_in
from pyscucgas.importers.ucjl.instance import read_ucjl

FilePath = str | PathLike[str]

NOTES_FILE = "import_notes.txt"

_TOKEN_MIN_BAR, _TRANSMISSION_BAR = 1.1, 16.0
_POWER_READERS = {formats.MATPOWER: read_matpower, formats.PGLIB_UC: read_pglib_uc, formats.UCJL: read_ucjl}
_OPTIONS = {
    **dict.fromkeys([*_POWER_READERS, formats.PYPSA], "--power"),
    formats.MATGAS: "--gas",
    formats.GASLIB: "--gas",
    formats.NOMINATION: "--scenario",
    formats.MACHINES: "--compressors",
    formats.JSON_LINKS: "--links",
}


@dataclass(frozen=True)
class Imported:
    """A case, and everything that was assumed, approximated or dropped on the way to it."""

    case: Case
    notes: tuple[str, ...]  # long lists of ids are cut short
    full_notes: tuple[str, ...]
    doubts: tuple[str, ...]  # those of the case's warnings that come from the files' meaning


def import_case(
    *,
    power: FilePath | Network | Sequence[FilePath] | None = None,
    gas: FilePath | None = None,
    scenario: FilePath | None = None,
    compressors: FilePath | None = None,
    links: FilePath | None = None,
    profile: FilePath | None = None,
    hours: int | None = None,
    step_minutes: int = 60,
    name: str = "imported",
) -> Case:
    """Make a `Case` from other tools' files, as `pyscucgas import` does. Formats are recognised from the content.

    All that was assumed, approximated or dropped is in the case's `warnings`. What is likely to make the answer wrong,
    such as an extendable capacity that had to be fixed, is also raised as a `UserWarning`.

    Args:
        power: A MATPOWER case, a PGLib-UC or UnitCommitment.jl instance, or a PyPSA network. That may be its netCDF
            file, its CSV folder or the object, which is left unchanged. UnitCommitment.jl's files for several
            scenarios are given as a list, or as their folder.
        gas: A matgas or GasLib network.
        scenario: A GasLib network's .scn file.
        compressors: A GasLib network's .cs file.
        links: A GasPowerModels .json file or a CSV file, which says which units burn the network's gas.
        profile: A CSV file of hourly factors on the demand.
        hours: The horizon. The default is the profile's length, or else the power file's own, or else 24.
        step_minutes: The length of the case's steps. Finer data is averaged over each step.
        name: The name of the case.

    Raises:
        InputError: A file is broken, or has a format that cannot be read.
    """
    files = {"gas": gas, "scenario": scenario, "compressors": compressors, "links": links, "profile": profile}
    paths = {option: _path(option, given) for option, given in files.items()}
    if isinstance(power, list | tuple):
        power = [_path("power", file) for file in power]
    elif not is_network(power):
        power = _path("power", power)
    imported = convert(power=power, **paths, hours=hours, step_minutes=step_minutes, name=name)
    for doubt in imported.doubts:
        warnings.warn(doubt, stacklevel=2)
    return replace(imported.case, warnings=(*imported.case.warnings, *imported.notes))


def _path(option: str, given: object) -> Path | None:
    if given is not None and not isinstance(given, str | PathLike):
        raise InputError(
            f"{option}: must be a path{' or a pypsa.Network' * (option == 'power')}, not a {type(given).__name__}."
        )
    return None if given is None else Path(given).expanduser()


def convert(*, power: Path | Network | Sequence[Path] | None = None, **others: Any) -> Imported:
    """`others` are the other options of `import_case`, with paths as Path."""
    systems = list(power) if isinstance(power, list | tuple) else [power] * (power is not None)
    source = scenarios_in(systems, _label(systems[0])) if systems else None
    if source is None:
        return _convert_one(power=systems[0] if systems else None, **others)
    return _with_scenarios(source, [_convert_one(power=system, **others) for system in source.systems])


def _with_scenarios(source: Stochastic, parts: Sequence[Imported]) -> Imported:
    """A note that holds for several scenarios is given once."""

    def once(texts: Iterable[Iterable[str]]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(chain(*texts)))

    intake = Intake(notes=list(map(Note, source.notes)))
    case = joined(source, [part.case for part in parts], intake)
    return Imported(
        replace(case, warnings=once(part.case.warnings for part in parts)),
        once([*(part.notes for part in parts), (note.short for note in intake.notes)]),
        once([*(part.full_notes for part in parts), (note.full for note in intake.notes)]),
        once(part.doubts for part in parts),
    )


def _convert_one(
    *,
    power: Path | Network | None = None,
    gas: Path | None = None,
    scenario: Path | None = None,
    compressors: Path | None = None,
    links: Path | None = None,
    profile: Path | None = None,
    hours: int | None = None,
    step_minutes: int = 60,
    name: str = "imported",
) -> Imported:
    has_power = power is not None
    if not (has_power or gas):
        raise InputError("Nothing to import. Give --power FILE, --gas FILE or both.")
    if links and not (has_power and gas):
        raise InputError("--links joins two networks. Give both --power and --gas.")
    if hours is not None and not (isinstance(hours, Integral) and 1 <= hours <= MAX_HOURS):
        raise InputError(f"--hours: {hours} is not from 1 to {MAX_HOURS}.")
    if not (isinstance(step_minutes, Integral) and step_minutes in STEP_MINUTES):
        raise InputError(f"--step-minutes: {step_minutes} is not {STEP_CHOICES}.")
    intake, findings = Intake(step_minutes=int(step_minutes)), Findings()
    if has_power:
        _read_power(intake, power, hours, findings)
    _read_gas(intake, gas, scenario, compressors, findings)
    added_fuel = _read_links(intake, links, findings) if has_power and gas else 0.0
    shape = choose_profile(intake, hours, profile, findings)
    gas_hours = {}
    if gas:
        demand = add_supply_and_demand(intake, shape.gas, added_fuel)
        gas_hours["gas_demand"] = pd.DataFrame(np.outer(shape.gas, demand), columns=demand.index)
        intake.note("No initial pressures: a run starts from a computed steady state. No gas outage is listed.")
    settle_prices(intake)
    _note_absent_limits(intake)
    hourly = _power_hours(intake, shape) | gas_hours

    files = ", ".join(_label(file) for file in (power, gas, scenario, compressors, links, profile) if file is not None)
    case = build(intake, hourly, {"name": name, "description": f"Imported from {files}", "hours": shape.hours}, files)
    case = replace(case, warnings=(*findings.warnings, *intake.warnings, *case.warnings))
    short, full = (tuple(getattr(note, form) for note in intake.notes) for form in ("short", "full"))
    return Imported(case, short, full, tuple(intake.warnings))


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


def _label(given: Path | Network) -> str:
    return given.resolve().name if isinstance(given, Path) and not given.name else given.name or "a PyPSA network"


def _recognised(path: Path, option: str, findings: Findings) -> Source:
    return _expect(_opened(path, option, findings), option)


def _opened(path: Path, option: str, findings: Findings) -> Source:
    if holds_pypsa(path):
        raise InputError(f"{_label(path)}: seems to be {formats.PYPSA}. Give it with --power, not {option}.")
    if path.is_dir():
        raise InputError(f"{_label(path)}: {foreign.folder_kind(path, _wanted(option))}")
    return open_source(path, findings)


def _expect(source: Source, option: str) -> Source:
    if (found := source.format) is None:
        raise source.error(None, foreign.text_kind(source.text, _wanted(option)))
    if _OPTIONS[found] != option:
        raise source.error(None, f"is {found}. Give it with {_OPTIONS[found]}, not {option}.")
    return source


def _wanted(option: str) -> str:
    return f"{' or '.join(name for name in _OPTIONS if _OPTIONS[name] == option)}, which is what {option} reads"


def _read_power(intake: Intake, power: Path | Network, hours: int | None, findings: Findings) -> None:
    if isinstance(power, Path) and not holds_pypsa(power):
        source = _recognised(power, "--power", findings)
        _POWER_READERS[str(source.format)](source, intake)
    else:
        read_pypsa(power, _label(power), intake, hours)


def _read_gas(
    intake: Intake, gas: Path | None, scenario: Path | None, compressors: Path | None, findings: Findings
) -> None:
    source = _recognised(gas, "--gas", findings) if gas else None
    companions = {"--scenario": scenario, "--compressors": compressors}
    if source and source.format == formats.GASLIB:
        nomination, machines = (_recognised(path, key, findings) if path else None for key, path in companions.items())
        read_gaslib(source, nomination, machines, intake)
    elif scenario or compressors:
        what = "--scenario is the nomination" if scenario else "--compressors holds the machines"
        raise InputError(f"{what} of a GasLib network. Give that .net file with --gas.")
    elif source:
        read_matgas(source, intake)


def _read_links(intake: Intake, path: Path | None, findings: Findings) -> float:
    """Link the units, and give the most fuel that this adds to what the gas file provides for."""
    if path is None:
        intake.note("No --links: no unit burns the network's gas, so power and gas are independent.")
        return 0.0
    source = _opened(path, "--links", findings)
    if source.format or source.text.lstrip().startswith("{"):
        link_from_json(_expect(source, "--links"), intake)
        return 0.0
    link_from_csv(path, intake, findings)
    return float(full_fuel(intake).sum())


def _note_absent_limits(intake: Intake) -> None:
    """Benchmarks often leave out the very limits that a study of security is about."""
    limits = intake.tables.get("lines", pd.DataFrame()).filter(["limit_mw", "emergency_limit_mw"])
    if limits.size and not np.isfinite(limits.astype(float)).any(axis=None):
        intake.note("No line has a flow limit, so nothing is ever congested and no outage can overload a line.")
    if (nodes := intake.tables.get("gas_nodes")) is not None:
        intake.note_on(
            "Node",
            nodes.loc[(nodes["min_bar"] <= _TOKEN_MIN_BAR) & (nodes["max_bar"] >= _TRANSMISSION_BAR), "node"],
            "the minimum pressure is about 1 bar or less, so its gas can be drawn down to nothing, which overstates "
            "the line pack and the security. Set min_bar in gas_nodes.csv to what its customers need.",
        )


def _power_hours(intake: Intake, shape: Profile) -> dict[str, pd.DataFrame]:
    hourly = {name: table.head(len(shape.power)) for name, table in intake.hourly.items()}
    if hourly:
        shaped = hourly["power_demand"].mul(shape.power, axis=0)
        demand = sum_by_name(shaped, intake.fixed_demand.head(len(shape.power)))
        hourly["power_demand"] = demand.loc[:, demand.any()]
    elif len(loads := intake.loads):
        factors = np.where(loads[["follows_profile"]], shape.power, 1.0)
        demand = pd.DataFrame(factors * loads[["mw"]].to_numpy()).groupby(loads["bus"], sort=False).sum()
        hourly["power_demand"] = demand[demand.any(axis=1)].T
    return hourly
