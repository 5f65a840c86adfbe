"""The reserve products: who holds them, whether they could deliver, and what is missing."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.reserves import PROVIDERS, can_stand_by, cascade, offers, requirements, shortfall_prices
from pyscucgas.verifier.checks import NOT_APPLICABLE, Array, Check, largest, measure, outside
from pyscucgas.verifier.sheets import Sheet, Sheets, before, column
from pyscucgas.verifier.units import Commitment


@dataclass(frozen=True)
class _Ways:
    """Which products raise the supply and which lower it, as 0 or 1."""

    up: Array
    down: Array

    @classmethod
    def of(cls, case: Case) -> "_Ways":
        is_up = 1.0 * (column(case.reserve_products, "direction") == "up")
        return cls(is_up, 1 - is_up)


def product_checks(case: Case, sheets: Sheets, commitment: Commitment) -> list[Check]:
    if case.reserve_products.empty:
        return []
    balance = sheets["reserve_balance"]
    stated = np.array([balance[name] for name in ("required_mw", "held_mw", "shortfall_mw")])
    found = np.array([requirements(case), _held(case, sheets), product_shortfalls(case, sheets)])
    checks = [balance.law("reserve balance", abs(stated - found).max(axis=0), "MW")]
    for kind in PROVIDERS:
        sheet = sheets[f"{kind}_awards"]
        checks += [
            sheet.law(f"{kind} awards not negative", -sheet["reserve_mw"], "MW"),
            sheet.rule(f"{kind} awards within the offers", sheet["reserve_mw"] - _offered(case, kind, "max_mw"), "MW"),
        ]
    return [
        *checks,
        *_unit_checks(case, sheets["unit_awards"], sheets["dispatch"], commitment),
        *_battery_checks(case, sheets["battery_awards"]["reserve_mw"], sheets["battery_levels"]),
    ]


def product_shortfalls(case: Case, sheets: Sheets) -> Array:
    """By step and product."""
    return largest(requirements(case).to_numpy() - _held(case, sheets), 0)


def upward(case: Case, sheets: Sheets, kind: str) -> Array:
    """By step and element: all its upward products."""
    held: Array = _Ways.of(case).up @ sheets[f"{kind}_awards"]["reserve_mw"]
    return held


def spinning_in_products(case: Case, sheets: Sheets) -> Array:
    """By step and unit: the part of its reserve that does not count towards `reserve_mw`."""
    taken: Array = upward(case, sheets, "unit") * (sheets["dispatch"]["on"] > 0.5)
    return taken


def product_cost(case: Case, sheets: Sheets) -> float:
    """Of the offers and the shortfalls, in $/h, summed over the steps."""
    paid = (np.sum(_offered(case, kind, "cost_per_mwh") * sheets[f"{kind}_awards"]["reserve_mw"]) for kind in PROVIDERS)
    return float(sum(paid) + np.sum(shortfall_prices(case).to_numpy() * product_shortfalls(case, sheets)))


def product_price_check(case: Case, balance: Sheet, tolerance: float) -> Check:
    """A product is worth as much as the one that it counts towards, and at most its own shortfall price more."""
    own = np.linalg.solve(cascade(case).to_numpy(), balance["price_per_mwh"].T).T
    return balance.rule("product price range", outside(own, 0, shortfall_prices(case).to_numpy()), "$/MWh", tolerance)


def _held(case: Case, sheets: Sheets) -> Array:
    given = sum(sheets[f"{kind}_awards"]["reserve_mw"].sum(axis=2) for kind in PROVIDERS)
    held: Array = given @ cascade(case).to_numpy()
    return held


def _offered(case: Case, kind: str, quantity: str) -> Array:
    """By product and element, and 0 where there is no offer."""
    axes = case.reserve_products.index, case.table(PROVIDERS[kind]).index
    values = offers(case, kind)[quantity].reindex(pd.MultiIndex.from_product(axes), fill_value=0.0)
    return values.to_numpy(float).reshape([len(axis) for axis in axes])


def _unit_checks(case: Case, awards: Sheet, dispatch: Sheet, hourly: Commitment) -> list[Check]:
    unit, product, ways = partial(column, case.units), partial(column, case.reserve_products), _Ways.of(case)
    given, on = awards["reserve_mw"], hourly.by_step(case).on
    minutes, is_up = product("minutes")[:, None], ways.up[:, None] > 0
    due = ((minutes >= minutes.T) & (is_up == is_up.T)) @ given  # with all that is at least as fast
    ramp = np.where(is_up, unit("ramp_up_mw"), unit("ramp_down_mw")) * minutes / 60
    available = case.hourly("availability").to_numpy()
    most = np.minimum(available, unit("startup_max_mw"))
    off_h = 1 + np.where(before(hourly.on, unit("initial_h") > 0), 0, hourly.held_h)  # by the end of the hour
    is_rested = ((off_h >= unit("min_down_h")) & ~hourly.is_out).repeat(case.steps_per_hour, axis=0)
    can_start = can_stand_by(case).to_numpy() & is_rested & (most >= unit("min_mw"))
    reach = np.minimum((can_start * np.minimum(most, unit("max_reserve_mw")))[:, None], unit("min_mw") + ramp)
    while_off = np.where(product("offline")[:, None], due - reach, given)
    room = largest(
        ways.up @ given - dispatch["reserve_mw"], ways.down @ given - (dispatch["output_mw"] - unit("min_mw"))
    )
    has_offer = _offered(case, "unit", "max_mw") > 0
    return [
        dispatch.rule("room for reserve products", np.where(on, room, NOT_APPLICABLE), "MW"),
        awards.rule("reserve in time", np.where(on[:, None] & has_offer, due - ramp, NOT_APPLICABLE), "MW"),
        awards.rule("offline reserve", np.where(on[:, None], NOT_APPLICABLE, while_off), "MW"),
    ]


def _battery_checks(case: Case, given: Array, sheet: Sheet) -> list[Check]:
    battery, ways = partial(column, case.batteries), _Ways.of(case)
    hours = largest(column(case.reserve_products, "duration_h"), case.step_h)
    net, level = sheet["discharge_mw"] - sheet["charge_mw"], sheet["level_mwh"]
    power = largest(
        ways.up @ given + net - battery("max_discharge_mw"), ways.down @ given - net - battery("max_charge_mw")
    )
    lowest = level - hours * ways.up @ given / battery("discharge_efficiency")
    highest = level + hours * ways.down @ given * battery("charge_efficiency")
    energy = largest(battery("min_mwh") - lowest, highest - battery("max_mwh"))
    return [
        measure("battery power for reserve", "rule", power, "MW", sheet.axes),
        measure("battery charge for reserve", "rule", energy, "MWh", sheet.axes),
    ]
