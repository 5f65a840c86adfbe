"""Defaults that come from other columns. They keep following those columns when a case is edited in Python."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Derivation:
    """`default` gives the value of `column` from those of `sources`."""

    column: str
    sources: tuple[str, ...]
    default: Callable[..., Any]


DERIVATIONS = {
    "lines": Derivation("emergency_limit_mw", ("limit_mw",), lambda limit: limit),
    "units": Derivation("initial_mw", ("initial_h", "min_mw"), lambda hours, least: np.where(hours > 0, least, 0.0)),
}


@dataclass(frozen=True)
class Filled:
    """The cells of a table that were left blank. A cell that still holds what was filled in counts as blank."""

    table: str
    frame: pd.DataFrame  # as it was last seen
    first: "pd.Series[float]"  # by id: what was filled in when the case was checked
    latest: "pd.Series[float]"
    seen: tuple[pd.Index, bytes] | None = None  # the frame's ids, and the numbers that matter, when last refreshed

    def blanks(self, frame: pd.DataFrame) -> NDArray[np.bool_]:
        column = frame[DERIVATIONS[self.table].column]
        values = _numbers(column)
        blank = column.isna().to_numpy() | (values == self.latest.reindex(frame.index).to_numpy())
        # Another frame may have been made from a copy that was taken before the latest edits.
        stale = frame is not self.frame and values == self.first.reindex(frame.index).to_numpy()
        return np.asarray(blank | stale)

    def applies_to(self, frame: object) -> bool:
        """A frame that is past recognition is left for `check_case` to judge."""
        rule = DERIVATIONS[self.table]
        return (
            isinstance(frame, pd.DataFrame)
            and frame.index.is_unique
            and frame.columns.is_unique
            and all(column in frame for column in (rule.column, *rule.sources))
        )

    def refreshed(self, frame: pd.DataFrame) -> "Filled":
        """Fill in the blanks of `frame` anew, in place."""
        if not self.applies_to(frame):
            return self
        if self.seen and frame is self.frame and frame.index is self.seen[0] and self._digits(frame) == self.seen[1]:
            return self
        rule, blank = DERIVATIONS[self.table], self.blanks(frame)
        default = rule.default(*(_numbers(frame[source]) for source in rule.sources))
        if not np.array_equal(_numbers(frame[rule.column])[blank], default[blank], equal_nan=True):
            frame[rule.column] = np.where(blank, default, frame[rule.column].to_numpy())
        latest = pd.Series(default[blank], frame.index[blank])
        return replace(self, frame=frame, latest=latest, seen=(frame.index, self._digits(frame)))

    def _digits(self, frame: pd.DataFrame) -> bytes:
        rule = DERIVATIONS[self.table]
        return b"".join(_numbers(frame[column]).tobytes() for column in (rule.column, *rule.sources))


def _numbers(column: pd.Series) -> Floats:
    return np.asarray((column if column.dtype.kind in "if" else pd.to_numeric(column, errors="coerce")).array, float)
