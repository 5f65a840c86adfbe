"""The units, in the tight formulation with three binaries. The binaries are by hour and unit, the rest by step."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from benchmarks.exact.program import Numbers, Program
from pyscucgas import Case


@dataclass(frozen=True)
class Units:
    on: Numbers
    start: Numbers
    stop: Numbers
    running: Numbers  # the output while on
    output: Numbers  # with the trajectories
    reserve: Numbers
    fuel: Numbers
    requirement: Numbers  # the rows of reserve_mw


def add_units(program: Program, case: Case) -> Units:
    table, shape = case.units, (case.hours, len(case.units))
    steps = pd.crosstab(case.trajectories["unit"], case.trajectories["phase"])
    rising_h, falling_h = steps.reindex(index=table.index, columns=["startup", "shutdown"], fill_value=0).to_numpy().T
    initial_h, hour = table["initial_h"].to_numpy(), np.arange(case.hours)[:, None]
    min_up = table["min_up_h"].to_numpy().clip(1)
    min_down = np.maximum(table["min_down_h"].to_numpy().clip(1), rising_h + falling_h)
    held_on = table["must_run"].to_numpy() | (initial_h > 0) & (hour < min_up - initial_h)
    held_off = (initial_h < 0) & (hour < np.maximum(min_down + initial_h, rising_h))
    given = case.hourly("commitment").to_numpy()[:: case.steps_per_hour]
    held_on, held_off = held_on | (given == 1), held_off | (given == 0)
    by_step = case.step_count, len(table)
    units = Units(
        on=program.variables(shape, held_on, ~held_off, once=table["no_load_cost_per_h"]),
        start=program.variables(shape, 0, hour >= table["initial_wait_h"].to_numpy(), once=table["startup_cost"]),
        stop=program.variables(shape, 0, 1, once=table["shutdown_cost"]),
        running=program.variables(by_step),
        output=program.variables(by_step, -np.inf, cost=case.hourly("unit_cost")),
        reserve=program.variables(by_step, 0, table["max_reserve_mw"]),
        fuel=program.variables(by_step, -np.inf),
        requirement=program.rows(low=case.by_step(case.reserve)["reserve_mw"]),
    )
    was_on = program.after(initial_h > 0, units.on)
    program.equations((1, units.on), (-1, was_on), (-1, units.start), (1, units.stop))
    stays_on, stays_off = program.rows((-1, units.on), high=0), program.rows((1, units.on), high=1)
    for ago in range(case.hours):
        program.add(stays_on[ago:], ago < min_up, units.start[: case.hours - ago])
        program.add(stays_off[ago:], ago < min_down, units.stop[: case.hours - ago])
    _limit_output(program, case, units, was_on)
    _add_trajectories(program, case, units, rising_h)
    _add_fuel(program, case, units)
    _add_curves(program, case, units, case.cost_curves, is_cost=True)
    _add_cold_starts(program, case, units)
    shortfall = program.variables((case.step_count,), cost=case.penalties.reserve_shortfall_per_mwh)
    program.add(units.requirement, 1, shortfall)
    program.add(units.requirement[:, None], 1, units.reserve)
    return units


def _held(case: Case, by_hour: Numbers) -> Numbers:
    return by_hour.repeat(case.steps_per_hour, axis=0)


def _limit_output(program: Program, case: Case, units: Units, was_on: Numbers) -> None:
    least, most = case.units["min_mw"].to_numpy(), case.units["max_mw"].to_numpy()
    limits = ("ramp_up_mw", "ramp_down_mw", "startup_max_mw", "shutdown_max_mw")
    up, _, first, last = (np.minimum(case.units[name].to_numpy(), most) for name in limits)
    on, start, stop = (_held(case, binaries) for binaries in (units.on, units.start, units.stop))
    output, reserve, n = units.running, units.reserve, case.steps_per_hour
    program.rows((1, output), (-least, on), low=0)
    capacity = program.rows((1, output), (1, reserve), (-most, on), (most - first, start), high=0)
    brief = case.units["min_up_h"].to_numpy() <= 1  # its first hour on can also be its last
    program.add(capacity[:-n], (most - last) * ~brief, stop[n:])
    terms = (1, output[:-n]), (1, reserve[:-n]), (-most[brief], on[:-n]), ((most - last)[brief], stop[n:])
    program.rows(*((factor, variables[:, brief]) for factor, variables in terms), high=0)
    previous = program.after(case.units["initial_mw"], output)
    was_on, opens = np.vstack([was_on[:1], on[:-1]]), (np.arange(case.step_count) % n == 0)[:, None]
    step_up, down = (np.minimum(case.units[name].to_numpy() / n, most) for name in limits[:2])
    # The reserve may use a whole hour's ramp, and the output only its step's.
    for ramp, share in [(up, 1), (step_up, 0)][: min(n, 2)]:
        program.rows(
            (1, output),
            (share, reserve),
            (-1, previous),
            (-ramp - least, on),
            (least, was_on),
            (np.where(opens, least + ramp - first, -share * most), start),
            high=0,
        )
    stopping = opens * (least + down - last)
    program.rows((1, previous), (-1, output), (-down - least, was_on), (least, on), (stopping, stop), high=0)


def _add_trajectories(program: Program, case: Case, units: Units, rising_h: Numbers) -> None:
    inherited = np.zeros(units.on.shape)  # from a stop before hour 1
    rows = program.equations((-1, units.output), (1, units.running))
    rows = rows.reshape(case.hours, case.steps_per_hour, len(case.units))
    for name, phase, step, mw in case.trajectories[["unit", "phase", "step", "output_mw"]].to_numpy():
        unit = case.units.index.get_loc(name)
        switch, delay = (units.start, step - 1 - rising_h[unit]) if phase == "startup" else (units.stop, step - 1)
        hours = np.arange(max(delay, 0), case.hours + min(delay, 0))
        program.add(rows[hours, :, unit], mw, switch[hours - delay, unit, None])
        initial_h = case.units["initial_h"].iloc[unit]
        if phase == "shutdown" and initial_h < 0 and 0 <= initial_h + delay < case.hours:
            inherited[initial_h + delay, unit] = mw
    program.add(rows, 1, program.variables(inherited.shape, inherited, inherited)[:, None])
    limited = case.units.index.get_indexer(case.availability.columns)
    available = case.hourly("availability").to_numpy()[:, limited]
    program.rows((1, units.output[:, limited]), (1, units.reserve[:, limited]), high=available)


def _add_fuel(program: Program, case: Case, units: Units) -> None:
    on, start = _held(case, units.on), _held(case, units.start)
    rates = {"gas_ksm3_per_mwh": units.output, "no_load_gas_ksm3_h": on, "startup_gas_ksm3": start}
    rows = program.equations((-1, units.fuel), *((case.units[rate], use) for rate, use in rates.items()))
    for unit, burnt in _add_curves(program, case, units, case.fuel_curves, is_cost=False).items():
        program.add(rows[:, unit], 1, burnt)


def _add_curves(program: Program, case: Case, units: Units, curves: pd.DataFrame, is_cost: bool) -> dict[int, Numbers]:
    """For each unit with a curve, its value. Fuel is held to its one segment, for burning more can pay."""
    values = {}
    for name, points in curves.sort_values("output_mw").groupby("unit"):
        unit = case.units.index.get_loc(name)
        mw, height = points.iloc[:, 1:3].to_numpy().T
        slope = np.diff(height) / np.diff(mw) if len(mw) > 1 else np.zeros(1)
        at_zero = height[: len(slope)] - slope * mw[: len(slope)]
        values[unit] = program.variables((case.step_count,), -np.inf, cost=is_cost)
        on, running = (
            np.tile(variables[:, [unit]], len(slope)) for variables in (_held(case, units.on), units.running)
        )
        program.rows(
            (1, values[unit][:, None]), (-at_zero, on), (-slope, running), low=0, high=np.inf if is_cost else 0
        )
    return values


def _add_cold_starts(program: Program, case: Case, units: Units) -> None:
    """A start pays each step up in cost, unless the unit stopped fewer than that step's `off_h` hours before."""
    for name, steps in case.startup_costs.sort_values("off_h").groupby("unit"):
        unit, initial_h = case.units.index.get_loc(name), case.units.loc[name, "initial_h"]
        rises = np.diff(steps["cost"], prepend=case.units.loc[name, "startup_cost"])
        for off_h, rise in zip(steps["off_h"], rises, strict=True):
            still_warm = (initial_h < 0) & (np.arange(case.hours) - initial_h < off_h)
            cold = program.variables((case.hours,), once=rise)
            rows = program.rows((1, cold), (-1, units.start[:, unit]), low=-1.0 * still_warm)
            for ago in range(1, min(off_h, case.hours)):
                program.add(rows[ago:], 1, units.stop[:-ago, unit])
