"""Sources with scenarios. Each is imported by itself, and the cases are then joined into one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.frames import check_case
from pyscucgas.case.intake.scenarios import folder_name
from pyscucgas.case.schema import ELEMENT_TABLES, HOURLY_TABLES, RESERVE, TABLES, UNCERTAIN_TABLES
from pyscucgas.case.types import Penalties, Risk
from pyscucgas.errors import InputError
from pyscucgas.files.problems import Findings, quoted
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.files.json_file import read_json
from pyscucgas.importers.files.source import UCJL, open_source
from pyscucgas.importers.pypsa.network import Network, has_scenarios, holds_pypsa, opened

_JSON_ENDINGS = (".json", ".json.gz")


@dataclass(frozen=True)
class Stochastic:
    """The scenarios of a source, each with the power system that `convert` reads for it."""

    names: Sequence[str]
    weights: Sequence[float]
    systems: Sequence[Path | Network]
    risk: Risk = field(default_factory=Risk)
    notes: Sequence[str] = ()


def scenarios_in(power: Sequence[Path | Network], label: str) -> Stochastic | None:
    """None for one system without scenarios."""
    first = power[0]
    if len(power) > 1:
        return _of_ucjl(power)
    if isinstance(first, Path) and first.is_dir() and not holds_pypsa(first):
        files = sorted(path for path in first.iterdir() if path.name.lower().endswith(_JSON_ENDINGS))
        return _of_ucjl(files) if files and open_source(files[0], Findings()).format == UCJL else None
    return _of_pypsa(first, label) if has_scenarios(first) else None


def _of_ucjl(files: Sequence[Path | Network]) -> Stochastic:
    names, weights = [], []
    for path in files:
        is_text = isinstance(path, Path) and path.is_file() and not holds_pypsa(path)
        if not is_text or (source := open_source(path, Findings())).format != UCJL:
            raise InputError(
                f"{path.name}: is not {UCJL}, and only those come as a file for each scenario. Leave it out."
            )
        parameters = read_json(source)["Parameters"]
        names.append(parameters.get("Scenario name", path.name.removesuffix(".gz").removesuffix(".json")).text())
        if (weight := parameters.get("Scenario weight", 1.0)).number() <= 0:
            raise weight.error("must be above 0.")
        weights.append(weight.number())
    return Stochastic(names, weights, files)


def _of_pypsa(given: Path | Network, label: str) -> Stochastic:
    with opened(given, label) as network:
        weights, preference = network.scenario_weightings["weight"], network.risk_preference
        notes = [
            "PyPSA commits the units in each scenario apart, and the case commits them once for all. "
            "Set quick_start in units.csv for those that may wait."
        ]
        if isinstance(given, Path) and not preference:
            notes.append("The file holds no risk preference. If the network had one, set [risk] in case.toml.")
        if unlikely := [quoted(str(name)) for name in weights.index[weights == 0]]:
            notes.append(f"Scenarios of weight 0 are dropped: {', '.join(unlikely)}.")
        weights = weights[weights != 0]
        systems = [network.get_scenario(name) for name in weights.index]
    for system in systems:
        system.name = label
    risk = Risk(float(preference["alpha"]), float(preference["omega"])) if preference else Risk()
    return Stochastic(list(map(str, weights.index)), weights.tolist(), systems, risk, notes)


def joined(source: Stochastic, cases: Sequence[Case], intake: Intake) -> Case:
    """The first case, with a scenario for each. What else differs between them is noted in `intake`."""
    names = _folder_names(source.names, intake)
    for name, case in zip(source.names[1:], cases[1:], strict=True):
        _check_alike(cases[0], case, source.names[0], name)
    base = _common(cases, intake)
    filled = [{table: _filled(case, table) for table in UNCERTAIN_TABLES} for case in cases]
    defaults = {
        table: _filled(replace(base, **dict[str, Any]({table: base.reserve[[]]})), table) for table in filled[0]
    }
    of_base: dict[str, Any] = {table: _differing(filled[0][table], defaults[table]) for table in filled[0]}
    of_base[RESERVE.name] = base.reserve
    tables = {
        name: {table: frame for table in own if (frame := _differing(own[table], filled[0][table])).shape[1]}
        for name, own in zip(names, filled, strict=True)
    }
    for own, changed in zip(filled, tables.values(), strict=True):
        changed |= {RESERVE.name: own[RESERVE.name]} if RESERVE.name in changed else {}
    dropped = [
        *(case.dropped_limits for case in cases),
        pd.DataFrame(intake.dropped_limits, columns=["elements", "limit"]),
    ]
    shares = pd.Series(source.weights) / sum(source.weights)
    intake.note(
        f"{len(names)} scenarios share one commitment. The case's own hourly tables are those of {quoted(names[0])}."
    )
    return check_case(
        replace(
            base,
            **of_base,
            dropped_limits=pd.concat(dropped, ignore_index=True).drop_duplicates(),
            scenarios=pd.DataFrame({"scenario": names, "probability": shares}),
            scenario_tables=tables,
            risk=source.risk,
        )
    )


def _folder_names(given: Sequence[str], intake: Intake) -> list[str]:
    names: list[str] = []
    for number, name in enumerate(map(folder_name, given), 1):
        names.append(f"{name[:50]}-{number}" if name.casefold() in map(str.casefold, names) else name)
    renamed = [f"{quoted(old)} as {quoted(new)}" for old, new in zip(given, names, strict=True) if old != new]
    intake.note_on("Scenario", renamed, "renamed, since each needs a folder of its own.")
    return names


def _check_alike(first: Case, other: Case, first_name: str, name: str) -> None:
    both = f"The scenarios {quoted(first_name)} and {quoted(name)}"
    if (first.hours, first.start) != (other.hours, other.start):
        raise InputError(f"{both} cover different hours. Give them one horizon.")
    for table in ELEMENT_TABLES:
        if len(strays := first.table(table).index.symmetric_difference(other.table(table).index)):
            raise InputError(
                f"{both} differ in their {table}: only one has {quoted(strays[0])}. Give them the same elements, "
                "and set an element's limit to 0 where it is missing."
            )


def _common(cases: Sequence[Case], intake: Intake) -> Case:
    """The first case with the highest capacities and penalties. The hourly tables say the rest, where they can."""
    first, tables = cases[0], dict[str, Any]()
    for name in (name for name in TABLES if name not in (RESERVE.name, "dropped_limits")):
        hourly = {spec.fallback for spec in HOURLY_TABLES.values() if spec.owner == name}
        frames = [case.table(name) for case in cases]
        if "max_mw" in hourly:
            tables[name] = frames[0].assign(max_mw=pd.concat([frame["max_mw"] for frame in frames], axis=1).max(axis=1))
        for column, ids in _differences(name, frames):
            if column not in hourly:
                intake.drop_limit(f"In {name}.csv,", ids, f"{column} differs by scenario, and the first one's is used.")
    penalties = pd.DataFrame([asdict(case.penalties) for case in cases])
    differing = penalties.columns[penalties.nunique() > 1]
    intake.note_on("Penalty", differing, "differs by scenario, and the highest is used.")
    highest: Mapping[Any, float] = penalties.max().to_dict()
    return replace(first, penalties=Penalties(**highest), **tables)


def _differences(name: str, frames: Sequence[pd.DataFrame]) -> Iterator[tuple[str, Sequence[str]]]:
    """Each column that is not the same in all, with the elements for which it is not."""
    if TABLES[name].keyed:
        for column in frames[0]:
            counts = pd.concat([frame[column] for frame in frames], axis=1).nunique(axis=1, dropna=False)
            yield str(column), counts.index[counts > 1].tolist()
    elif not all(frame.equals(frames[0]) for frame in frames):
        rows = pd.concat([frame.drop_duplicates() for frame in frames]).value_counts(dropna=False)
        yield "a row", sorted(set(rows.index[rows < len(frames)].get_level_values(0)))


def _filled(case: Case, table: str) -> pd.DataFrame:
    return case.hourly(table) if table in HOURLY_TABLES else case.by_step(case.table(table))


def _differing(frame: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    return frame.loc[:, frame.ne(other.reindex(columns=frame.columns)).any()]
