"""Tables over time, whose rows are hours or shorter steps. A row is labelled by its end, in hours from the start."""

from math import gcd

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

STEP_MINUTES = (60, 30, 20, 15, 10, 5)
STEP_CHOICES = "60, 30, 20, 15, 10 or 5"
END_DECIMALS = 9


def step_ends(hours: int, minutes: int) -> pd.Index:
    """1, 2, 3, ... for whole hours, and 0.25, 0.5, ... for quarters."""
    if minutes == 60:
        return pd.RangeIndex(1, hours + 1, name="hour")
    return pd.Index((np.arange(1, hours * 60 // minutes + 1) * minutes / 60).round(END_DECIMALS), name="hour")


def in_minutes(hours: ArrayLike) -> NDArray[np.float64]:
    """A time that is near a multiple of five minutes is taken for it, since a third of an hour has no exact decimal."""
    minutes = np.asarray(hours, float) * 60
    nearest = 5 * np.round(minutes / 5)
    return np.asarray(np.where(np.abs(minutes - nearest) < 0.25, nearest, minutes), np.float64)


def row_minutes(frame: pd.DataFrame) -> int:
    """How long a row of a checked table lasts."""
    first = in_minutes(frame.index[0]) if len(frame) and pd.api.types.is_float_dtype(frame.index) else 60
    return int(first) if first in STEP_MINUTES else 60


def resampled(frame: pd.DataFrame, hours: int, minutes: int) -> pd.DataFrame:
    """With rows of this length. A longer row holds over its steps, and shorter rows of numbers give their mean."""
    given = row_minutes(frame)
    if given == minutes:
        return frame.reindex(step_ends(hours, minutes))
    fine = gcd(given, minutes)
    rows = frame.reindex(step_ends(hours, given).repeat(given // fine))
    if fine < minutes:
        groups = rows.groupby(np.arange(len(rows)) // (minutes // fine))
        first, varying = groups.first(), rows.select_dtypes("number").columns.tolist()
        # A value that is held stays as it is, to the last digit.
        means = groups[varying].mean().where(groups[varying].nunique() > 1, first[varying])
        rows = pd.DataFrame({name: (means if name in varying else first)[name] for name in rows}, first.index)
    return rows.set_axis(step_ends(hours, minutes))


def coarsest(frame: pd.DataFrame) -> pd.DataFrame:
    """The same values in the fewest rows, so that hourly data stay hourly whatever the case's step."""
    given = row_minutes(frame)
    for minutes in (minutes for minutes in STEP_MINUTES if minutes > given and minutes % given == 0):
        repeats = minutes // given
        rows = frame.iloc[::repeats]
        if rows.iloc[np.arange(len(frame)) // repeats].set_axis(frame.index).equals(frame):
            return rows.set_axis(step_ends(len(frame) * given // 60, minutes))
    return frame


def hours_from(frame: pd.DataFrame, elapsed_h: int, hours: int) -> pd.DataFrame:
    """The rows of so many hours, labelled from the start of the first."""
    minutes = row_minutes(frame)
    rows = frame.iloc[elapsed_h * 60 // minutes : (elapsed_h + hours) * 60 // minutes]
    return rows.set_axis(step_ends(hours, minutes)[: len(rows)])
