"""The power side of the states that the map offers, from a result's lists of what changes in them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from pyscucgas.case.contingencies import Contingency
from pyscucgas.case.grid import build_grid
from pyscucgas.case.outage_grid import OutageGrid
from pyscucgas.case.states import grid_states
from pyscucgas.results.charts.arrays import Floats, by_state
from pyscucgas.results.types import Result

_SOURCES = {"unit": "units", "renewable": "renewables", "battery": "batteries"}


@dataclass(frozen=True)
class GridStates:
    """`states` begins with the base state. Arrays are by state, step and element."""

    result: Result
    states: Sequence[str]

    @cached_property
    def outages(self) -> dict[str, Contingency]:
        """Those in which the grid is not as in the base state."""
        return {
            name: one for name, one in grid_states(self.result.case, self.result.options).items() if name in self.states
        }

    def change(self, kind: str) -> Floats:
        """Of the output of a kind of source, or of the DC lines' flows."""
        if kind == "unit":
            return np.nan_to_num(by_state(self.result, "redispatch", "change_mw", self.states))
        case, rows = self.result.case, self.result.outage_cuts
        rows = rows[(rows["kind"] == kind) & rows["state"].isin(self.states)]
        axes = {
            "state": pd.Index(self.states),
            "hour": case.step_ends,
            "element": case.table(_SOURCES.get(kind, "dc_lines")).index,
        }
        change = np.zeros([len(axis) for axis in axes.values()])
        change[tuple(axis.get_indexer(pd.Index(rows[key])) for key, axis in axes.items())] = rows["change_mw"]
        return change

    def shed(self) -> Floats:
        """Less what is spilt."""
        base, own = (
            np.nan_to_num(
                by_state(self.result, table, "shed_mw", self.states)
                - by_state(self.result, table, "spill_mw", self.states)
            )
            for table in ("bus_balance", "outage_balance")
        )
        ends = self.result.case.step_ends.to_numpy()
        responds = [
            [one.responds and end > one.first_hour - 1 for end in ends]
            if (one := self.outages.get(state))
            else [False] * len(ends)
            for state in self.states
        ]
        return np.where(np.array(responds)[..., None], own, base)

    def flows(self) -> Floats:
        """Of the AC lines, and then of the DC lines."""
        case = self.result.case
        flows, scheduled = (
            by_state(self.result, f"{kind}_flows", "flow_mw", self.states) for kind in ("line", "dc_line")
        )
        if not self.outages:
            return np.concatenate([flows, scheduled], axis=-1)
        sent, shed, lines = scheduled + self.change("dc_line"), self.shed(), case.dc_lines
        kept = 1 - lines["loss_share"].to_numpy(float)
        forward, backward = ((way * sent).clip(0.0) - (way * scheduled).clip(0.0) for way in (1, -1))
        injections = shed - shed[0]
        for buses, mw in (
            *((case.table(table)["bus"], self.change(kind)) for kind, table in _SOURCES.items()),
            (case.lines["from_bus"], flows),
            (case.lines["to_bus"], -flows),
            (lines["from_bus"], kept * backward - forward),
            (lines["to_bus"], kept * forward - backward),
        ):
            np.add.at(injections.T, case.buses.index.get_indexer(pd.Index(buses)), mw.T)
        grid, flows = build_grid(case), flows.repeat(len(self.states), axis=0)
        for name, one in self.outages.items():
            at, outage = self.states.index(name), OutageGrid(case, grid, one)
            spared = (outage.shares("dc_line") == 0) * lines[["loss_mw"]].to_numpy(float)
            np.add.at(injections[at].T, case.buses.index.get_indexer(pd.Index(lines["to_bus"])), spared)
            flows[at] = outage.flows(injections[at].T).T
        return np.concatenate([flows, sent], axis=-1)
