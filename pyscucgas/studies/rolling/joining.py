"""One Result from the windows of a roll."""

from collections import Counter
from dataclasses import astuple, replace
from typing import Any, get_args

import numpy as np

from pyscucgas.case import Case, in_service
from pyscucgas.case.states import gas_states
from pyscucgas.files.problems import quoted
from pyscucgas.results import Costs, IslandingOutage, Result
from pyscucgas.results.clock_times import with_clock_times
from pyscucgas.results.types import ENDED_BY_ITSELF, Status
from pyscucgas.results.violations import violations
from pyscucgas.results.words.phrases import count, listing
from pyscucgas.studies.rolling.tables import Outages, Solved, joined_answers, joined_tables
from pyscucgas.verifier.verifying import shipped_costs


def joined(case: Case, solved: Solved, window_h: int) -> Result:
    """`window_h` is the length that was asked for. A window may have looked further."""
    case, results = in_service(case), list(solved.values())
    first = results[0]
    present = {state for result in results for state in result.node_pressures["state"].unique()}
    outages = {n: one for n, one in gas_states(case, first.options).items() if one.strikes("gas") or n in present}
    tables: dict[str, Any] = with_clock_times(case, joined_tables(case, outages, solved))
    peaks = tables["line_flows"]["flow_mw"].abs().groupby(tables["line_flows"]["line"]).max()
    timings, added = Counter[str](), Counter[str]()
    for window, result in solved.items():
        timings.update(result.timings)
        added.update({name: cost * window.kept_h / window.hours for name, cost in result.added_costs.items()})
    whole = replace(
        first,
        case=case,
        status=max((result.status for result in results), key=get_args(Status).index),
        benders_gap=first.benders_gap if len(results) == 1 else None,
        benders_iterations=len(tables["convergence"]),
        slp_iterations=sum(result.slp_iterations for result in results),
        seconds=sum(result.seconds for result in results),
        timings=dict(timings),
        fallbacks=dict(sum((Counter(result.fallbacks) for result in results), Counter[str]())),
        islanding_outages=tuple(IslandingOutage(one.line, float(peaks[one.line])) for one in first.islanding_outages),
        added_costs=dict(added),
        own=joined_answers(solved),
        seams=tuple(window.elapsed_h for window in solved)[1:],
        **tables,
    )
    costs, remainder = _costs(whole, solved)
    return replace(
        whole,
        costs=costs,
        total_cost=sum(astuple(costs)),
        secure=not violations(whole),
        notes=(*_notes(whole, outages, solved, window_h, remainder), *_window_notes(solved)),
    )


def _costs(whole: Result, solved: Solved) -> tuple[Costs, float]:
    """The cost of the kept hours, and how much of it is a share of what the windows paid beyond the shipped costs.

    That remainder comes from edited objectives, which cannot be split by the hour. Without an edit it is nil, unless
    solver and verifier disagree on a window, and then it makes the whole fail its verification too.
    """
    remainders = np.array([np.subtract(astuple(one.costs), astuple(shipped_costs(one))) for one in solved.values()])
    shares = np.array([window.kept_h / window.hours for window in solved])
    costs = astuple(shipped_costs(whole)) + shares @ remainders
    return Costs(*costs.round(6).tolist()), float((shares * (shares < 1) @ remainders).sum())


def _notes(whole: Result, outages: Outages, solved: Solved, window_h: int, remainder: float) -> list[str]:
    first = next(iter(solved))
    if not whole.seams:
        return []
    notes = [
        f"Rolled in {count(len(solved), 'window')} of up to {window_h} h, of which the first {first.kept_h} h are "
        "kept. The costs are those of the kept hours."
    ]
    if outages:
        notes.append("Each gas outage starts again from the base state where a window begins.")
    straddling = [
        quoted(name)
        for name in whole.case.contingencies["contingency"].unique()
        if name in outages
        and any(
            outages[name].first_hour <= seam and outages[name].first_hour_after(seam) < np.inf for seam in whole.seams
        )
    ]
    if straddling:
        notes.append(
            f"That happens in the course of {listing(straddling)}, so the line pack and backup fuel used until then "
            "are back, and the event may look milder than it is. A --keep that holds it in one window avoids this."
        )
    if whole.model_edits and abs(remainder) >= 1:
        notes.append(
            "Costs of edited objectives cannot be split by the hour, so each window adds the share of them that its "
            "kept hours are of all its hours. That part of the total is an estimate."
        )
    if stopped := [str(window.number) for window, result in solved.items() if result.status not in ENDED_BY_ITSELF]:
        notes.append(f"A limit stopped {count(len(stopped), 'window')}: {listing(stopped)}.")
    if stalled := [str(window.number) for window, result in solved.items() if result.status == "stalled"]:
        notes.append(f"The gap stayed above --gap in {count(len(stalled), 'window')}: {listing(stalled)}.")
    return notes


def _window_notes(solved: Solved) -> list[str]:
    """Those of one window's own, such as what --secure cost there, say which."""
    results = list(solved.values())
    common = [note for note in results[0].notes if all(note in result.notes for result in results)]
    own = [f"{window}: {note}" for window, result in solved.items() for note in result.notes if note not in common]
    return [*common, *own]
