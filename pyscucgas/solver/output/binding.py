"""The limits that bind in a schedule, and how far their values can be trusted."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.grid import Flags
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.case.states import outage_states
from pyscucgas.formulation.limits import Binding
from pyscucgas.results import RESULT_TABLES
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.job import Job
from pyscucgas.solver.output.tied_lines import shared_among_tied_lines
from pyscucgas.solver.power.line_limits import LineLimits
from pyscucgas.solver.schedule import Schedule

_LEAST_VALUE = 0.01  # $ for an hour. Less is the method's noise, or its tie-break.
_KINK = 0.05  # the share by which a limit's values may differ without one
_NOISE = 0.005  # as a share of the price of gas: what the SLP and the rounds of consensus leave in a dual
_COARSE_GAP = 1e-3
_IDLE = 1e-6
_RANGE = ("first", "least", "most")


def binding_table(
    job: Job, network: GasNetwork, lines: LineLimits, schedule: Schedule, gap: float | None
) -> pd.DataFrame:
    """`gap` is the one that the run has reached."""
    case = job.case
    rows = _value_ranges(job, schedule)
    rows = rows[rows["most"] >= _LEAST_VALUE * case.step_h]
    rows = shared_among_tied_lines(rows[~_is_idle(job, schedule, rows)], lines, schedule.line_flow)
    # Without gas, the dispatch is one LP, which is solved exactly whatever the gap.
    has_gas = len(case.gas_nodes) > 0
    is_rough = has_gas and (gap is None or max(gap, job.options.gap) > _COARSE_GAP)
    noise = _NOISE * network.price_scale * has_gas
    is_kink = rows["least"] < (1 - _KINK) * rows["most"]
    hours = case.step_ends.to_numpy()[rows["step"].to_numpy(int) - 1]
    rows = rows.assign(
        hour=hours if rows["step"].all() else np.where(rows["step"] > 0, hours, np.nan),
        value_per_unit=rows["least"].where(is_kink, rows["first"]).round(6),
        most_per_unit=rows["most"].where(is_kink, rows["first"]).round(6),
        caution="gap" if is_rough else np.select([is_kink, rows["most"] < noise], ["kink", "small"], ""),
        is_outage=rows["state"] != BASE_STATE,
    ).sort_values(["is_outage", "state", "step", "limit", "element"], ignore_index=True)
    keys, values = RESULT_TABLES["binding"]
    texts = [column for column in (*keys, *values) if column != "hour" and not column.endswith("_per_unit")]
    return rows[[*keys, *values]].astype(dict.fromkeys(texts, "str"))


def _value_ranges(job: Job, schedule: Schedule) -> pd.DataFrame:
    """Each limit's first, least and greatest value. One that stands in several problems is worth their sum."""
    ranges = defaultdict[Binding, np.ndarray](lambda: np.zeros(3))
    problems = schedule.answers.savings
    with_base = {state for states in problems if BASE_STATE in states for state in states}
    for states, readings in problems.items():
        alone = states[0] if states and BASE_STATE not in states else None
        if alone in with_base:  # it was solved again only to check it
            continue
        found: dict[Binding, list[float]] = {}
        for position, savings in enumerate(readings):
            for limit, members in savings.items():
                if alone and limit.statement in job.formulation.master.by_name:  # the master prices the grid
                    continue
                for key, saving in members.items():
                    member = limit.member(key, job.case.steps_per_hour)
                    if alone and member.state != BASE_STATE:  # its problem may call it by another name
                        member = member._replace(state=alone)
                    found.setdefault(member, [0.0] * len(readings))[position] += saving
        for member, values in found.items():
            ranges[member] += values[0], min(values), max(values)
    rows = pd.DataFrame([(*member, *values) for member, values in ranges.items()], columns=[*Binding._fields, *_RANGE])
    return rows.astype({"step": int, **dict.fromkeys(_RANGE, float)})


def _is_idle(job: Job, schedule: Schedule, rows: pd.DataFrame) -> Flags:
    """A row may have a dual though it only says that its element is off, at rest or out of service."""
    case, idle, steps = job.case, np.zeros(len(rows), bool), rows["step"].to_numpy() - 1
    for limit, elements, counts in _counting(case, schedule):
        at = (rows["limit"] == limit).to_numpy() & (
            (rows["measured_in"] != "") & rows["element"].isin(elements)
        ).to_numpy()
        by_step = np.broadcast_to(counts, (len(elements), case.step_count))
        idle[at] = ~by_step[elements.get_indexer(pd.Index(rows["element"][at])), steps[at]]
    hours = steps // case.steps_per_hour + 1
    contingencies = outage_states(case, job.options)
    for state in contingencies.keys() & set(rows["state"]):
        for lost in (failure for failure in contingencies[state].failures if failure.share_left == 0):
            is_it = (rows["state"] == state) & (rows["element_kind"] == lost.kind) & (rows["element"] == lost.element)
            idle |= is_it.to_numpy() & (lost.from_hour <= hours) & (hours <= lost.to_hour)
    return idle


def _counting(case: Case, schedule: Schedule) -> Iterator[tuple[str, pd.Index, Flags]]:
    """Where each such limit counts, by element and step."""
    values, units = schedule.values, case.units
    on = (values["on"] > 0.5).repeat(case.steps_per_hour, axis=1)
    stays_on = on & np.column_stack([units["initial_h"] > 0, on[:, :-1]])
    yield "ramp_up_limit", units.index, stays_on
    yield "ramp_down_limit", units.index, stays_on
    yield "max_reserve", units.index, on
    yield "reserve_ramp_limit", units.index, on
    yield "max_charge", case.batteries.index, values["charge"] > _IDLE
    yield "max_discharge", case.batteries.index, values["discharge"] > _IDLE
    yield "min_production", case.wells.index, case.hourly("well_min").to_numpy(float).T > 0
    # That a compressor cannot lower the pressure is no limit of the case. Backwards, this is its max_ratio.
    yield "compressor_min_ratio", case.compressors.index, case.compressors[["mode"]].to_numpy() == "reversible"
    yield "reserve_requirement", pd.Index([""]), case.by_step(case.reserve)[["reserve_mw"]].to_numpy(float).T > 0
