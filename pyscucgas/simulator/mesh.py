"""Pipes cut into segments: finite volumes, with a pressure at each centre and a flow through each face.

The points are the nodes, which store no gas, and then the segments of each pipe in turn.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import exprel

from pyscucgas.case import Case
from pyscucgas.case.gas.pipes import climbs, flow_constants, linepack_constants
from pyscucgas.simulator.arrays import Flags, Floats, Places
from pyscucgas.simulator.network import node_places

LEAST_BAR = 0.01  # stands in for a vacuum, at which no ratio is defined and no slope is left
_MOST_SEGMENTS = 1000  # in one pipe
_USUAL_FRICTION = 0.01


@dataclass(frozen=True)
class Mesh:
    """Through each face, resistance · q|q| = p_tail² − climb · p_head²."""

    capacity: Floats  # of each point, in kSm³/bar
    tails: Places
    heads: Places
    resistance: Floats
    climb: Floats
    face_pipes: Places
    is_end: Flags  # whether a face is at a node
    # In steady flow a segment's squared pressure is a weighted sum of those at the two ends of its pipe.
    segment_ends: tuple[Places, Places]
    segment_weights: tuple[Floats, Floats]

    def steady_profile(self, at_nodes: Floats) -> Floats:
        """The pressure at every point, if each pipe is in steady flow between its two nodes."""
        (start, end), (near, far) = self.segment_ends, self.segment_weights
        return np.concatenate([at_nodes, np.sqrt(near * at_nodes[start] ** 2 + far * at_nodes[end] ** 2)])

    def drive(self, pressure: Floats) -> Floats:
        """What pushes gas through each face, in bar². The squares keep their sign, for iterates below 0."""
        squares = pressure * abs(pressure)
        return squares[self.tails] - self.climb * squares[self.heads]

    def open_faces(self, working_pipes: Flags) -> Flags:
        """A pipe that is out is shut at both ends, and keeps its gas."""
        return working_pipes[self.face_pipes] | ~self.is_end


def build_mesh(case: Case, segment_km: float) -> Mesh:
    nodes = len(case.gas_nodes)
    start, end = (node_places(case, case.pipes[side]) for side in ("from_node", "to_node"))
    conductance, volume = flow_constants(case).to_numpy(float), linepack_constants(case).to_numpy(float)
    counts = np.clip(np.ceil(_lengths_km(case) / segment_km), 1, _MOST_SEGMENTS).astype(np.intp)
    rise = climbs(case).to_numpy(float)

    segment_pipes, position = _numbered(counts)
    along, total = (position + 0.5) / counts[segment_pipes], rise[segment_pipes]
    lost = along * exprel(along * total) / exprel(total)  # the share of the pipe's friction that lies upstream

    face_pipes, position = _numbered(counts + 1)
    is_first, is_last = position == 0, position == counts[face_pipes]
    segment = nodes + (counts.cumsum() - counts)[face_pipes] + position
    share = np.where(is_first | is_last, 0.5, 1) / counts[face_pipes]
    return Mesh(
        capacity=np.concatenate([np.zeros(nodes), (volume / counts)[segment_pipes]]),
        tails=np.where(is_first, start[face_pipes], segment - 1),
        heads=np.where(is_last, end[face_pipes], segment),
        resistance=share / conductance[face_pipes] * exprel(share * rise[face_pipes]),
        climb=np.exp(share * rise[face_pipes]),
        face_pipes=face_pipes,
        is_end=is_first | is_last,
        segment_ends=(start[segment_pipes], end[segment_pipes]),
        segment_weights=((1 - lost) * np.exp(-along * total), lost * np.exp((1 - along) * total)),
    )


def _numbered(counts: Places) -> tuple[Places, Places]:
    """For runs of these lengths laid end to end: each item's run, and its position in it."""
    runs = np.repeat(np.arange(len(counts)), counts)
    return runs, np.arange(len(runs)) - (counts.cumsum() - counts)[runs]


def _lengths_km(case: Case) -> Floats:
    """As given, or else that of a pipe with the same two constants and a usual friction factor."""
    geometry = {"length_km": 1.0, "diameter_mm": 1e3, "friction": _USUAL_FRICTION}
    sample = replace(case, pipes=case.pipes.assign(**geometry, flow_constant=np.nan, linepack_constant=np.nan))
    conductance = flow_constants(case) / flow_constants(sample)
    volume = linepack_constants(case) / linepack_constants(sample)
    # K goes with D⁵/L, and M with L·D².
    return case.pipes["length_km"].fillna(volume ** (5 / 7) / conductance ** (2 / 7)).to_numpy(float)
