"""Reserve products. Arrays are by step."""

from typing import NamedTuple

import numpy as np

from benchmarks.exact.grid import Batteries
from benchmarks.exact.program import Numbers, Program
from benchmarks.exact.units import Units
from pyscucgas import Case


class Deployable(NamedTuple):
    """The upward reserve besides that of running units, by step and element."""

    offline: Numbers
    batteries: Numbers


def add_products(program: Program, case: Case, units: Units, batteries: Batteries) -> Deployable:
    products, steps = case.reserve_products, (case.step_count,)
    required = case.by_step(case.reserve).reindex(columns=products.index, fill_value=0)
    prices = products["shortfall_per_mwh"].fillna(case.penalties.reserve_shortfall_per_mwh)
    needs = {p: program.rows((1, program.variables(steps, cost=prices[p])), low=required[p]) for p in products.index}

    def awards(kind: str, element: str, among: list[str]) -> dict[str, Numbers]:
        given = {}
        for product in among:
            offers = case.reserve_offers[case.reserve_offers["product"] == product]
            own = offers.loc[offers[kind] == element, ["max_mw", "cost_per_mwh"]].to_numpy(float)
            for most, price in own if len(offers) else [(np.inf, 0)]:
                given[product], met = program.variables(steps, 0, most, price), product
                while met:
                    program.add(needs[met], 1, given[product])
                    met = products["counts_towards"][met]
        return given

    held = Deployable(program.variables(units.reserve.shape), program.variables(batteries.level.shape))
    offline, stored = (program.equations((-1, mw)) for mw in held)
    up, down = (products.index[products["direction"] == way].tolist() for way in ("up", "down"))
    for at, name in enumerate(case.units.index if len(products) else ()):
        _limit_running(program, case, units, at, awards("unit", name, up), awards("unit", name, down))
        if case.units["quick_start"][name] and name not in set(case.trajectories["unit"]):
            given = awards("unit", name, [p for p in up if products["offline"][p]])
            _limit_standing(program, case, units, at, given)
            for mw in given.values():
                program.add(offline[:, at], 1, mw)
    hours = products["duration_h"].clip(lower=case.step_h)
    for at, (name, battery) in enumerate(case.batteries.iterrows()):
        out, into, level = batteries.discharge[:, at], batteries.charge[:, at], batteries.level[:, at]
        more, less = awards("battery", str(name), up), awards("battery", str(name), down)
        program.rows((1, out), (-1, into), *((1, mw) for mw in more.values()), high=battery["max_discharge_mw"])
        program.rows((-1, out), (1, into), *((1, mw) for mw in less.values()), high=battery["max_charge_mw"])
        program.rows((1, level), *((-hours[p], mw) for p, mw in more.items()), low=battery["min_mwh"])
        program.rows((1, level), *((hours[p], mw) for p, mw in less.items()), high=battery["max_mwh"])
        for mw in more.values():
            program.add(stored[:, at], 1, mw)
    return held


def _within(case: Case, given: dict[str, Numbers], product: str) -> list[tuple[int, Numbers]]:
    minutes = case.reserve_products["minutes"]
    return [(1, mw) for other, mw in given.items() if minutes[other] <= minutes[product]]


def _limit_running(
    program: Program, case: Case, units: Units, at: int, more: dict[str, Numbers], less: dict[str, Numbers]
) -> None:
    unit, on = case.units.iloc[at], units.on[:, at].repeat(case.steps_per_hour)
    program.rows((1, units.reserve[:, at]), *((-1, mw) for mw in more.values()), low=0)
    program.rows((1, units.running[:, at]), (-unit["min_mw"], on), *((-1, mw) for mw in less.values()), low=0)
    for mw in more.values():
        program.add(units.requirement, -1, mw)
    for given, ramp in ((more, unit["ramp_up_mw"]), (less, unit["ramp_down_mw"])):
        for product in given:
            program.rows(*_within(case, given, product), high=ramp * case.reserve_products["minutes"][product] / 60)


def _limit_standing(program: Program, case: Case, units: Units, at: int, given: dict[str, Numbers]) -> None:
    unit, hour = case.units.iloc[at], np.arange(case.step_count) // case.steps_per_hour
    most = case.hourly("availability").to_numpy()[:, at].clip(max=unit["startup_max_mw"])
    is_rested = (unit["initial_h"] > 0) | (hour + 1 - unit["initial_h"] >= unit["min_down_h"])
    most = (most * (most >= unit["min_mw"]) * is_rested).clip(max=unit["max_reserve_mw"])
    was_on = unit["initial_h"] > 0
    history = np.append(program.variables((1,), was_on, was_on), units.on[:, at])
    for product in given:
        reach = most.clip(max=unit["min_mw"] + unit["ramp_up_mw"] * case.reserve_products["minutes"][product] / 60)
        for ago in range(max(unit["min_down_h"], 1)):  # off now, and for long enough
            on = history[np.maximum(hour + 1 - ago, 0)]
            program.rows(*_within(case, given, product), (reach * (hour + 1 >= ago), on), high=reach)
