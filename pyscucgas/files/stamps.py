"""Understands dates and times of day, as people, spreadsheets and system operators write them."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import lru_cache

_TIME = (
    r"(?P<hour>[0-9]{1,2})(?::(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2}(?:\.[0-9]+)?))?|(?= ?[ap]\.?m))"
    r" ?(?P<half>[ap])?(?:(?<=[ap])\.?m\.?)? ?(?P<utc>z|utc|gmt)? ?(?P<offset>[-+][0-9]{2}(?::?[0-9]{2})?)?"
)
_STAMP = re.compile(rf"(?:(?P<date>.*?[0-9]),?(?: +|t))?{_TIME}", re.IGNORECASE)
_COMPACT = re.compile(r"([0-9]{8})[T ]([0-9]{2})([0-9]{2})(?:00)?")
_SPAN_END = re.compile(r"(?<=:[0-9]{2})(?: [-–] .*|–.*)")
_PLAIN_NUMBER = re.compile(r"[0-9]+([.,][0-9]+)?")
_CLEAR_DATES = (
    *("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d.%m.%Y", "%d.%m.%y"),
    *("%d-%b-%Y", "%d-%b-%y", "%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y", "%b %d %Y"),
)
_DAY_FIRST = ("%d/%m/%Y", "%d/%m/%y", "%d-%m-%Y")
_MONTH_FIRST = ("%m/%d/%Y", "%m/%d/%y", "%m-%d-%Y")
_SPREADSHEET_DAY_0 = datetime(1899, 12, 30)
# Numbers that stand for dates from 1954 to 2119. No count of hours is as large.
_SPREADSHEET_DAYS, _UNIX_SECONDS = (20_000, 80_000), (1e8, 4.7e9)


@dataclass(frozen=True)
class Stamp:
    """A date, a time of day, or both."""

    days: tuple[date | None, date | None]  # read with the day first, and with the month first
    time: timedelta | None = None  # since midnight, up to 24:00
    offset: tzinfo | None = None

    @property
    def has_date(self) -> bool:
        return any(self.days)


class StampError(ValueError):
    """What is wrong with the dates, and the remedy, as a sentence that the caller may go on with."""


def parse_stamp(cell: str) -> Stamp | None:
    """None if the cell is neither a date nor a time. A span, such as "00:00 - 01:00", counts as its beginning."""
    if _PLAIN_NUMBER.fullmatch(cell):
        return _from_number(cell)
    text = _COMPACT.sub(r"\1 \2:\3", _SPAN_END.sub("", " ".join(cell.split())))
    if not (match := _STAMP.fullmatch(text)):
        return Stamp(days) if any(days := _days(text)) else None
    days = _days(match["date"]) if match["date"] else (None, None)
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    if (match["date"] and not any(days)) or minute > 59 or hour > (12 if match["half"] else 24):
        return None
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].lower() == "p")
    offset: tzinfo | None = UTC if match["utc"] else None
    if written := match["offset"]:
        size = timedelta(hours=int(written[1:3]), minutes=int(written[3:].lstrip(":") or 0))
        if size > timedelta(hours=14) or not match["date"]:
            return None
        offset = timezone(-size if written[0] == "-" else size)
    # Spreadsheets drift, as in 00:59:59.997.
    return Stamp(days, timedelta(hours=hour, minutes=minute + round(float(match["second"] or 0) / 60)), offset)


def date_order(stamps: Collection[Stamp], known_day: date | None = None) -> int:
    """Which of each stamp's `days` is meant: the only reading, the one without leaps, or the one with `known_day`."""
    readings = {order: [day for stamp in stamps if (day := stamp.days[order])] for order in (0, 1)}
    readings = {order: days for order, days in readings.items() if len(days) == len(stamps)}
    if not readings:
        raise StampError("some dates have the day first, and others the month. Write them all as 2026-01-15")
    if len(readings) == 1 or readings[0] == readings[1]:
        return next(iter(readings))
    for fitting in (
        [order for order, days in readings.items() if (max(days) - min(days)).days == len(set(days)) - 1],
        [order for order, days in readings.items() if known_day in days],
    ):
        if len(fitting) == 1:
            return fitting[0]
    one, other = next(pair for pair in zip(readings[0], readings[1], strict=True) if pair[0] != pair[1])
    raise StampError(
        f"the date is ambiguous: it is {one.day} {one:%B %Y} with the day first, and {other.day} {other:%B %Y} with "
        f"the month first. Write it as {one} or {other}"
    )


def _from_number(cell: str) -> Stamp | None:
    number = float(cell.replace(",", "."))
    if _SPREADSHEET_DAYS[0] <= number <= _SPREADSHEET_DAYS[1]:
        moment = _SPREADSHEET_DAY_0 + timedelta(minutes=round(number * 24 * 60))
    elif len(cell) == len("20260115") and any(days := _days(cell)):
        return Stamp(days)
    elif _UNIX_SECONDS[0] <= number <= _UNIX_SECONDS[1] and number % 60 == 0 and not any(_days(cell[:8])):
        moment = datetime.fromtimestamp(number, UTC)
    else:
        return None
    return Stamp((moment.date(), moment.date()), timedelta(hours=moment.hour, minutes=moment.minute), moment.tzinfo)


@lru_cache(maxsize=1024)
def _days(text: str) -> tuple[date | None, date | None]:
    if clear := _date(text, ("%Y%m%d",) if text.isdigit() and len(text) == len("20260115") else _CLEAR_DATES):
        return clear, clear
    return _date(text, _DAY_FIRST), _date(text, _MONTH_FIRST)


def _date(text: str, forms: tuple[str, ...]) -> date | None:
    for form in forms:
        with suppress(ValueError):
            if 1900 <= (day := datetime.strptime(text, form).date()).year < 2200:
                return day
    return None
