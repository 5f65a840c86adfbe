"""The content of case.toml."""

import codecs
import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import Field, asdict, dataclass, field, fields, is_dataclass, replace
from datetime import datetime, time, timedelta
from functools import cache
from math import inf, nan
from numbers import Real
from pathlib import Path
from typing import Any, cast
from zoneinfo import available_timezones

from pyscucgas.case.intake.cells import CellError, number_text, parse_cell, parse_number
from pyscucgas.case.intake.own_names import OwnNames
from pyscucgas.case.schema import FORMAT, MAX_HOURS, Column
from pyscucgas.case.steps import STEP_CHOICES, STEP_MINUTES
from pyscucgas.case.times import time_text
from pyscucgas.case.types import Case, GasSettings, Penalties, PowerSettings, Risk
from pyscucgas.errors import InputError
from pyscucgas.files.problems import Findings, did_you_mean, quoted
from pyscucgas.files.sheets import plain_name
from pyscucgas.files.stamps import StampError, date_order, parse_stamp
from pyscucgas.files.text import check_size, read_text

SECTIONS: dict[str, type[Any]] = {"power": PowerSettings, "gas": GasSettings, "penalties": Penalties, "risk": Risk}
_TOP_KEYS = (
    Column("format", "integer", minimum=1).means("Version of the case format"),
    Column("name", "text", "").means("Name of the case; if absent, that of its folder"),
    Column("description", "text", "").means("Free text"),
    Column("hours", "integer", minimum=1, maximum=MAX_HOURS).means("Length of the horizon", "h"),
    Column("step_minutes", "integer", 60).means(f"Length of a step of dispatch and gas flow: {STEP_CHOICES}", "min"),
    Column("start", "text", "").means("Date and time at which hour 1 begins; if absent, the tables' first, if any"),
    Column("timezone", "text", "").means("IANA time zone whose clock changes the times follow"),
    Column("encoding", "text", "").means("Code page of the CSV files that are not Unicode"),
    Column("own", "text", "").means("Your own columns and tables, such as units.co2 and bid, with commas between them"),
)
_MAY_BE_ZERO = {"min_final_linepack_ksm3", "day_start_hour", *(key.name for key in (*fields(Penalties), *fields(Risk)))}
_MAXIMA = {"alpha": 0.999999, "omega": 1.0}


def _declared(key: Field[Any]) -> Column:
    default = nan if key.default is None else key.default
    column = Column(key.name, default=cast(float, default), minimum=0, positive=key.name not in _MAY_BE_ZERO)
    return replace(column, maximum=_MAXIMA.get(key.name, inf)).means(
        key.metadata["meaning"], "per unit" * (key.name in _MAXIMA)
    )


# Each key with its default, meaning and unit, by section. "" is the top of the file.
KEYS = {"": _TOP_KEYS} | {section: tuple(map(_declared, fields(kind))) for section, kind in SECTIONS.items()}
SECTION_OF_KEY = {key.name: section for section, keys in KEYS.items() for key in keys}
_COLUMNS = {key.name: key for keys in KEYS.values() for key in keys}
_zones = cache(available_timezones)


@dataclass(frozen=True)
class Settings:
    """Checked settings. A key that is wrong has its default, and `hours` is then 0."""

    label: str = "case.toml"
    name: str = ""
    description: str = ""
    hours: int = 0
    step_minutes: int = 60
    start: datetime | None = None
    timezone: str | None = None
    encoding: str | None = None
    own: tuple[str, ...] = ()
    power: PowerSettings = field(default_factory=PowerSettings)
    gas: GasSettings = field(default_factory=GasSettings)
    penalties: Penalties = field(default_factory=Penalties)
    risk: Risk = field(default_factory=Risk)
    parameters: Mapping[str, float | str] = field(default_factory=dict)

    @property
    def steps_per_hour(self) -> int:
        return 60 // self.step_minutes


def read_toml(path: Path, findings: Findings) -> dict[str, Any]:
    check_size(path)
    text = read_text(path, findings).replace("\xa0", " ")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        shown = f" in {quoted(text.split(chr(10))[int(line[1]) - 1])}" if line else ""
        raise InputError(
            f"{path.name}: is not valid TOML: {error}{shown}. "
            'Write one key = value on each line, with text in "quotes" and a point for decimals.'
        ) from error


def parse_settings(content: Mapping[str, object], label: str, own: OwnNames, findings: Findings) -> Settings:
    """Check every key. A newer format stops everything, since its tables may mean something else."""
    values: dict[str, dict[str, Any]] = {section: {} for section in ("", *SECTIONS, "parameters")}
    given = set()
    for section, key, value in _entries(content):
        with _reporting(findings, label, f"[{section}] {key}" if section else key):
            name = own.resolve(key, (), indexed=False) if section == "parameters" else _known_key(section, key)
            if (section, name) in given:
                raise CellError("twice", "is given twice. Delete one.")
            if value is not None:
                given.add((section, name))
                values[section][name] = _parameter(value) if section == "parameters" else parse_setting(name, value)
    top = values[""]
    if (version := top.pop("format", FORMAT)) > FORMAT:
        raise InputError(
            f"{label}, format: the case has format {version}, and this release reads format {FORMAT}. "
            "Upgrade pyscucgas."
        )
    for key, example in (("format", FORMAT), ("hours", 24)):
        if ("", key) not in given:
            findings.problems.add(label, f"is missing. Add {key} = {example} at the top.", column=key)
    sections = {section: kind(**values[section]) for section, kind in SECTIONS.items()}
    return Settings(label, **top, **sections, parameters=values["parameters"])


def settings_of(case: Case) -> dict[str, Any]:
    """What case.toml holds for this case."""
    start = time_text(case.start) if isinstance(case.start, datetime) else case.start
    top = {"format": FORMAT, "name": case.name, "description": case.description, "hours": case.hours}
    sections = {section: _as_mapping(getattr(case, section)) for section in (*SECTIONS, "parameters")}
    if case.risk == Risk() and not len(case.scenarios):
        del sections["risk"]
    step_minutes = None if str(case.step_minutes) == "60" else case.step_minutes
    content = top | {"step_minutes": step_minutes, "start": start, "timezone": case.timezone} | sections
    return {key: value for key, value in content.items() if value is not None and value != {}}


def _as_mapping(section: object) -> object:
    """A program may give a section as its dataclass, or as a dict."""
    if is_dataclass(section) and not isinstance(section, type):
        return {key: value for key, value in asdict(section).items() if value is not None}
    return dict(section) if isinstance(section, Mapping) else section


def toml_text(content: Mapping[str, object]) -> str:
    lines = []
    for key, value in content.items():
        if isinstance(value, Mapping):
            lines.append(f"\n[{key}]\n{toml_text(value)}")
        else:
            name = key if re.fullmatch(r"[A-Za-z0-9_]+", key) else _toml_value(key)
            lines.append(f"{name} = {_toml_value(value)}\n")
    return "".join(lines)


def _toml_value(value: Any) -> str:
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f").replace("\xa0", r"\u00a0")
    return number_text(value)


@contextmanager
def _reporting(findings: Findings, label: str, key: str) -> Iterator[None]:
    try:
        yield
    except CellError as error:
        findings.problems.add(label, str(error), column=key, kind=error.kind)


def _entries(content: Mapping[str, object]) -> Iterator[tuple[str, str, object]]:
    for key, value in content.items():
        section, value = plain_name(key), _as_mapping(value)
        if section in (*SECTIONS, "parameters") and isinstance(value, Mapping):
            yield from ((section, name, item) for name, item in value.items())
        else:
            yield "", key, value


def _known_key(section: str, key: str) -> str:
    for name, home in SECTION_OF_KEY.items():
        if plain_name(name) == plain_name(key):
            if home == section:
                return name
            place = f"under [{home}]" if home else "at the top, above every section"
            raise CellError("misplaced", f"{quoted(key)} is in the wrong place. Put it {place}.")
    sections = () if section else (*SECTIONS, "parameters")
    if plain_name(key) in sections:
        raise CellError("section", f"is a section, not a key. Write [{key}] on a line of its own, above its keys.")
    remedy = did_you_mean(key, [*SECTION_OF_KEY, *sections], "Delete it, or put a key of your own under [parameters].")
    raise CellError("unknown", f"{quoted(key)} is not a known key or section. {remedy}")


def _text(value: object) -> str:
    if isinstance(value, Mapping | list):
        raise CellError("nested", "holds a list or a table. Write a single value.")
    if isinstance(value, float):
        return number_text(value)
    return str(value).lower() if isinstance(value, bool) else str(value)


def parse_setting(key: str, value: object) -> object:
    if key == "own":
        names = map(_text, value) if isinstance(value, list | tuple) else _text(value).split(",")
        return tuple(filter(None, map(str.strip, names)))
    text = _text(value)
    if key in ("name", "description"):
        return text
    if key == "start":
        return _start(text.strip())
    if key == "timezone":
        return _timezone(text.strip())
    if key == "encoding":
        try:
            b"a".decode(text, errors="replace")
        except (LookupError, ValueError) as error:
            raise CellError("encoding", f'{quoted(text)} is not an encoding. Write one such as "cp1250".') from error
        return codecs.lookup(text).name
    if not text.strip():
        raise CellError("blank", "is blank. Write a number.")
    number = float(parse_cell(text.strip(), _COLUMNS[key], "."))
    if key == "step_minutes" and number not in STEP_MINUTES:
        raise CellError("step", f"{number:g} minutes is not a length that a step can have. Give {STEP_CHOICES}.")
    return int(number) if _COLUMNS[key].kind == "integer" else number


def _start(text: str) -> datetime:
    stamp = parse_stamp(text)
    try:
        day = stamp and stamp.has_date and stamp.days[date_order([stamp])]
    except StampError as error:
        raise CellError("start", f"{error}.") from error
    if not (stamp and day):
        raise CellError("start", f'{quoted(text)} is not a date and time. Write one such as "2026-01-15 06:00".')
    return datetime.combine(day, time(), stamp.offset) + (stamp.time or timedelta())


def _timezone(text: str) -> str:
    if text not in _zones():
        remedy = did_you_mean(text, sorted(_zones()), 'Write one such as "Europe/Madrid", "America/Chicago" or "UTC".')
        raise CellError("timezone", f"{quoted(text)} is not a time zone. {remedy}")
    return text


def _parameter(value: object) -> float | str:
    if isinstance(value, bool):
        return float(value)
    return parse_number(_text(value), ".") if isinstance(value, Real) else _text(value)
