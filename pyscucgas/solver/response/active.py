"""Finds the states, steps and line limits of response.mod that matter, as solutions call for them."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pyscucgas.case import Case
from pyscucgas.case.contingencies import Contingency
from pyscucgas.case.grid import Flags, Grid
from pyscucgas.case.outage_grid import OutageGrid
from pyscucgas.case.power_cuts import may_lack_fuel
from pyscucgas.engines import Data, Floats, Index, Problem, Values
from pyscucgas.errors import InputError
from pyscucgas.solver.model_data import responding_elements, steps_of
from pyscucgas.solver.response.dispatch import NOISE_MW, Dispatch, Response, dispatch_indexes

_DECIMALS = 11  # of a shift factor; the rest is rounding
_BINDING_MW = 1e-3
_NEAR_LIMIT = 0.9  # a line that is overloaded in one step is guarded in all in which it is loaded this much
_LEAST_STATES, _MOST_LINES = 12, 8  # that come in at a time: the worst mostly relieve the others
MAX_STATE_VALUES = 20_000_000


class _Limit(NamedTuple):
    shift_factors: Floats
    shifter_flow: float
    limit: float


class ActiveResponses:
    """What is active only grows, and what is new goes last. Steps count from 0."""

    def __init__(self, case: Case, grid: Grid, contingencies: Mapping[str, Contingency]) -> None:
        _check_size(case, len(contingencies))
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
        case, rows = self._case, self._guarded.values()
        responding = [(state, step) for state, step in self._disturbed if self.outages[state].contingency.responds]
        guarded = Index((state, step + 1, case.lines.index[line]) for state, step, line in self._guarded)
        by_bus, counts = Index(*guarded.axes, case.buses.index), {s: self._islands(s).max(axis=0) for s in self._steps}
        return {
            **self._lasting_data,
            "RESPONDING": Index((state, step + 1) for state, step in responding),
            "FUELLED": Index(self.fuelled, responding_elements(case).index),
            "PARTS": Index((s, step + 1, i + 1) for s, step in responding for i in range(int(counts[s][step]))),
            "GUARDED": guarded,
            "shift_factor_after": Values(by_bus, np.reshape([row.shift_factors for row in rows], by_bus.shape)),
            "shifter_flow_after": Values(guarded, [row.shifter_flow for row in rows]),
            "limit_after": Values(guarded, [row.limit for row in rows]),
        }

    @cached_property
    def _lasting_data(self) -> Data:
        """It covers the states that are not active too, so that an engine can keep its rows as the others grow."""
        responders = {state: outage for state, outage in self.outages.items() if outage.contingency.responds}
        islands = {
            state: (self._islands(state), outage.whole.island[:, None] + 1) for state, outage in responders.items()
        }
        return {
            "GRID_STATES": (states := Index(self.outages)),
            "RESPONDERS": Index(responders),
            "GAS_STRUCK": Index(
                sorted(may_lack_fuel(self._case, {s: one.contingency for s, one in responders.items()}))
            ),
            "RESERVE_STEPS": Index(steps_of(self._case) if responders else []),
            "outage_weight": Values(states, [outage.contingency.probability for outage in self.outages.values()]),
            **{
                name: self._listed(
                    f"{kind}s", {state: (outage.shares(kind), 1.0) for state, outage in responders.items()}
                )
                for name, kind in (("unit_share", "unit"), ("renewable_share", "renewable"), ("dc_share", "dc_line"))
            },
            "island_after": self._listed("buses", islands),
            "needless_move_cost": 0.0,
        }

    def _islands(self, state: str) -> Floats:
        """By bus and step, from 1."""
        islands = np.empty((len(self._case.buses), self._case.step_count))
        for grid, steps in self.outages[state].grids():
            islands[:, steps] = grid.island[:, None] + 1
        return islands

    def _listed(self, table: str, arrays: Mapping[str, tuple[Floats, ArrayLike]]) -> Values:
        """Each state has an array by element and step, and the default that need not be sent."""
        ids = self._case.table(table).index.tolist()
        entries = {
            (state, step + 1, ids[element]): array[element, step]
            for state, (array, default) in arrays.items()
            for element, step in np.argwhere(array != default).tolist()
        }
        return Values(Index(entries), list(entries.values()))


def _check_size(case: Case, states: int) -> None:
    elements = len(case.buses) + len(case.lines) + len(case.units)
    if (values := states * elements * case.step_count) > MAX_STATE_VALUES:
        raise InputError(
            f"{states:,} states of a grid with {elements:,} buses, lines and units over {case.step_count:,} steps are "
            f"{values:,} values, and one run takes at most {MAX_STATE_VALUES:,}. List fewer contingencies. With "
            "--redispatch every line has a state, unless its contingency is no."
        )
