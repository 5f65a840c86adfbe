"""The rules, fuel and costs of the units."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.verifier.checks import NOT_APPLICABLE, Array, Check, largest
from pyscucgas.verifier.contingencies import backup_rates
from pyscucgas.verifier.sheets import Sheet, before, column


@dataclass(frozen=True)
class Commitment:
    """What follows from the `on` column, by hour and unit. An hour is as its first step says."""

    on: Array
    starts: Array
    stops: Array  # by choice
    is_out: Array  # whether a forced outage keeps the unit off
    held_h: Array  # how long the unit had been on, or off, when the hour began

    def by_step(self, case: Case) -> "Commitment":
        return Commitment(*(_held(case, values) for values in vars(self).values()))


def read_commitment(case: Case, on: Array) -> Commitment:
    initial_h = column(case.units, "initial_h")
    on = on[:: case.steps_per_hour] > 0.5
    was_on = before(on, initial_h > 0) > 0
    held_h = np.empty(on.shape)
    held_h[0] = abs(initial_h)
    for hour in range(1, case.hours):
        held_h[hour] = np.where(on[hour - 1] == was_on[hour - 1], held_h[hour - 1] + 1, 1)
    available = -_hourly_peak(case, -case.hourly("availability").to_numpy())
    is_out = column(case.units, "forced_outage") & ((available < column(case.units, "min_mw")) | (available == 0))
    return Commitment(on, on & ~was_on, was_on & ~on & ~is_out, is_out, held_h)


def unit_checks(case: Case, dispatch: Sheet, hourly: Commitment) -> list[Check]:
    unit, commitment = partial(column, case.units), hourly.by_step(case)
    on, starts, stops, held_h = commitment.on, commitment.starts, commitment.stops, commitment.held_h
    output, reserve = dispatch["output_mw"], dispatch["reserve_mw"]
    previous = before(output, unit("initial_mw"))
    top = output + reserve
    running = on & ~starts
    step = np.arange(case.step_count)[:, None]
    hours_gone, steps_gone = np.divmod(step, case.steps_per_hour)
    ramping = running | (on & (steps_gone > 0))
    known = unit("initial_mw_known") | (step > 0)  # the output of the step before
    trajectory, rising_h, falling_h = _trajectories(case, hourly)
    begun_h = unit("initial_startup_h")
    free_h = np.minimum(held_h - falling_h, hours_gone + begun_h)  # since the last stop, and since hour 1
    is_due = (begun_h > 0) & (hours_gone + begun_h == rising_h)
    last_top = _held(case, before(_hourly_peak(case, top), largest(unit("initial_mw"), unit("initial_peak_mw"))))
    available = case.hourly("availability").to_numpy()
    rise, fall = unit("ramp_up_mw") * case.step_h, unit("ramp_down_mw") * case.step_h
    # The reserve has an hour's ramp to draw on, however short the step.
    too_fast = largest(np.where(running, top - previous - unit("ramp_up_mw"), 0), output - previous - rise)
    ramp_floor = np.minimum(previous - fall, np.where(unit("forced_outage"), available, np.inf))
    excused = _held(case, _recovering(case, hourly, rising_h, largest(unit("min_down_h"), rising_h + falling_h)))
    rule, given = dispatch.rule, case.hourly("commitment").to_numpy()
    return [
        dispatch.law("on is 0 or 1", abs(dispatch["on"] - (dispatch["on"] > 0.5)), "", 0),
        dispatch.law(
            "commitment by the hour", np.where(steps_gone > 0, abs(dispatch["on"] - on), NOT_APPLICABLE), "", 0
        ),
        dispatch.law("output and reserve not negative", largest(-output, -reserve), "MW"),
        rule("minimum up time", np.where(stops, unit("min_up_h") - held_h, 0), "h", 0),
        rule("minimum down time", np.where(starts, unit("min_down_h") - held_h, 0), "h", 0),
        rule("must run", 1.0 * (unit("must_run") & ~on & ~excused), "h", 0),
        rule("given commitment", np.where(np.isnan(given), NOT_APPLICABLE, abs(given - on)), "h", 0),
        rule("off in a forced outage", 1.0 * (on & commitment.is_out), "h", 0),
        rule("minimum output", np.where(on, unit("min_mw") - output, 0), "MW"),
        rule("capacity", np.where(on, top - unit("max_mw"), 0), "MW"),
        rule("availability", top - available, "MW"),
        rule("reserve limit", reserve - unit("max_reserve_mw"), "MW"),
        rule("output while off", np.where(on, 0, largest(abs(output - _held(case, trajectory)), reserve)), "MW"),
        rule("time for trajectories", np.where(starts, rising_h - free_h, 0), "h", 0),
        rule("notice to start", np.where(starts, unit("initial_wait_h") - hours_gone, 0), "h", 0),
        rule("start under way", np.where(is_due, 1.0 * ~starts, NOT_APPLICABLE), "h", 0),
        rule("start-up limit", np.where(starts, top - unit("startup_max_mw"), 0), "MW"),
        rule("shut-down limit", np.where(stops, last_top - unit("shutdown_max_mw"), 0), "MW"),
        rule("ramp up", np.where(ramping & known, too_fast, 0), "MW"),
        rule("ramp down", np.where(ramping, ramp_floor - output, 0), "MW"),
        rule("fuel", abs(fuel_burnt(case, dispatch, hourly) - _fuel_needed(case, dispatch, hourly)), "kSm³/h"),
    ]


def fuel_burnt(case: Case, dispatch: Sheet, commitment: Commitment) -> Array:
    """The fuel that the result states, or else the fuel that its dispatch needs."""
    stated = dispatch["fuel_ksm3_h"]
    return _fuel_needed(case, dispatch, commitment) if np.isnan(stated).all() else stated


def unit_cost(case: Case, output: Array, commitment: Commitment) -> float:
    """In $/h, summed over the steps. A start or a stop costs its price evenly over its hour."""
    unit, commitment = partial(column, case.units), commitment.by_step(case)
    start_cost = np.tile(unit("startup_cost").astype(float), (case.step_count, 1))
    steps = case.startup_costs.sort_values("off_h")
    for name, off_h, cost in zip(steps["unit"], steps["off_h"], steps["cost"], strict=True):
        at = case.units.index.get_loc(name)
        start_cost[commitment.held_h[:, at] >= off_h, at] = cost
    while_on = unit("no_load_cost_per_h") + _on_curves(case, case.cost_curves, "cost_per_h", output)
    switching = start_cost * commitment.starts + unit("shutdown_cost") * commitment.stops
    return float(np.sum(case.hourly("unit_cost").to_numpy() * output + while_on * commitment.on + switching))


def _held(case: Case, by_hour: Array) -> Array:
    return by_hour.repeat(case.steps_per_hour, axis=0)


def _hourly_peak(case: Case, by_step: Array) -> Array:
    peak: Array = by_step.reshape(case.hours, case.steps_per_hour, len(case.units)).max(axis=1)
    return peak


def _recovering(case: Case, commitment: Commitment, rising_h: Array, down_h: Array) -> Array:
    """Whether a unit is in a forced outage, or cannot yet be back from one."""
    since_out = np.full(commitment.on.shape, np.inf)
    at_first = np.where(column(case.units, "initial_tripped"), column(case.units, "initial_startup_h"), np.inf)
    for hour, is_out in enumerate(commitment.is_out):
        since_out[hour] = np.where(is_out, 0, 1 + (since_out[hour - 1] if hour else at_first))
    held_off = np.isfinite(since_out) & ~commitment.stops & (commitment.held_h < down_h)
    recovering: Array = (since_out <= rising_h) | held_off
    return recovering


def _fuel_needed(case: Case, dispatch: Sheet, commitment: Commitment) -> Array:
    unit, output, commitment = partial(column, case.units), dispatch["output_mw"], commitment.by_step(case)
    while_on = unit("no_load_gas_ksm3_h") + _on_curves(case, case.fuel_curves, "gas_ksm3_h", output)
    fuel = unit("gas_ksm3_per_mwh") * output + while_on * commitment.on + unit("startup_gas_ksm3") * commitment.starts
    return np.where(unit("gas_node") == "", 0.0, fuel - backup_rates(case) * dispatch["backup_mw"])


def _on_curves(case: Case, curves: pd.DataFrame, quantity: str, output: Array) -> Array:
    values = np.zeros(output.shape)
    for name, points in curves.sort_values("output_mw").groupby("unit"):
        at = case.units.index.get_loc(name)
        values[:, at] = np.interp(output[:, at], points["output_mw"], points[quantity])
    return values


def _trajectories(case: Case, commitment: Commitment) -> tuple[Array, Array, Array]:
    """The output of the trajectories by hour and unit, and each unit's hours of starting and of stopping."""
    output = np.zeros(commitment.on.shape)
    lengths = {phase: np.zeros(len(case.units)) for phase in ("startup", "shutdown")}
    for (name, phase), rows in case.trajectories.sort_values("step").groupby(["unit", "phase"]):
        at = case.units.index.get_loc(name)
        steps = column(rows, "output_mw")
        lengths[str(phase)][at] = len(steps)
        if phase == "startup":
            firsts = np.flatnonzero(commitment.starts[:, at]) - len(steps)
        else:
            initial_h = column(case.units, "initial_h")[at]
            firsts = np.flatnonzero(commitment.stops[:, at])
            if initial_h < 0 and not column(case.units, "initial_tripped")[at]:
                firsts = np.append(firsts, initial_h)
        for first in firsts:
            hours = first + np.arange(len(steps))
            inside = (hours >= 0) & (hours < case.hours)
            output[hours[inside], at] += steps[inside]
    return output, lengths["startup"], lengths["shutdown"]
