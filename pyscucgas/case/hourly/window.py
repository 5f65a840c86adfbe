"""Which rows of a table are the hours of the case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise
from math import gcd
from statistics import mode

import numpy as np
from numpy.typing import NDArray

from pyscucgas.case.hourly.clock_changes import moments_in, zone_of_offsets, zone_of_walls
from pyscucgas.case.hourly.labels import HOUR, Dated, Times, hours_of_the_day, read_dates
from pyscucgas.case.intake.draft import DraftTable
from pyscucgas.case.intake.parsing import parse_column
from pyscucgas.case.schema import Column
from pyscucgas.case.settings import Settings
from pyscucgas.case.steps import STEP_MINUTES, in_minutes
from pyscucgas.case.times import in_zone, time_text
from pyscucgas.files.problems import Findings

_HOUR = Column("hour", "integer", minimum=0)
_TIME = Column("hour", minimum=0)
_MINUTE = timedelta(minutes=1)
_MOST_HOURS_LISTED = 8


@dataclass(frozen=True)
class Window:
    """The positions of the table's rows that cover the case and, if it has dates, when each hour begins."""

    positions: Sequence[int]
    clock: Sequence[datetime] = ()
    zone: str | None = None  # one that explains a change of the clocks within the window
    rows_per_hour: int = 1


class TooManyHoursError(Exception):
    """A table numbers more hours than the case has, and numbers cannot tell which of them are meant."""

    def __init__(self, hours: int) -> None:
        self.hours = hours


def find_window(times: Times, decimal_mark: str, settings: Settings, findings: Findings) -> Window | None:
    """None if some hour has no row of its own. The cause is then reported or raised."""
    if dated := read_dates(times, settings.start):
        return _by_date(times, dated, settings) if settings.hours else None
    return _by_number(times, decimal_mark, settings, findings)


def _by_number(times: Times, decimal_mark: str, settings: Settings, findings: Findings) -> Window | None:
    table = DraftTable(times.label, findings, rows=times.rows)
    cells = hours_of_the_day(times)
    ends = parse_column(replace(table, findings=Findings(), faulty=set()), _TIME, cells, decimal_mark)
    # One stray fraction among whole hours is a slip, and no sign of shorter rows.
    if len(ends) > max(settings.hours, 1) and np.mean(np.nan_to_num(ends) % 1 > 0) >= 1 / 3:
        minutes = in_minutes(parse_column(table, _TIME, cells, decimal_mark))
        return None if table.faulty or not settings.hours else _by_fraction(times, minutes, settings)
    hours = parse_column(table, _HOUR, cells, decimal_mark)
    first = 0 if (hours == 0).any() else 1
    last = settings.hours + first - 1 if settings.hours else np.inf
    counting = ", since the table counts from 0" * (first == 0)
    remedy = f"Delete the row, or raise hours in {settings.label}."
    # Without a start, one row too many is likelier a slip than a longer series.
    is_longer = len(hours) > settings.hours + (settings.start is None) and settings.hours
    if is_longer and np.array_equal(np.sort(hours), np.arange(len(hours)) + first):
        raise TooManyHoursError(len(hours))
    table.refuse(hours > last, "hour", f"{{hour}} is past the last hour, {last}{counting}. {remedy}", hour=hours)
    _, earliest, inverse = np.unique(hours, return_index=True, return_inverse=True, equal_nan=False)
    repeated, earlier = earliest[inverse] != np.arange(len(hours)), np.asarray(table.rows)[earliest[inverse]]
    table.refuse(
        repeated, "hour", "{hour} is in row {earlier} too. Give each hour one row.", hour=hours, earlier=earlier
    )
    missing = np.setdiff1d(np.arange(settings.hours) + first, hours).tolist()
    if len(missing) > np.isnan(hours).sum():
        remedy = f"Give one row for each hour from {first} to {last}, or change hours in {settings.label}."
        findings.problems.add(table.label, f"no row for {_listed(missing)}. {remedy}", column="hour")
    return None if missing or len(hours) != settings.hours else Window(np.argsort(hours).tolist())


def too_many_hours(hours: Mapping[str, int], settings: Settings) -> str:
    """What to say, once, of the tables that raised TooManyHoursError."""
    (_, count), *others = hours.items()
    text = f"the table numbers {count:,} hours, and the case has {settings.hours:,}."
    if others:
        text += f" There are too many in {', '.join(label for label, _ in others)} as well."
    text += (
        ' Hour 1 always begins at start. To pick a window, add a column "date" or give time stamps, and set start and '
        f"hours in {settings.label}. Or raise hours, or keep only the window's rows and number them from 1."
    )
    if count in (settings.hours * 60 // minutes for minutes in STEP_MINUTES[1:]):
        text += f" If the rows are shorter steps, give their ends in hours: {settings.hours / count:.3g}, ..."
    return text


def _by_fraction(times: Times, minutes: NDArray[np.float64], settings: Settings) -> Window:
    """Rows that are shorter than an hour, by their ends in hours, or by their beginnings if there is a 0."""
    heading, length = times.counter, _usual_length(np.diff(np.unique(minutes)).tolist())
    _check_length(times, heading, length, settings)
    wanted = (np.arange(settings.hours * 60 // length) + (minutes.min() > 0)) * length
    remedy = f"Give one row for each {length} minutes, from {wanted[0] / 60:.4g} to {wanted[-1] / 60:.4g}."
    found: dict[float, int] = {}
    for position, time in enumerate(minutes.tolist()):
        if time % length or time > wanted[-1]:
            raise times.error(heading, position, f"{time / 60:.4g} is no step of the case. {remedy}")
        if (earlier := found.setdefault(time, position)) != position:
            raise times.error(heading, position, f"{time / 60:.4g} is in row {times.rows[earlier]} too. {remedy}")
    if missing := np.setdiff1d(wanted, minutes).tolist():
        more = f" and {len(missing) - 1:,} more" * (len(missing) > 1)
        raise times.error(heading, None, f"no row for {missing[0] / 60:.4g}{more}. {remedy}")
    return Window(np.argsort(minutes).tolist(), rows_per_hour=60 // length)


def _usual_length(gaps: Sequence[float]) -> int:
    """Of a table's rows, in minutes. It is an hour, unless most of them have a length that a step can have."""
    usual = mode(sorted(gaps)) if gaps else 60
    return int(usual) if usual in STEP_MINUTES else 60


def _check_length(times: Times, heading: str, minutes: int, settings: Settings) -> None:
    if minutes % settings.step_minutes:
        text = (
            f"the rows last {minutes} minutes, and the case's steps {settings.step_minutes}. Set step_minutes = "
            f"{gcd(minutes, settings.step_minutes)} in {settings.label}, or give each step one row, with its mean."
        )
        raise times.error(heading, None, text)


def _listed(hours: Sequence[int]) -> str:
    if len(hours) > 2 and hours[-1] - hours[0] == len(hours) - 1:
        return f"hours {hours[0]} to {hours[-1]}"
    more = f" and {len(hours) - _MOST_HOURS_LISTED} more" if len(hours) > _MOST_HOURS_LISTED else ""
    return f"hour{'s' * (len(hours) > 1)} {', '.join(map(str, hours[:_MOST_HOURS_LISTED]))}{more}"


def _by_date(times: Times, dated: Dated, settings: Settings) -> Window:
    on_the_wall = settings.timezone is None and dated.walls[0].tzinfo is None
    zone = zone_of_walls(dated) if on_the_wall else settings.timezone
    moments = moments_in(dated, zone)
    minutes = _usual_length([(later - earlier) / _MINUTE for earlier, later in pairwise(sorted(set(moments)))])
    _check_length(times, dated.heading, minutes, settings)
    positions = _positions(times, dated.heading, moments, _first(moments, settings, on_the_wall), minutes, settings)
    clock = [moments[position] for position in positions[:: 60 // minutes]]
    if settings.timezone or len({moment.utcoffset() for moment in clock}) == 1:
        zone = None
    elif not on_the_wall:
        zone = zone_of_offsets(clock)
    clock = [moment.replace(tzinfo=None) for moment in clock] if on_the_wall else clock
    return Window(positions, clock, zone, 60 // minutes)


def _first(moments: Sequence[datetime], settings: Settings, on_the_wall: bool) -> datetime:
    """Where only one of the start and the table has offsets, the two are read on the same clock."""
    start = settings.start
    if start is None:
        return min(moments)
    if settings.timezone:
        return in_zone(start, settings.timezone)
    if start.tzinfo and not on_the_wall:
        return start
    wall = start.replace(tzinfo=None)
    return wall.replace(tzinfo=min(moments, key=lambda moment: abs(moment.replace(tzinfo=None) - wall)).tzinfo)


def _positions(
    times: Times, heading: str, moments: Sequence[datetime], first: datetime, minutes: int, settings: Settings
) -> list[int]:
    earliest, latest, end = min(moments), max(moments), first + settings.hours * HOUR
    length, row = minutes * _MINUTE, "hour" if minutes == 60 else "step"
    span = f"the table has {len(moments):,} {row}s, from {time_text(earliest)} to {time_text(latest + length)}"
    inside: dict[datetime, int] = {}
    for position, moment in enumerate(moments):
        if not first <= moment < end:
            continue
        if (earlier := inside.setdefault(moment, position)) != position:
            text = f"the {row} from {time_text(moment)} is in row {times.rows[earlier]} too. Give each {row} one row."
            raise times.error(heading, position, text + _on_clock_changes(settings))
        if (moment - first) % length:
            text = f"{time_text(moment)} is not a whole number of {row}s after the start, {time_text(first)}."
            raise times.error(heading, position, f"{text} Give one row for each {row}, with the mean over that {row}.")
    wanted = [first + number * length for number in range(settings.hours * 60 // minutes)]
    missing = [moment for moment in wanted if moment not in inside]
    if gaps := [moment for moment in missing if earliest < moment < latest]:
        before = max((moment for moment in moments if moment < gaps[0]), default=first)
        more = f" and {len(gaps) - 1:,} more" * (len(gaps) > 1)
        text = f"there is a gap: no row for the {row} from {time_text(before + (gaps[0] - before))}{more}. Fill it in."
        raise times.error(heading, None, text + _on_clock_changes(settings))
    if missing:
        text = f"{span}, but the case has {len(wanted):,} from {time_text(first)}. "
        text += f"Add the missing rows, or change start or hours in {settings.label}."
        if missing == [first] == [earliest - length]:
            text += f' If the times are the ends of {row}s, call the column "hour ending".'
        raise times.error(heading, None, text)
    if settings.start is None and latest >= end:
        raise times.error(
            heading,
            None,
            f"{span}, which is more than the case's {settings.hours} hours. Pick them in {settings.label} with "
            f'start = "{time_text(first)}", or raise hours.',
        )
    return [inside[moment] for moment in wanted]


def _on_clock_changes(settings: Settings) -> str:
    if settings.timezone:
        return f" If the times do not follow the clocks of {settings.timezone}, change timezone."
    return f' If the clocks change then, set timezone in {settings.label}, as in timezone = "Europe/Madrid".'
