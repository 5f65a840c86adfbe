"""Numbers and lists as they stand in a sentence."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from itertools import groupby

from pyscucgas.case import Case
from pyscucgas.case.times import clock_time


def name_hours(case: Case | None, hours: int | Iterable[int], most: int = 6) -> str:
    """Such as "hours 1–3, 7" or, if the case has a start, "hours 1–3, 7 (15 Jan 00:00–03:00, 06:00–07:00)".

    The hours past the first `most` ranges are only counted.
    """
    numbered = enumerate(sorted(hours) if isinstance(hours, Iterable) else [hours])
    runs = [[hour for _, hour in run] for _, run in groupby(numbered, key=lambda pair: pair[1] - pair[0])]
    ranges = ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs[:most])
    if case and case.start:
        ranges += f" ({_clock_spans(case, [(run[0] - 1, run[-1]) for run in runs[:most]])})"
    others = sum(map(len, runs[most:]))
    return f"hour{'s' * (sum(map(len, runs)) > 1)} {ranges}" + (f" and {others:,} more" if others else "")


def name_instant(case: Case, elapsed_h: float) -> str:
    """Such as "hour 6.5" or, if the case has a start, "hour 6.5 (15 Jan 06:30)"."""
    time = clock_time(case, elapsed_h)
    return f"hour {round(elapsed_h, 2):g}" + (f" ({time.day} {time:%b %H:%M})" if time else "")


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


def percent(share: float) -> str:
    """A gap or an error, such as "0.004%"."""
    return f"{round(share, 5) + 0.0:.3%}"  # adding 0.0 turns -0.0 into 0.0


def listing(items: Sequence[str], most: int = 5) -> str:
    """The first `most` items, and a count of the others."""
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def count(number: int, noun: str) -> str:
    """Such as "1 pipe" or "3 pipes"."""
    plural = f"{noun[:-1]}ies" if noun.endswith("y") else f"{noun}es" if noun.endswith("s") else f"{noun}s"
    return f"{number:,} {noun if number == 1 else plural}"
