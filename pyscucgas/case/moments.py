"""What `--at` may say: hours from the start, or a clock time."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, time, timedelta

from pyscucgas.case.times import clock_time, minutes_between, time_text
from pyscucgas.case.types import Case
from pyscucgas.errors import InputError
from pyscucgas.files.problems import quoted

Moment = float | str | datetime | time

_FORMS = 'Give the hours from the start, such as 7, or a time, such as 07:00 or "2026-01-14 07:00".'


def elapsed_hours(case: Case, at: Moment) -> float:
    """A time with no date is the first of its kind. A case with no start begins at midnight."""
    moment = _parsed(at)
    if isinstance(moment, time):
        elapsed = _until_time(case, moment)
    elif isinstance(moment, datetime):
        if case.start is None:
            raise InputError("--at: the case has no start, so a date means nothing. Give the hours from its start.")
        elapsed = minutes_between(case, replace(case, start=moment)) / 60
    else:
        elapsed = moment
    if not 0 <= elapsed < case.hours:
        ends = [time_text(end) for hours in (0, case.hours) if (end := clock_time(case, hours))]
        clock = f", or a time from {ends[0]} to before {ends[1]}" if ends else ""
        raise InputError(
            f"--at: {at} is outside the schedule. Give the hours from its start, 0 to below {case.hours}{clock}."
        )
    return elapsed


def _parsed(at: Moment) -> float | datetime | time:
    if isinstance(at, datetime | time):
        return at
    text = str(at).strip()
    with suppress(ValueError):
        return float(text)
    with suppress(ValueError):
        if re.fullmatch(r"\d?\d:\d\d(:\d\d)?", text):
            return time(*map(int, text.split(":")))  # type: ignore[arg-type]
        return datetime.fromisoformat(text)
    raise InputError(f"--at: {quoted(text)} is no time. {_FORMS}")


def _until_time(case: Case, wanted: time) -> float:
    if case.start is None:
        return wanted.hour + wanted.minute / 60 + wanted.second / 3600
    start = clock_time(case, 0) or case.start
    days = (start.date() + timedelta(days=later) for later in (0, 1))
    offset = None if case.timezone else start.tzinfo
    starts = (replace(case, start=datetime.combine(day, wanted, wanted.tzinfo or offset)) for day in days)
    return next((minutes / 60 for then in starts if (minutes := minutes_between(case, then)) >= 0), -1.0)
