"""The gas outages of a case. A state has variables only from the hour in which it strikes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from benchmarks.exact.program import Values
from pyscucgas import Case

_KINDS = ("pipe", "compressor", "well", "storage")


@dataclass(frozen=True)
class Outage:
    """`left` has, for each kind, the share of each element's capacity, by the state's own steps and element."""

    is_base: bool
    delay: int  # the steps before its own
    left: dict[str, Values]


def list_states(case: Case, contingencies: bool) -> dict[str, Outage]:
    listed = {kind: case.table(f"{kind}s").query("contingency").index for kind in _KINDS[:3]}
    rows = [(name, kind, name, 1, case.hours, 0.0) for kind, names in listed.items() for name in names]
    table = case.contingencies.fillna({"to_hour": case.hours})
    rows += table[["contingency", "kind", "element", "from_hour", "to_hour", "share_left"]].itertuples(index=False)
    states = {}
    for state in dict.fromkeys(["base", *(row[0] for row in rows if contingencies)]):
        own = [row for row in rows if row[0] == state]
        hours = range(min((row[3] for row in own), default=1), case.hours + 1)
        left = {kind: pd.DataFrame(1.0, hours, case.table(f"{kind}s").index) for kind in _KINDS}
        for _, kind, element, first, last, share in own:
            left[kind].loc[first : int(last), element] = np.minimum(left[kind].loc[first : int(last), element], share)
        by_step = {kind: frame.to_numpy(float).repeat(case.steps_per_hour, axis=0) for kind, frame in left.items()}
        states[state] = Outage(not own, (hours[0] - 1) * case.steps_per_hour, by_step)
    return states


def scaled(share: Values, capacity: "pd.Series[float]") -> Values:
    """Nothing is left of a failed element, even if it had no limit."""
    left: Values = share * np.where(share > 0, capacity.to_numpy(float), 0)
    return left
