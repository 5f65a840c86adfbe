"""Wells and gas demand from a snapshot's entries and exits.

`Intake.exchanges` counts a withdrawal as positive and an injection as negative. Each row has `kind`, `id`, `node`,
`place`, its range from `low` to `high` and its `nominal` in kSm³/h, and the prices `offer` and `bid` in $/kSm³.
"""

import pandas as pd

from pyscucgas.importers.common.curves import Floats
from pyscucgas.importers.common.intake import Intake

ASSUMED_PRICE_PER_KSM3 = 150.0  # about 4 $/MMBtu
_NOISE = 1e-9
_ROUNDING = 1e-3  # a nomination this near to balance is meant to balance


def add_supply_and_demand(intake: Intake, factors: Floats, added_fuel: float) -> "pd.Series[float]":
    """Add the wells, and give the snapshot's demand at each node.

    `factors` shape that demand, and `added_fuel` is the most that units can burn which the gas file does not know of.
    """
    exchanges = intake.exchanges.assign(
        name=intake.exchanges["kind"].astype(str) + " " + intake.exchanges["id"].astype(str)
    )
    demand = _demand(intake, exchanges)
    supplies = exchanges["kind"].isin(["receipt", "entry"])
    wells = exchanges[(exchanges["low"] < 0) | (supplies & (exchanges["high"] <= 0))]
    ids = wells["id"].where(supplies, wells["name"])
    limits = pd.DataFrame({"least": (-wells["high"]).clip(lower=0), "most": -wells["low"], "id": ids})
    price = wells["offer"].mean() if wells["offer"].notna().any() else ASSUMED_PRICE_PER_KSM3
    intake.note_on("Well", ids[wells["offer"].isna()], f"no price in the file, so given {price:.4g} $/kSm³.")
    intake.add(
        "wells",
        wells,
        well=ids,
        node=wells["node"],
        min_ksm3_h=_minimums(intake, limits, demand.sum() * factors.min()),
        max_ksm3_h=_maximums(intake, limits, demand.sum(), demand.sum() * factors.max() + added_fuel),
        cost_per_ksm3=wells["offer"].fillna(price),
    )
    return demand


def _minimums(intake: Intake, limits: pd.DataFrame, lowest_demand: float) -> "pd.Series[float]":
    """The wells' minimums, lowered together if they would force gas to be vented."""
    least = limits["least"]
    if least.sum() <= lowest_demand * (1 + _NOISE):
        return least
    share = lowest_demand / float(least.sum())
    text = f"minimum lowered by {100 - 100 * share:.3g}%, as the least hourly demand takes no more."
    report = intake.drop_limit if 1 - share > _ROUNDING else intake.note_on
    report("Well", limits.loc[least > 0, "id"], text)
    return least * share


def _maximums(intake: Intake, limits: pd.DataFrame, demand: float, peak: float) -> "pd.Series[float]":
    """The wells' maximums. Fixed ones grow with what the import adds to `demand`, but a shortage in the file stays."""
    most = limits["most"]
    fixed = (limits["least"] == most) & (most > 0)
    missing = peak - float(most.sum())
    if (shortage := demand - most.sum()) > _ROUNDING * demand:
        intake.note(f"The file's gas supply is {shortage:,.4g} kSm³/h short of its demand, so gas will be shed.")
        missing -= shortage
    if missing <= _NOISE * peak or not fixed.any():
        return most
    growth = missing / float(most[fixed].sum())
    text = f"fixed in the file. Its maximum is raised by {100 * growth:.3g}%, to cover peak demand and linked fuel."
    report = intake.drop_limit if growth > _ROUNDING else intake.note_on
    report("Well", limits.loc[fixed, "id"], text)
    return most.mask(fixed, most * (1 + growth))


def _demand(intake: Intake, exchanges: pd.DataFrame) -> "pd.Series[float]":
    exits = exchanges[exchanges["high"] > 0]
    flexible = exits["low"] < exits["high"]
    flow = exits["nominal"].clip(exits["low"], exits["high"]).clip(lower=0)
    bidding = flexible & (flow == 0) & (exits["bid"] > 0)
    flow = flow.mask(bidding, exits["high"])
    intake.drop_limit(
        "Gas", exits.loc[flexible & ~bidding, "name"], "flexible in the file, a firm demand at its nominal here."
    )
    intake.note_on(
        "Gas",
        exits.loc[bidding, "name"],
        "a bid with no nominal flow, so it asks for its maximum. Leaving it unserved counts as shed at its bid.",
    )
    firm = {*exits.loc[~bidding & (flow > 0), "node"], *intake.tables.get("units", pd.DataFrame()).get("gas_node", ())}
    firm = {node for node in firm if pd.notna(node)}
    nodes = _price_bids(intake, exits[bidding], firm).reindex(exits.index).fillna(exits["node"])
    _price_compression(intake, only_bids=not firm and bool(bidding.any()))
    demand = flow.groupby(nodes, sort=False).sum()
    return demand[demand > 0]


def _price_bids(intake: Intake, bids: pd.DataFrame, firm: set[str]) -> "pd.Series[str]":
    """Give the node of each bid. A node has one price for shed gas, so a bid that needs another gets its own node."""
    if bids.empty:
        return bids["node"]
    apart = bids[bids["node"].isin(firm) | (bids.groupby("node")["bid"].transform("nunique") > 1)]
    hosts = intake.tables["gas_nodes"].set_index("node").loc[apart["node"]].set_axis(apart.index)
    intake.add(
        "gas_nodes", apart, node=apart["name"], **{str(name): cells for name, cells in hosts.items() if name != "place"}
    )
    intake.add("short_pipes", apart, short_pipe=apart["name"], from_node=apart["node"], to_node=apart["name"])
    intake.note_on("Gas", apart["name"], "at a node of its own behind a short pipe, so that it keeps its own bid.")
    served_at = bids["name"].where(bids.index.isin(apart.index), bids["node"])
    nodes = intake.tables["gas_nodes"]
    nodes["shed_per_ksm3"] = nodes["node"].map(bids["bid"].groupby(served_at).first())
    return served_at


def _price_compression(intake: Intake, *, only_bids: bool) -> None:
    """A price that is weighed against bids would outweigh the penalty for shedding firm demand."""
    if price := intake.compression_per_mwh:
        weighting = f"economic_weighting puts a price of at least {price:,.0f} $/MWh on the compressors' work"
        if only_bids:
            intake.tables["compressors"]["cost_per_mwh"] = price
            intake.note(f"{weighting}, so they hardly run. Clear cost_per_mwh in compressors.csv to free them.")
        else:
            text = f"{weighting}. It is dropped, since firm demand would be shed to save it."
            intake.drop_limit("Field", ["economic_weighting"], text)
