"""The data of the user's own sets and parameters, each from its one source in the .dat files or the case."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.frames import cell_text
from pyscucgas.case.intake.cells import CellError, parse_cell
from pyscucgas.case.intake.own_names import feeding_column
from pyscucgas.case.schema import TABLES, Column
from pyscucgas.case.states import gas_states
from pyscucgas.case.steps import coarsest, row_minutes
from pyscucgas.engines import Data, Index, Key, Values
from pyscucgas.errors import InputError
from pyscucgas.files.problems import Findings, did_you_mean, matching_id, quoted
from pyscucgas.formulation.axes import TABLE_OF, TEXT_AXES
from pyscucgas.formulation.inputs import Input, two_sources
from pyscucgas.formulation.retired import REVIVABLE, retired_data
from pyscucgas.formulation.steps import hourly_edits
from pyscucgas.formulation.types import Formulation
from pyscucgas.options.declared import Options

Cell = str | int | float
_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|Infinity)", re.ASCII)


@dataclass(frozen=True)
class _Source:
    """Each record is its place, and then the subscripts with a set's member or a parameter's value."""

    place: str
    records: Iterator[tuple[str, tuple[Cell, ...]]]
    is_in_case: bool = True


def own_data(formulation: Formulation, case: Case) -> Data:
    """For a case that may be a part of the checked one: entries for other elements and hours are left out."""
    return _read(formulation, case, None)


def check_own_data(formulation: Formulation, case: Case) -> None:
    """Raises InputError unless the edits and their data fit the case."""
    findings = Findings()
    _read(formulation, case, findings)
    for statement in formulation.gas_edits.values():
        states = ["base", *gas_states(case, Options())]
        for state in sorted(formulation.states.named_in(statement) - set(states)):
            remedy = did_you_mean(state, states, "A state comes first among the subscripts.")
            findings.problems.add(statement.place, f"{quoted(state)} is neither 'base' nor a listed outage. {remedy}")
    for place, text in hourly_edits(formulation) if case.step_minutes < 60 else ():
        findings.problems.add(place, text)
    findings.raise_problems()


def _read(formulation: Formulation, case: Case, findings: Findings | None) -> Data:
    data: dict[str, Index | Values | float | str] = {}
    if not formulation.inputs:
        return data
    ids: dict[str, set[Cell]] = {axis: set(case.table(table).index) for axis, table in TABLE_OF.items()}
    ids |= {"hour": set(range(1, case.hours + 1)), "step": set(range(1, case.step_count + 1))}
    sets: dict[str, set[Cell]] = {"GAS_UNITS": set(case.units.index[case.units["gas_node"] != ""])}
    for given in formulation.inputs.values():
        with (findings or Findings()).collecting():
            sources = list(_sources(given, case, formulation.own_names))
            if len(sources) > 1:
                raise two_sources(given.name, sources[0].place, sources[1].place)
            if sources:
                records = list(_fitting(given, sources[0], ids, sets, findings or Findings()))
                data[given.data_name] = _as_data(given, records)
                sets[given.data_name] = {record[0] for record in records}
            elif given.name in REVIVABLE and formulation.adopted.of_first_release:
                data[given.data_name] = retired_data(case)[given.name]
    return data


def _sources(given: Input, case: Case, own_names: Collection[str]) -> Iterator[_Source]:
    name = given.name
    if given.blocks:
        yield _Source(given.blocks[0].place, _dat_records(given), is_in_case=False)
    if name in case.parameters:
        place = f"case.toml, parameters.{name}"
        _require(given, place, not given.is_set and not given.subscripts, f"param {name};")
        yield _Source(place, iter([(place, (case.parameters[name],))]))
    if name in case.own_tables:
        yield _Source(f"{name}.csv", _hourly_records(given, case, case.own_tables[name]))
    axes = given.subscripts + given.members * given.is_set
    meant = (TABLE_OF | {"step": "reserve"}).get(axes[0]) if len(axes) == 1 else None
    found = {table: feeding_column(table, case.table(table).columns, name, own_names) for table in TABLE_OF.values()}
    tables = [table for table, column in found.items() if column]
    own = [table for table in tables if found[table] not in TABLES[table].column_names]
    # Several tables may have the column; the declaration tells which one is meant.
    for table in [meant] if meant in tables else own[:1] or tables[: len(axes) == 1 and not meant and not given.blocks]:
        place, members = f"{table}.csv, {name}", {"gas_nodes": "NODES", "reserve": "HOURS"}.get(table, table.upper())
        example = f"set {name} within {members};" if given.is_set else f"param {name} {{{members}}};"
        _require(given, place, len(axes) == 1 and meant in (None, table), example)
        cells = case.table(table)[[found[table]]].set_axis([name], axis=1)
        cells = _numbered(given, case, cells, place) if table == "reserve" else cells
        yield _Source(place, _column_records(given, cells[name], place))


def _require(given: Input, place: str, fits: bool, example: str) -> None:
    if not fits:
        raise InputError(
            f"{given.statement.place}: {given.name} does not have the shape of its data in {place}. "
            f"Declare it as `{example}`, or give its data in a .dat file."
        )


def _dat_records(given: Input) -> Iterator[tuple[str, tuple[Cell, ...]]]:
    axes = (*given.subscripts, *given.members)
    for block in given.blocks:
        for record in block.records:
            if given.is_set or record[-1].text != ".":
                cells = (_symbol(symbol.text, axis) for symbol, axis in zip(record, axes, strict=True))
                yield f"{block.file}, line {record[-1].line}", tuple(cells)


def _symbol(text: str, axis: str) -> Cell:
    """What looks like a number is one, as in AMPL, unless it stands for an id."""
    if text[0] in "'\"":
        return text[1:-1].replace(2 * text[0], text[0])
    if axis in TEXT_AXES or not _NUMBER.fullmatch(text):
        return text
    return int(number) if (number := float(text)).is_integer() and abs(number) < 1e15 else number


def _numbered(given: Input, case: Case, table: pd.DataFrame, place: str) -> pd.DataFrame:
    """A table over time, with the rows that the declaration asks for: one for each step, or one for each hour."""
    is_by_step = "step" in (*given.subscripts, *given.members)
    table = case.by_step(table) if is_by_step else coarsest(table)
    if not is_by_step and row_minutes(table) < 60:
        raise InputError(f"{given.statement.place}: {place} changes within the hour. Declare {given.name} over STEPS.")
    return table.set_axis(range(1, len(table) + 1))


def _hourly_records(given: Input, case: Case, table: pd.DataFrame) -> Iterator[tuple[str, tuple[Cell, ...]]]:
    place, axes = f"{given.name}.csv", ["hour" if axis == "step" else axis for axis in given.subscripts]
    fits = axes.count("hour") == 1 and (len(axes) == 2 or (len(axes), table.shape[1]) == (1, 1))
    _require(given, place, fits and not given.is_set, f"param {given.name} {{UNITS, HOURS}};")
    table = _numbered(given, case, table, place)
    for heading, column in table.items():
        for hour, value in zip(table.index.tolist(), column.tolist(), strict=True):
            if value == value:
                yield place, (*(hour if axis == "hour" else _heading(str(heading), axis) for axis in axes), value)


def _heading(text: str, axis: str) -> Cell:
    return text if text[:1] in "'\"" else _symbol(text, axis)


def _column_records(given: Input, column: "pd.Series[str]", place: str) -> Iterator[tuple[str, tuple[Cell, ...]]]:
    tokens = given.statement.tokens
    for element, cell in zip(column.index.tolist(), column.tolist(), strict=True):
        if cell != cell or (cell == "" and ("default" in tokens or "symbolic" not in tokens)):
            continue
        if given.is_set:
            if _flag(cell_text(cell), f"{place}, {quoted(str(element))}", "Write one of the two."):
                yield place, (element,)
        elif "symbolic" in tokens:
            is_id = given.members[0] in TEXT_AXES
            yield place, (element, cell_text(cell) if is_id else cell)
        else:
            remedy = f"Write a number, or declare {given.name} symbolic in {given.statement.place}."
            yield place, (element, float(_flag(cell, place, remedy)) if isinstance(cell, str) else cell)


def _flag(cell: str, place: str, remedy: str) -> bool:
    try:
        return bool(parse_cell(cell, Column("", "flag"), "."))
    except CellError:
        raise InputError(f"{place}: {quoted(cell)} is neither yes nor no. {remedy}") from None


def _fitting(
    given: Input, source: _Source, ids: dict[str, set[Cell]], sets: dict[str, set[Cell]], findings: Findings
) -> Iterator[tuple[Cell, ...]]:
    """The records that name only what the case has. A table of the case may cover more than the declaration does."""
    axes, head = (*given.subscripts, *given.members), given.statement.tree.head
    domains = [sets.get(item.parts[-1].word) for item in head.items] if head and source.is_in_case else []
    seen: set[tuple[Cell, ...]] = set()
    for place, cells in source.records:
        record = tuple(
            matching_id(cell, cast(set[str], ids[axis])) if isinstance(cell, str) and axis in ids else cell
            for axis, cell in zip(axes, cells, strict=True)
        )
        key = record if given.is_set else record[:-1]
        if fault := _fault(given, record, ids) or (key in seen and f"{given.name} has {list(key)} twice. Delete one."):
            findings.problems.add(place, fault)
        elif all(domain is None or cell in domain for domain, cell in zip(domains, record, strict=False)):
            seen.add(key)
            yield record


def _fault(given: Input, record: tuple[Cell, ...], ids: dict[str, set[Cell]]) -> str:
    for axis, cell in zip((*given.subscripts, *given.members), record, strict=True):
        if axis in ("hour", "step") and cell not in ids[axis]:
            return (
                f"{quoted(str(cell))} is no {axis} of the case. Give {given.name} {axis}s from 1 to {len(ids[axis])}."
            )
        if axis in ids and cell not in ids[axis]:
            remedy = did_you_mean(str(cell), sorted(map(str, ids[axis])), "Correct it, or add it there.")
            return f"{quoted(str(cell))} is not in {TABLE_OF[axis]}.csv. {remedy}"
    if not given.is_set and isinstance(record[-1], str) and "symbolic" not in given.statement.tokens:
        return f"{quoted(record[-1])} is not a number. Correct it, or declare {given.name} symbolic."
    return ""


def _as_data(given: Input, records: list[tuple[Cell, ...]]) -> Index | Values:
    keys = cast(list[Key], records)
    if given.is_set:
        return Index(keys)
    values = [record[-1] for record in records]
    has_text = any(isinstance(value, str) for value in values)
    return Values(Index(key[:-1] for key in keys), np.array(values, object if has_text else float))
