"""The checks of a case speak of its files, which the user of a failed import has never seen. This rewords them."""

import re

import pandas as pd

from pyscucgas.case.schema import HOURLY_TABLES, TABLES
from pyscucgas.case.stored.reading import SETTINGS_FILE
from pyscucgas.files.problems import printable

_OUR_FILE = rf"(?P<table>{'|'.join([*TABLES, *HOURLY_TABLES])})\.csv|{re.escape(SETTINGS_FILE)}"
_PROBLEM = re.compile(rf"(?:{_OUR_FILE})(?:, row (?P<row>\d+))?(?P<rest>[,:] .*)", re.DOTALL)
_QUOTED = r'"[^"]*"'
_FIRST_SENTENCE = re.compile(rf'(?:{_QUOTED}|[^"])*?\.(?= |$)')
_SUGGESTION = re.compile(rf"Did you mean {_QUOTED}\?")


def in_source_terms(problem: str, tables: dict[str, pd.DataFrame], steps_per_hour: int, files: str) -> str:
    """The problem under the place that its row came from, or else under the names of the `files`."""
    if not (found := _PROBLEM.fullmatch(problem)):
        return _without_our_files(problem)
    table, rest = found["table"] or "", found["rest"]
    position = int(found["row"] or 0) - 2  # the first row is the header
    hour = f" in hour {position // steps_per_hour + 1}" * (position >= 0)
    if table in HOURLY_TABLES and (owner := _owner(tables.get(HOURLY_TABLES[table].owner), table, rest)):
        place, text = owner
        return f"{place} (imported as {table}{hour}): {_for_the_source(text)}"
    column, _, text = rest.removeprefix(", ").partition(": ")
    if table in tables and 0 <= position < len(tables[table]):
        place = tables[table]["place"].iloc[position]
        return f"{place} (imported as {column or table}): {_for_the_source(text)}"
    reworded = _for_the_source if hour else _without_our_files
    return f"{files} (imported as {column or table or 'settings'}{hour}): {reworded(text)}"


def _owner(elements: pd.DataFrame | None, hourly: str, rest: str) -> tuple[str, str] | None:
    """The place of the element whose column of an hourly table is at fault, and the fault. An id may hold a colon."""
    if elements is None:
        return None
    ids = elements[TABLES[HOURLY_TABLES[hourly].owner].columns[0].name]
    for name, place in zip(ids, elements["place"], strict=True):
        if rest.startswith(heading := f", {printable(str(name))}: "):
            return place, rest.removeprefix(heading)
    return None


def _for_the_source(text: str) -> str:
    """The fault without its remedy, which tells how to edit a case."""
    fault, suggestion = _FIRST_SENTENCE.match(text), _SUGGESTION.search(text)
    remedy = suggestion[0] if suggestion else "Correct it there, and import again."
    return f"{_without_our_files(fault[0] if fault else text)} {remedy}"


def _without_our_files(text: str) -> str:
    def reworded(found: re.Match[str]) -> str:
        if found[0].startswith('"'):
            return found[0]
        if found[0].startswith("row "):
            return "another place"
        return f"the imported {(found['table'] or 'settings').replace('_', ' ')}"

    return re.sub(rf"{_QUOTED}|\brow \d+|{_OUR_FILE}", reworded, text)
