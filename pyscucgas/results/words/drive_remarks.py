"""What a verdict says of electric compressors: the chain from a failed line to the plants that lose their fuel."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from pyscucgas.case.contingencies import Contingency
from pyscucgas.case.gas.loads import electric_compressors
from pyscucgas.case.gas.networks import network_of_nodes
from pyscucgas.case.power_cuts import cut_off_drives
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.results.states import Outage, backup_burnt, cause, gas_contingencies_of
from pyscucgas.results.types import Result
from pyscucgas.results.violations import TOLERANCE
from pyscucgas.results.words.fuel_remarks import named
from pyscucgas.results.words.phrases import count, figure, in_words, name_hours

_MOST_CHAINS = 3


def drive_remarks(result: Result) -> list[str]:
    if electric_compressors(result.case).empty:
        return []
    contingencies, cuts = gas_contingencies_of(result), result.outage_cuts
    cuts = cuts[(cuts["kind"] == "compressor") & (cuts["change_mw"] < -TOLERANCE)]
    chains = [_chain(result, contingencies[str(state)], rows) for state, rows in cuts.groupby("state", sort=False)]
    sentences = [sentence for _, sentence in sorted(filter(None, chains), key=lambda chain: -chain[0])]
    if rest := sentences[_MOST_CHAINS:]:
        more = f"Compressors also lose power under {count(len(rest), 'more outage')}; outage_cuts.csv lists them."
        sentences = [*sentences[:_MOST_CHAINS], more]
    return [*sentences, *_unbalanced(result, [name for name, one in contingencies.items() if not one.responds])]


def _chain(result: Result, contingency: Contingency, cuts: pd.DataFrame) -> tuple[float, str] | None:
    """The gas that is lost, and the sentence. None if the compressors merely have less to do."""
    case, state = result.case, contingency.name
    cut_off = cut_off_drives(case, contingency)
    cuts = cuts[cuts["element"].isin(cut_off) | _holds_gas_back(result, contingency, cuts)]
    if cuts.empty:
        return None
    drives = case.compressors.loc[cuts["element"].unique()]
    power = _of(result.compressor_flows, state).merge(
        cuts.rename(columns={"element": "compressor"}), on=["hour", "compressor"]
    )
    buses, is_one = drives["bus"].unique().tolist(), len(drives) == 1
    supply = "cut off" if drives.index.isin(cut_off).all() else "short of power"
    verb = "is" if len(buses) == 1 else "are"
    fate = "stop" if power["power_mw"].max() <= TOLERANCE else "slow"
    opening = (
        f"{cause(Outage(contingency.kind, state))}, {named('bus', buses)} {verb} {supply}, "
        f"so {named('compressor', list(drives.index))} {fate}{'s' * is_one}{' down' * (fate == 'slow')} "
        f"in {name_hours(case, cuts['hour'].unique())}."
    )
    networks = network_of_nodes(replace(case, compressors=case.compressors.drop(drives.index)))
    lost, effects = _effects(result, contingency, networks.index[networks.isin(networks[drives["to_node"]])])
    return lost, f"{opening} " + (f"Then {in_words(effects)}." if effects else "No unit and no demand loses gas.")


def _holds_gas_back(result: Result, contingency: Contingency, cuts: pd.DataFrame) -> "pd.Series[bool]":
    """By row: whether gas is dearer behind the compressor than before it, though the compressor has not failed."""
    prices = _of(result.node_pressures, contingency.name).set_index(["hour", "node"])["price_per_ksm3"]
    ends = result.case.compressors.loc[cuts["element"]]
    inlet, outlet = (
        prices.reindex(pd.MultiIndex.from_arrays([cuts["hour"], ends[end]])).to_numpy()
        for end in ("from_node", "to_node")
    )
    failed = [failure.element for failure in contingency.failures if failure.kind == "compressor"]
    return ~cuts["element"].isin(failed) & (outlet - inlet > TOLERANCE * contingency.probability)


def _effects(result: Result, contingency: Contingency, nodes: pd.Index) -> tuple[float, list[str]]:
    """At these nodes."""
    case, state, effects = result.case, contingency.name, []
    failed = [failure.element for failure in contingency.failures if failure.kind == "unit"]
    units = case.units.index[case.units["gas_node"].isin(nodes)].difference(failed)
    moves, oil, shed = (_of(rows, state) for rows in (result.redispatch, backup_burnt(result), result.node_pressures))
    moves = moves[moves["unit"].isin(units) & (moves["change_mw"] < -TOLERANCE)]
    if names := moves.groupby("unit")["change_mw"].sum().sort_values(kind="stable").index.tolist():
        lose = "loses its" if len(names) == 1 else "lose their"
        effects.append(f"{named('unit', names)} {lose} fuel for {figure(-case.step_h * moves['change_mw'].sum())} MWh")
    if len(oil := oil[oil["unit"].isin(units)]):
        effects.append(f"backup fuel stands in at {named('unit', oil['unit'].tolist())}")
    shed = shed[shed["node"].isin(nodes) & (shed["shed_ksm3_h"] > TOLERANCE)]
    if total := case.step_h * shed["shed_ksm3_h"].sum():
        effects.append(f"{figure(total)} kSm³ are shed at {named('node', shed['node'].unique().tolist())}")
    return total - case.step_h * moves["fuel_change_ksm3_h"].sum(), effects


def _unbalanced(result: Result, states: list[str]) -> Iterator[str]:
    """In these states the dispatch stays as it is."""
    flows = result.compressor_flows
    flows = flows[flows["compressor"].isin(electric_compressors(result.case).index)]
    power = flows.pivot_table("power_mw", "hour", "state", "sum")
    if states and (more := power[states].sub(power[BASE_STATE], axis="index").max().max()) > TOLERANCE:
        yield (
            f"In the gas outages, electric compressors draw up to {figure(more)} MW more than is scheduled. "
            "Only `run --redispatch` checks that the grid can supply that."
        )


def _of(table: pd.DataFrame, state: str) -> pd.DataFrame:
    return table[table["state"] == state]
