"""A PyPSA network's snapshots, and the steps of the case that they become."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.case.schema import MAX_HOURS
from pyscucgas.case.steps import STEP_MINUTES
from pyscucgas.errors import InputError
from pyscucgas.importers.common.curves import Floats
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.pypsa.network import Network

_ROUNDING_S = 0.2  # files give a sixth of an hour as 0.1667


@dataclass(frozen=True)
class Snapshots:
    """The snapshots that begin within the case's hours."""

    ends: Floats  # counted in steps
    hours: int
    steps_per_hour: int

    def __len__(self) -> int:
        return len(self.ends)

    @cached_property
    def durations_h(self) -> Floats:
        return np.diff(self.ends, prepend=0) / self.steps_per_hour

    @property
    def mean_h(self) -> float:
        """The duration by which ramps and times that PyPSA counts in snapshots are converted."""
        return self.hours / np.count_nonzero(self.durations_h)

    @property
    def are_steps(self) -> bool:
        return np.array_equal(self.ends, np.arange(1, self.hours * self.steps_per_hour + 1))

    @property
    def are_hours(self) -> bool:
        return np.array_equal(self.ends / self.steps_per_hour, np.arange(1, self.hours + 1))

    @property
    def advice(self) -> str:
        """A sentence with the option that keeps every snapshot apart, if there is one to give."""
        minutes = (self.ends * 60 / self.steps_per_hour).round(2)
        fitting = next((step for step in STEP_MINUTES if not (minutes % step).any()), 60)
        return f" Give --step-minutes {fitting} to keep the snapshots." if fitting * self.steps_per_hour < 60 else ""

    def mean(self, table: pd.DataFrame) -> "pd.Series[float]":
        """Each column's mean over time."""
        values = table.to_numpy(float)
        mean = self.durations_h @ values / self.hours
        return pd.Series(mean.clip(values.min(axis=0), values.max(axis=0)), table.columns)

    def by_step(self, table: pd.DataFrame) -> pd.DataFrame:
        """Each step's mean, from a row for each snapshot."""
        rows, lengths, firsts = self._parts
        parts = table.to_numpy(float)[rows]
        means = np.add.reduceat(parts * lengths[:, None], firsts)
        # What is constant must stay so to the last digit.
        means = np.clip(means, np.minimum.reduceat(parts, firsts), np.maximum.reduceat(parts, firsts))
        return pd.DataFrame(means, columns=table.columns)

    def blurs(self, table: pd.DataFrame) -> "pd.Series[bool]":
        """Which columns change within a step, also from a blank to a number."""
        rows, _, firsts = self._parts
        inner = np.setdiff1d(np.arange(len(rows)), firsts)
        values = table.fillna(-np.inf).to_numpy()
        return pd.Series((values[rows[inner]] != values[rows[inner - 1]]).any(axis=0), table.columns)

    @cached_property
    def _parts(self) -> tuple[NDArray[np.intp], Floats, NDArray[np.intp]]:
        """Time, cut at the end of each step and snapshot: each part's snapshot and length, and each step's first."""
        edges = np.union1d(np.arange(self.hours * self.steps_per_hour + 1), self.ends)
        return np.searchsorted(self.ends, edges[:-1], side="right"), np.diff(edges), np.flatnonzero(edges[:-1] % 1 == 0)


def read_snapshots(intake: Intake, network: Network, label: str, hours: int | None) -> Snapshots:
    if isinstance(network.snapshots, pd.MultiIndex):
        raise InputError(
            f"{label}: has investment periods, and a case is one stretch of time. "
            "Make a network of one period in PyPSA, and import that."
        )
    weights, per_hour = network.snapshot_weightings, intake.steps_per_hour
    durations = weights["stores"].to_numpy(float)
    seconds = durations * 3600
    seconds = np.where(np.isclose(seconds, seconds.round(), rtol=0, atol=_ROUNDING_S), seconds.round(), seconds)
    if not ((seconds >= 0).all() and 3600 <= seconds.sum().round(6) < np.inf):
        raise InputError(f"{label}: its snapshot weightings must be 0 or more, and add up to an hour at least.")
    ends = (seconds.cumsum() * per_hour / 3600).round(9)
    total = ends[-1] / per_hour
    kept = int(min(total, hours or total))
    if kept > MAX_HOURS:
        raise InputError(f"{label}: its snapshots last {total:,.0f} hours. Give --hours, at most {MAX_HOURS}.")
    ends = ends[: np.searchsorted(ends, kept * per_hour) + 1].clip(max=kept * per_hour)
    snapshots = Snapshots(ends, kept, per_hour)

    if kept < total:
        text = f"last {total:,g} hours. All after hour {kept} are dropped."
        if hours == kept:
            intake.note(f"The snapshots {text}")
        else:
            intake.drop_limit("Network", ["snapshots"], f"they {text}")
    if not snapshots.are_steps:
        intake.note(
            "Each snapshot lasts as many hours as its stores weighting, and each step takes the mean of its snapshots."
            + snapshots.advice
        )
    # The generators weighting only serves limits that are reported themselves.
    for name, values in weights.drop(columns="generators").head(len(ends)).items():
        if not np.allclose(values, durations[: len(ends)]):
            text = f"the {name} weightings differ from the stores weightings, and are dropped: each hour counts once."
            intake.drop_limit("Network", ["snapshot_weightings"], text)
    if isinstance(network.snapshots, pd.DatetimeIndex):
        _set_clock(intake, network.snapshots, seconds)
    return snapshots


def _set_clock(intake: Intake, times: pd.DatetimeIndex, seconds: Floats) -> None:
    if np.allclose((times[1:] - times[:-1]).total_seconds(), seconds[:-1]):
        intake.start = times[0].to_pydatetime()
    else:
        intake.note("The snapshots' times do not follow from their weightings, so the case has no clock times.")
