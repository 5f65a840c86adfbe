"""Why a unit is off, or on at a loss."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from pyscucgas.results.explaining.margins import NEAR, Margins
from pyscucgas.results.words.phrases import dollars, name_hours

_MOVES_PRICES = "These prices hold only for this commitment, so the results do not show"


@dataclass(frozen=True)
class Spell:
    """Steps in which a unit stays on, or stays off."""

    steps: range
    is_on: bool
    earlier_h: int  # of it, before hour 1
    switch_cost: float  # of the start or the stop with which it begins


def spells(margins: Margins) -> list[Spell]:
    case, initial_h, found = margins.market.case, int(margins.data["initial_h"]), list[Spell]()
    hours_off = float(max(-initial_h, 0))
    for is_on, run in groupby(margins.on.tolist()):
        first = found[-1].steps.stop if found else 0
        steps = range(first, first + len(list(run)))
        earlier = abs(initial_h) if not found and is_on == (initial_h > 0) else 0
        cost = margins.start_cost(first, hours_off) if is_on else margins.data["shutdown_cost"]
        found.append(Spell(steps, is_on, earlier, 0.0 if earlier else cost))
        hours_off = earlier + len(steps) * case.step_h
    return found


def why_off(margins: Margins, spell: Spell) -> list[str]:
    """For each of its steps."""
    rules = [_rule_against(margins, spell, step) for step in spell.steps]
    gains = margins.at(margins.best_output)
    free = [step for step, rule in zip(spell.steps, rules, strict=True) if not rule]
    forgone = _best_start(margins, spell, free) if (gains[free] > 0).any() else ""
    return [
        rule or (forgone if gains[step] > 0 else "it is off, and no output would earn its costs at these prices")
        for step, rule in zip(spell.steps, rules, strict=True)
    ]


def why_on(margins: Margins, spell: Spell, step: int) -> str:
    """For a step in which it loses money. It goes on from "it runs at a loss"."""
    case, data = margins.market.case, margins.data
    if case.hourly("commitment")[margins.unit].iloc[step] == 1:
        return "but the case's commitment table holds it on"
    if data["must_run"]:
        return "but it must run"
    if _hours_into(margins, spell, step) < data["min_up_h"] and (data["min_up_h"] > 1 or spell.earlier_h):
        return f"but its minimum up time of {data['min_up_h']} h holds it on"
    if _is_needed(margins, step):
        return "but without it the other plants that are on could not cover the demand and the reserve"
    if (whole := run_margin(margins, spell)) > 0:
        return f"but its run of {name_hours(case, case.step_ends[spell.steps])} earns {dollars(whole)} as a whole"
    return f"though its minimum up time has passed. {_MOVES_PRICES} what stopping it would cost"


def run_margin(margins: Margins, spell: Spell) -> float:
    return float(margins.market.case.step_h * margins.earned[spell.steps].sum() - spell.switch_cost)


def _hours_into(margins: Margins, spell: Spell, step: int) -> int:
    return spell.earlier_h + (step - spell.steps.start) // margins.market.case.steps_per_hour


def _rule_against(margins: Margins, spell: Spell, step: int) -> str:
    case, data = margins.market.case, margins.data
    if margins.output[step] > NEAR:
        return "it is on its trajectory to a start or from a stop"
    if margins.available[step] < max(data["min_mw"], NEAR):
        return "it is not available"
    if case.hourly("commitment")[margins.unit].iloc[step] == 0:
        return "the case's commitment table holds it off"
    if _hours_into(margins, spell, step) < data["min_down_h"] and (data["min_down_h"] > 1 or spell.earlier_h):
        return f"its minimum down time of {data['min_down_h']} h holds it off"
    if step // case.steps_per_hour < data["initial_wait_h"]:
        return "it cannot start yet, for want of notice"
    return "its startup_max_mw is too low for it to start" * bool(data["startup_max_mw"] < data["min_mw"])


def _best_start(margins: Margins, spell: Spell, free: list[int]) -> str:
    """The most that one run within these steps would earn. One that joins a run of the schedule adds no start."""
    case, data, per_hour = margins.market.case, margins.data, margins.market.case.steps_per_hour
    gains = case.step_h * margins.at(margins.best_output)
    best, steps = -np.inf, range(0)
    for first in (step for step in free if step % per_hour == 0):
        goes_on = first == spell.steps.start and not spell.earlier_h
        cost = margins.start_cost(first, _hours_into(margins, spell, first)) + data["shutdown_cost"]
        total, last = 0.0 if goes_on else -cost, first
        while last in spell.steps and last in free:
            total, last = total + gains[last], last + 1
            ends_it = last == spell.steps.stop
            is_run = last % per_hour == 0 and (goes_on or ends_it or last - first >= data["min_up_h"] * per_hour)
            # A run that leads into the next one takes over that one's start.
            if is_run and (earned := total + cost * (ends_it and last < case.step_count)) > best:
                best, steps = earned, range(first, last)
    if best <= 0:
        return "it is off, and what it could earn at these prices would not pay for a start and its minimum up time"
    return (
        f"it is off, though running in {name_hours(case, case.step_ends[steps])} would earn up to {dollars(best)} at "
        f"these prices, after any start. {_MOVES_PRICES} that running it would lower the cost"
    )


def _is_needed(margins: Margins, step: int) -> bool:
    market, case = margins.market, margins.market.case
    running = np.where(market.on.iloc[step] > 0.5, market.available.iloc[step], market.output.iloc[step]).sum()
    others = case.hourly("renewable_max").iloc[step].sum() + case.batteries["max_discharge_mw"].sum()
    wanted = case.hourly("power_demand").iloc[step].sum() + case.by_step(case.reserve)["reserve_mw"].iloc[step]
    return bool(running - margins.available[step] + others < wanted - NEAR)
