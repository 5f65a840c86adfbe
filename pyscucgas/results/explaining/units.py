"""A unit's margin, and what holds it off, on, or away from its best output."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from pyscucgas.case.currency import money_unit
from pyscucgas.results.binding import ranked
from pyscucgas.results.explaining.commitment import Spell, run_margin, spells, why_off, why_on
from pyscucgas.results.explaining.margins import NEAR, RAMPS, Margins, Market, is_same_price
from pyscucgas.results.explaining.prices import MOST_NAMED
from pyscucgas.results.types import Result
from pyscucgas.results.words.limits import cautions, in_a_row, limit_name
from pyscucgas.results.words.phrases import count, dollars, figure, in_words, listing, name_hours, price


def unit_story(result: Result, unit: str, step: int | None) -> Iterator[str]:
    margins, case = Margins(Market(result), unit), result.case
    all_spells, limits = spells(margins), _its_limits(result, margins)
    yield _day(margins, all_spells) if step is None else _hour(margins, step)
    outputs, losses = defaultdict[str, list[int]](list), defaultdict[str, list[int]](list)
    for spell in (spell for spell in all_spells if step is None or step in spell.steps):
        off = [] if spell.is_on else why_off(margins, spell)
        # Over the day, a run that pays needs no excuse for its poor hours.
        is_doubtful = spell.is_on and (step is not None or run_margin(margins, spell) < 0)
        for at in spell.steps if step is None else [step]:
            outputs[_why_at(margins, spell, at, limits) if spell.is_on else off[at - spell.steps.start]].append(at)
            if is_doubtful and margins.earned[at] < -0.5 * money_unit(case):
                losses[f"it runs at a loss, {why_on(margins, spell, at)}"].append(at)
    undated = replace(case, start=None)  # the clock would bury these lists
    for reason, steps in (outputs | losses).items():
        yield f"In {name_hours(undated, case.step_ends[steps], 12)} {reason}." if step is None else _sentence(reason)
    if named := ranked(limits if step is None else _bearing_on(margins, limits, step), MOST_NAMED):
        yield f"These limits bind on it, and more room would save at these rates: {in_a_row(result, named)}."
        yield from cautions(named)


def _sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."


def _prices(margins: Margins, where: slice) -> str:
    def spread(prices: np.ndarray) -> str:
        return " to ".join(dict.fromkeys(map(price, (prices[where].min(), prices[where].max()))))

    data = margins.data
    gas = f", and gas at node {data['gas_node']} costs {spread(margins.gas_price)} per kSm³" * bool(data["gas_node"])
    return f"Power at bus {data['bus']} fetches {spread(margins.power_price)} per MWh{gas}."


def _outcome(amount: float) -> str:
    return f"{'loses' if round(amount) < 0 else 'earns'} {dollars(abs(amount))}"


def _day(margins: Margins, all_spells: list[Spell]) -> str:
    case, prices = margins.market.case, _prices(margins, slice(None))
    if not margins.on.any():
        return f"Unit {margins.unit} is off all day. {prices}"
    starts = sum(spell.is_on and not spell.earlier_h for spell in all_spells)
    switching = sum(spell.switch_cost for spell in all_spells)
    after = f", after {dollars(switching)} for {count(starts, 'start') if starts else 'stopping'}" * bool(switching)
    return (
        f"Unit {margins.unit} runs in {name_hours(case, case.step_ends[margins.on])} and produces "
        f"{figure(case.step_h * margins.output.sum())} MWh. {prices} "
        f"At these prices it {_outcome(case.step_h * margins.earned.sum() - switching)}{after}."
    )


def _hour(margins: Margins, step: int) -> str:
    case, prices = margins.market.case, _prices(margins, slice(step, step + 1))
    opening = f"In {name_hours(case, case.step_ends[step])} unit {margins.unit}"
    if not margins.on[step]:
        best = margins.best_output
        at_best = (
            f" At its best output, {figure(best[step])} MW, its margin would be {dollars(margins.at(best)[step])}/h."
        )
        return f"{opening} is off. {prices}{at_best * bool(margins.available[step] >= max(best[step], NEAR))}"
    reserve, backup = (margins.of(table)[step] for table in (margins.market.reserve, margins.market.backup))
    besides = f", {figure(backup)} of them on backup fuel" * bool(backup > NEAR)
    besides += f", and holds {figure(reserve)} MW of reserve" * bool(reserve > NEAR)
    return (
        f"{opening} produces {figure(margins.output[step])} MW{besides}. {prices} Its marginal cost is "
        f"{price(margins.marginal_cost[step])} per MWh, and it {_outcome(margins.earned[step])} an hour."
    )


def _why_at(margins: Margins, spell: Spell, step: int, limits: pd.DataFrame) -> str:
    """Why a unit that is on has this output."""
    output, best, data = margins.output[step], margins.best_output[step], margins.data
    forgone = (margins.at(margins.best_output) - margins.at(margins.output))[step] / max(abs(best - output), NEAR)
    power_price = margins.power_price[step]
    if abs(best - output) > NEAR and not is_same_price(margins.market.case, power_price + forgone, power_price):
        causes, side = list(_causes(margins, spell, step, limits)), "below" if output < best else "above"
        if causes:
            return f"it is held {side} its best output by {in_words(causes)}"
        rows = margins.market.result.binding
        rules = _bearing_on(margins, rows[(rows["measured_in"] == "") & (rows["element_kind"] != "unit")], step)
        yours = f". Of your constraints, these bind then: {listing(list(rules['limit'].unique()))}" * bool(len(rules))
        return f"it runs {side} its best output at these prices, and no limit of its own accounts for that{yours}"
    if margins.is_marginal[step]:
        return "it is marginal: its next MWh costs just the price of power"
    if margins.available[step] < data["min_mw"] + NEAR:
        return "it can give neither more nor less"
    if output > margins.available[step] - NEAR:
        return f"it gives {'its maximum' if output > data['max_mw'] - NEAR else 'all that is available'}, as that pays"
    if output < data["min_mw"] + NEAR:
        return "it stays at its minimum, as more would not pay"
    return "it runs at its best output, where its next MWh would cost more than it fetches"


def _causes(margins: Margins, spell: Spell, step: int, limits: pd.DataFrame) -> Iterator[str]:
    market, data, per_hour = margins.market, margins.data, margins.market.case.steps_per_hour
    output, reserve = margins.output[step], margins.of(market.reserve)[step]
    is_below = output < margins.best_output[step]
    moves, awards = _now(margins, step, "redispatch"), margins.awards["hour"] == market.case.step_ends[step]
    is_wanted = margins.of(market.reserve_price)[step] > 0 or awards.any() or (moves["change_mw"] > NEAR).any()
    if is_below and is_wanted and reserve > NEAR and output + reserve > margins.available[step] - NEAR:
        yield "the reserve that it holds"
    elif not is_below and _holds_downward(margins, step):
        yield "the downward reserve that it holds"
    if is_below and moves["state"].isin(margins.own_outages).any():
        yield "the need to make up for its own outage"
    is_first = not spell.earlier_h and step < spell.steps.start + per_hour
    is_last = spell.steps.stop - per_hour <= step and spell.steps.stop < len(margins.on)
    for is_then, cap, words in ((is_first, "startup_max_mw", "first"), (is_last, "shutdown_max_mw", "last")):
        if is_below and is_then and output + reserve > data[cap] - NEAR:
            yield f"its cap for the {words} hour on"
    if _is_at_ramp(margins, step, is_below):
        yield "its ramp limits"
    others = _bearing_on(margins, limits[~limits["limit"].isin((*RAMPS, "max_reserve"))], step)
    yield from (f"the {limit_name(one)}" for one in ranked(others, 2))
    backup = _now(margins, step, "backup_fuel")["backup_mw"]
    if not is_below and backup.max() > margins.of(market.backup)[step] + NEAR:
        yield "its backup fuel, which spares it the price of gas in an outage"


def _is_at_ramp(margins: Margins, step: int, is_below: bool) -> bool:
    """Whether moving this step alone towards its best output would break a ramp."""
    data, step_h, reserve = margins.data, margins.market.case.step_h, margins.of(margins.market.reserve)
    before = data["initial_mw"] if data["initial_h"] > 0 and data["initial_mw_known"] else np.nan
    rise = np.diff([before, *np.where(margins.on, margins.output, np.nan), np.nan])
    up = (rise > step_h * data["ramp_up_mw"] - NEAR) | (rise + np.append(reserve, 0) > data["ramp_up_mw"] - NEAR)
    down = -rise > step_h * data["ramp_down_mw"] - NEAR
    return bool(up[step] or down[step + 1] if is_below else down[step] or up[step + 1])


def _now(margins: Margins, step: int, table: str) -> pd.DataFrame:
    rows = margins.market.result.table(table)
    found: pd.DataFrame = rows[(rows["unit"] == margins.unit) & (rows["hour"] == margins.market.case.step_ends[step])]
    return found


def _holds_downward(margins: Margins, step: int) -> bool:
    """Whether such reserve takes all the room above its minimum."""
    case, awards = margins.market.case, margins.awards
    is_down = awards["product"].map(case.reserve_products["direction"]) == "down"
    held = awards["reserve_mw"][is_down & (awards["hour"] == case.step_ends[step])].sum()
    return bool(held > max(margins.output[step] - margins.data["min_mw"] - NEAR, 0.0))


def _its_limits(result: Result, margins: Margins) -> pd.DataFrame:
    """Its own, and those of its contract."""
    rows = result.binding
    is_own = (rows["element_kind"] == "unit") & (rows["element"] == margins.unit)
    is_contract = (rows["element_kind"] == "contract") & (rows["element"] == str(margins.data["gas_contract"]))
    return rows[is_own | is_contract]


def _bearing_on(margins: Margins, limits: pd.DataFrame, step: int) -> pd.DataFrame:
    """A ramp into the next step holds this one too."""
    ends, hours = margins.market.case.step_ends, limits["hour"]
    is_next = limits["limit"].isin(RAMPS) & hours.isin(ends[step + 1 : step + 2])
    return limits[hours.isna() | hours.isin(ends[step : step + 1]) | is_next]
