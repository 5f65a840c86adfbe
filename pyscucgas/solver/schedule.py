"""A schedule, as arrays."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from pyscucgas.engines import Floats, Index, Problem
from pyscucgas.formulation import Answers, read_answers
from pyscucgas.solver.gas.model.solution import GasState, StateIndex
from pyscucgas.solver.gas.outages.screening import Screened
from pyscucgas.solver.job import Job
from pyscucgas.solver.model_data import optional_values, steps_of
from pyscucgas.solver.power.problem import PowerProblem
from pyscucgas.solver.power.reserves import read_awards
from pyscucgas.solver.response.dispatch import Response
from pyscucgas.solver.ties import contract_worth

# The variables that a schedule keeps, by the table of their elements. Gas states are kept apart.
_VARIABLES = {
    "units": ("output", "reserve", "fuel"),
    "renewables": ("renewable_output",),
    "batteries": ("charge", "discharge", "battery_level"),
    "dc_lines": ("sent_forward", "sent_backward"),
    "storages": ("injection", "withdrawal", "storage_level"),
}


@dataclass(frozen=True)
class Prices:
    """The duals of a solution."""

    power: Floats
    gas: dict[str, Floats]  # for some states
    answers: Answers
    reserve: Floats | None = None
    contracts: Floats | None = None


@dataclass(frozen=True)
class Schedule:
    """Arrays by element and step, but for `on`, which is by hour. Prices are duals: $ for a rate over one step."""

    values: dict[str, Floats]  # by variable
    line_flow: Floats
    power_price: Floats
    gas_states: dict[str, GasState]
    joined_states: list[str]  # those that were solved together with the dispatch
    costs: dict[str, float]  # by objective
    contract_worth: Floats  # $/kSm³
    answers: Answers = field(default_factory=Answers)
    reserve_price: Floats | None = None  # by requirement and step
    responses: dict[str, Response] = field(default_factory=dict)  # of every state that the grid has

    @property
    def cost(self) -> float:
        return sum(self.costs.values())

    def with_outages(self, screened: Mapping[str, Screened]) -> "Schedule":
        """Complete it with the outages that were solved apart. Of those that it has, that is either all or none."""
        apart = Answers().merged(*(found.answers for found in screened.values()))
        states = {outage: found.state for outage, found in screened.items() if found.state}
        again = {s: replace(states[s], price=self.gas_states[s].price) for s in states if s in self.gas_states}
        for_power = sum(found.power_cost for found in screened.values())
        for_gas = sum(found.cost for found in screened.values()) - for_power - sum(apart.costs.values())
        costs = {name: cost + apart.costs.get(name, 0.0) for name, cost in self.costs.items()}
        costs["gas_contingency"] = for_gas + (0.0 if again else costs["gas_contingency"])
        costs["power_response"] += for_power
        return replace(
            self,
            gas_states=self.gas_states | states | again,
            responses={outage: found.response for outage, found in screened.items() if found.response},
            costs=costs,
            answers=self.answers.merged(apart),
        )

    def with_prices_of(self, other: "Schedule") -> "Schedule":
        """Take the prices of an equally cheap solution, unless it sheds, spills or vents in other places."""
        if not self.is_penalised_like(other):
            return self
        gas = {name: state.price for name, state in other.gas_states.items()}
        return self.with_prices(
            Prices(other.power_price, gas, other.answers, other.reserve_price, other.contract_worth)
        )

    def with_prices(self, prices: Prices) -> "Schedule":
        states = {name: replace(s, price=prices.gas.get(name, s.price)) for name, s in self.gas_states.items()}
        answers = self.answers.with_duals_of(prices.answers.merged(self.answers))
        reserve = self.reserve_price if prices.reserve is None else prices.reserve
        worth = self.contract_worth if prices.contracts is None else prices.contracts
        priced = replace(self, power_price=prices.power, reserve_price=reserve, contract_worth=worth)
        return replace(priced, gas_states=states, answers=answers)

    def with_prices_that_fit(self, prices: Prices, allowed: float) -> "Schedule":
        """Take these prices, but not where a shed, spill or vent would then waste more than `allowed`."""

        def fitting(own: Floats, given: Floats, penalised: Floats) -> Floats:
            return np.where(penalised * np.abs(own - given) > allowed, own, given)

        power = fitting(self.power_price, prices.power, self.values["shed"] + self.values["spill"])
        states = {name: self.gas_states[name] for name in prices.gas.keys() & self.gas_states.keys()}
        gas = {name: fitting(state.price, prices.gas[name], state.shed + state.vent) for name, state in states.items()}
        return self.with_prices(replace(prices, power=power, gas=gas))

    def is_penalised_like(self, other: "Schedule") -> bool:
        return np.array_equal(self._penalised() > 1e-6, other._penalised() > 1e-6)

    def _penalised(self) -> Floats:
        gas = (array for state in self.gas_states.values() for array in (state.shed, state.vent))
        return np.concatenate([self.values["shed"], self.values["spill"], *gas])


def read_schedule(job: Job, power: PowerProblem, states: StateIndex, gas: Problem | None = None) -> Schedule:
    """The last solution of a problem, and that of the gas network's if it is another."""
    problem, gas = power.problem, gas or power.problem
    values = {"on": power.on(), **dict(zip(("shed", "spill"), power.shed_and_spill(), strict=True))}
    values["awards"] = read_awards(job.case, problem)
    for table, names in _VARIABLES.items():
        index, source = Index(job.case.table(table).index, steps_of(job.case)), gas if table == "storages" else problem
        values |= {name: optional_values(source, name, index) for name in names}
    values["gas_load"] = optional_values(problem, "gas_load", power.coupling.on_power["gas_load"])
    answers = read_answers(job.formulation, gas, states.states)
    return Schedule(
        values=values,
        line_flow=power.flows(),
        power_price=power.prices(),
        reserve_price=power.reserve_price(),
        gas_states=states.read(gas),
        joined_states=states.states,
        contract_worth=contract_worth(job.case, gas, states.states),
        costs=job.costs(problem) | job.costs(gas),
        answers=answers if problem is gas else read_answers(job.formulation, problem, ()).merged(answers),
    )
