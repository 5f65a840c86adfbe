"""A unit's cost curve and start-up costs, with the repairs that UnitCommitment.jl makes as it reads them."""

import numpy as np
import pandas as pd

from pyscucgas.importers.common.curves import Floats
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.ucjl.sections import Section

_SLOPE_TOLERANCE = 1e-5  # UnitCommitment.jl's


def cost_points(intake: Intake, units: Section) -> dict[str, tuple[Floats, Floats]]:
    """Each curve's outputs and hourly costs, with a row for each point and a column for each step of the case."""
    outputs, costs = units.values("Production cost curve (MW)"), units.values("Production cost curve ($)")
    horizon, points, repaired = units.horizon, {}, []
    for name in units.ids:
        mw, cost = (np.array([horizon.by_step(point) for point in of[name].elements()]) for of in (outputs, costs))
        if not len(mw) or len(mw) != len(cost):
            raise costs[name].error(
                f"has {len(cost)} points for {len(mw)} outputs. Give one for each, and at least one."
            )
        if (np.diff(mw, axis=0) < 0).any():
            raise outputs[name].error("must rise from the minimum output to the maximum. Put the points in order.")
        if (added := _added_for_convexity(mw, cost)).any():
            repaired.append(name)
        cost = (cost + added) * horizon.steps
        points[name] = np.array([horizon.means(row) for row in mw]), np.array([horizon.means(row) for row in cost])
    _note(intake, repaired, "a slope of its cost curve that falls is raised to the one before")
    return points


def startup_costs(intake: Intake, units: Section) -> pd.DataFrame:
    """Each unit's start-up categories, hottest first."""
    delays, costs = units.values("Startup delays (h)", [1.0]), units.values("Startup costs ($)", [0.0])
    categories, delayed, raised = [], [], []
    for name, place in zip(units.ids, units.rows()["place"], strict=True):
        given = np.array([delay.number() for delay in delays[name].elements()]) * units.horizon.steps
        prices = np.array(costs[name].numbers(len(given)))
        waits, rising = given.copy(), np.maximum.accumulate(prices)
        for colder in range(1, len(waits)):
            if waits[colder] <= waits[colder - 1]:
                waits[colder] = waits[colder - 1] + 1
        delayed += [name] * bool((waits != given).any())
        raised += [name] * bool((rising != prices).any())
        categories += [(name, place, *category) for category in zip(waits / units.horizon.steps, rising, strict=True)]
    _note(intake, delayed, "a start-up delay that does not rise is put one step after the one before")
    _note(intake, raised, "a start-up cost that falls is raised to the one before")
    return pd.DataFrame(categories, columns=["id", "place", "delay", "cost"]).astype({"delay": float, "cost": float})


def startup_limits(intake: Intake, units: Section, minimum: "pd.Series[float]") -> "pd.Series[float]":
    given = units.numbers("Startup limit (MW)", np.inf)
    _note(intake, list(units.ids[given < minimum]), "a start-up limit below the minimum output is raised to it")
    return given.clip(lower=minimum)


def _added_for_convexity(mw: Floats, cost: Floats) -> Floats:
    widths = np.diff(mw, axis=0)
    given = np.divide(np.diff(cost, axis=0), widths, out=np.zeros_like(widths), where=widths > 0)
    slopes = given.copy()
    for segment in range(1, len(slopes)):
        falls = slopes[segment] < slopes[segment - 1] - _SLOPE_TOLERANCE
        slopes[segment, falls] = slopes[segment - 1, falls]
    return np.vstack([np.zeros_like(mw[0]), ((slopes - given) * widths).cumsum(axis=0)])


def _note(intake: Intake, names: list[str], repair: str) -> None:
    intake.note_on("Unit", names, f"{repair}, as UnitCommitment.jl does.")
