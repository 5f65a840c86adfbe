"""One window's solve, from the state that the one before it leaves."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from math import inf

from pyscucgas.case import Case
from pyscucgas.case.frames import check_case
from pyscucgas.case.types import whole_case
from pyscucgas.errors import InputError, SolveError
from pyscucgas.results import Result
from pyscucgas.results.violations import TOLERANCE
from pyscucgas.studies.rolling.plan import Window, window_case

_MOST_STRETCH = 4  # beyond so many times its length, a window takes the shed to be the price of the final level

_Outcome = Result | InputError | SolveError


def solve_looking_ahead(case: Case, window: Window, solve: Callable[[Case], Result]) -> Result:
    """The result of the window, or of a longer one if the battery levels due at its end are what it cannot meet.

    Those levels are only the roll's guess at the way to the case's own, and a window that sees further guesses less.
    """
    seen = window
    while True:
        part = window_case(case, seen)
        outcome, hours_left = _attempt(solve, part), case.hours - window.elapsed_h
        may_stretch = isinstance(outcome, Exception) or seen.hours < _MOST_STRETCH * window.hours
        if not (may_stretch and seen.hours < hours_left and _levels_hinder(part, outcome, window, solve)):
            break
        seen = replace(seen, hours=min(2 * seen.hours, hours_left))
    if isinstance(outcome, Exception):
        raise outcome
    note = (
        f"It looked ahead to hour {seen.elapsed_h + seen.hours}, since the battery levels that the roll had set for "
        "its end, on the way to min_final_mwh or max_final_mwh, were out of reach or meant shedding or spilling power."
    )
    return outcome if seen == window else replace(outcome, notes=(*outcome.notes, note))


def _levels_hinder(part: Case, outcome: _Outcome, window: Window, solve: Callable[[Case], Result]) -> bool:
    """Whether the window does better with no level due."""
    batteries, harm = part.batteries, _harm(outcome, window)
    is_due = (batteries["min_final_mwh"] > batteries["min_mwh"]) | (batteries["max_final_mwh"] < batteries["max_mwh"])
    if harm <= TOLERANCE or not is_due.any():
        return False
    free = replace(part, batteries=batteries.assign(min_final_mwh=0.0, max_final_mwh=inf))
    return _harm(_attempt(solve, free), window) < harm - TOLERANCE


def _attempt(solve: Callable[[Case], Result], case: Case) -> _Outcome:
    try:
        return solve(case)
    except (InputError, SolveError) as error:
        return error


def _harm(outcome: _Outcome, window: Window) -> float:
    """The power that is shed or spilt in the kept hours."""
    if isinstance(outcome, Exception):
        return inf
    kept = outcome.bus_balance[outcome.bus_balance["hour"] <= window.kept_h]
    return float(kept["shed_mw"].sum() + kept["spill_mw"].sum())


def warnings_of_state(case: Case, own_names: Collection[str]) -> list[str]:
    """Those that a window's initial state causes. The others were given for the whole case, or mean nothing."""
    if not case.warnings:
        return []
    case, others = whole_case(case), set[str]()
    units, nodes = (
        table.drop(columns=table.filter(regex="^initial_").columns) for table in (case.units, case.gas_nodes)
    )
    with suppress(InputError):
        others.update(check_case(replace(case, units=units, gas_nodes=nodes), own_names).warnings)
    return [warning for warning in check_case(case, own_names).warnings if warning not in others]
