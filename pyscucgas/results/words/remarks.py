"""What a reader must know beside a result's costs: how the run ended, how sure the cost is, and what was left out."""

import numpy as np
import pandas as pd

from pyscucgas.results.types import ENDED_BY_ITSELF, Result, Status
from pyscucgas.results.words.phrases import count, dollars, figure, listing, percent

_ENDINGS: dict[Status, str] = {
    "converged": "Converged after {effort}.",
    "stalled": "Stalled after {effort}. This is the best valid schedule found.",
    "iteration_limit": "Stopped by the iteration limit after {effort}. This is the best valid schedule found.",
    "time_limit": "Stopped by the time limit after {effort}. This is the best valid schedule found.",
    "interrupted": "Interrupted after {effort}. This is the best valid schedule found.",
}


def ending(result: Result) -> str:
    """Why and when the run stopped."""
    effort = f"{count(result.benders_iterations, 'Benders iteration')} and {result.seconds:,.1f} s"
    return _ENDINGS[result.status].format(effort=effort) + _open_gap(result)


def _open_gap(result: Result) -> str:
    gap, asked = result.benders_gap, result.options.gap
    if gap is None or gap <= asked + 1e-9:
        return ""
    left, wanted = (np.format_float_positional(100 * share, 3, fractional=False, trim="-") for share in (gap, asked))
    # Up to 0.2.1, a run that had stalled was saved as converged.
    why = "The method could not close it further, and" if result.status in ENDED_BY_ITSELF else "So"
    return f" The gap of {left}% is above the {wanted}% that --gap asks for. {why} a cheaper schedule may exist."


def remarks(result: Result) -> list[str]:
    """A sentence each, where it applies, on the two gaps, the edited models and the outages that split the grid."""
    found = []
    if result.benders_gap is not None:
        found.append(f"Benders gap: {percent(result.benders_gap)} (an estimate, not a proof).")
    if result.lower_bound is not None and result.proven_gap is not None:
        # The search for security bounds a problem with higher penalties, so a less secure schedule may cost less.
        scope = ", for schedules that break the limits no more than this one" * result.options.secure
        bound, gap = dollars(result.lower_bound), percent(result.proven_gap)
        found.append(f"Proven lower bound: {bound}{scope}. Proven gap: {gap}.")
    if not result.options.linepack:
        period = "hour" if result.case.step_minutes == 60 else "step"
        found.append(f"Solved without line pack: the gas network is in a steady state in each {period}.")
    if result.model_edits:
        found.append(f"Model edits: {listing([f'{edit} {name}' for name, edit in result.model_edits.items()])}.")
    if result.added_costs:
        costs = [f"{name} {dollars(cost)}" for name, cost in result.added_costs.items()]
        found.append(f"Added costs, counted in the total: {listing(costs)}.")
    if result.own:
        found.append(f"Answers in own/: {listing([_answer(name, table) for name, table in result.own.items()])}.")
    if result.islanding_outages:
        ranked = sorted(result.islanding_outages, key=lambda outage: -outage.stranded_mw)
        lines = [f"line {outage.line} (strands up to {figure(outage.stranded_mw)} MW)" for outage in ranked]
        found.append(f"Outages that split the grid, and so are not secured: {listing(lines, 3)}.")
    return found


def _answer(name: str, table: pd.DataFrame) -> str:
    """A single number is worth showing."""
    if "note" in table and "dual" in table and table["dual"].isna().all():
        return f"{name} (no dual, as it has only whole numbers)"
    return f"{name} ({table.columns[0]} {table.to_numpy()[0, 0]:,.6g})" if table.shape == (1, 1) else name
