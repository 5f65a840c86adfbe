"""The clock times of a case that has a `start`."""

from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

from pyscucgas.case.types import Case


def clock_time(case: Case, elapsed_h: float) -> datetime | None:
    """What the clock shows that long after the start: hour 1 runs from 0 to 1. It has an offset if `start` has one."""
    start = case.start
    if start is None:
        return None
    elapsed = timedelta(minutes=round(elapsed_h * 60))
    if case.timezone is None:
        return start + elapsed
    moment = in_zone(in_zone(start, case.timezone) + elapsed, case.timezone)
    return moment if start.tzinfo else moment.replace(tzinfo=None)


def minutes_between(first: Case, second: Case) -> float:
    """From the start of one case to that of another. A zone or an offset counts only if both have one."""
    then, now = (
        in_zone(case.start, case.timezone) if case.start and case.timezone else case.start for case in (first, second)
    )
    if then is None or now is None:
        raise ValueError("both cases need a start")
    if (now.tzinfo is None) != (then.tzinfo is None):
        now, then = now.replace(tzinfo=None), then.replace(tzinfo=None)
    return (now - then) / timedelta(minutes=1)


def in_zone(moment: datetime, zone: str) -> datetime:
    """The moment with the offset that the zone then has. Unlike a zone, an offset lets times be added and compared."""
    rules = ZoneInfo(zone)
    local = (moment if moment.tzinfo else moment.replace(tzinfo=rules)).astimezone(UTC).astimezone(rules)
    return local.replace(tzinfo=timezone(local.utcoffset() or timedelta()), fold=0)


def time_text(moment: datetime) -> str:
    """Such as "2026-01-15 06:00" or "2026-01-15 06:00+01:00"."""
    return moment.isoformat(" ", "minutes")
