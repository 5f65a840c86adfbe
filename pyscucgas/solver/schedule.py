"""A schedule, as arrays."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from pyscucgas.engines import Floats, Index, Problem
from pyscucgas.formulation import Answers, read_answers
from pyscucgas.solver.gas.screening import Screened
from pyscucgas.solver.gas.slp import true_costs
from pyscucgas.solver.gas.state import GasState, StateIndex
from pyscucgas.solver.job import Job
from pyscucgas.solver.model_data import hours_of
from pyscucgas.solver.power.security import LineSecurity

# The variables that a schedule keeps, by the table of their elements. Gas states are kept apart.
_VARIABLES = {
    "units": ("on", "output", "reserve", "fuel"),
    "renewables": ("renewable_output",),
    "batteries": ("charge", "discharge", "battery_level"),
    "dc_lines": ("sent_forward", "sent_backward"),
    "storages": ("injection", "withdrawal", "storage_level"),
}


@dataclass(frozen=True)
class Schedule:
    """Arrays by element and hour."""

    values: dict[str, Floats]  # by variable
    line_flow: Floats
    power_price: Floats
    gas_states: dict[str, GasState]
    joined_states: list[str]  # those that were solved together with the dispatch
    costs: dict[str, float]  # by objective
    answers: Answers = field(default_factory=Answers)
    reserve_price: Floats | None = None  # by hour

    @property
    def cost(self) -> float:
        return sum(self.costs.values())

    def with_outages(self, screened: Mapping[str, Screened]) -> "Schedule":
        """Complete it with the outages that were solved apart."""
        apart = Answers().merged(*(found.answers for found in screened.values()))
        costs = {name: cost + apart.costs.get(name, 0.0) for name, cost in self.costs.items()}
        costs["gas_contingency"] += sum(found.cost for found in screened.values()) - sum(apart.costs.values())
        states = {outage: found.state for outage, found in screened.items() if found.state}
        return replace(self, gas_states=self.gas_states | states, costs=costs, answers=self.answers.merged(apart))

    def with_prices_of(self, other: "Schedule") -> "Schedule":
        """Take the prices of an equally cheap solution, unless it sheds, spills or vents in other places."""
        if not np.array_equal(self._penalised() > 1e-6, other._penalised() > 1e-6):
            return self
        states = {name: replace(state, price=other.gas_states[name].price) for name, state in self.gas_states.items()}
        answers = self.answers.with_duals_of(other.answers)
        return replace(
            self, power_price=other.power_price, reserve_price=other.reserve_price, gas_states=states, answers=answers
        )

    def _penalised(self) -> Floats:
        gas = (array for state in self.gas_states.values() for array in (state.shed, state.vent))
        return np.concatenate([self.values["shed"], self.values["spill"], *gas])


def read_schedule(job: Job, problem: Problem, security: LineSecurity, states: StateIndex) -> Schedule:
    """The last solution of a problem that holds both networks."""
    case = job.case
    indexes = {table: Index(case.table(table).index, hours_of(case)) for table in _VARIABLES}
    values = {name: problem.values(name, indexes[table]) for table, names in _VARIABLES.items() for name in names}
    values["shed"], values["spill"] = security.shed_and_spill(problem)
    return Schedule(
        values=values,
        line_flow=security.flows(problem),
        power_price=security.prices(problem),
        reserve_price=_reserve_price(job, problem),
        gas_states=states.read(problem),
        joined_states=states.states,
        costs=true_costs(problem),
        answers=read_answers(job.formulation, problem, states.states),
    )


def _reserve_price(job: Job, problem: Problem) -> Floats | None:
    """None if the case asks for no reserve, or an edit has removed the requirement."""
    duals = problem.entries("reserve_requirement") if job.case.reserve["reserve_mw"].any() else {}
    if not duals:
        return None
    restated = problem.entries("enough_capacity")  # the requirement stands in this row too, if the problem has it
    return np.array([duals.get((hour,), 0.0) + restated.get((hour,), 0.0) for hour in hours_of(job.case)])
