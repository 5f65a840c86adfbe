"""Polynomials and lists of points as the convex curves that a case holds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from pyscucgas.importers.common.intake import Intake

Floats = NDArray[np.float64]

_TOLERANCE = 1e-3  # of the function's largest value
_MAX_SEGMENTS = 20
_SAMPLES = 8  # where the error is measured, in each segment
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Curve:
    """Points from a unit's minimum to its maximum, and how far they lie from the source at worst."""

    mw: Floats
    values: Floats
    error: float
    misses: bool = False  # by more than the tolerance, as where the source is not convex


def from_polynomial(function: Polynomial, low: float, high: float, size: float) -> Curve:
    """The fewest equal segments that stay within 0.1% of `size`."""
    for segments in range(1, _MAX_SEGMENTS + 1):
        samples = np.linspace(low, high, segments * _SAMPLES + 1)
        exact = function(samples)
        mw, values = _lower_hull(samples[::_SAMPLES], exact[::_SAMPLES])
        error = float(np.abs(np.interp(samples, mw, values) - exact).max())
        if error <= _TOLERANCE * abs(size):
            break
    return Curve(mw, values, error, error > _TOLERANCE * abs(size))


def from_points(mw: Floats, values: Floats, low: float, high: float) -> Curve:
    """Rising points, cut or extended in a straight line to the range, and made convex."""
    margin = _ROUNDING * max(abs(low), abs(high))
    knots = np.unique([low, *mw[(mw > low + margin) & (mw < high - margin)], high])
    exact = np.interp(knots, mw, values)
    if len(mw) > 1:
        slopes = np.diff(values) / np.diff(mw)
        exact += slopes[0] * np.minimum(knots - mw[0], 0) + slopes[-1] * np.maximum(knots - mw[-1], 0)
    hull = _lower_hull(knots, exact)
    error = float((exact - np.interp(knots, *hull)).max())
    size = float(np.abs(exact).max())
    return Curve(*hull, error if error > _ROUNDING * size else 0.0, error > _TOLERANCE * size)


def add_curves(intake: Intake, table: str, column: str, curves: dict[str, Curve]) -> None:
    """Add the units' curves to `table`, with their values in `column`."""
    places = intake.tables["units"].set_index("unit")["place"].to_dict() if curves else {}
    points = pd.DataFrame(
        [(unit, *point, places[unit]) for unit, c in curves.items() for point in zip(c.mw, c.values, strict=True)],
        columns=["unit", "output_mw", column, "place"],
    )
    intake.add(table, points, unit=points["unit"], output_mw=points["output_mw"], **{column: points[column]})


def note_error(intake: Intake, curves: dict[str, Curve], what: str, unit_of_measure: str) -> None:
    """Say which curves are not exact, and give the largest error."""
    if errors := {unit: curve.error for unit, curve in curves.items() if curve.error > 0}:
        worst = max(errors, key=errors.__getitem__)
        intake.note_on(
            "Unit",
            errors,
            f"{what} approximated by convex straight segments. "
            f"The largest error is {errors[worst]:.3g} {unit_of_measure}, at unit {worst}.",
        )
    missed = [unit for unit, curve in curves.items() if curve.misses]
    intake.drop_limit("Unit", missed, f"its {what} is held as a convex curve that is over {_TOLERANCE:.1%} off.")


def _lower_hull(mw: Floats, values: Floats) -> tuple[Floats, Floats]:
    kept = [0]
    for point in np.flatnonzero(np.diff(mw) > 0) + 1:
        while len(kept) > 1:
            before, last = kept[-2:]
            slope = (values[last] - values[before]) / (mw[last] - mw[before])
            if (values[point] - values[last]) / (mw[point] - mw[last]) > slope + _ROUNDING * abs(slope):
                break
            kept.pop()
        kept.append(int(point))
    return mw[kept], values[kept]
