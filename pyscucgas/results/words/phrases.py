"""Numbers and lists as they stand in a sentence."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from itertools import groupby

from pyscucgas.case import Case
from pyscucgas.case.times import clock_time


def name_hours(case: Case | None, hours: float | Iterable[float], most: int = 6) -> str:
    """Such as "hours 1–3, 7" or, if the case has a start, "hours 1–3, 7 (15 Jan 00:00–03:00, 06:00–07:00)".

    Shorter steps are named by their ends, as in the tables. Those past the first `most` ranges are
    only counted.
    """
    step_h = case.step_h if case else 1.0
    numbered = enumerate(sorted(hours) if isinstance(hours, Iterable) else [hours])
    runs = [[end for _, end in run] for _, run in groupby(numbered, key=lambda pair: round(pair[1] / step_h) - pair[0])]
    ranges = ", ".join("–".join(map(hour_text, dict.fromkeys([run[0], run[-1]]))) for run in runs[:most])
    if case and case.start:
        ranges += f" ({_clock_spans(case, [(run[0] - step_h, run[-1]) for run in runs[:most]])})"
    others = sum(map(len, runs[most:]))
    plural = "s" * (sum(map(len, runs)) > 1)
    noun = f"hour{plural}" if step_h == 1 else f"the step{plural} ending at hour{plural}"
    return f"{noun} {ranges}" + (f" and {others:,} more" if others else "")


def hour_text(elapsed_h: float) -> str:
    """Such as "3", "0.25" or "0.33"."""
    return f"{round(elapsed_h, 2):g}"


def name_horizon(case: Case) -> str:
    """Such as "24 hours" or "24 hours in steps of 15 minutes"."""
    return count(case.hours, "hour") + f" in steps of {case.step_minutes} minutes" * (case.step_minutes < 60)


def name_instant(case: Case, elapsed_h: float) -> str:
    """Such as "hour 6.5" or, if the case has a start, "hour 6.5 (15 Jan 06:30)"."""
    time = clock_time(case, elapsed_h)
    return f"hour {hour_text(elapsed_h)}" + (f" ({time.day} {time:%b %H:%M})" if time else "")


def _clock_spans(case: Case, spans: Sequence[tuple[float, float]]) -> str:
    """A date is given only where it changes. A span that ends at midnight ends at 24:00."""
    texts, day = [], None
    for span in spans:
        parts = []
        for is_end, time in enumerate(filter(None, (clock_time(case, elapsed) for elapsed in span))):
            at_midnight = is_end and (time.hour, time.minute) == (0, 0)
            date = time.date() - timedelta(days=at_midnight)
            parts.append(f"{date.day} {date:%b} " * (date != day) + ("24:00" if at_midnight else f"{time:%H:%M}"))
            day = date
        texts.append("–".join(parts))
    return ", ".join(texts)


def figure(value: float) -> str:
    """An amount with about three significant digits, and never an exponent."""
    size = abs(value)
    if size < 0.0005:
        return "0"
    return f"{value:,.{0 if size >= 100 else 1 if size >= 10 else 2 if size >= 1 else 3}f}"


def dollars(value: float) -> str:
    """Whole dollars, such as "$1,280,412"."""
    return f"{'-' * (round(value) < 0)}${abs(round(value)):,}"


def price(value: float) -> str:
    """Such as "$459" or "-$3.20"."""
    digits = f"{abs(value):,.2f}" if 0.995 <= abs(value) < 99.995 else figure(abs(value))
    return f"{'-' if value < 0 and digits != '0' else ''}${digits}"


def percent(share: float) -> str:
    """A gap or an error, such as "0.004%"."""
    return f"{round(share, 5) + 0.0:.3%}"  # adding 0.0 turns -0.0 into 0.0


def listing(items: Sequence[str], most: int = 5) -> str:
    """The first `most` items, and a count of the others."""
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def in_words(items: Sequence[str], conjunction: str = "and") -> str:
    """Such as "lines, pipes and wells"."""
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if len(items) > 1 else "".join(items)


def count(number: int, noun: str) -> str:
    """Such as "1 pipe" or "3 pipes"."""
    plural = f"{noun[:-1]}ies" if noun.endswith("y") else f"{noun}es" if noun.endswith("s") else f"{noun}s"
    return f"{number:,} {noun if number == 1 else plural}"
