"""The limits that bind, added up over the hours and the states."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from pyscucgas.case.currency import money_unit
from pyscucgas.results.types import Result, no_rows

_FIRST_RULES = 3  # results of earlier editions have no binding.csv
_MOST_NAMED = 5
_VALUES = ("value_per_unit", "most_per_unit")
_NAME = ["limit", "element", "element_kind", "measured_in"]


@dataclass(frozen=True)
class CostlyLimit:
    """One limit of one element. Its values are what one more unit of room in all these hours and states would save."""

    limit: str
    element: str
    element_kind: str
    measured_in: str
    value_per_unit: float
    most_per_unit: float
    states: tuple[str, ...]  # from the one in which it is worth most
    hours: tuple[float, ...]  # none for a limit on the whole day
    cautions: tuple[str, ...]  # those that bear on a tenth of its value or more


def knows_limits(result: Result) -> bool:
    return result.rules >= _FIRST_RULES


def costliest_limits(result: Result) -> list[CostlyLimit]:
    """The few that are worth most over the day."""
    return [one for one in ranked(result.binding) if one.most_per_unit >= 0.5 * money_unit(result.case)]


def expected_binding(parts: Iterable[tuple[float, pd.DataFrame]]) -> pd.DataFrame:
    """From each scenario's probability and table: what more room in all of them would take off the expected cost."""
    weighted = [rows.assign(**{name: weight * rows[name] for name in _VALUES}) for weight, rows in parts if len(rows)]
    if not weighted:
        return no_rows("binding")
    rows = pd.concat(weighted)
    keys = [column for column in rows if column not in (*_VALUES, "caution")]
    groups = rows.groupby(keys, sort=False, dropna=False, as_index=False)
    return groups.agg(dict.fromkeys(_VALUES, "sum") | {"caution": "max"})[rows.columns]


def ranked(rows: pd.DataFrame, most: int = _MOST_NAMED) -> list[CostlyLimit]:
    """From some rows of `binding`. A limit at a kink is ranked by the middle of its range."""
    if rows.empty:
        return []
    rows = rows.assign(worth=(rows["value_per_unit"] + rows["most_per_unit"]).fillna(0.0))
    groups = rows.groupby(_NAME, sort=False, dropna=False).ngroup()
    return [_added_up(rows[groups == group]) for group in _by_worth(rows, groups).index[:most]]


def _by_worth(rows: pd.DataFrame, groups: "pd.Series[int] | str") -> "pd.Series[float]":
    return rows.groupby(groups, sort=False)["worth"].sum().sort_values(ascending=False, kind="stable")


def _added_up(rows: pd.DataFrame) -> CostlyLimit:
    limit, element, kind, unit = map(str, rows[_NAME].iloc[0])
    doubted = _by_worth(rows, "caution")
    return CostlyLimit(
        *(limit, element, kind, unit),
        value_per_unit=float(rows["value_per_unit"].sum()),
        most_per_unit=float(rows["most_per_unit"].sum()),
        states=tuple(_by_worth(rows, "state").index),
        hours=tuple(sorted(set(rows["hour"].dropna().tolist()))),
        cautions=tuple(filter(None, doubted.index[doubted >= 0.1 * doubted.sum()])),
    )
