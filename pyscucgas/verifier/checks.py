"""What a verification reports, and how an array of residuals becomes a check."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from math import inf
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pyscucgas.files.notebook import notebook_view

Array = NDArray[Any]
Kind = Literal["law", "rule", "cost"]

TOLERANCE = 1e-4  # in MW, MWh, kSm3, kSm3/h and bar: above a solver's noise, below what makes a schedule insecure
NOT_APPLICABLE = -inf  # the worst of no residuals


@dataclass(frozen=True)
class Check:
    """The worst residual of one check.

    A "law" is physics or bookkeeping, and holds under any model. A "rule" or a "cost" is one that a user may edit.
    `where` is empty when the residual is zero.
    """

    name: str
    kind: Kind
    residual: float
    unit: str
    tolerance: float
    where: str
    status: Literal["ok", "fault", "edited"]


@dataclass(frozen=True, repr=False)
class Verification:
    """Every check that applies to a result.

    Attributes:
        ok: Whether no check is a fault.
        faults: The checks that are.
        checks: All checks. Each has a `name`, a `kind` ("law", "rule" or "cost"), its worst `residual` with the `unit`,
            the `tolerance` and `where` it is, and a `status` ("ok", "fault" or "edited").
    """

    checks: tuple[Check, ...]

    @property
    def faults(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if check.status == "fault")

    @property
    def ok(self) -> bool:
        return not self.faults

    def __repr__(self) -> str:
        return f"<Verification: {self._outcome()}>"

    def _repr_html_(self) -> str:
        rows = [
            (check.name, check.status, f"{check.residual:.3g} {check.unit}", f"{check.tolerance:.3g}", check.where)
            for check in sorted(self.checks, key=lambda check: check.status == "ok")
        ]
        header = ("Check", "Status", "Worst residual", "Tolerance", "Where")
        return notebook_view(f"Verification: {self._outcome()}", (), header, rows)

    def _outcome(self) -> str:
        if self.ok:
            return f"no fault in {len(self.checks)} checks"
        return f"{len(self.faults)} of {len(self.checks)} checks failed, such as {self.faults[0].name}"


def judge(name: str, kind: Kind, residual: float, unit: str, tolerance: float, where: str) -> Check:
    """The check of one number. NaN is a fault."""
    residual = inf if np.isnan(residual) else float(residual)
    status: Literal["ok", "fault"] = "ok" if residual <= tolerance else "fault"
    return Check(name, kind, residual, unit, tolerance, where if residual > 0 else "", status)


def measure(
    name: str, kind: Kind, residuals: Array, unit: str, axes: Sequence[pd.Index], tolerance: float = TOLERANCE
) -> Check:
    """The check of an array whose dimensions are `axes`. A negative residual is slack."""
    if not residuals.size or residuals.max() == NOT_APPLICABLE:
        return judge(name, kind, NOT_APPLICABLE, unit, tolerance, "")
    worst = int(np.argmax(residuals))  # the first NaN, if there is one
    return judge(name, kind, largest(residuals.flat[worst], 0).item() + 0.0, unit, tolerance, locate(axes, worst))


def locate(axes: Sequence[pd.Index], position: int) -> str:
    """Name a position in the flattened array whose dimensions are `axes`."""
    places = np.unravel_index(position, [len(axis) for axis in axes])
    return describe({str(axis.name): axis[int(place)] for axis, place in zip(axes, places, strict=True)})


def describe(keys: dict[str, Any]) -> str:
    """For example: state "base", hour 3, pipe "P1"."""
    return ", ".join(f'{name} "{key}"' if isinstance(key, str) else f"{name} {key}" for name, key in keys.items())


def largest(*arrays: ArrayLike) -> Array:
    """The elementwise maximum."""
    return np.asarray(reduce(np.maximum, arrays), float)


def outside(values: Array, low: ArrayLike, high: ArrayLike) -> Array:
    """How far each value lies outside its limits."""
    return largest(np.subtract(low, values), np.subtract(values, high), 0)
