"""What a table's time columns say: the numbers of hours, or dates and times."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from itertools import accumulate, pairwise

from pyscucgas.case.hourly.headings import ROW_COUNTERS, marks_the_end
from pyscucgas.errors import InputError
from pyscucgas.files.problems import printable, quoted
from pyscucgas.files.sheets import UNNAMED, plain_name
from pyscucgas.files.stamps import Stamp, StampError, date_order, parse_stamp

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
# Operators mark the hour that repeats when the clocks go back: 02X, 2*, 3A and 3B.
_HOUR_NUMBER = re.compile(r"(?:he|hb|hour|hr|h|t)?[ _]?([0-9]{1,4})(?:[.,]0+| ?[xab*h])?", re.IGNORECASE)
_STEP_END = re.compile(r"[0-9]{1,4}[.,][0-9]+")


@dataclass(frozen=True)
class Times:
    """A table's time columns, as text."""

    label: str
    columns: Mapping[str, Sequence[str]]
    rows: Sequence[int]

    @property
    def counter(self) -> str:
        """The heading that is likeliest to count the hours."""
        names = {heading: plain_name(heading) for heading in self.columns}
        return min(names, key=lambda name: (names[name] != "hour", names[name] in ROW_COUNTERS, names[name] == "day"))

    def error(self, heading: str, position: int | None, text: str) -> InputError:
        row = "" if position is None else f", row {self.rows[position]}"
        return InputError(f"{self.label}{row}, {'column 1' if heading == UNNAMED else printable(heading)}: {text}")


@dataclass(frozen=True)
class Dated:
    """When each row begins, by the clock."""

    heading: str
    walls: list[datetime]
    midnights: list[datetime | None]  # where a day numbers its hours without a leap, they count from its midnight
    length: timedelta | None = None  # of a row, where the table gave its end


def hour_number(cell: str) -> str:
    """The bare number of "HE01" or "h 1". Any other cell stays as it is."""
    match = _HOUR_NUMBER.fullmatch(cell)
    return str(int(match[1])) if match else cell


def is_time_label(cell: str) -> bool:
    return bool(_HOUR_NUMBER.fullmatch(cell) or _STEP_END.fullmatch(cell) or parse_stamp(cell))


def read_dates(times: Times, start: datetime | None) -> Dated | None:
    """None if the table only counts its hours."""
    times = _with_joined_date(times)
    stamps = {heading: _stamps(times, heading) for heading, cells in times.columns.items() if _mostly_stamps(cells)}
    dated = sorted((heading for heading in stamps if stamps[heading][0].has_date), key=marks_the_end)
    if not dated:
        return _on_the_start_day(*next(iter(stamps.items())), start) if stamps and start else None
    heading = next((heading for heading in dated if any(stamp.time for stamp in stamps[heading])), dated[0])
    try:
        order = date_order(stamps[heading], start and start.date())
    except StampError as error:
        raise times.error(
            heading, 0, f"{error}{'' if start else ', or set start to the date that is meant'}."
        ) from error
    days = [datetime.combine(day, time()) for stamp in stamps[heading] if (day := stamp.days[order])]
    others = {name: cells for name, cells in times.columns.items() if name not in dated}
    others = {name: cells for name, cells in others.items() if plain_name(name) not in ROW_COUNTERS}
    if any(stamp.time for stamp in stamps[heading]) or not others:
        return _at_times(heading, days, stamps[heading])
    if clocks := sorted((name for name in others if name in stamps), key=marks_the_end):
        return _at_times(clocks[0], days, stamps[clocks[0]])
    return _at_hours(Times(times.label, others, times.rows), days)


def hours_of_the_day(times: Times) -> Sequence[str]:
    """The cells that count the hours, as bare numbers. Times of day without a date count from midnight."""
    heading = times.counter
    cells = times.columns[heading]
    if cells and all(re.search(r"[0-9][-/:][0-9]", cell) for cell in cells) and not _mostly_stamps(cells):
        raise times.error(heading, 0, f'{quoted(cells[0])} is not a date and time. Write it as in "2026-01-15 06:00".')
    if not _mostly_stamps(cells):
        return list(map(hour_number, cells))
    hours = [(stamp.time or timedelta()) / HOUR for stamp in _stamps(times, heading)]
    if hours != sorted(hours):
        text = 'the times pass midnight, and have no date. Add a column "date", or set start to the first of them.'
        raise times.error(heading, None, text)
    if not (hours[0] == 0 or (hours[0] <= 1 and (hours[-1] == 24 or marks_the_end(heading)))):
        raise times.error(heading, 0, f'{quoted(cells[0])} has no date. Add a column "date", or set start.')
    return [f"{hour:g}" for hour in hours]


def _mostly_stamps(cells: Sequence[str]) -> bool:
    sample = cells[:9]
    return sum(parse_stamp(cell) is not None for cell in sample) > len(sample) / 2


def _stamps(times: Times, heading: str) -> list[Stamp]:
    stamps: list[Stamp] = []
    for position, cell in enumerate(times.columns[heading]):
        stamp = parse_stamp(cell)
        if stamp is None or (stamps and stamp.has_date != stamps[0].has_date):
            raise times.error(heading, position, f"{quoted(cell)} is not a date and time. Write it as the others are.")
        if stamps and bool(stamp.offset) != bool(stamps[0].offset):
            text = f"only one of {quoted(cell)} and the first time has an offset from UTC. Give one to all or none."
            raise times.error(heading, position, text)
        stamps.append(stamp)
    return stamps


def _with_joined_date(times: Times) -> Times:
    headings = {plain_name(heading): heading for heading in times.columns}
    parts = [headings.get(name, "") for name in ("year", "month", "day")]
    if not all(parts):
        return times
    dates = ["-".join(cells) for cells in zip(*(times.columns[part] for part in parts), strict=True)]
    others = {heading: cells for heading, cells in times.columns.items() if heading not in parts}
    return Times(times.label, {parts[-1]: dates} | others, times.rows)


def _at_times(heading: str, days: Sequence[datetime], stamps: Sequence[Stamp]) -> Dated:
    """A time is the beginning of its row, unless the heading, or a day that runs to 24:00, says that it is the end."""
    since = [stamp.time or timedelta() for stamp in stamps]
    offset = UTC if re.search("utc|gmt", plain_name(heading)) else None
    walls = [
        (day + elapsed).replace(tzinfo=stamp.offset or offset)
        for day, elapsed, stamp in zip(days, since, stamps, strict=True)
    ]
    if marks_the_end(heading) or DAY in since:
        length = min([HOUR, *(later - earlier for earlier, later in pairwise(sorted(set(walls))))])
        return Dated(heading, [wall - length for wall in walls], [None] * len(walls), length)
    return Dated(heading, walls, [None] * len(walls))


def _on_the_start_day(heading: str, stamps: Sequence[Stamp], start: datetime) -> Dated:
    since = [stamp.time or timedelta() for stamp in stamps]
    passed = accumulate((later < earlier for earlier, later in pairwise(since)), initial=0)
    return _at_times(heading, [datetime.combine(start.date(), time()) + days * DAY for days in passed], stamps)


def _at_hours(times: Times, days: Sequence[datetime]) -> Dated:
    """The hours of a day count from 1, unless there is an hour 0 or the heading says that they are beginnings."""
    heading, numbers = times.counter, []
    for position, cell in enumerate(times.columns[heading]):
        match = _HOUR_NUMBER.fullmatch(cell)
        if not match or (int(match[1]) > 25 and len(set(days)) > 1):
            raise times.error(
                heading, position, f"{quoted(cell)} is not an hour of the day. Write 1 to 24, or 0 to 23."
            )
        numbers.append(int(match[1]))
    first = 0 if 0 in numbers or re.search("^hb$|begin|start", plain_name(heading)) else 1
    by_day: dict[datetime, list[int]] = {}
    for day, number in zip(days, numbers, strict=True):
        by_day.setdefault(day, []).append(number - first)
    counted = {day for day, hours in by_day.items() if sorted(hours) == list(range(len(hours)))}
    walls = [day + (number - first) * HOUR for day, number in zip(days, numbers, strict=True)]
    return Dated(heading, walls, [day if day in counted else None for day in days])
