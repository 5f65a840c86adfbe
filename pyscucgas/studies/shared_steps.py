"""The steps in which two schedules can be set side by side."""

from dataclasses import dataclass
from math import gcd, lcm

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.times import clock_time, minutes_between, time_text
from pyscucgas.results.words.phrases import count

_DAY = 24 * 60


@dataclass(frozen=True)
class SharedSteps:
    """B is taken to begin `lag` minutes after A."""

    a: Case
    b: Case
    lag: int = 0
    by_time_of_day: bool = False

    @property
    def minutes(self) -> int:
        """The length of each."""
        return lcm(self.a.step_minutes, self.b.step_minutes)

    @property
    def number(self) -> int:
        overlap = min(60 * self.a.hours, self.lag + 60 * self.b.hours) - max(self.lag, 0)
        return max(overlap, 0) // self.minutes

    def of(self, a: pd.DataFrame, b: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A table by step of each case, as means over the shared steps. The rows are named by their ends in A."""
        return self._means(a, self.a, max(self.lag, 0)), self._means(b, self.b, max(-self.lag, 0))

    def _means(self, table: pd.DataFrame, case: Case, skipped: int) -> pd.DataFrame:
        fine = gcd(case.step_minutes, skipped)
        rows = (skipped + np.arange(0, self.number * self.minutes, fine)) // case.step_minutes
        means = table.to_numpy()[rows].reshape(self.number, self.minutes // fine, table.shape[1]).mean(axis=1)
        ends = max(self.lag, 0) + self.minutes * np.arange(1, self.number + 1)
        return pd.DataFrame(means, pd.Index(ends / 60 if (ends % 60).any() else ends // 60, name="hour"), table.columns)

    def caveats(self) -> list[str]:
        a, b, found = self.a, self.b, []
        if a.start and b.start and (self.lag or self.by_time_of_day):
            found.append(f"A starts at {time_text(a.start)} and B at {time_text(b.start)}. {self._matching()}")
        if a.hours != b.hours or self.lag:
            sizes = f"A has {count(a.hours, 'hour')} and B has {b.hours:,}. " * (a.hours != b.hours)
            found.append(
                f"{sizes}Totals and costs cover each one's own horizon, and the dispatch only the hours that both have."
            )
        if a.step_minutes != b.step_minutes:
            found.append(
                f"A has steps of {a.step_minutes} minutes and B of {b.step_minutes}. The dispatch is compared "
                f"as means over {self.minutes} minutes."
            )
        return found

    def _matching(self) -> str:
        if not self.number:
            return "They share no time of day, so the dispatch is not compared."
        how = "by the time of day, since they do not overlap" if self.by_time_of_day else "by the clock"
        return f"The dispatch is matched {how}. Its hours are numbered as in A."


def shared_steps(a: Case, b: Case) -> SharedSteps:
    """By the clock if both have one, and else from their beginnings."""
    if a.start is None or b.start is None:
        return SharedSteps(a, b)
    by_clock = SharedSteps(a, b, round(minutes_between(a, b)))
    if by_clock.number:
        return by_clock
    lag = (_time_of_day(b) - _time_of_day(a)) % _DAY
    return max((SharedSteps(a, b, one, by_time_of_day=True) for one in (lag, lag - _DAY)), key=lambda one: one.number)


def _time_of_day(case: Case) -> int:
    start = clock_time(case, 0)
    return 60 * start.hour + start.minute if start else 0
