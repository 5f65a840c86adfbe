"""Finds the states, steps and line limits of response.mod that matter, as solutions call for them."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from pyscucgas.case import Case
from pyscucgas.case.contingencies import Contingency
from pyscucgas.case.grid import Flags, Grid
from pyscucgas.case.outage_grid import OutageGrid
from pyscucgas.engines import Data, Floats, Index, Key, Problem, Values
from pyscucgas.solver.model_data import gas_units, steps_of
from pyscucgas.solver.response.dispatch import NOISE_MW, Dispatch, Response, dispatch_indexes

_DECIMALS = 11  # of a shift factor; the rest is rounding
_BINDING_MW = 1e-3
_NEAR_LIMIT = 0.9  # a line that is overloaded in one step is guarded in all in which it is loaded this much
_LEAST_STATES, _MOST_LINES = 12, 8  # that come in at a time: the worst mostly relieve the others


class _Limit(NamedTuple):
    shift_factors: Floats
    shifter_flow: float
    limit: float


class ActiveResponses:
    """What is active only grows, and what is new goes last. Steps count from 0."""

    def __init__(self, case: Case, grid: Grid, contingencies: Mapping[str, Contingency]) -> None:
        self._case, self._indexes = case, dispatch_indexes(case) if contingencies else {}
        self.outages = {name: OutageGrid(case, grid, one) for name, one in contingencies.items()}
        self.fuelled: tuple[str, ...] = ()  # the states whose fuel passes to the gas network
        self._steps: dict[str, Flags] = {}
        self._disturbed: list[tuple[str, int]] = []
        self._guarded: dict[tuple[str, int, int], _Limit] = {}  # by state, step and line
        self._bus_indexes: dict[str, Index] = {}  # kept, since engines cache by identity
        self._data: tuple[int, Data] = -1, {}

    @property
    def size(self) -> int:
        return len(self._disturbed) + len(self._guarded) + len(self.fuelled)

    def read_dispatch(self, problem: Problem) -> Dispatch:
        return Dispatch.read(self._case, problem, self._indexes)

    def read(self, state: str, dispatch: Dispatch, problem: Problem) -> Response:
        return Response.read(self.outages[state], dispatch, problem, self._responding(state))

    def add_whole(self, states: Iterable[str]) -> None:
        for state in states:
            self._add_steps(state, self.outages[state].has_struck)

    def add_fuelled(self, states: Iterable[str]) -> None:
        """Of these gas states, those that respond."""
        new = [state for state in states if state in self.outages and self.outages[state].contingency.responds]
        self.add_whole(new)
        self.fuelled = tuple(dict.fromkeys((*self.fuelled, *new)))

    def add_violated(self, problem: Problem) -> None:
        """For the last solution of a problem that holds all that is active."""
        if self.outages:
            dispatch = self.read_dispatch(problem)
            for state in self._steps:
                self._guard(state, self._injections(state, dispatch, problem))
            self.add_strained(dispatch, max(_LEAST_STATES, len(self._steps)))

    def add_strained(self, dispatch: Dispatch, room: int | None = None) -> None:
        """The steps in which this dispatch will not do as it stands. At most `room` states are new."""
        waiting = {state: outage.has_struck & ~self._active_steps(state) for state, outage in self.outages.items()}
        strains = {
            state: dispatch.strain(self.outages[state]) * steps for state, steps in waiting.items() if steps.any()
        }
        strained = [state for state, strain in strains.items() if strain.max() > NOISE_MW]
        new = sorted((state for state in strained if state not in self._steps), key=lambda state: -strains[state].sum())
        for state in (*(state for state in strained if state in self._steps), *new[:room]):
            outage, injections = self.outages[state], dispatch.values["net_injection"]
            is_near = (np.abs(outage.flows(injections)) > _NEAR_LIMIT * outage.limits)[
                outage.overloads(injections).any(axis=1)
            ]
            # A commitment would dodge the loss of a unit by running it at other times.
            loses_units = (outage.shares("unit") < 1).any(axis=0)
            self._add_steps(state, waiting[state] & ((strains[state] > NOISE_MW) | is_near.any(axis=0) | loses_units))
            self._guard(state, injections, waiting[state])

    def add_binding(self, response: Response) -> None:
        """The limits that an earlier response of an active state has met."""
        self._guard(response.outage.contingency.name, response.injection, beyond=-_BINDING_MW)

    def data(self) -> Data:
        if self._data[0] != self.size:
            self._data = self.size, self._all_data()
        return self._data[1]

    def _responding(self, state: str) -> Flags:
        return np.asarray(self._active_steps(state) & self.outages[state].contingency.responds)

    def _active_steps(self, state: str) -> Flags:
        return self._steps.get(state, np.zeros(self._case.step_count, bool))

    def _injections(self, state: str, dispatch: Dispatch, problem: Problem) -> Floats:
        if state not in self._bus_indexes:
            self._bus_indexes[state] = Index([state], steps_of(self._case), self._case.buses.index)
        after = problem.values("injection_after", self._bus_indexes[state])[0].T
        return np.where(self._responding(state), after, dispatch.values["net_injection"])

    def _add_steps(self, state: str, steps: Flags) -> None:
        before = self._active_steps(state)
        self._disturbed += [(state, step) for step in np.flatnonzero(steps & ~before).tolist()]
        self._steps[state] = before | steps

    def _guard(self, state: str, injections: Floats, among: Flags | bool = True, beyond: float = NOISE_MW) -> None:
        """The lines that these injections overload most, in the state's active steps."""
        outage, steps = self.outages[state], self._steps[state] & among
        flows = np.abs(outage.flows(injections))
        limits = np.broadcast_to(outage.limits, flows.shape)
        excess = (flows - limits > beyond) & steps
        for line, step in np.argwhere(excess).tolist():
            excess[line, step] = (state, step, line) not in self._guarded
        worst = np.argsort(-np.where(excess, flows - limits, -np.inf).max(axis=1), kind="stable")[:_MOST_LINES]
        if not (lines := worst[excess[worst].any(axis=1)]).size:
            return
        for grid, its_steps in outage.grids():
            is_near = (flows[lines] > _NEAR_LIMIT * limits[lines]) & steps & its_steps
            factors, shifted = grid.shift_factors(lines).round(_DECIMALS), grid.shifter_flows
            for row, step in np.argwhere(is_near).tolist():
                line = int(lines[row])
                self._guarded.setdefault((state, step, line), _Limit(factors[row], shifted[line], limits[line, step]))

    def _all_data(self) -> Data:
        case, contingencies = self._case, {state: outage.contingency for state, outage in self.outages.items()}
        disturbed = Index((state, step + 1) for state, step in self._disturbed)
        responding = [(state, step) for state, step in self._disturbed if contingencies[state].responds]
        guarded = Index((state, step + 1, case.lines.index[line]) for state, step, line in self._guarded)
        rows = self._guarded.values()
        islands = {state: self._islands(state) for state in self._steps}
        by_bus = Index(*guarded.axes, case.buses.index)
        return {
            "DISTURBED": disturbed,
            "RESPONDING": Index((state, step + 1) for state, step in responding),
            "GAS_STRUCK": Index(state for state, one in contingencies.items() if one.responds and one.strikes("gas")),
            "RESERVE_STEPS": Index(steps_of(case) if any(one.responds for one in contingencies.values()) else []),
            "FUELLED": Index(self.fuelled, gas_units(case).index),
            "outage_weight": Values(disturbed, [contingencies[state].probability for state, _ in self._disturbed]),
            "unit_share": self._shares("unit", responding),
            "renewable_share": self._shares("renewable", responding),
            "dc_share": self._shares("dc_line", responding),
            "PARTS": Index(
                (state, step + 1, island)
                for state, step in responding
                for island in range(1, int(islands[state][:, step].max()) + 1)
            ),
            "island_after": _listed(
                {
                    (state, step + 1, case.buses.index[bus]): islands[state][bus, step]
                    for state, step in responding
                    for bus in np.flatnonzero(islands[state][:, step] != self.outages[state].whole.island + 1).tolist()
                }
            ),
            "GUARDED": guarded,
            "shift_factor_after": Values(by_bus, np.reshape([row.shift_factors for row in rows], by_bus.shape)),
            "shifter_flow_after": Values(guarded, [row.shifter_flow for row in rows]),
            "limit_after": Values(guarded, [row.limit for row in rows]),
            "needless_move_cost": 0.0,
        }

    def _islands(self, state: str) -> Floats:
        """By bus and step, from 1."""
        islands = np.empty((len(self._case.buses), self._case.step_count))
        for grid, steps in self.outages[state].grids():
            islands[:, steps] = grid.island[:, None] + 1
        return islands

    def _shares(self, kind: str, responding: list[tuple[str, int]]) -> Values:
        ids, shares = self._case.table(f"{kind}s").index, {s: self.outages[s].shares(kind) for s in self._steps}
        return _listed(
            {
                (state, step + 1, ids[element]): shares[state][element, step]
                for state, step in responding
                for element in np.flatnonzero(shares[state][:, step] < 1).tolist()
            }
        )


def _listed(entries: Mapping[Key, float]) -> Values:
    return Values(Index(entries), list(entries.values()))
