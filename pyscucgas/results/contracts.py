"""What each gas contract comes to in each gas day, how far it strays from its band, and what it carries over."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.gas.contracts import day_start_hour, earlier_hours, elapsed_after, gas_days
from pyscucgas.results.types import Result


def contract_days(result: Result) -> pd.DataFrame:
    """A row for each `contract` and `day`, with its `hours`, and with what was taken before hour 1 in `used_ksm3`.

    The other columns are `even_ksm3_h`, `untaken_ksm3`, its `untaken_cost`, and the highest `worth_per_ksm3`.
    """
    case, contracts = result.case, result.case.gas_contracts
    groups = _with_days(result).groupby(["contract", "day"], sort=False, as_index=False)
    days = groups.agg(hours=("hour", list), taken=("take_ksm3_h", "sum"), worth_per_ksm3=("worth_per_ksm3", "max"))
    terms = contracts.assign(initial_h=earlier_hours(case)).reindex(days["contract"]).set_axis(days.index)
    earlier, earlier_h = (terms[name] * (days["day"] == 0) for name in ("initial_ksm3", "initial_h"))
    taken, known_h = case.step_h * days.pop("taken"), earlier_h + case.step_h * days["hours"].map(len)
    due = terms["take_or_pay_ksm3"] * known_h / gas_days(case).length_h[days["day"].to_numpy(int)]
    untaken = (due - earlier - taken).clip(lower=0.0)
    return days.assign(
        used_ksm3=earlier + taken,
        even_ksm3_h=(earlier * (earlier_h > 0) + taken) / known_h,
        untaken_ksm3=untaken,
        untaken_cost=untaken * terms["untaken_per_ksm3"].fillna(0.0),
    )


def off_band(result: Result) -> pd.DataFrame:
    """By `hour` and `contract`, for those that have a band, as `off_band_ksm3_h`. It is negative within the band."""
    rows = _with_days(result).merge(contract_days(result)[["contract", "day", "even_ksm3_h"]])
    rows = rows.join(result.case.gas_contracts[["band", "initial_min_ksm3_h", "initial_max_ksm3_h"]], "contract")
    rows = rows[rows["band"] < np.inf]
    is_first = rows["hour"] == result.case.step_ends[0]
    least = np.fmin(rows["take_ksm3_h"], rows["initial_min_ksm3_h"].where(is_first))
    most = np.fmax(rows["take_ksm3_h"], rows["initial_max_ksm3_h"].where(is_first))
    even = rows["even_ksm3_h"]
    return rows[["hour", "contract"]].assign(
        off_band_ksm3_h=np.maximum(most - even, even - least) - rows["band"] * even
    )


def _with_days(result: Result) -> pd.DataFrame:
    rows = result.contract_use
    return rows.assign(day=gas_days(result.case).of_step[result.case.step_ends.get_indexer(pd.Index(rows["hour"]))])


def with_use_carried(case: Case, earlier: Case, takes: pd.DataFrame) -> Case:
    """The case with what its contracts gave in the gas day that is under way. `takes` is by step and contract.

    Its gas days go on from the earlier ones, unless it has both a clock and a starting hour of its own.
    """
    hours = len(takes) // earlier.steps_per_hour
    if case.start is None or case.gas.day_start_hour is None:
        case = replace(case, gas=replace(case.gas, day_start_hour=day_start_hour(case, elapsed_after(earlier, hours))))
    elapsed_h = gas_days(case).elapsed_h
    seen = takes.iloc[max(hours - elapsed_h, 0) * earlier.steps_per_hour :].clip(lower=0.0)
    before = earlier.gas_contracts.assign(initial_h=earlier_hours(earlier)).reindex(takes.columns)
    before = before.filter(like="initial_").where(pd.Series(elapsed_h > hours, before.index), axis=0)
    carried = pd.DataFrame(
        {
            "initial_ksm3": before["initial_ksm3"].fillna(0.0) + earlier.step_h * seen.sum(),
            "initial_h": before["initial_h"].fillna(0.0) + min(hours, elapsed_h),
            "initial_min_ksm3_h": np.fmin(before["initial_min_ksm3_h"], seen.min()),
            "initial_max_ksm3_h": np.fmax(before["initial_max_ksm3_h"], seen.max()),
        }
    )
    contracts, known = case.gas_contracts.copy(), carried.index.intersection(case.gas_contracts.index)
    contracts.loc[known, list(carried)] = carried.loc[known]
    return replace(case, gas_contracts=contracts)
