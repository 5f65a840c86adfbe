"""`--secure-transients`: tightens the pressure limits that a replay breaks, and solves again."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from pyscucgas.case.schema import BASE_STATE
from pyscucgas.errors import SolveError
from pyscucgas.results import Result
from pyscucgas.results.states import own_rows
from pyscucgas.results.types import ENDED_BY_ITSELF, Status, TransientSecurity
from pyscucgas.runtime.clock import StoppedError
from pyscucgas.solver.job import Job, Margins

Run = Callable[[Job], Result]

_MOST_ROUNDS = 10
_PATIENCE = 3  # rounds in a row that bring the replay no nearer to its limits
_CUSHION_BAR, _OVERSHOOT = 0.02, 1.1  # so that the rounds do not creep up on a limit


def seek_transient_security(run: Run, job: Job) -> Result:
    """The first schedule whose replay keeps every limit, or else the one that comes nearest."""
    first = run(job)
    if not job.options.secure_transients or first.status == "interrupted":
        return first
    latest = best = first
    at_first = breaks = least = _breaks(job, first)
    job = replace(
        job,
        case=replace(job.case, gas_nodes=first.case.gas_nodes),  # with any steady start
        options=replace(job.options, certify=False),
    )
    status: Status = latest.status
    rounds, best_round, notes = 0, 0, first.notes
    while len(breaks) and rounds < min(best_round + _PATIENCE, _MOST_ROUNDS) and status in ENDED_BY_ITSELF:
        job = replace(job, margins=_tightened(job.margins, latest, breaks))
        try:
            job.clock.check()
            latest = run(job)
            breaks, rounds = _breaks(job, latest), rounds + 1
        except StoppedError:
            status = job.clock.stop_reason or "time_limit"
            break
        except SolveError as error:
            notes = (*notes, f"A solve under tighter pressure limits failed. {error}")
            break
        is_better = breaks["excess"].sum() < least["excess"].sum() - _CUSHION_BAR or breaks.empty
        if is_better:
            best, least, best_round = latest, breaks, rounds
        if is_better or latest.status not in ENDED_BY_ITSELF:
            status = latest.status
    worst_bar = float(least["excess"].to_numpy().max(initial=0.0))
    return replace(
        best,
        options=first.options,
        status=status,
        notes=notes,
        lower_bound=first.lower_bound,  # that of the real limits
        transients=TransientSecurity(rounds, len(at_first), len(least), worst_bar, best.total_cost - first.total_cost),
        seconds=job.clock.elapsed,
        timings=dict(job.clock.timings),
    )


def without_margin_costs(run: Run, job: Job) -> Result:
    """A tighter limit that is missed is no violation."""
    found = run(job)
    if not job.margins:
        return found
    states, nodes, steps, sides = zip(*job.margins, strict=True)
    places = pd.MultiIndex.from_arrays([states, nodes, found.case.step_ends[np.array(steps) - 1]])
    pressure = found.node_pressures.set_index(["state", "node", "hour"])["pressure_bar"].reindex(places).to_numpy()
    missed = np.maximum(sides * (pressure - list(job.margins.values())), 0.0)
    paid = missed * found.case.step_h * found.case.penalties.pressure_per_bar_h
    total, in_base = float(paid.sum()), float(paid[np.array(states) == BASE_STATE].sum())
    costs, rows = found.costs, found.convergence
    return replace(
        found,
        total_cost=found.total_cost - total,
        costs=replace(
            costs, gas_base=costs.gas_base - in_base, gas_contingency=costs.gas_contingency - (total - in_base)
        ),
        convergence=rows.assign(master_value=rows["master_value"] - total, best_cost=rows["best_cost"] - total),
    )


def _breaks(job: Job, result: Result) -> pd.DataFrame:
    """The replay's impacts, each with its `excess` in bar."""
    from pyscucgas.simulator import simulate

    if not len(result.case.gas_nodes):
        return pd.DataFrame({"excess": []})
    job.announce("Replaying the schedule")
    with job.clock.timing("replaying"):
        impacts = simulate(result, executor=job.executor).impacts
    return impacts.assign(excess=(impacts["worst_bar"] - impacts["limit_bar"]).abs())


def _tightened(margins: Margins, result: Result, breaks: pd.DataFrame) -> Margins:
    """A limit moves in by its excess around a break. If it has done so before, it moves in all steps of that state.

    In the worst step it moves in from the scheduled pressure, which may have been well within it.
    """
    case, tighter = result.case, dict(margins)
    known = {(state, node, side) for state, node, _, side in margins}
    scheduled = own_rows(result, result.node_pressures).groupby(["state", "node"])
    for row in breaks.to_dict("records"):
        state, node, side = row["state"], row["node"], 1 if row["limit"] == "max_bar" else -1
        shift = _OVERSHOOT * row["excess"] + _CUSHION_BAR
        middle = (case.gas_nodes.loc[node, "min_bar"] + case.gas_nodes.loc[node, "max_bar"]) / 2
        for hour, pressure in scheduled.get_group((state, node))[["hour", "pressure_bar"]].itertuples(index=False):
            if (state, node, side) not in known and not row["hour"] - 1 < hour < row["worst_hour"] + 2:
                continue
            key = state, node, round(hour * case.steps_per_hour), side
            limit = side * tighter.get(key, row["limit_bar"])
            if hour - case.step_h < row["worst_hour"] - 1e-4 <= hour:
                limit = min(limit, side * pressure)
            tighter[key] = side * max(limit - shift, side * middle)
    return tighter
