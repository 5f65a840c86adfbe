"""A solution as the SLP sees it."""

from dataclasses import dataclass

import numpy as np

from pyscucgas.engines import Floats, Problem
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import StateIndex
from pyscucgas.solver.gas.planes.compressors import CompressorIterate
from pyscucgas.solver.gas.planes.pipes import flow_error, residual


@dataclass(frozen=True)
class Iterate:
    """Arrays by state, pipe and step, but for `pressure`."""

    pressure: Floats
    flow: Floats
    plane_dual: Floats
    step_dual: Floats
    error: Floats
    residual: float  # the worst, in bar
    bias: float  # how much the planes' errors may distort the cost, in $
    compressors: CompressorIterate

    @staticmethod
    def of(network: GasNetwork, index: StateIndex, problem: Problem) -> "Iterate":
        pressure, flow = problem.values("pressure", index.nodes), problem.values("pipe_flow", index.pipes)
        plane_dual, step_dual = (problem.duals(name, index.pipes) for name in ("flow_equation", "flow_step"))
        error = flow_error(network, pressure, flow) * index.pipe_works
        off = np.abs(residual(network, pressure, flow)) * index.pipe_works
        power = CompressorIterate.of(network, index, problem)
        bias = (off * np.abs(plane_dual)).sum() + power.bias
        return Iterate(pressure, flow, plane_dual, step_dual, error, off.max(initial=0.0), bias, power)

    @property
    def worst_error(self) -> float:
        return float(max(self.error.max(initial=0.0), self.compressors.error.max(initial=0.0)))
