"""What the headings of an hourly table stand for: a time, an element or a unit."""

import re
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import product

from pyscucgas.case.intake.cells import CellError
from pyscucgas.case.schema import HOURLY_TABLES, RESERVE, TABLES, HourlyTable
from pyscucgas.case.schema.released import FIRST, is_newer
from pyscucgas.files.problems import matching_id, quoted
from pyscucgas.files.sheets import UNNAMED, plain_name

ROW_COUNTERS = (plain_name(UNNAMED), "index")  # as pandas writes them
_TIME_WORDS = ("hour", "time", "timestamp", "datetime", "date", "day", "period", "interval")
_BEFORE = ("", "utc", "local", "start", "end", "delivery", "operating")
_AFTER = ("", "utc", "gmt", "local", "start", "starting", "beginning", "end", "ending", "beginningutc", "endingutc")
TIME_NAMES = dict.fromkeys(
    [
        *(f"{before}{word}{after}" for before, word, after in product(_BEFORE, _TIME_WORDS, _AFTER)),
        *("hours", "hourofday", "hourh", "hr", "h", "he", "hb", "t", "step", "timestep", "snapshot", "snapshots"),
        *("year", "month", "datum", "stunde", "zeit", "uhrzeit", "heure", "hora", "fecha"),
        *ROW_COUNTERS,
    ]
)

_BRACKETED = re.compile(r"(.*?) *[(\[]([^()\[\]]+)[)\]]")
_MONEY = ("", "$", "usd", "€", "eur", "£", "gbp")
# For each unit of the format, the factor from each unit that converts to it exactly. All are spelt as by `_unit_key`.
_FACTORS = {
    "MW": {"mw": 1.0, "mwh": 1.0, "mwhh": 1.0, "kw": 1e-3, "kwh": 1e-3, "gw": 1e3, "gwh": 1e3},
    "kSm³/h": {"ksm3h": 1.0, "ksm3perh": 1.0, "ksm3": 1.0, "1000sm3h": 1.0, "sm3h": 1e-3, "sm3perh": 1e-3},
    "$/MWh": {f"{money}{per}mwh": 1.0 for money, per in product(_MONEY, ("", "per")) if money or per},
    "$/kSm³": {f"{money}{per}ksm3": 1.0 for money, per in product(_MONEY, ("", "per")) if money or per},
}
_OTHER_UNITS = (
    *("pu", "%", "w", "mvar", "mva", "gj", "mmbtu", "dth", "mmscfd", "mmcfd", "mcm"),
    *("kgs", "kgh", "m3", "m3s", "m3h", "m3d", "nm3h", "sm3d", "ksm3d", "msm3d", "permmbtu"),
)
_UNITS = {*_OTHER_UNITS, *(unit for factors in _FACTORS.values() for unit in factors)}


def has_hours(table: str) -> bool:
    return table not in TABLES or table == RESERVE.name


def tells_the_time(header: Iterable[str]) -> bool:
    return any(plain_name(text) in TIME_NAMES.keys() - ROW_COUNTERS for text in header)


def known_columns(table: str) -> list[str]:
    """The headings by which a table's header is told from a title above it."""
    if table in HOURLY_TABLES:
        return [*TIME_NAMES, *id_names(HOURLY_TABLES[table])]
    if table not in TABLES:  # the user's own
        return [*TIME_NAMES, *(plain_name(spec.columns[0].name) for spec in TABLES.values())]
    # A file with the name of a newer table may be an hourly one of the user's own.
    return [*TABLES[table].column_names, *(TIME_NAMES if has_hours(table) or is_newer(table, FIRST) else ())]


def id_names(spec: HourlyTable) -> list[str]:
    """The plain headings of a column of ids."""
    noun = plain_name(TABLES[spec.owner].columns[0].name)
    others = {"unit": ["generator"], "node": ["gasnode"], "bus": ["node"]}.get(noun, [])
    return [noun, f"{noun}id", f"{noun}name", plain_name(spec.owner), *others, "id", "name", "element", "variable"]


def marks_the_end(heading: str) -> bool:
    """Whether the times under this heading are those at which the hours end."""
    return bool(re.search(r"^he$|^end|ending|end(utc|gmt|local)?$", plain_name(heading)))


def is_unit(text: str) -> bool:
    return _unit_key(text) in _UNITS


def unit_factor(heading: str, unit: str) -> float:
    """What turns a column of values into `unit`, going by the unit that ends its heading, if one does."""
    written = next((written for _, written in _splits(f" {heading}")), None)
    return 1.0 if written is None else _factor(written, heading, unit)


def _unit_key(text: str) -> str:
    return plain_name(text).replace("/", "")


def _splits(heading: str) -> Iterator[tuple[str, str]]:
    """The ways to read a heading as a name and a unit, the longest unit first. Whatever is in brackets is a unit."""
    if bracketed := _BRACKETED.fullmatch(heading):
        yield bracketed[1], bracketed[2]
    for gap in list(re.finditer(r"[ _]", heading))[-3:]:
        if is_unit(heading[gap.end() :]):
            yield heading[: gap.start()], heading[gap.end() :]


def _factor(written: str, heading: str, unit: str) -> float:
    factor = _FACTORS[unit].get(_unit_key(written))
    if factor is None:
        raise CellError("unit", f"{quoted(heading)} is in {quoted(written)}, and this table is in {unit}. Convert it.")
    return factor


class Elements:
    """Finds the element that a heading names. Letter case is free wherever it tells no two ids apart."""

    def __init__(self, spec: HourlyTable, ids: Collection[str]) -> None:
        self._spec, self._ids = spec, dict.fromkeys(ids)

    def __contains__(self, heading: object) -> bool:
        return bool(self.id_of(str(heading)))

    def find(self, heading: str) -> tuple[str, float]:
        """The id, or "", and the factor of the unit that follows it."""
        if element := self.id_of(heading):
            return element, 1.0
        for name, written in _splits(heading):
            if element := self.id_of(name):
                return element, _factor(written, heading, self._spec.unit)
        return "", 1.0

    def id_of(self, heading: str) -> str:
        """The id, or "", where no unit may follow it."""
        name = matching_id(heading, self._ids)
        if name in self._ids:
            return name
        noun = TABLES[self._spec.owner].columns[0].name
        return self._folded.get(name.casefold()) or self._folded.get(name.casefold().removeprefix(f"{noun} "), "")

    @cached_property
    def _folded(self) -> dict[str, str]:
        folded: dict[str, str] = {}
        for name in self._ids:
            folded[name.casefold()] = "" if name.casefold() in folded else name
        return folded
