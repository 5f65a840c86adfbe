"""How much each line's limit adds to the difference between two prices of power."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pyscucgas.case.contingencies import shares_left
from pyscucgas.case.derived import Floats
from pyscucgas.case.grid import Flags, Grid
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.case.states import grid_states
from pyscucgas.results.binding import ranked
from pyscucgas.results.charts.arrays import by_hour
from pyscucgas.results.explaining.margins import Market, is_same_price
from pyscucgas.results.explaining.prices import MOST_NAMED, share_of
from pyscucgas.results.types import Result
from pyscucgas.results.words.limits import cautions, name_outages
from pyscucgas.results.words.phrases import price

_LINE_LIMITS = ("line_limit", "line_emergency_limit")


def congestion(market: Market, grid: Grid, step: int, moved: Floats, in_island: Flags, reference: str) -> Iterator[str]:
    """`moved` takes a MW of demand from the reference to the bus. A limit adds its value times the flow of that."""
    result, case, prices = market.result, market.case, market.power_price.iloc[step].to_numpy()
    rows = result.binding
    rows = rows[(rows["hour"] == case.step_ends[step]) & rows["limit"].isin(_LINE_LIMITS) & (rows["measured_in"] != "")]
    flows, directions = _flows_by_demand(result, grid, step, rows)
    values = _fitting_values(rows, directions, flows[:, in_island], case.step_h * prices[in_island]) / case.step_h
    shares, whole = pd.Series(values * (flows @ moved)), float(prices @ moved)
    is_felt = ~is_same_price(case, shares, 0.0) & (shares.abs() > 0.005 * abs(whole))
    shares = shares[is_felt].sort_values(key=abs, ascending=False, kind="stable")
    parts = [share_of(_name(result, rows.iloc[row]), shares[row]) for row in shares.index[:MOST_NAMED]]
    if len(rest := shares.iloc[MOST_NAMED:]):
        parts.append(share_of("the rest", rest.sum()))
    difference = f"The price is {price(abs(whole))} {'above' if whole > 0 else 'below'} {reference}"
    yield f"{difference}: {'; '.join(parts)}." if parts else f"{difference}."
    if abs(whole - shares.sum()) > 0.02 * abs(whole) and not is_same_price(case, whole, shares.sum()):
        yield f"The values of the lines' limits leave {price(abs(whole - shares.sum()))} of that unexplained."
    yield from cautions([one for one in ranked(rows.iloc[shares.index]) if "kink" not in one.cautions])


def _flows_by_demand(result: Result, grid: Grid, step: int, rows: pd.DataFrame) -> tuple[Floats, Floats]:
    """By limit: the flow that one more MW at each bus adds, and the sign of the flow, or 0 if that is not saved."""
    before = by_hour(result, "line_flows", "flow_mw").iloc[step].to_numpy()
    states, ids = grid_states(result.case, result.options), pd.Index(grid.lines)
    lines = ids.get_indexer(pd.Index(rows["element"]))
    factors, flows = grid.shift_factors(lines), before[lines]
    for state in set(rows["state"]) - {BASE_STATE}:
        at = (rows["state"] == state).to_numpy()
        if state in states:
            is_out = shares_left(result.case, [states[state]], "line")[0, :, step] == 0
            factors[at], flows[at] = grid.without(is_out).shift_factors(lines[at]), 0.0
        else:
            outage = ids.get_indexer(pd.Index([state]))
            taken = grid.outage_factors(outage)[0, lines[at]]
            factors[at] += taken[:, None] * grid.shift_factors(outage)
            flows[at] += taken * before[outage]
    return -factors, np.sign(flows)


def _fitting_values(rows: pd.DataFrame, directions: Floats, flows: Floats, prices: Floats) -> Floats:
    """Each limit's value, with the sign of its flow. The island's prices settle what a kink leaves open."""
    least, most = (rows[column].to_numpy(float) for column in ("value_per_unit", "most_per_unit"))
    low, high = np.where(directions > 0, least, -most), np.where(directions < 0, -least, most)
    if not (high > low).any():
        return low
    from scipy.optimize import lsq_linear

    centred = (flows - flows.mean(axis=1, keepdims=True)).T
    found: Floats = lsq_linear(centred, prices - prices.mean(), (low, high + 1e-9 * (1 + most)), method="bvls").x
    return found


def _name(result: Result, row: "pd.Series[str]") -> str:
    if row["state"] == BASE_STATE:
        return f"the limit of line {row['element']}"
    outage = name_outages(result, [row["state"]], row["limit"])
    return f"the emergency limit of line {row['element']} under {outage}"
