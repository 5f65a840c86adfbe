"""Independent optima of small cases, from Ipopt on the exact model."""

from itertools import product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from benchmarks.exact.model import Model
from benchmarks.exact.solvers import solve_exact, solve_linear
from pyscucgas import Result

STARTS = 4
IPOPT = {"tol": 1e-8, "constr_viol_tol": 1e-6, "acceptable_constr_viol_tol": 1e-6, "max_iter": 500}
STAY_NEAR = {"mu_strategy": "monotone", "mu_init": 1e-4, "bound_push": 1e-8, "slack_bound_push": 1e-8}


def best_cost(case, on, *, contingencies="all", initial_linepack=None, starts=STARTS):
    """The lowest cost that Ipopt finds at the commitment `on` (by hour and unit), or inf if `on` breaks a rule."""
    return _best(Model(case, contingencies, initial_linepack), on, starts)


def best_cost_like(result: Result, *, starts=STARTS):
    """The same for a result's case, options and commitment. One more start is the result itself."""
    case, options = result.case, result.options
    contingencies = [["none", "gas"], ["power", "all"]][options.power_contingencies][options.gas_contingencies]
    model = Model(case, contingencies, options.initial_linepack_ksm3, redispatch=options.redispatch)
    on = result.dispatch.pivot(index="hour", columns="unit", values="on").reindex(columns=case.units.index)
    on = on.reindex(range(1, case.hours + 1)).to_numpy(float)
    cold = _best(model, on, starts)
    start = _own_start(model, on, result)
    warm = start and solve_exact(model, on, start.x, IPOPT | STAY_NEAR)
    return min(cold, warm.cost) if warm else cold


def best_cost_of_all(case, *, contingencies="all", initial_linepack=None, redispatch=False, starts=STARTS):
    """The lowest cost over every commitment. There are 2 ** (units * hours), so this is for tiny cases."""
    model = Model(case, contingencies, initial_linepack, redispatch=redispatch)
    commitments = np.reshape(list(product((0, 1), repeat=model.units.on.size)), (-1, *model.units.on.shape))
    relaxed = [(solve_linear(model.committed(on)), on) for on in commitments]
    best = np.inf
    for bound, on in sorted(((lp.cost, on) for lp, on in relaxed if lp), key=lambda pair: pair[0]):
        if bound >= best:  # leaving the flow equation out can only lower the cost
            break
        best = min(best, _best(model, on, starts))
    return best


def best_cost_without_pipes(case):
    """With no flow equation, the model is one MIP."""
    model = Model(case)
    matrices, units = model.program.matrices(), model.units
    whole = np.zeros(len(matrices.cost))
    for binaries in (units.on, units.start, units.stop, *model.program.whole):
        whole[binaries] = 1
    rows = LinearConstraint(matrices.rows, matrices.row_low, matrices.row_high)
    bounds = Bounds(matrices.low, matrices.high)
    return milp(matrices.cost, integrality=whole, bounds=bounds, constraints=rows, options={"mip_rel_gap": 1e-7}).fun


def _best(model, on, starts):
    relaxed = solve_linear(model.committed(on))
    if relaxed is None:
        return np.inf
    random, nodes = np.random.default_rng(0), model.case.gas_nodes
    shape = model.case.step_count, len(nodes)
    guesses = [dict.fromkeys(model.states, np.broadcast_to(nodes["initial_bar"], shape))]
    guesses += [
        {state: random.uniform(nodes["min_bar"], nodes["max_bar"], shape) for state in model.states}
        for _ in range(starts - 1)
    ]
    solutions = [solve_exact(model, on, _start(model, relaxed.x, guess), IPOPT) for guess in guesses]
    if not any(solutions):
        raise RuntimeError(f"Ipopt failed from all {len(guesses)} starts")
    return min(solution.cost for solution in solutions if solution)


def _start(model, x, pressures):
    """`x` with these pressures, and the flows that they drive."""
    x = x.copy()
    for name, state in model.states.items():
        x[state.pressure] = pressures[name][-len(state.pressure) :]
        squares = x[state.from_pressure] ** 2 - x[state.to_pressure] ** 2
        x[state.flow] = np.sign(squares) * np.sqrt(state.flow_constant * abs(squares))
    return x


def _own_start(model, on, result):
    """The cheapest point that has the result's pressures and pipe flows."""
    matrices, pipes = model.committed(on), result.pipe_flows
    pipes = pipes.assign(flow=(pipes["inflow_ksm3_h"] + pipes["outflow_ksm3_h"]) / 2)
    for name, state in model.states.items():
        for variables, table, key, column, ids, where in (
            (state.pressure, result.node_pressures, "node", "pressure_bar", model.case.gas_nodes.index, ...),
            (state.flow, pipes, "pipe", "flow", model.case.pipes.index, state.works),
        ):
            values = table[table["state"] == (name if name in set(table["state"]) else "base")].pivot(
                index="hour", columns=key, values=column
            )
            values = values.reindex(index=model.case.step_ends, columns=ids).to_numpy(float)
            values = values[-len(state.pressure) :][where]
            matrices.low[variables], matrices.high[variables] = values - 1e-6, values + 1e-6
    return solve_linear(matrices)
