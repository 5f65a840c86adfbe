"""Which rows of a table are the hours of the case."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from pyscucgas.case.draft import DraftTable
from pyscucgas.case.hourly.clock_changes import moments_in, zone_of_offsets, zone_of_walls
from pyscucgas.case.hourly.labels import HOUR, Dated, Times, hours_of_the_day, read_dates
from pyscucgas.case.parsing import parse_column
from pyscucgas.case.schema import Column
from pyscucgas.case.settings import Settings
from pyscucgas.case.times import in_zone, time_text
from pyscucgas.files.problems import Findings

_HOUR = Column("hour", "integer", minimum=0)
_MOST_HOURS_LISTED = 8


@dataclass(frozen=True)
class Window:
    """For each hour of the case, its position in the table and, if the table has dates, when it begins."""

    positions: Sequence[int]
    clock: Sequence[datetime] = ()
    zone: str | None = None  # one that explains a change of the clocks within the window


def find_window(times: Times, decimal_mark: str, settings: Settings, findings: Findings) -> Window | None:
    """None if some hour has no row of its own. The cause is then reported or raised."""
    if dated := read_dates(times, settings.start):
        return _by_date(times, dated, settings) if settings.hours else None
    return _by_number(times, decimal_mark, settings, findings)


def _by_number(times: Times, decimal_mark: str, settings: Settings, findings: Findings) -> Window | None:
    table = DraftTable(times.label, findings, rows=times.rows)
    hours = parse_column(table, _HOUR, hours_of_the_day(times), decimal_mark)
    first = 0 if (hours == 0).any() else 1
    last = settings.hours + first - 1 if settings.hours else np.inf
    counting = ", since the table counts from 0" * (first == 0)
    remedy = f"Delete the row, or raise hours in {settings.label}."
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


def _listed(hours: Sequence[int]) -> str:
    if len(hours) > 2 and hours[-1] - hours[0] == len(hours) - 1:
        return f"hours {hours[0]} to {hours[-1]}"
    more = f" and {len(hours) - _MOST_HOURS_LISTED} more" if len(hours) > _MOST_HOURS_LISTED else ""
    return f"hour{'s' * (len(hours) > 1)} {', '.join(map(str, hours[:_MOST_HOURS_LISTED]))}{more}"


def _by_date(times: Times, dated: Dated, settings: Settings) -> Window:
    on_the_wall = settings.timezone is None and dated.walls[0].tzinfo is None
    zone = zone_of_walls(dated) if on_the_wall else settings.timezone
    moments = moments_in(dated, zone)
    positions = _positions(times, dated.heading, moments, _first(moments, settings, on_the_wall), settings)
    clock = [moments[position] for position in positions]
    if settings.timezone or len({moment.utcoffset() for moment in clock}) == 1:
        zone = None
    elif not on_the_wall:
        zone = zone_of_offsets(clock)
    return Window(positions, [moment.replace(tzinfo=None) for moment in clock] if on_the_wall else clock, zone)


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
    times: Times, heading: str, moments: Sequence[datetime], first: datetime, settings: Settings
) -> list[int]:
    earliest, latest, end = min(moments), max(moments), first + settings.hours * HOUR
    span = f"the table has {len(moments):,} hours, from {time_text(earliest)} to {time_text(latest + HOUR)}"
    inside: dict[datetime, int] = {}
    for position, moment in enumerate(moments):
        if not first <= moment < end:
            continue
        if (earlier := inside.setdefault(moment, position)) != position:
            text = f"the hour from {time_text(moment)} is in row {times.rows[earlier]} too. Give each hour one row."
            raise times.error(heading, position, text + _on_clock_changes(settings))
        if (moment - first) % HOUR:
            text = f"{time_text(moment)} is not a whole number of hours after the start, {time_text(first)}."
            raise times.error(heading, position, f"{text} Give one row for each hour, with the mean over that hour.")
    wanted = [first + hour * HOUR for hour in range(settings.hours)]
    missing = [moment for moment in wanted if moment not in inside]
    if gaps := [moment for moment in missing if earliest < moment < latest]:
        before = max((moment for moment in moments if moment < gaps[0]), default=first)
        more = f" and {len(gaps) - 1:,} more" * (len(gaps) > 1)
        text = f"there is a gap: no row for the hour from {time_text(before + (gaps[0] - before))}{more}. Fill it in."
        raise times.error(heading, None, text + _on_clock_changes(settings))
    if missing:
        text = f"{span}, but the case has {settings.hours:,} from {time_text(first)}. "
        text += f"Add the missing rows, or change start or hours in {settings.label}."
        if missing == [first] == [earliest - HOUR]:
            text += ' If the times are the ends of hours, call the column "hour ending".'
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
