"""The scenarios of a case, each as an ordinary case."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.case.schema import HOURLY_TABLES, RESERVE
from pyscucgas.case.steps import coarsest
from pyscucgas.case.types import Case, whole_case

_CAPPED = ("availability", "renewable_max")  # a factor raises these only as far as the capacity


def probabilities(case: Case) -> "pd.Series[float]":
    """By scenario, without what rounding has added or lost."""
    given = case.scenarios["probability"].astype(float)
    return given / given.sum()


def without_scenarios(case: Case) -> Case:
    return replace(whole_case(case), scenarios=case.scenarios.iloc[:0], scenario_tables={})


def scenario_case(case: Case, name: str) -> Case:
    """The checked case in one of its scenarios."""
    return _with_tables(replace(without_scenarios(case), name=f"{case.name} ({name})"), changed_tables(case, name))


def mean_case(case: Case) -> Case:
    """The case in which each hourly value is its mean over the scenarios."""
    weights, plain = probabilities(case), without_scenarios(case)
    changes = {name: changed_tables(case, name) for name in weights.index}
    means = {}
    for table in dict.fromkeys(table for changed in changes.values() for table in changed):
        frames = [_filled(_with_tables(plain, changed), table) for changed in changes.values()]
        values = np.array([frame.reindex(columns=frames[0].columns).to_numpy(float) for frame in frames])
        # Rounding must not carry a mean past a limit that every scenario keeps.
        mean = np.average(values, 0, weights.to_numpy()).clip(values.min(axis=0), values.max(axis=0))
        means[table] = coarsest(pd.DataFrame(mean, frames[0].index, frames[0].columns))
    return _with_tables(plain, means)


def changed_tables(case: Case, name: str) -> dict[str, pd.DataFrame]:
    """The scenario's columns take the place of the case's, and then its factors multiply whole tables."""
    case, tables = whole_case(case), {}
    for table, frame in case.scenario_tables.get(name, {}).items():
        kept, given = case.by_step(_given(case, table)), case.by_step(frame)
        joined = pd.concat([kept.drop(columns=given.columns, errors="ignore"), given], axis=1)
        order = case.table(HOURLY_TABLES[table].owner).index if table in HOURLY_TABLES else kept.columns
        tables[table] = joined[sorted(joined.columns, key=lambda head: order.get_indexer(pd.Index([head]))[0])]
    replaced = _with_tables(case, tables)
    for table in case.scenarios.columns:
        factor = case.scenarios[table][name]
        if (table in (*HOURLY_TABLES, RESERVE.name) or table in case.own_tables) and factor != 1 and pd.notna(factor):
            tables[table] = _scaled(replaced, table, float(factor))
    return {table: coarsest(frame) for table, frame in tables.items()}


def _scaled(case: Case, table: str, factor: float) -> pd.DataFrame:
    frame = _filled(case, table)
    if table == RESERVE.name:
        return frame.assign(**{name: factor * frame[name] for name in ("reserve_mw", *case.reserve_products.index)})
    frame = frame.loc[:, frame.ne(0).any() | frame.columns.isin(_given(case, table).columns)] * factor
    if table in _CAPPED:
        return frame.clip(upper=case.table(HOURLY_TABLES[table].owner)["max_mw"][frame.columns], axis=1)
    return frame


def _given(case: Case, table: str) -> pd.DataFrame:
    is_own = table not in (*HOURLY_TABLES, RESERVE.name)
    return case.own_tables.get(table, case.reserve[[]]) if is_own else case.table(table)


def _filled(case: Case, table: str) -> pd.DataFrame:
    return case.hourly(table) if table in HOURLY_TABLES else case.by_step(_given(case, table))


def _with_tables(case: Case, tables: Mapping[str, pd.DataFrame]) -> Case:
    ours: dict[str, Any] = {name: frame for name, frame in tables.items() if name in (*HOURLY_TABLES, RESERVE.name)}
    own = {name: frame for name, frame in tables.items() if name not in ours}
    return replace(case, own_tables={**case.own_tables, **own}, **ours)
