"""The orders of `respond`, in words."""

from dataclasses import replace

import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.times import clock_time
from pyscucgas.results.types import Result
from pyscucgas.results.words.phrases import figure, name_hours

# The heading, the sentence's subject, the unit of a rate and that of an amount.
_CHANGES = {
    "output": ("Output", "{}", "MW", "MWh"),
    "backup": ("Fuel switches", "{} on backup fuel", "MW", "MWh"),
    "battery": ("Batteries", "{}", "MW", "MWh"),
    "well": ("Wells", "{}", "kSm³/h", "kSm³"),
    "storage": ("Storages, net withdrawal", "{}", "kSm³/h", "kSm³"),
}
_SHEDS = {"power_shed": ("Power at bus", "MW", "MWh"), "gas_shed": ("Gas at node", "kSm³/h", "kSm³")}
_MOST_RANGES = 3


def order_lists(result: Result) -> dict[str, list[str]]:
    """Sentences by heading, the largest change first. Their hours are those of the earlier plan."""
    rows = result.orders
    if rows.empty:
        return {}
    elapsed_h = round(rows["plan_hour"].iloc[0] - rows["hour"].iloc[0])
    case = replace(result.case, start=clock_time(result.case, -elapsed_h))
    lists = {"Starts": _switches(case, rows, "start", "runs"), "Stops": _switches(case, rows, "stop", "is off")}
    for order, (heading, subject, *units) in _CHANGES.items():
        changes = _largest_first(rows[rows["order"] == order], rows["new"] - rows["planned"])
        lists[heading] = [
            f"{subject.format(element)}: {_change(case, by_hour, *units)}." for element, by_hour in changes
        ]
    lists["Still shed"] = [
        f"{subject} {element}: {_amount(case, by_hour, '', *units)}."
        for order, (subject, *units) in _SHEDS.items()
        for element, by_hour in _largest_first(rows[rows["order"] == order], rows["new"])
    ] or ["Nothing."]
    return {heading: sentences for heading, sentences in lists.items() if sentences}


def _switches(case: Case, rows: pd.DataFrame, order: str, verb: str) -> list[str]:
    return [
        f"{unit} {verb} in {name_hours(case, steps['plan_hour'], _MOST_RANGES)}."
        for unit, steps in rows[rows["order"] == order].groupby("element", sort=False)
    ]


def _largest_first(rows: pd.DataFrame, values: "pd.Series[float]") -> "list[tuple[str, pd.Series[float]]]":
    by_element = [
        (str(element), values[steps.index].set_axis(steps["plan_hour"])) for element, steps in rows.groupby("element")
    ]
    return sorted(by_element, key=lambda pair: -pair[1].abs().sum())


def _change(case: Case, by_hour: "pd.Series[float]", rate: str, amount: str) -> str:
    sides = {" more": by_hour[by_hour > 0], " less": -by_hour[by_hour < 0]}
    return "; ".join(_amount(case, values, side, rate, amount) for side, values in sides.items() if len(values))


def _amount(case: Case, by_hour: "pd.Series[float]", side: str, rate: str, amount: str) -> str:
    total, hours = figure(by_hour.sum() * case.step_h), name_hours(case, by_hour.index, _MOST_RANGES)
    return f"{total} {amount}{side}, at up to {figure(by_hour.max())} {rate}, in {hours}"
