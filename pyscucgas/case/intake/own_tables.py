"""Hourly tables of the user's own, such as bid.csv for `param bid {UNITS, HOURS}`."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from math import inf, nan

import numpy as np
import pandas as pd

from pyscucgas.case.hourly import HourlyReader
from pyscucgas.case.hourly.headings import TIME_NAMES, id_names, tells_the_time
from pyscucgas.case.intake.draft import DraftTable
from pyscucgas.case.intake.own_names import OWN, OwnNames, format_table
from pyscucgas.case.schema import ELEMENT_TABLES, HOURLY_TABLES, TABLES, HourlyTable
from pyscucgas.case.schema.released import is_newer
from pyscucgas.case.steps import coarsest
from pyscucgas.files.problems import closest
from pyscucgas.files.sheets import Sheet, is_note, plain_name


def own_table_name(title: str, own: OwnNames, header: Callable[[], Iterable[str]]) -> str | None:
    """The name of the user's table of this title, if it is one. Without the models, its title and header must tell."""
    if title.startswith(OWN) and format_table(name := title.removeprefix(OWN)):
        return OWN + (own.spelling(name) or name)
    if own.declared is not None:
        return own.spelling(title)
    # The user's may be older than a newer table whose name is like it.
    older = [name for name in (*TABLES, *HOURLY_TABLES) if not is_newer(name)]
    if not (title.isascii() and title.isidentifier()) or (not own.trusted and closest(title, older)):
        return None
    return title if tells_the_time(header()) else None


def read_own_tables(
    sheets: Mapping[str, Sheet], marks: Mapping[str, str], tables: Mapping[str, DraftTable], reader: HourlyReader
) -> dict[str, DraftTable]:
    """Only the model can tell whose ids the headings are, so here any heading will do."""
    found = {}
    for name in [name for name in sheets if name not in TABLES and name not in HOURLY_TABLES]:
        ids = [element for table in ELEMENT_TABLES for element in tables[table].ids]
        sheet, spec, others = _layout(sheets[name], {element.casefold() for element in ids})
        owner = DraftTable(sheet.label, tables["units"].findings, {"id": np.array([*ids, *others], object)})
        found[name.removeprefix(OWN)] = reader.table(spec, sheet, marks[name], owner)
    return found


def _layout(sheet: Sheet, ids: Collection[str]) -> tuple[Sheet, HourlyTable, list[str]]:
    """The sheet, a table that it could be, and the headings or names in it that are no ids of the case."""
    headings = [heading for heading in sheet.header if plain_name(heading) not in TIME_NAMES and not is_note(heading)]
    others = [heading for heading in headings if heading.casefold() not in ids]
    for spec in (HourlyTable("own", owner, nan, -inf) for owner in ("units", *ELEMENT_TABLES)):
        if named := [heading for heading in others if plain_name(heading) in id_names(spec)]:
            listed = sheet.columns[list(sheet.header).index(named[0])]
            if len(headings) == 2:  # a long table, whose values have a unit that is none of our business
                header = ["value" if text in headings and text != named[0] else text for text in sheet.header]
                sheet = replace(sheet, header=header)
            return sheet, spec, [cell for cell in listed if cell and cell.casefold() not in ids]
    return sheet, HourlyTable("own", "units", nan, -inf), others


def own_frames(tables: Mapping[str, DraftTable], ends: pd.Index) -> dict[str, pd.DataFrame]:
    return {name: coarsest(pd.DataFrame(table.columns, ends, dtype=float)) for name, table in tables.items()}
