"""A column or table of the user's own stays theirs when the format takes its name.

It is theirs if case.toml lists it under `own`, or if their models declare the name and nothing else in the case feeds
it. From then on it goes by "own." and its name, so that the format's column or table can stand beside it.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

from pyscucgas.case.hourly.headings import tells_the_time
from pyscucgas.case.intake.cells import CellError
from pyscucgas.case.intake.own_names import OWN, OwnNames, format_table
from pyscucgas.case.schema import HOURLY_TABLES, TABLES, Table
from pyscucgas.case.schema.released import FIRST, is_newer, newer_columns
from pyscucgas.case.settings import Settings
from pyscucgas.files.problems import Findings, quoted
from pyscucgas.files.sheets import Sheet, plain_name

_WARNING = "{} is taken as your own, since your models declare that name. To use the format's, rename yours."


def set_apart(
    settings: Settings, sheets: Mapping[str, Sheet | None], own: OwnNames, findings: Findings
) -> dict[str, Sheet | None]:
    """The same sheets, with the user's columns and tables under names that are not the format's."""
    listed = _listed(settings, findings)
    fed = _fed_names(settings, sheets)
    unfed = {} if own.trusted else {plain_name(name): name for name in own.declared or ()}
    unfed = {plain: name for plain, name in unfed.items() if plain not in fed}
    apart: dict[str, Sheet | None] = {}
    for name, sheet in sheets.items():
        if sheet is None or not format_table(name):
            apart[name] = sheet
        elif (spelling := listed.get((plain_name(name), ""))) and OWN + spelling not in sheets:
            apart[OWN + (own.spelling(name) or spelling)] = sheet
        elif (spelling := unfed.get(plain_name(name))) and is_newer(name) and _may_be_hourly(name, sheet):
            findings.warnings.add(sheet.label, _WARNING.format("this table"))
            apart[OWN + spelling] = sheet
        elif name in TABLES:
            theirs = {column for table, column in listed if table == plain_name(name)}
            declared = {plain_name(column) for column in own.columns_in(TABLES[name])} & unfed.keys()
            for heading in (heading for heading in sheet.header if plain_name(heading) in declared - theirs):
                findings.warnings.add(sheet.label, _WARNING.format(f"the column {quoted(heading)}"))
            apart[name] = _with_own_headings(TABLES[name], sheet, theirs | declared)
        else:
            apart[name] = sheet
    for name, sheet in apart.items():
        if sheet and name.startswith(OWN):
            try:
                own.resolve_apart(name.removeprefix(OWN))
            except CellError as error:
                findings.problems.add(sheet.label, str(error))
    return apart


def _listed(settings: Settings, findings: Findings) -> dict[tuple[str, str], str]:
    """Each entry of `own`, by the plain names of its table and its column."""
    listed = {}
    for entry in settings.own:
        title, _, column = entry.partition(".")
        table = format_table(title)
        if column and table not in TABLES:
            fault = "names no table that has columns of your own"
        elif table and not _may_be_own(table, column):
            fault = "has always been a name of the format"
        else:
            listed[plain_name(title), plain_name(column)] = entry
            continue
        findings.problems.add(settings.label, f"{quoted(entry)} {fault}. Correct it, or take it out.", column="own")
    return listed


def _may_be_own(table: str, column: str) -> bool:
    if not column:
        return is_newer(table, FIRST)
    fixed = set(TABLES[table].column_names) - set(newer_columns(TABLES[table], FIRST))
    return plain_name(column) not in map(plain_name, fixed)


def _fed_names(settings: Settings, sheets: Mapping[str, Sheet | None]) -> set[str]:
    """The plain names of the keys, tables and columns that can only be the user's."""
    names = [*settings.parameters, *(name for name in sheets if not format_table(name))]
    for name, sheet in sheets.items():
        if sheet and name in TABLES:
            ours = set(map(plain_name, TABLES[name].column_names))
            names += (heading for heading in sheet.header if plain_name(heading) not in ours)
    return {plain_name(name.removeprefix(OWN)) for name in names}


def _may_be_hourly(name: str, sheet: Sheet) -> bool:
    return name in HOURLY_TABLES or (tells_the_time(sheet.header) and TABLES[name].columns[0].name not in sheet.header)


def _with_own_headings(table: Table, sheet: Sheet, theirs: Collection[str]) -> Sheet:
    taken = {plain for plain in map(plain_name, table.column_names) if plain in theirs}
    taken -= {plain_name(heading.removeprefix(OWN)) for heading in sheet.header if heading.startswith(OWN)}
    return replace(sheet, header=[OWN * (plain_name(heading) in taken) + heading for heading in sheet.header])
