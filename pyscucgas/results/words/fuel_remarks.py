"""What a verdict says of the units' fuel: who gave way to it, what is lost without it, and what stands in for it."""

from collections.abc import Iterator, Sequence

import pandas as pd

from pyscucgas.case.gas.networks import network_of_nodes
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.results.fuel_losses import PowerLoss, power_losses
from pyscucgas.results.states import backup_burnt, cause, gas_outages
from pyscucgas.results.types import Result
from pyscucgas.results.violations import TOLERANCE, Violation
from pyscucgas.results.words.phrases import count, dollars, figure, listing, name_hours

_MOST_STATES = 3


def fuel_remarks(result: Result, found: Sequence[Violation]) -> list[str]:
    losses = power_losses(result)
    remarks = [*_demand_cut_for_fuel(result, found), *(_loss(result, loss) for loss in losses[:_MOST_STATES])]
    if rest := losses[_MOST_STATES:]:
        remarks.append(f"Units also lose fuel under {count(len(rest), 'more outage')}; fuel_losses.csv lists them.")
    return [*remarks, *_backup(result)]


def _demand_cut_for_fuel(result: Result, found: Sequence[Violation]) -> Iterator[str]:
    """A unit competes with the demand that is shed if the gas that it burns is priced like that shed."""
    cut = [one for one in found if one.kind == "gas_shed" and one.outage is None]
    if not cut or result.rules < 2:
        return
    case, nodes, networks = result.case, result.node_pressures, network_of_nodes(result.case)
    signed = nodes["price_per_ksm3"].where(nodes["state"] == BASE_STATE, -nodes["price_per_ksm3"])
    base_price = signed.groupby([nodes["hour"], nodes["node"]]).sum()  # less what the outages add
    units = result.dispatch.assign(node=case.units["gas_node"][result.dispatch["unit"]].to_numpy())
    units = units[units["fuel_ksm3_h"] - units.get("fuel_shortfall_ksm3_h", 0.0) > TOLERANCE]
    prices = base_price.reindex(pd.MultiIndex.from_frame(units[["hour", "node"]])).to_numpy()
    rivals = {}
    for one in cut:
        is_rival = (networks[units["node"]].to_numpy() == networks[str(one.element)]) & (
            prices >= one.cost / one.total / 2
        )
        if is_rival.any():
            rivals[one] = units.loc[is_rival, "unit"].unique().tolist()
    if rivals:
        total = sum(one.total for one in rivals)
        fuelled = list(dict.fromkeys(unit for names in rivals.values() for unit in names))
        yield (
            f"Other gas demand was cut to fuel {named('unit', fuelled)}: {figure(total)} kSm³ "
            f"at {named('node', [str(one.element) for one in rivals])}. Raise shed_per_ksm3 there to serve it first."
        )


def _loss(result: Result, loss: PowerLoss) -> str:
    case = result.case
    cover = f"so {figure(loss.uncovered_mw)} MW are not covered" if loss.uncovered_mw > TOLERANCE else "which covers it"
    return (
        f"{cause(gas_outages(result).get(loss.state))}, {figure(loss.total_mwh)} MWh from {named('unit', loss.units)} "
        f"are lost for lack of gas in {name_hours(case, loss.hours)}. That is {figure(loss.lost_mw)} MW in "
        f"{name_hours(case, [loss.worst_hour])}, against {figure(loss.reserve_mw)} MW of reserve in the other units, "
        f"{cover}."
    )


def _backup(result: Result) -> Iterator[str]:
    if result.backup_fuel.empty:
        return
    by_state = dict(iter(backup_burnt(result).groupby("state")))
    for state in sorted(by_state, key=lambda name: (name != BASE_STATE, -by_state[name]["cost"].sum()))[:_MOST_STATES]:
        rows, outage = by_state[state], gas_outages(result).get(str(state))
        yield (
            f"{cause(outage)}, backup fuel stands in for gas in {named('unit', rows['unit'].tolist())}: "
            f"{figure(rows['mwh'].sum())} MWh{' more' if outage else ''}, for {dollars(rows['cost'].sum())}."
        )


def named(noun: str, ids: Sequence[str]) -> str:
    """Such as "bus 4" or "units A, B, C and 2 more"."""
    return f"{count(len(ids), noun).partition(' ')[2]} {listing(ids, 3)}"
