"""The outages that have a state. A state has variables only from the hour in which it strikes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from benchmarks.exact.program import Values
from pyscucgas import Case

_GAS, _SUPPLY = ("pipe", "compressor", "well", "regulator", "storage"), ("unit", "dc_line", "renewable")
_KINDS = (*_GAS, *_SUPPLY, "line")


@dataclass(frozen=True)
class Outage:
    """`left` has, for each kind, the share of each element's capacity, by the state's own steps and element."""

    is_base: bool
    delay: int  # the steps before its own
    left: dict[str, Values]
    weight: float
    responds: bool
    strikes_gas: bool
    strikes_grid: bool


def list_states(case: Case, contingencies: str, redispatch: bool) -> dict[str, Outage]:
    """Every id must name one element only."""
    with_column = (*_GAS[:3], *_SUPPLY[:2], *["line"] * redispatch)
    listed = {kind: case.table(f"{kind}s").query("contingency").index for kind in with_column}
    lines = case.lines.index
    if not redispatch:
        listed["line"] = lines[
            [on and _isolates_drive(case, lines != name) for name, on in case.lines["contingency"].items()]
        ]
    rows = [(name, kind, name, 1, case.hours, 0.0) for kind, names in listed.items() for name in names]
    table = case.contingencies.fillna({"to_hour": case.hours})
    rows += table[["contingency", "kind", "element", "from_hour", "to_hour", "share_left"]].itertuples(index=False)
    studied = (row[0] for row in rows if contingencies in ("all", "gas" if row[1] in _GAS else "power"))
    weights, states = table.groupby("contingency")["probability"].max().dropna(), {}
    for state in dict.fromkeys(["base", *studied]):
        own = [row for row in rows if row[0] == state]
        hours = range(min((row[3] for row in own), default=1), case.hours + 1)
        left = {kind: pd.DataFrame(1.0, hours, case.table(f"{kind}s").index) for kind in _KINDS}
        for _, kind, element, first, last, share in own:
            left[kind].loc[first : int(last), element] = np.minimum(left[kind].loc[first : int(last), element], share)
        by_step = {kind: frame.to_numpy(float).repeat(case.steps_per_hour, axis=0) for kind, frame in left.items()}
        kinds = {row[1] for row in own}
        loses_power = bool(kinds & {*_SUPPLY}) or any(_islands(case, on > 0) > _islands(case) for on in by_step["line"])
        states[state] = Outage(
            is_base=not own,
            delay=(hours[0] - 1) * case.steps_per_hour,
            left=by_step,
            weight=weights.get(state, 1.0),
            responds=bool(own) and (redispatch or loses_power),
            strikes_gas=bool(kinds & {*_GAS}) or any(_isolates_drive(case, on > 0) for on in by_step["line"]),
            strikes_grid=bool(kinds - {*_GAS}),
        )
    return states


def _islands(case: Case, works: np.ndarray | slice = slice(None)) -> int:
    return len(set(_parts(case, works)))


def _parts(case: Case, works: np.ndarray | slice) -> "pd.Series[int]":
    joined = np.zeros((len(case.buses),) * 2)
    joined[*(case.buses.index.get_indexer(case.lines[end])[works] for end in ("from_bus", "to_bus"))] = 1
    return pd.Series(connected_components(joined, directed=False)[1], case.buses.index)


def _isolates_drive(case: Case, works: np.ndarray) -> bool:
    """Whether an electric compressor is left with less than half of the plants that it had."""
    buses, plants = [bus for bus in case.compressors["bus"] if bus], pd.concat([case.units, case.renewables])

    def reach(bus: str, lines: np.ndarray | slice) -> float:
        parts = _parts(case, lines)
        return float(plants["max_mw"][parts[plants["bus"]].to_numpy() == parts[bus]].sum())

    return any(reach(bus, works) < reach(bus, slice(None)) / 2 for bus in buses)


def scaled(share: Values, capacity: "pd.Series[float]") -> Values:
    """Nothing is left of a failed element, even if it had no limit."""
    left: Values = share * np.where(share > 0, capacity.to_numpy(float), 0)
    return left
