"""The `time` column of a result whose case has a start."""

from collections.abc import Mapping

import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.times import clock_time, time_text


def with_clock_times(case: Case, tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The tables, each with the time at which its rows' steps begin as a last column."""
    texts = {end: time_text(time) for end in case.step_ends if (time := clock_time(case, end - case.step_h))}
    return {
        name: frame.assign(time=pd.Index(frame["hour"].map(texts).fillna(""), dtype=str))
        if texts and "hour" in frame and len(frame)
        else frame
        for name, frame in tables.items()
    }
