"""An outage by Newton's method, with the base state's injections, pressure ratios and regulators' flows held.

This only proposes a solution. Whether that counts is for the rows of the translated problem to say.
"""

from dataclasses import dataclass

import numpy as np

from pyscucgas.engines import Floats
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import GasState
from pyscucgas.solver.gas.planes.compressors import CompressorPlanes
from pyscucgas.solver.gas.planes.pipes import FLOW_TOLERANCE, Planes, flow_error, tangent_planes
from pyscucgas.solver.model_data import positions

_MOST_ITERATIONS = 20  # in one step
_MOST_FALL = 0.5  # as a share of a pressure, in one iteration
_MOST_DENSE = 150  # unknowns; for so few, importing scipy would take longer than solving
# These keep a flow in a loop of devices, and a pressure where no gas is stored, near its last value.
_FLOW_INERTIA, _PRESSURE_INERTIA = 1e-7, 1e-10
_RATIO_NOISE = 1e-6  # it would leave the ratios round a loop at odds
_ROW_ERROR = 5e-8
_NO_FLOW_KSM3_H = 1e-4
_LIMIT_ERROR = 1e-7


@dataclass(frozen=True)
class Held:
    """Arrays by element and step, which meet these planes exactly. From a step that fails on, they are the base's."""

    pressure: Floats
    pipe_flow: Floats
    production: Floats
    planes: Planes
    compressors: CompressorPlanes
    is_solved: bool  # in every step
    keeps_limits: bool


def with_controls_held(network: GasNetwork, base: GasState, outage: str) -> Held:
    case, first = network.case, network.first_step(outage) - 1
    pipe_share, device_share, well_share = (network.shares([outage], kind)[0] for kind in ("pipe", "device", "well"))
    production = np.minimum(base.production, well_share * case.hourly("well_max").to_numpy().T)
    system = _System(network, base, production, pipe_share > 0, device_share > 0)
    solution, before = system.in_base.copy(), (network.linepack(base.pressure) - case.step_h * base.packing)[:, first]
    planes, is_solved = np.array(tangent_planes(network, base.pressure, base.pipe_flow)), True
    for step in range(first, case.step_count):
        change = solution[:, step - 1] - system.in_base[:, step - 1] if step > first else 0.0
        if (found := system.solve(step, before, solution[:, step] + change)) is None:
            is_solved = False
            break
        solution[:, step], planes[:, :, step] = found
        linepack = network.linepack(solution[:, step, None])[:, 0]
        before = np.where(pipe_share[:, step] > 0, linepack, before)

    pressure, pipe_flow, device_flow = system.split(solution)
    low, high = (case.gas_nodes[[name]].to_numpy(float) for name in ("min_bar", "max_bar"))
    least, most = (network.device_columns[f"device_{side}_ksm3_h"] for side in ("min", "max"))
    excess = np.vstack([low - pressure, pressure - high, least - device_flow, device_flow - most])
    keeps_limits = is_solved and excess[:, first:].max() <= _LIMIT_ERROR
    compressors = CompressorPlanes.at(network, pressure, device_flow)
    return Held(pressure, pipe_flow, production, Planes(*planes), compressors, is_solved, keeps_limits)


class _System:
    """One step's equations. The unknowns, and the rows, are those of the nodes, then the pipes, then the devices."""

    def __init__(self, network: GasNetwork, base: GasState, production: Floats, *works: np.ndarray) -> None:
        case, columns = network.case, network.device_columns
        self._network, (self._pipe_works, device_works) = network, works
        self.in_base = np.vstack([base.pressure, base.pipe_flow, base.device_flow])
        node, pipe, device = self.split(np.arange(len(self.in_base)))
        start, end, (inlet, outlet) = network.from_node, network.to_node, network.device_ends
        lowest = np.minimum(columns["min_ratio"], columns["back_min_ratio"])
        highest = np.maximum(columns["max_ratio"], columns["back_max_ratio"])
        self._ratio = np.clip(base.pressure[outlet] / np.maximum(base.pressure[inlet], 1e-9), lowest, highest)
        self._ratio[(np.abs(self._ratio - 1) < _RATIO_NOISE) & (lowest <= 1) & (highest >= 1)] = 1.0
        # A regulator that throttles holds its flow. At a held ratio it could run backwards, and compress for nothing.
        is_shut = (columns["can_shut"] > 0) & (np.abs(base.device_flow) <= _NO_FLOW_KSM3_H)
        self._holds_ratio = device_works & ~is_shut & ~((highest <= 1) & (self._ratio < 1))
        self._held_flow = base.device_flow * (device_works & ~self._holds_ratio)

        # At a held ratio, a compressor's fuel is a share of its flow.
        gas, powered = network.powered[["gas_ksm3_per_mwh"]].to_numpy(float), network.powered_devices
        self._drawn = np.ones_like(self._ratio)
        self._drawn[powered] += gas * CompressorPlanes.at(network, base.pressure, base.device_flow).power_per_flow[0]
        self._injection = np.zeros_like(base.pressure)
        for nodes, supply in (
            (start, base.pipe_flow + base.packing / 2),
            (end, base.packing / 2 - base.pipe_flow),
            (inlet, base.device_flow),
            (outlet, -base.device_flow),
            (inlet[powered], gas * base.compressor_power),
            (positions(case.gas_nodes, case.wells["node"]), production - base.production),
        ):
            np.add.at(self._injection, nodes, supply)
        places = [
            *((row, column) for row in (start, end) for column in (start, end)),
            *((start, pipe), (end, pipe), (inlet, device), (outlet, device), (node, node)),
            *((pipe, start), (pipe, end), (pipe, pipe), (device, outlet), (device, inlet), (device, device)),
        ]
        rows, unknowns = (np.concatenate(side) for side in zip(*places, strict=True))
        cells, self._cell_of = np.unique(unknowns * len(self.in_base) + rows, return_inverse=True)
        self._cells = np.divmod(cells, len(self.in_base))[::-1]

    def split(self, stacked: np.ndarray) -> list[np.ndarray]:
        nodes = len(self._network.case.gas_nodes)
        return np.split(stacked, [nodes, nodes + len(self._network.from_node)])

    def solve(self, step: int, before: Floats, guess: Floats) -> tuple[Floats, Floats] | None:
        """The solution from this line pack and its planes, or None if the pressure collapses or does not settle."""
        network, works, ties = self._network, 1.0 * self._pipe_works[:, step], 1.0 * self._holds_ratio[:, step]
        nodes, step_h = len(self._injection), network.case.step_h
        half_gain, released = works * network.linepack_constant / (4 * step_h), works * before / (2 * step_h)
        supply = self._injection[:, step].copy()
        for ends in (network.from_node, network.to_node):
            supply += np.bincount(ends, released, nodes)
        of_flows = _FLOW_INERTIA * ties
        inertia = np.concatenate([np.full(nodes, _PRESSURE_INERTIA), 0 * works, of_flows])
        of_nodes = [*[half_gain] * 4, works, -works, self._drawn[:, step], -np.ones_like(ties), inertia[:nodes]]
        of_devices = [-ties, self._ratio[:, step] * ties, np.where(ties, of_flows, 1.0)]
        constants = np.concatenate([supply, 0 * works, self._held_flow[:, step]])
        pressure, flow, _ = self.split(guess[:, None])
        for _ in range(_MOST_ITERATIONS):
            planes = np.array(tangent_planes(network, pressure, flow))[..., 0]
            of_pipes = [works * planes[0], -works * planes[1], -planes[2]]
            entries = np.bincount(self._cell_of, np.concatenate([*of_nodes, *of_pipes, *of_devices])).astype(float)
            try:
                guess, last = self._solved(entries, constants + inertia * guess), guess
            except (RuntimeError, np.linalg.LinAlgError):  # singular
                return None
            fall = (1 - guess[:nodes] / np.maximum(last[:nodes], 1e-9)).max()
            if is_cut_short := not fall <= _MOST_FALL:  # far from the solution, a whole step may pass a vacuum
                guess = last + (guess - last) * _MOST_FALL / fall
            pressure, flow, _ = self.split(guess[:, None])
            if is_cut_short:
                continue
            error = (flow_error(network, pressure, flow)[:, 0] * works).max(initial=0.0)
            if error <= FLOW_TOLERANCE / 10 and np.abs(inertia * (guess - last)).max() <= _ROW_ERROR:
                return guess, planes
        return None

    def _solved(self, entries: Floats, constants: Floats) -> Floats:
        size = len(constants)
        if size <= _MOST_DENSE:
            matrix = np.zeros((size, size))
            matrix[self._cells] = entries
            return np.asarray(np.linalg.solve(matrix, constants), float)
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        return np.asarray(splu(csc_array((entries, self._cells), shape=(size, size))).solve(constants), float)
