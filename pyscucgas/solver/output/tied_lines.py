"""Lines that reach their limits together whatever the demand, as parallel circuits do.

The LP gives their whole value to any one of them, though more room in one alone saves nothing.
"""

import numpy as np
import pandas as pd

from pyscucgas.case.schema import BASE_STATE
from pyscucgas.engines import Floats
from pyscucgas.solver.power.line_limits import LineLimits

_AT_LIMIT = 1e-3  # as a share of the limit. Consensus leaves a line that far from it.
_KEYS = ["limit", "element", "state", "step"]


def shared_among_tied_lines(rows: pd.DataFrame, limits: LineLimits, flows: Floats) -> pd.DataFrame:
    """The same values, with each tie's in equal shares and a least value of 0."""
    if not (rows["element_kind"] == "line").any():
        return rows
    full = _full_lines(limits, flows).merge(rows[[*_KEYS, "most"]], how="left", on=_KEYS).fillna({"most": 0.0})
    full["worth"] = (full["most"] * full["size"]).groupby(full["tie"]).transform("sum")
    tied = full[(full["worth"] > 0) & (full.groupby("tie")["element"].transform("nunique") > 1)]
    if tied.empty:
        return rows
    shares = tied.sort_values("most", ascending=False, kind="stable").drop_duplicates(["tie", "element"])
    share = shares["worth"] / shares["size"] / shares.groupby("tie")["tie"].transform("size")
    shares = shares[_KEYS].assign(element_kind="line", measured_in="MW", first=share, least=0.0, most=share)
    is_tied = pd.MultiIndex.from_frame(rows[_KEYS]).isin(pd.MultiIndex.from_frame(tied[_KEYS]))
    return pd.concat([rows[~is_tied], shares], ignore_index=True)


def _full_lines(limits: LineLimits, flows: Floats) -> pd.DataFrame:
    """Every flow at its limit. Those of one `tie` answer any injection in the proportions of their `size`."""
    grid, names = limits.grid, np.array(limits.grid.lines, object)
    after = limits.screen.above(flows, 1 - _AT_LIMIT)
    after = after[np.abs(after.flow) < (1 + _AT_LIMIT) * grid.emergency_limit[after.line]]
    line, step = np.nonzero(np.abs(flows) > (1 - _AT_LIMIT) * grid.limit[:, None])
    # A few random injections tell two lines apart as well as all their shift factors would.
    answers = grid.flows(np.random.default_rng(0).normal(size=(len(grid.island), 4))) - grid.shifter_flows[:, None]
    answer = np.concatenate([answers[line], answers[after.line] + after.factor[:, None] * answers[after.outage]])
    size, steps = np.linalg.norm(answer, axis=1), np.concatenate([step, after.step])
    direction = answer * (np.sign(np.concatenate([flows[line, step], after.flow])) / np.maximum(size, 1e-12))[:, None]
    tie = np.unique(np.column_stack([steps, direction.round(6) + 0]), axis=0, return_inverse=True)[1]
    return pd.DataFrame(
        {
            "limit": np.repeat(["line_limit", "line_emergency_limit"], [len(line), len(after.line)]),
            "element": names[np.concatenate([line, after.line])],
            "state": [BASE_STATE] * len(line) + names[after.outage].tolist(),
            "step": steps + 1,
            "size": size,
            "tie": tie.ravel(),
        }
    )
