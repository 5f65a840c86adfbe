"""Narrows the ranges of one state by physics alone, with models/ranges.mod."""

from collections.abc import Sequence
from contextlib import closing
from itertools import count, product

import numpy as np

from pyscucgas.case.gas.fuel import most_fuel
from pyscucgas.engines import Data, Floats, Index, Problem, Values
from pyscucgas.solver.bound.envelope import SIDES, Envelope
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.state_data import state_data
from pyscucgas.solver.job import Job
from pyscucgas.solver.model_data import gas_units

_MARGIN = 1e-6  # for the solver's tolerances


def narrow_ranges(
    job: Job, network: GasNetwork, gas: Data, envelope: Envelope, state: int, pipes: Sequence[int], budget: float
) -> None:
    """`budget` is the most that a better schedule can pay in gas penalties."""
    name = envelope.states[state]
    activity, done = f"Proving a bound: narrowing the flows of state {state + 1} of {len(envelope.states)}", count()
    fuel = (most_fuel(job.case) + job.case.units["startup_gas_ksm3"])[gas_units(job.case).index]
    limits: Data = {"penalty_budget": budget, "most_fuel": Values(Index(fuel.index), fuel.to_numpy(float))}
    with closing(job.open(job.formulation.ranges, gas, state_data(network, [name]), limits)) as problem:
        for first in (1, 2):
            if not (steps := network.steps[first - 1 :: 2]):
                continue
            problem.update({"SECOND_STEPS": Index(steps), **envelope.data(state)})
            found = envelope.x_from.copy()
            for side, pipe in product(range(len(SIDES)), pipes):
                job.clock.check()
                job.announce(f"{activity}: {next(done)} of {2 * len(SIDES) * len(pipes)} done")
                known = found[state, pipe, first - 1 :: 2, side]
                known[:] = _least_x(problem, network, envelope, name, pipe, steps, SIDES[side], known)
            envelope.narrow(found)


def _least_x(
    problem: Problem,
    network: GasNetwork,
    envelope: Envelope,
    state: str,
    pipe: int,
    steps: range,
    side: int,
    least: Floats,
) -> Floats:
    """x is a ratio, so this takes two of Dinkelbach's steps, each of which gives a bound."""
    case = network.case
    flows = Index([state], case.pipes.index[[pipe]], steps)
    ends = Index([state], case.gas_nodes.index[[network.from_node[pipe], network.to_node[pipe]]], steps)
    asked, guess = Index(*flows.axes, [side]), least
    for _ in range(2):
        problem.update({"ASKED": asked, "x_guess": Values(asked, guess[:, None])})
        if problem.solve().status != "optimal":
            break
        flow = side * problem.values("pipe_flow", flows).ravel() / np.sqrt(network.flow_constant[pipe])
        start, end = problem.values("pressure", ends)[0]
        total = start / network.tilt[pipe] + end * network.tilt[pipe]
        surplus = flow - guess * total
        room = np.where(surplus > 0, envelope.greatest_sum[pipe], max(envelope.least_sum[pipe], 1e-9))
        least = np.maximum(least, guess + surplus / room - _MARGIN)
        guess = flow / np.maximum(total, 1e-9)
    return least
