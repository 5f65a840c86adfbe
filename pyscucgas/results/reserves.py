"""What a result's awards of reserve products add up to."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.case.reserves import PROVIDERS, cascade, requirements
from pyscucgas.results.types import Result


def plain_reserve(result: Result) -> pd.DataFrame:
    """What counts towards `reserve_mw`, by step and unit: the spinning reserve that no product takes."""
    # A unit that is off has awards, and no spinning reserve.
    return (_spinning(result) - _upward(result, "unit")).clip(lower=0.0)


def spinning_required(result: Result) -> NDArray[np.float64]:
    """By step: how much of the running units' reserve the requirements count on."""
    case, plain = result.case, plain_reserve(result).to_numpy().sum(axis=1)
    products = case.reserve_products
    counts = cascade(case).loc[products["direction"] == "up"]
    outermost = counts.index[counts.sum(axis="columns") == 1]
    in_products = _spinning(result).to_numpy().sum(axis=1) - plain
    needed = np.minimum(in_products, requirements(case)[outermost].to_numpy().sum(axis=1))
    return np.asarray(np.minimum(case.by_step(case.reserve)["reserve_mw"].to_numpy(float), plain) + needed)


def deployable(result: Result, kind: str) -> pd.DataFrame:
    """What each unit, or each battery, may add after an outage, by step."""
    awarded = _upward(result, kind)
    return awarded + plain_reserve(result) if kind == "unit" else awarded


def _spinning(result: Result) -> pd.DataFrame:
    return _by_step(result, result.dispatch.rename(columns={"unit": "element"}), "unit")


def _upward(result: Result, kind: str) -> pd.DataFrame:
    products, awards = result.case.reserve_products, result.reserve_awards
    is_up = awards["product"].isin(products.index[products["direction"] == "up"])
    return _by_step(result, awards[is_up & (awards["kind"] == kind)], kind)


def _by_step(result: Result, rows: pd.DataFrame, kind: str) -> pd.DataFrame:
    held = rows.groupby(["hour", "element"])["reserve_mw"].sum().astype(float).unstack(fill_value=0)
    return held.reindex(index=result.case.step_ends, columns=result.case.table(PROVIDERS[kind]).index, fill_value=0.0)
