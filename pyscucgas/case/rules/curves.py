"""Cost curves, fuel curves and start-up costs."""

import numpy as np

from pyscucgas.case.intake.draft import Array, Draft, DraftTable
from pyscucgas.case.rules.common import ROUNDING, named, refuse_row, rows_by_unit

# Published curves are rounded, which leaves straight stretches slightly bent and the ends slightly short.
_BEND_SHARE = 1e-4
_SHORT_MW = 1e-6


def check_curves(draft: Draft) -> None:
    units = draft["units"]
    for name, value, last_digit in (("cost_curves", "cost_per_h", 0.01), ("fuel_curves", "gas_ksm3_h", 0.001)):
        points = draft[name]
        least, most = units.lookup("min_mw", points["unit"]), units.lookup("max_mw", points["unit"])
        for rows in rows_by_unit(points, "output_mw").values():
            if _are_distinct(points, rows, "output_mw"):
                _check_cover(points, rows, least[rows[0]], most[rows[0]])
                _check_convex(points, rows, value, last_digit)
    _check_startup_costs(draft["startup_costs"], units)


def _are_distinct(points: DraftTable, rows: Array, column: str) -> bool:
    repeats = np.flatnonzero(np.diff(points[column][rows]) < ROUNDING)
    for earlier, later in zip(rows[repeats], rows[repeats + 1], strict=True):
        text = f"{named(points, later)} has {points[column][later]:g} in row {points.rows[earlier]} too. Delete one."
        refuse_row(points, later, column, "repeat", text)
    return not len(repeats)


def _check_cover(points: DraftTable, rows: Array, least: float, most: float) -> None:
    first, last = points["output_mw"][rows[[0, -1]]]
    for row, short, fault, limit in (
        (rows[0], first - least, f"starts at {first:.10g} MW, above min_mw", least),
        (rows[-1], most - last, f"ends at {last:.10g} MW, below max_mw", most),
    ):
        if short > _SHORT_MW:
            text = f"the curve of {named(points, row)} {fault}. Add a point at {limit:.10g} MW."
            refuse_row(points, row, "output_mw", "cover", text)


def _check_convex(points: DraftTable, rows: Array, value: str, last_digit: float) -> None:
    outputs, heights = points["output_mw"][rows], points[value][rows]
    widths, rises = np.diff(outputs), np.diff(heights)
    slopes = rises / widths
    # The curve that a solver would follow, by taking the flattest pieces first.
    order = np.argsort(slopes)
    followed = np.interp(outputs - outputs[0], np.r_[0, widths[order].cumsum()], np.r_[0, rises[order].cumsum()])
    if np.max(heights - heights[0] - followed) > last_digit + _BEND_SHARE * np.abs(heights).max():
        bend = int(np.argmin(np.diff(slopes)))
        text = (
            f"the curve of {named(points, rows[0])} is not convex: at {outputs[bend + 1]:g} MW its slope falls from "
            f"{slopes[bend]:g} to {slopes[bend + 1]:g}. Lower or delete this point."
        )
        refuse_row(points, rows[bend + 1], value, "convex", text)


def _check_startup_costs(points: DraftTable, units: DraftTable) -> None:
    before = units.lookup("startup_cost", points["unit"])
    for rows in rows_by_unit(points, "off_h").values():
        before[rows[1:]] = points["cost"][rows[:-1]] if _are_distinct(points, rows, "off_h") else np.nan
    points.refuse(
        points["cost"] < before,
        "cost",
        "{cost} is less than the {before} that a start of {unit} costs after a shorter time off. "
        "From startup_cost on, costs must not fall as off_h grows: raise this one, or lower that.",
        before=before,
    )
