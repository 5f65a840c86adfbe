"""Units: each must have at least one schedule that keeps all its rules."""

from typing import Any

import numpy as np

from pyscucgas.case.intake.draft import Array, Draft, DraftTable
from pyscucgas.case.rules.common import ROUNDING, check_hourly_ceiling, check_order, named, refuse_row, rows_by_unit
from pyscucgas.case.schema import LONG_OFF_H

_Steps = dict[str, Array]  # the outputs of each unit's trajectory
_NO_STEPS = np.empty(0)


def check_units(draft: Draft) -> None:
    units = draft["units"]
    reversed_limits = check_order(units, "min_mw", "max_mw")
    for cap, action in (("startup_max_mw", "start"), ("shutdown_max_mw", "stop")):
        units.warn(
            (units[cap] < units["min_mw"]) & ~reversed_limits,
            cap,
            f"{{{cap}}} is below min_mw ({{min_mw}}), so {{id}} can never {action}. "
            "If it should, raise the limit to min_mw or more, or leave it blank.",
        )
    _check_initial_state(units, reversed_limits)
    _check_fuel(units, draft["fuel_curves"])
    startup, shutdown = (_trajectories(draft, phase) for phase in ("startup", "shutdown"))
    _check_must_run(units, startup, shutdown)
    _check_starts_under_way(draft, startup, shutdown)
    check_hourly_ceiling(draft, "availability", "max_mw")
    for position, unit in draft.given("availability").items():
        available = draft.hourly("availability", position)
        if conflict := _availability_conflict(units, position, available, shutdown, draft.settings.steps_per_hour):
            step, cause = conflict
            text = (
                f"{available[step]:g} MW is too little: {named(units, position)} {cause}. "
                f"Raise the availability, or change that in {units.label}."
            )
            if units["initial_h"][position] > 0 or units["must_run"][position]:
                text += " If the unit trips or is derated, set its forced_outage to yes there."
            refuse_row(draft["availability"], step, unit, "availability", text)
        else:
            _warn_of_forced_stop(draft, position, available)


def _warn_of_forced_stop(draft: Draft, position: int, available: Array) -> None:
    """A derating that the ramp cannot follow leaves a unit only one way out, which is seldom what was meant."""
    units = draft["units"]
    unit = {name: values[position] for name, values in units.columns.items()}
    if unit["forced_outage"] or not unit["initial_h"] > 0:
        return
    lowest = _ramping_down(unit, len(available), draft.settings.steps_per_hour)
    step = _first_excess(lowest, available)
    if step is not None and available[step] >= unit["min_mw"] and available[step] > 0:
        draft["availability"].warn(
            np.arange(len(available)) == step,
            unit["unit"],
            "{name} cannot ramp down from initial_mw to {value} MW in time, so it has to stop. "
            "If it is derated, set its forced_outage to yes.",
            name=np.full(len(available), unit["unit"], object),
            value=available,
        )


def _ramping_down(unit: dict[str, Any], steps: int, per_hour: int) -> Array:
    """The least output in each step of a unit that stays on."""
    lowest: Array = unit["initial_mw"] - unit["ramp_down_mw"] / per_hour * np.arange(1, steps + 1)
    return lowest.clip(min=unit["min_mw"])


def _check_initial_state(units: DraftTable, reversed_limits: Array) -> None:
    hours, output = units["initial_h"], units["initial_mw"]
    units.refuse(
        hours == 0,
        "initial_h",
        "0 does not say whether {id} is on or off. Write its hours on, such as 8, or its hours off, such as -8.",
    )
    units.refuse(
        (hours > 0) & ~reversed_limits & ((output < units["min_mw"]) | (output > units["max_mw"])),
        "initial_mw",
        "{initial_mw} is outside min_mw to max_mw ({min_mw} to {max_mw}), but initial_h ({initial_h}) says that {id} "
        "is on. Bring it within them, or make initial_h negative.",
    )
    units.refuse(
        (hours == LONG_OFF_H) & (output > 0),
        "initial_mw",
        "{id} produces {initial_mw}, but initial_h is blank, which means long off. "
        "Write its hours on in initial_h, or make initial_mw 0.",
    )
    units.refuse(
        (hours < 0) & (hours != LONG_OFF_H) & (output > 0),
        "initial_mw",
        "{id} produces {initial_mw}, but initial_h ({initial_h}) says that it is off. "
        "Make initial_mw 0, or make initial_h positive.",
    )
    units.refuse(
        ~units["initial_mw_known"].astype(bool) & (output > units["min_mw"]),
        "initial_mw",
        "{initial_mw} is given for {id}, but initial_mw_known is no. Leave initial_mw blank, or make that yes.",
    )
    for column in ("initial_startup_h", "initial_tripped"):
        text = "is set, but initial_h ({initial_h}) says that {id} is on. Leave it blank, or make initial_h negative."
        units.refuse((hours > 0) & (units[column] > 0), column, text)


def _check_fuel(units: DraftTable, curves: DraftTable) -> None:
    fuel = units["gas_ksm3_per_mwh"] + units["no_load_gas_ksm3_h"] + units["startup_gas_ksm3"]
    with_curve = set(curves["unit"])
    has_curve = np.array([unit in with_curve for unit in units.ids], bool)
    has_node = units["gas_node"] != ""
    units.refuse(
        ((fuel > 0) | has_curve) & ~has_node,
        "gas_node",
        "is blank, but {id} burns gas. Name the node that feeds it, or delete its fuel data.",
    )
    units.refuse(
        has_node & (fuel == 0) & ~has_curve & (not curves.damaged),
        "gas_ksm3_per_mwh",
        "{id} is fed from gas_node {gas_node}, but burns no gas. Give it a fuel rate or a fuel curve, "
        "or leave gas_node blank.",
    )


def _trajectories(draft: Draft, phase: str) -> _Steps:
    points = draft["trajectories"]
    chosen = points["phase"] == phase
    ceiling = draft["units"].lookup("max_mw", points["unit"])
    points.refuse(
        chosen & (points["output_mw"] > ceiling),
        "output_mw",
        "{output_mw} is above the max_mw of {unit} ({ceiling}). Lower it.",
        ceiling=ceiling,
    )
    steps = {}
    for unit, rows in rows_by_unit(points, "step", chosen).items():
        steps[unit] = points["output_mw"][rows]
        for due in np.flatnonzero(points["step"][rows] != np.arange(1, len(rows) + 1))[:1]:
            text = (
                f"{named(points, rows[due])} has {phase} step {points['step'][rows[due]]:g} where step {due + 1} is "
                "due. Number its steps 1, 2, 3 and so on, each once."
            )
            refuse_row(points, rows[due], "step", "steps", text)
    return steps


def _check_must_run(units: DraftTable, startup: _Steps, shutdown: _Steps) -> None:
    must_start = units["must_run"] & (units["initial_h"] < 0) & ~units["initial_tripped"].astype(bool)
    hours_off = -units["initial_h"]
    remedy = "Make initial_h positive, or clear must_run."
    units.refuse(
        must_start & (hours_off < units["min_down_h"]),
        "must_run",
        "{id} must run from hour 1, but its minimum down time keeps it off: min_down_h is {min_down_h}, and "
        "initial_h is {initial_h}. Change one of the two, or clear must_run.",
    )
    units.refuse(
        must_start & (units["startup_max_mw"] < units["min_mw"]),
        "must_run",
        f"{{id}} must run from hour 1, but it is off, and its startup_max_mw lets it never start. {remedy}",
    )
    units.refuse(
        units["must_run"] & (units["initial_wait_h"] > 0),
        "initial_wait_h",
        "{id} must run, so it cannot wait to start. Leave this blank, or clear must_run.",
    )
    starting, stopping = (np.array([len(steps.get(unit, ())) for unit in units.ids]) for steps in (startup, shutdown))
    units.refuse(
        must_start & (starting > 0),
        "must_run",
        f"{{id}} must run from hour 1, but it is off, and its start-up trajectory takes {{starting}} h. {remedy}",
        starting=starting,
    )
    units.refuse(
        must_start & (hours_off < stopping),
        "must_run",
        "{id} must run from hour 1, but its shut-down trajectory of {stopping} h has not ended: "
        f"initial_h is {{initial_h}}. {remedy}",
        stopping=stopping,
    )


def _check_starts_under_way(draft: Draft, startup: _Steps, shutdown: _Steps) -> None:
    """A start-up trajectory that has begun fixes the hour of the start."""
    units, per_hour = draft["units"], draft.settings.steps_per_hour
    for position in np.flatnonzero((units["initial_startup_h"] > 0) & (units["initial_h"] < 0)).tolist():
        unit = {name: values[position] for name, values in units.columns.items()}
        steps, done = startup.get(unit["unit"], _NO_STEPS), int(unit["initial_startup_h"])
        ahead = np.append(steps[done:], unit["min_mw"])
        least_off = max(unit["min_down_h"], len(steps) + len(shutdown.get(unit["unit"], _NO_STEPS)))
        if done > len(steps):
            fault = f"its start-up trajectory has {len(steps)} steps"
        elif len(ahead) > draft.settings.hours:
            fault = f"it would start in hour {len(ahead)}, after the case's last"
        elif len(ahead) - 1 - unit["initial_h"] < least_off:
            fault = f"it would start before it has been off for the {least_off:g} h that it needs"
        elif len(ahead) <= unit["initial_wait_h"]:
            fault = "it would start within its initial_wait_h"
        elif unit["startup_max_mw"] < unit["min_mw"]:
            fault = "its startup_max_mw lets it never start"
        elif _first_excess(ahead.repeat(per_hour), draft.hourly("availability", position)) is not None:
            fault = "its availability is too low for the rest of that start"
        else:
            continue
        text = f"{named(units, position)} is {done} h into its start, but {fault}. Change that, or leave this blank."
        refuse_row(units, position, "initial_startup_h", "under way", text)


def _availability_conflict(
    units: DraftTable, position: int, available: Array, shutdown: _Steps, per_hour: int
) -> tuple[int, str] | None:
    """The first step, from 0, in which even the lowest schedule produces more than is available, and why it does."""
    unit = {name: values[position] for name, values in units.columns.items()}
    steps = _NO_STEPS if unit["initial_tripped"] else shutdown.get(unit["unit"], _NO_STEPS).repeat(per_hour)
    if np.isnan(unit["initial_h"] + unit["min_up_h"]):
        return None
    if unit["forced_outage"] and (unit["initial_h"] > 0 or unit["must_run"]):
        return None
    if unit["initial_h"] > 0:
        lowest = _ramping_down(unit, len(available), per_hour)
    elif unit["must_run"]:
        lowest = np.full(len(available), unit["min_mw"])
    else:
        step = _first_excess(steps[int(-unit["initial_h"]) * per_hour :], available)
        return None if step is None else (step, "is still on its shut-down trajectory, as initial_h says")
    step = _first_excess(lowest, available)
    if step is None:
        return None
    need = f"produces at least {lowest[step]:g} MW "
    need += "(min_mw)" if lowest[step] == unit["min_mw"] else "(initial_mw less ramp_down_mw)"
    if unit["must_run"]:
        return step, f"{need}, and must_run keeps it on"

    hours_on = np.arange(step // per_hour + 1)  # before a stop that comes in time
    hours_on = hours_on[unit["initial_h"] + hours_on >= unit["min_up_h"]]
    if not len(hours_on):
        return step, f"{need}, and its minimum up time (min_up_h, initial_h) keeps it on"
    last_hour = max(unit["initial_mw"], unit["initial_peak_mw"])
    hours_on = hours_on[~(np.r_[last_hour, lowest[::per_hour]][hours_on] > unit["shutdown_max_mw"] + ROUNDING)]
    if not len(hours_on):
        return step, f"{need}, and cannot come down from initial_mw to shutdown_max_mw in time to stop"
    if all(_first_excess(steps, available[stop * per_hour :]) is not None for stop in hours_on):
        return step, f"{need}, and its shut-down trajectory exceeds the availability whenever it stops"
    return None


def _first_excess(output: Array, available: Array) -> int | None:
    over = np.flatnonzero(output[: len(available)] > available[: len(output)] + ROUNDING)
    return int(over[0]) if len(over) else None
