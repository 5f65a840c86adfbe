"""The gas days of a case, and the terms of its contracts."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.case.times import clock_time
from pyscucgas.case.types import Case

_LONGEST_DAY_H = 25  # when the clocks go back
_MIDNIGHT = datetime(2000, 1, 1)  # when hour 1 begins in a case without a start


@dataclass(frozen=True)
class GasDays:
    """Those that the horizon touches, numbered from 0."""

    of_step: NDArray[np.int_]
    length_h: NDArray[np.int_]  # of each whole day
    elapsed_h: int  # of the first, before hour 1


def gas_days(case: Case) -> GasDays:
    """They follow the clock, so one may have 23 or 25 hours."""
    shift, margin = timedelta(hours=day_start_hour(case)), _LONGEST_DAY_H
    dates = np.array([(_clock(case, hour) - shift).toordinal() for hour in range(-margin, case.hours + margin)])
    days = dates - dates[margin]
    within = days[margin:-margin]
    lengths = np.bincount(days[days >= 0])[: within[-1] + 1]
    return GasDays(within.repeat(case.steps_per_hour), lengths, int((days[:margin] == 0).sum()))


def elapsed_after(case: Case, hours: int) -> int:
    """How long a gas day has run after so many hours of the case."""
    days = gas_days(replace(case, hours=hours + 1, step_minutes=60))
    return int((days.of_step[:-1] == days.of_step[-1]).sum() + days.elapsed_h * (days.of_step[-1] == 0))


def day_start_hour(case: Case, elapsed_h: int | None = None) -> int:
    """The hour of the clock at which gas days begin: the case's, or that of a day which is so far gone by hour 1."""
    if elapsed_h is None and case.gas.day_start_hour is not None:
        return int(case.gas.day_start_hour)
    return _clock(case, -(elapsed_h or 0)).hour


def earlier_hours(case: Case) -> "pd.Series[float]":
    """By contract: the hours before hour 1 over which its take is known."""
    contracts = case.gas_contracts
    return contracts["initial_h"].fillna((contracts["initial_ksm3"] > 0) * float(gas_days(case).elapsed_h))


def cut_prices(case: Case) -> "pd.Series[float]":
    """For the units whose contract has a price of its own for gas that an outage cuts."""
    prices = case.gas_contracts["shed_per_ksm3"].reindex(case.units["gas_contract"])
    return pd.Series(prices.to_numpy(float), case.units.index).dropna()


def _clock(case: Case, elapsed_h: int) -> datetime:
    return clock_time(case, elapsed_h) or _MIDNIGHT + timedelta(hours=elapsed_h)
