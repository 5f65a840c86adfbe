"""The physics of the pipes."""

from functools import partial
from math import pi

import numpy as np

from pyscucgas.case import Case
from pyscucgas.verifier.checks import Array, Check, largest
from pyscucgas.verifier.connections import end_values
from pyscucgas.verifier.contingencies import left_of
from pyscucgas.verifier.sheets import Sheet, column

_FLOW_TOLERANCE = 0.01  # of the flow that the end pressures give
_DROP_TOLERANCE_BAR = 0.001
_GRAVITY_M_S2 = 9.81


def pipe_checks(case: Case, pipes: Sheet, pressures: Array, initial_total: float | None) -> list[Check]:
    flow_constant, linepack_constant = _constants(case)
    inflow, outflow, linepack = pipes["inflow_ksm3_h"], pipes["outflow_ksm3_h"], pipes["linepack_ksm3"]
    start, end = end_values(case, case.pipes, pressures)
    works = left_of(case, "pipe", pipes.axes[0]) > 0
    initial = initial_linepack(case, initial_total)
    # A pipe keeps its gas while it is out, unless it is out all day.
    holds = np.asarray(works.any(axis=1, keepdims=True))
    gained = linepack - pipes.before(linepack, initial * holds[:, 0], linepack[0] * holds)
    # A large pipe turns the last digit of a pressure into much gas, so this is measured in the pressure.
    misfit = abs(linepack - linepack_constant * (start + end) / 2) / largest(linepack_constant, 1)
    flow_error = _flow_error((inflow + outflow) / 2, *_levelled(case, start, end, flow_constant))
    return [
        pipes.law("flow equation", 100 * np.where(works, flow_error, 0), "%", 100 * _FLOW_TOLERANCE),
        pipes.law("line pack", np.where(works, misfit, 0), "bar", 1e-5),
        pipes.law("mass conservation", np.where(works, abs(gained - case.step_h * (inflow - outflow)), 0), "kSm³"),
        pipes.law("failed pipes", np.where(works, 0, largest(abs(inflow), abs(outflow), abs(gained))), "kSm³"),
    ]


def initial_linepack(case: Case, total: float | None = None) -> Array:
    """Each pipe's line pack in hour 0, scaled to this total if it is given."""
    start, end = end_values(case, case.pipes, column(case.gas_nodes, "initial_bar"))
    linepack: Array = _constants(case)[1] * (start + end) / 2
    return linepack if total is None or not linepack.any() else linepack * total / linepack.sum()


def linepack_shortfalls(case: Case, final: Array, *, as_one: bool) -> Array:
    """What each connected network lacks at the end, or all of them together."""
    initial, total = initial_linepack(case), case.gas.min_final_linepack_ksm3
    if as_one:
        return largest([(initial.sum() if total is None else total) - final.sum()], 0)
    network, target = networks_and_targets(case)
    return largest(target - np.bincount(end_values(case, case.pipes, network)[0], final, len(target)), 0)


def networks_and_targets(case: Case) -> tuple[Array, Array]:
    """The number of each node's connected network, and each network's final line pack."""
    initial, total, count = initial_linepack(case), case.gas.min_final_linepack_ksm3, len(case.gas_nodes)
    tables = case.pipes, case.short_pipes, case.valves[column(case.valves, "open")], case.regulators, case.compressors
    ends = np.hstack([end_values(case, table, np.arange(count)) for table in tables])
    size, network = _components(count, ends)
    of_pipe = end_values(case, case.pipes, network)[0]
    target = np.bincount(of_pipe, initial, size).astype(float)
    if total is not None:
        target = total * target / target.sum() if target.any() else np.full(size, total / max(size, 1))
    given = column(case.gas_nodes, "min_final_linepack_ksm3")
    target[network[~np.isnan(given)]] = given[~np.isnan(given)]
    return network, target


def _components(count: int, ends: Array) -> tuple[int, Array]:
    """How many connected parts there are, and each node's. Importing scipy for this takes longer than verifying."""
    first = np.arange(count)  # the first node that each is known to be joined to
    while (first[ends[0]] != first[ends[1]]).any():
        np.minimum.at(first, ends.ravel(), first[ends[::-1]].ravel())
        first = first[first]
    firsts, part = np.unique(first, return_inverse=True)
    return len(firsts), part


def _levelled(case: Case, start: Array, end: Array, constant: Array) -> tuple[Array, Array, Array]:
    """The end pressures and K of the level pipe, at the mean height, that carries the same flow."""
    low, high = end_values(case, case.pipes, column(case.gas_nodes, "height_m"))
    s = 2 * _GRAVITY_M_S2 * (high - low) / squared_sound_speed(case)
    longer = np.divide(np.expm1(s), s, out=np.ones_like(s), where=s != 0)
    return start * np.exp(-s / 4), end * np.exp(s / 4), constant * np.exp(s / 2) / longer


def squared_sound_speed(case: Case) -> float:
    """R T Z, in J/kg."""
    return case.gas.gas_constant_j_kg_k * case.gas.temperature_k * case.gas.compressibility


def _constants(case: Case) -> tuple[Array, Array]:
    """K and M of docs/model-gas.md."""
    pipe, gas = partial(column, case.pipes), case.gas
    length, diameter, density = pipe("length_km") * 1e3, pipe("diameter_mm") / 1e3, gas.standard_density_kg_m3
    rtz = squared_sound_speed(case)
    flow = (pi / 4) ** 2 * diameter**5 / (length * pipe("friction") * rtz * density**2) * 1e10 * 3.6**2
    linepack = pi / 4 * length * diameter**2 / (rtz * density) * 1e2
    return (
        np.where(np.isnan(pipe("flow_constant")), flow, pipe("flow_constant")),
        np.where(np.isnan(pipe("linepack_constant")), linepack, pipe("linepack_constant")),
    )


def _flow_error(flow: Array, start: Array, end: Array, constant: Array) -> Array:
    """The relative error of the flow, or, where that is less, the error of the pressure drop on the same scale."""
    squares = start**2 - end**2
    driven = np.sign(squares) * np.sqrt(constant * abs(squares))
    relative = abs(flow - driven) / largest(abs(driven), 1e-12)
    drop_bar = abs(flow * abs(flow) / constant - squares) / largest(start + end, 1e-12)
    error: Array = np.minimum(relative, drop_bar * _FLOW_TOLERANCE / _DROP_TOLERANCE_BAR)
    return error
