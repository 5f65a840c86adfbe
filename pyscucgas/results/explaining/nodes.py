"""A gas node's price: the well that is marginal, and the outages and limits that make up the difference."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from pyscucgas.case.gas.networks import network_of_nodes
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.results.binding import CostlyLimit, knows_limits, ranked
from pyscucgas.results.charts.arrays import by_hour, by_state
from pyscucgas.results.explaining.margins import NEAR, is_same_price
from pyscucgas.results.explaining.prices import MOST_NAMED, dearest_step, opening, share_of
from pyscucgas.results.types import Result
from pyscucgas.results.words.limits import cautions, in_a_row, name_outages
from pyscucgas.results.words.phrases import count, figure, listing, name_hours, price

_WORTH_NAMING = 0.02  # as a share of the difference


class _Source(NamedTuple):
    """A well that could give more at just the price of its node."""

    well: str
    node: str
    step: int


def node_story(result: Result, node: str, asked: int | None) -> Iterator[str]:
    case, prices = result.case, by_hour(result, "node_pressures", "price_per_ksm3")
    step = dearest_step(prices[node]) if asked is None else asked
    yield opening(case, f"gas at node {node}", "kSm³", prices[node], asked) + "."
    states = list(dict.fromkeys([BASE_STATE, *result.node_pressures["state"]]))
    parts = by_state(result, "node_pressures", "price_per_ksm3", states)
    parts[0] -= parts[1:].sum(axis=0)  # the base rows hold the whole price
    network = network_of_nodes(case)
    nodes, shares = network.index[network == network[node]], parts[:, step, prices.columns.get_loc(node)]
    if source := _marginal_well(result, prices, nodes, node, step):
        cost, then = prices[source.node].iloc[source.step], name_hours(case, case.step_ends[source.step])
        well = f"{source.well} at node {source.node} is marginal"
        if source.step == step:
            yield f"Well {well}, at {price(cost)} per kSm³."
        else:
            yield f"No well is marginal then, but well {well} in {then}, at {price(cost)} per kSm³."
        if is_same_price(case, cost, shares.sum()):
            return
        shares, whole = shares - parts[:, source.step, prices.columns.get_loc(source.node)], shares.sum() - cost
        lead = f"The price is {price(abs(whole))} {'above' if whole > 0 else 'below'} that"
    else:
        yield "No well of its network could give more at just the price of its own node, in any step."
        lead = "The price has a part for each state"
    by_size = pd.Series(shares, states).sort_values(key=abs, ascending=False, kind="stable")
    named = by_size[by_size.abs() > _WORTH_NAMING * abs(by_size.sum())][:MOST_NAMED]
    words = [share_of(_state(result, str(state)), share) for state, share in named.items()]
    if not is_same_price(case, rest := by_size.sum() - named.sum(), 0.0):
        words.append(share_of("the rest", rest))
    if list(named.index) == [BASE_STATE] and len(words) == 1:
        yield (
            f"{lead}{', and no outage causes that' * (len(states) > 1)}." if source else "No outage adds to the price."
        )
    elif words:
        yield f"{lead}: {'; '.join(words)}."
    for state in named.index:
        yield from _in_state(result, state, nodes)


def _marginal_well(result: Result, prices: pd.DataFrame, nodes: pd.Index, node: str, step: int) -> _Source | None:
    """The nearest in time, and then in price."""
    case = result.case
    at_wells = prices[case.wells["node"]].to_numpy()
    has_room = (
        by_hour(result, "well_production", "production_ksm3_h").to_numpy() < case.hourly("well_max").to_numpy() - NEAR
    )
    is_marginal = has_room & is_same_price(case, case.hourly("well_cost").to_numpy(float), at_wells)
    steps, wells = np.nonzero(is_marginal & case.wells["node"].isin(nodes).to_numpy())
    if not len(steps):
        return None
    best = np.lexsort((np.abs(at_wells[steps, wells] - prices[node].iloc[step]), np.abs(steps - step)))[0]
    return _Source(case.wells.index[wells[best]], case.wells["node"].iloc[wells[best]], int(steps[best]))


def _state(result: Result, state: str) -> str:
    return "the state with no outage" if state == BASE_STATE else name_outages(result, [state])


def _in_state(result: Result, state: str, nodes: pd.Index) -> Iterator[str]:
    """Line pack carries a price from step to step, so the limits of the whole day bear on it."""
    where = "With no outage" if state == BASE_STATE else f"Under {_state(result, state)}"
    if named := [replace(one, states=()) for one in _limits(result, state, nodes)]:
        yield f"{where}, these limits of its network are worth most: {in_a_row(result, named)}."
    elif knows_limits(result):
        yield f"{where}, no limit of its network binds."
    if remedies := list(_remedies(result, state, nodes)):
        yield f"{where}, {', and '.join(remedies)}."
    yield from cautions(named)


def _limits(result: Result, state: str, nodes: pd.Index) -> list[CostlyLimit]:
    """Those of this network that are worth most, leaving out any that are worth little beside them."""
    case, rows = result.case, result.binding[result.binding["state"] == state]
    homes = {"node": nodes, "network": nodes}
    for kind in ("well", "storage", "electrolyser", "compressor", "regulator", "short_pipe", "valve", "pipe"):
        table = case.table(f"{kind}s")
        homes[kind] = table.index[table["node" if "node" in table else "from_node"].isin(nodes)]
    is_here = [
        element in homes.get(kind, ()) for kind, element in zip(rows["element_kind"], rows["element"], strict=True)
    ]
    named = ranked(rows[np.array(is_here, bool)], MOST_NAMED)
    return [one for one in named if one.most_per_unit > _WORTH_NAMING * named[0].most_per_unit]


def _remedies(result: Result, state: str, nodes: pd.Index) -> Iterator[str]:
    """What this state pays for in the network, over the day."""
    case, rows = result.case, result.node_pressures
    rows = rows[(rows["state"] == state) & rows["node"].isin(nodes)]
    for column, done in (("shed_ksm3_h", "shed"), ("vent_ksm3_h", "vented")):
        if len(hit := rows[rows[column] > NEAR]):
            places = list(hit["node"].unique())
            at = f"{count(len(places), 'node').partition(' ')[2]} {listing(places, MOST_NAMED)}"
            yield f"gas is {done} at {at} in {name_hours(case, set(hit['hour']), 3)}"
    if state != BASE_STATE:
        before, after = by_state(result, "well_production", "production_ksm3_h", [BASE_STATE, state])
        raised = case.step_h * np.maximum(after - before, 0.0)[:, case.wells["node"].isin(nodes)].sum()
        if raised > NEAR and (penalty := case.penalties.well_deviation_per_ksm3):
            yield f"wells give {figure(raised)} kSm³ above their schedule, at {price(penalty)} for each kSm³ moved"
