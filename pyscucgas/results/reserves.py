"""What a result's awards of reserve products add up to."""

import pandas as pd

from pyscucgas.results.types import Result


def plain_reserve(result: Result) -> pd.DataFrame:
    """What counts towards `reserve_mw`, by step and unit: the spinning reserve that no product takes."""
    case, awards = result.case, result.reserve_awards

    def by_unit(rows: pd.DataFrame, key: str) -> pd.DataFrame:
        held = rows.groupby(["hour", key])["reserve_mw"].sum().astype(float).unstack(fill_value=0)
        return held.reindex(index=case.step_ends, columns=case.units.index, fill_value=0.0)

    upward = case.reserve_products.index[case.reserve_products["direction"] == "up"]
    taken = awards[(awards["kind"] == "unit") & awards["product"].isin(upward)]
    # A unit that is off has awards, and no spinning reserve.
    return (by_unit(result.dispatch, "unit") - by_unit(taken, "element")).clip(lower=0.0)
