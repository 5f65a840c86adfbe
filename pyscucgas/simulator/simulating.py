"""The two studies: a replay of the schedule, and failures to which nobody reacts."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from math import inf
from os import PathLike

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.contingencies import Contingency
from pyscucgas.case.outage_names import ALL, chosen_contingencies, named_contingency, possible_contingencies
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.case.schema.fallible import FALLIBLE
from pyscucgas.case.states import contingencies_named
from pyscucgas.case.times import clock_time, time_text
from pyscucgas.errors import InputError
from pyscucgas.files.problems import quoted
from pyscucgas.results import Result, load_result
from pyscucgas.results.words.progress_display import Callback, progress_callback
from pyscucgas.runtime.parallel import SerialExecutor, run_all
from pyscucgas.runtime.progress import Progress
from pyscucgas.simulator.arrays import Floats
from pyscucgas.simulator.impacts import TOLERANCE_BAR, Limits, Row, assess, deviation, limits_of
from pyscucgas.simulator.mesh import build_mesh
from pyscucgas.simulator.network import read_network
from pyscucgas.simulator.schedule import read_schedule
from pyscucgas.simulator.transient import Trace, Transient
from pyscucgas.simulator.types import SIMULATION_TABLES, TEXT_COLUMNS, Simulation

_BASE = Contingency(BASE_STATE, ())
_KINDS = f"{', '.join(one.kind for one in FALLIBLE if one.network == 'gas')} or gas contingency"
_SECOND = 1 / 3600
_MOST_ROWS = 500_000  # of the pressures, unless the whole hours alone need more
_BATCH = 64  # states between two reports of progress


@dataclass(frozen=True)
class _Outcome:
    state: Row
    impacts: list[Row]
    hours: Floats
    pressure: Floats


def simulate(
    result: Result | str | PathLike[str],
    *,
    outage: str | None = None,
    at: float | None = None,
    step_minutes: float = 2.0,
    segment_km: float = 5.0,
    executor: Executor | None = None,
    progress: Callback | bool | None = None,
) -> Simulation:
    """Follow a schedule's gas network minute by minute, and return a `Simulation`.

    Args:
        result: A result, or the folder that holds one.
        outage: The one state to simulate. With `at`, any pipe, compressor, well, storage or listed contingency.
            The default is all of them.
        at: When the element fails and nobody reacts, in hours from the start. Without it, each state is replayed
            with its own scheduled controls.
        step_minutes: The longest time step.
        segment_km: The longest segment of a pipe.
        executor: Simulates the states in parallel.
        progress: True to show it, or a function that is called as the states get done.
    """
    result = result if isinstance(result, Result) else load_result(result)
    _check(result, at, step_minutes, segment_km)
    contingencies = _replayed(result, outage) if at is None else _failing(result, outage)
    network, mesh = read_network(result.case), build_mesh(result.case, segment_km)
    most_times = _MOST_ROWS // (len(contingencies) * len(network.nodes))

    def transient(contingency: Contingency) -> Transient:
        return Transient(network, mesh, read_schedule(result, network, contingency.name), step_minutes / 60)

    if at is None:
        task: Callable[[tuple[Contingency, Transient]], _Outcome] = partial(_replay, most_times)
        jobs = [(contingency, transient(contingency)) for contingency in contingencies]
    else:
        base = transient(_BASE)
        task = _failures_at(at, base, most_times)
        jobs = [(contingency.starting(at), base) for contingency in contingencies]

    outcomes: list[_Outcome] = []
    tell = progress_callback(progress) or (lambda _: None)
    batch = 1 if executor is None or isinstance(executor, SerialExecutor) else _BATCH
    for first in range(0, len(jobs), batch):
        outcomes += run_all(executor, task, jobs[first : first + batch])
        tell(Progress(f"Simulated {len(outcomes):,} of {len(jobs):,} states", ()))
    if at is not None:
        outcomes.sort(key=_severity)
    return Simulation(
        result=result,
        at=at,
        step_minutes=step_minutes,
        segment_km=segment_km,
        pressures=_dated(_pressures(outcomes, network.nodes), result.case),
        impacts=_dated(_table("impacts", [row for outcome in outcomes for row in outcome.impacts]), result.case),
        states=_table("states", [outcome.state for outcome in outcomes]),
    )


def _check(result: Result, at: float | None, step_minutes: float, segment_km: float) -> None:
    case = result.case
    if not len(case.gas_nodes):
        raise InputError(f"Case {quoted(case.name)} has no gas network, so there is nothing to simulate.")
    if at is not None and not 0 <= at <= case.hours - _SECOND:
        raise InputError(
            f"--at: {at:g} is outside the schedule. Give the hours from its start: 0 to below {case.hours}."
        )
    if not 0.01 <= step_minutes <= 60:
        raise InputError(f"--step-minutes: {step_minutes:g} is not from 0.01 to 60.")
    if not 0 < segment_km < inf:
        raise InputError(f"--segment-km: {segment_km:g} is not a number above 0.")


def _replayed(result: Result, outage: str | None) -> list[Contingency]:
    scheduled = [_BASE, *contingencies_named(result.case, result.node_pressures["state"].unique()).values()]
    if result.seams:  # an outage's controls suit only a state that jumps back to the base state at each seam
        if outage in (None, ALL, _BASE.name):
            return [_BASE]
        raise InputError(
            "--outage: the outages of a roll start again in each window, so only its base state can be replayed. "
            "Add --at HOUR to let the element fail under the base schedule."
        )
    if named := [contingency for contingency in scheduled if contingency.name == outage]:
        return named
    if outage is None or outage == ALL:
        return scheduled
    contingency = named_contingency(possible_contingencies(result.case, "gas"), outage, _KINDS)
    if contingency not in scheduled:
        raise InputError(
            f"--outage: the run did not study the loss of {quoted(outage)}, so there is no schedule for it to replay. "
            "Add --at HOUR to let it fail under the base schedule."
        )
    return [contingency]


def _failing(result: Result, outage: str | None) -> list[Contingency]:
    possible = possible_contingencies(result.case, "gas")
    if not possible:
        raise InputError("--at: the case has no pipe, compressor, well or storage that could fail. Leave --at out.")
    return chosen_contingencies(possible, outage, _KINDS)


def _replay(most_times: int, job: tuple[Contingency, Transient]) -> _Outcome:
    contingency, transient = job
    network, schedule = transient.network, transient.schedule
    trace = transient.run(contingency, transient.initial(), transient.marks(0, schedule.ends[-1]))
    state, impacts = assess(contingency, trace, limits_of(network), network, schedule)
    kept = _sample(trace.hours, most_times)
    return _Outcome(state | deviation(trace, network, schedule), impacts, trace.hours[kept], trace.pressure[kept])


def _failures_at(at: float, base: Transient, most_times: int) -> Callable[[tuple[Contingency, Transient]], _Outcome]:
    """Work out what all failures share: the day up to `at`, and how it would have gone on without them."""
    end = base.schedule.ends[-1]
    before = base.run(_BASE, base.initial(), base.marks(0, at))
    # The first second shows what is lost at once. The later events of a contingency follow at whole hours.
    marks = base.marks(at, end, [at + _SECOND, *np.arange(at, end)])
    undisturbed = base.run(_BASE, before.last, marks, protected=True)
    return partial(_fail, before, marks, limits_of(base.network, undisturbed.pressure), most_times)


def _fail(
    before: Trace, marks: Floats, limits: Limits, most_times: int, job: tuple[Contingency, Transient]
) -> _Outcome:
    contingency, transient = job
    # Supply stalls just past the limit, so that the node counts as hit.
    trace = transient.run(contingency, before.last, marks, protected=True, ceiling=limits.high + TOLERANCE_BAR)
    state, impacts = assess(contingency, trace, limits, transient.network, transient.schedule)
    hours, pressure = np.concatenate([before.hours, trace.hours[1:]]), np.vstack([before.pressure, trace.pressure[1:]])
    kept = _sample(hours, most_times)
    return _Outcome(state, impacts, hours[kept], pressure[kept])


def _sample(hours: Floats, most: int) -> np.ndarray:
    """Which times to keep: all, or the last in each part of an hour, in the most parts that there is room for."""
    if len(hours) <= most:
        return np.ones(len(hours), bool)
    parts = next((parts for parts in (12, 6, 4, 2) if parts * hours[-1] < most), 1)
    return np.diff(np.ceil(hours * parts - 1e-4), append=inf) > 0


def _severity(outcome: _Outcome) -> tuple[float, ...]:
    state = outcome.state
    low, high = (round(np.nan_to_num(state[f"minutes_to_{side}"], nan=inf), 1) for side in ("low", "high"))
    return low, -round(state["peak_output_mw"], 3), -round(state["undelivered_ksm3"], 3), high


def _pressures(outcomes: Sequence[_Outcome], nodes: pd.Index) -> pd.DataFrame:
    hours = np.concatenate([outcome.hours for outcome in outcomes])
    states = pd.Index([outcome.state["state"] for outcome in outcomes], dtype=str)
    columns = (
        states.repeat([outcome.pressure.size for outcome in outcomes]),
        hours.repeat(len(nodes)),
        nodes.take(np.tile(np.arange(len(nodes)), len(hours))),
        np.concatenate([outcome.pressure.ravel() for outcome in outcomes]).round(4),
    )
    return pd.DataFrame(dict(zip(SIMULATION_TABLES["pressures"], columns, strict=True)))


def _table(name: str, rows: list[Row]) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=SIMULATION_TABLES[name])
    return pd.DataFrame(
        {
            column: cells.astype(str).where(cells.notna(), "")
            if column in TEXT_COLUMNS
            else cells.astype(float).round(4) + 0.0
            for column, cells in frame.items()
        }
    )


def _dated(frame: pd.DataFrame, case: Case) -> pd.DataFrame:
    """With the clock time of each row's `hour`, to the minute, if the case has a start."""
    if case.start is None:
        return frame
    times = {hour: clock_time(case, round(60 * hour) / 60) for hour in frame["hour"].unique()}
    texts = {hour: time_text(time) for hour, time in times.items() if time}
    return frame.assign(time=pd.Index(frame["hour"].map(texts), dtype=str))
