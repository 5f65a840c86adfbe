"""One implicit Euler step of isothermal flow, by Newton's method on a sparse matrix.

The unknowns are the pressures at the points of a mesh. Gas moves between points through faces, which obey the flow
equation, and through controls, which hold a pressure or a ratio for as long as their flow stays within its range.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import SuperLU, splu

from pyscucgas.simulator.arrays import Flags, Floats, Places
from pyscucgas.simulator.mesh import Mesh

_GIVE = 1e-6  # bar per kSm³/h: a control's pressure yields this little, which shares out the flow round a loop
_ANCHOR = 1e-6  # kSm³/h per bar, in the matrix only: a part that stores no gas keeps its pressure level
_TOLERANCE_BAR = 1e-4
_TOLERANCE_KSM3_H = 1e-6
_PRESSURE_RANGE_BAR = (1e-3, 1e5)
_SWITCH_TOGETHER = 25  # iterations, after which controls switch one at a time, so that they cannot cycle
_MOST_ITERATIONS = 400


@dataclass(frozen=True)
class Controls:
    """Each control holds p_outlet = ratio · p_inlet + offset, unless that would take its flow out of its range."""

    ratio: Floats
    offset: Floats  # bar
    flow: Floats  # as scheduled, in kSm³/h
    least: Floats
    most: Floats


@dataclass(frozen=True)
class Instant:
    """The network at one time."""

    pressure: Floats  # by point
    face_flow: Floats
    control_flow: Floats


class DivergenceError(ArithmeticError):
    """Newton's method did not settle."""


@dataclass(frozen=True)
class _Factored:
    """The equations, linearised at some pressures and flows."""

    hours: float
    controls: Controls
    holding: Flags
    ease: Floats  # by face: the flow that one more bar² drives
    by_tail: Floats  # by face and control: how the flow rises with the pressure at its tail
    by_head: Floats  # and how it falls with that at its head
    factors: "SuperLU[np.float64]"

    def suits(self, hours: float, controls: Controls, holding: Flags) -> bool:
        return hours == self.hours and controls is self.controls and bool((holding == self.holding).all())

    def balance(self, surplus: Floats) -> Floats:
        """The change of pressures that takes up each point's surplus."""
        return np.concatenate([self.factors.solve(surplus), [0.0]])


class Stepper:
    """Advances a mesh with controls between given points. The point after the last is the outside, at 0 bar."""

    def __init__(self, mesh: Mesh, inlets: Places, outlets: Places) -> None:
        self._mesh, self._inlets, self._outlets = mesh, inlets, outlets
        self._tails, self._heads = np.concatenate([mesh.tails, inlets]), np.concatenate([mesh.heads, outlets])
        self._anchor = _ANCHOR * (mesh.capacity == 0)

        size = len(mesh.capacity)
        rows = np.concatenate([np.arange(size), self._tails, self._tails, self._heads, self._heads])
        columns = np.concatenate([np.arange(size), self._tails, self._heads, self._tails, self._heads])
        self._inside = (rows < size) & (columns < size)
        entries, self._slots = np.unique((columns * size + rows)[self._inside], return_inverse=True)
        starts = np.searchsorted(entries // size, np.arange(size + 1))
        pattern = ((entries % size).astype(np.intc), starts.astype(np.intc))
        self._matrix = csc_array((np.ones(len(entries)), *pattern), shape=(size, size))
        self._factored: _Factored | None = None

    def advance(self, before: Instant, hours: float, controls: Controls, open_faces: Flags) -> Instant:
        """The network after a step of this many hours."""
        mesh, least, most = self._mesh, controls.least, controls.most
        storing = mesh.capacity / hours
        pressure, face_flow = np.concatenate([before.pressure, [0.0]]), before.face_flow
        misfit, wanted = self._misfit(pressure, face_flow, open_faces), self._wanted(pressure, controls)
        control_flow, holding = wanted.clip(least, most), (least < wanted) & (wanted < most)
        for iteration in range(_MOST_ITERATIONS):
            # The last step's matrix is most often near enough, and factorising takes half of the time.
            known = self._factored
            if iteration or known is None or not known.suits(hours, controls, holding):
                known = self._factored = self._factorise(pressure, face_flow, hours, controls, holding, open_faces)
            face_flow = open_faces * face_flow + known.ease * misfit
            flow = np.concatenate([face_flow, np.where(holding, wanted, control_flow)])
            change = known.balance(self._surplus(flow) - storing * (pressure[:-1] - before.pressure))
            flow += known.by_tail * change[self._tails] - known.by_head * change[self._heads]
            pressure += change
            face_flow, reached = flow[: len(face_flow)], flow[len(face_flow) :]

            wanted, control_flow = self._wanted(pressure, controls), reached.clip(least, most)
            switching = abs(np.where(holding, reached, wanted.clip(least, most)) - control_flow) > _TOLERANCE_KSM3_H
            if iteration >= _SWITCH_TOGETHER:
                switching &= switching.cumsum() == 1
            holding = holding ^ switching

            settled = not switching.any() and (abs(change[:-1]) * self._anchor).max() < _TOLERANCE_KSM3_H
            if pressure[:-1].min() < _PRESSURE_RANGE_BAR[0] or pressure.max() > _PRESSURE_RANGE_BAR[1]:
                pressure[:-1] = pressure[:-1].clip(*_PRESSURE_RANGE_BAR)
                wanted, settled = self._wanted(pressure, controls), False
            misfit = self._misfit(pressure, face_flow, open_faces)
            if settled and (abs(misfit) <= _TOLERANCE_BAR * (pressure[mesh.tails] + pressure[mesh.heads])).all():
                return Instant(pressure[:-1], face_flow, control_flow)
        raise DivergenceError

    def _misfit(self, pressure: Floats, flow: Floats, open_faces: Flags) -> Floats:
        """By how much each face misses the flow equation, in bar²."""
        return open_faces * (self._mesh.drive(pressure) - self._mesh.resistance * flow * abs(flow))

    def _wanted(self, pressure: Floats, controls: Controls) -> Floats:
        """Each control's flow at these pressures, if its range had no ends."""
        excess = controls.ratio * pressure[self._inlets] + controls.offset - pressure[self._outlets]
        return controls.flow + excess / _GIVE

    def _surplus(self, flow: Floats) -> Floats:
        """What these flows bring to each point."""
        points = len(self._anchor) + 1
        return (np.bincount(self._heads, flow, points) - np.bincount(self._tails, flow, points))[:-1].astype(float)

    def _factorise(
        self, pressure: Floats, flow: Floats, hours: float, controls: Controls, holding: Flags, open_faces: Flags
    ) -> _Factored:
        mesh = self._mesh
        tail, head = pressure[mesh.tails], pressure[mesh.heads]
        # The secant to the flow that the pressures drive. The tangent would be flat, and overshoot, at zero flow.
        slope = mesh.resistance * abs(flow) + np.sqrt(mesh.resistance * abs(mesh.drive(pressure)))
        ease = open_faces / np.maximum(slope, _GIVE * (tail + head))
        by_tail = np.concatenate([2 * ease * tail, holding * controls.ratio / _GIVE])
        by_head = np.concatenate([2 * ease * mesh.climb * head, holding / _GIVE])
        entries = np.concatenate([mesh.capacity / hours + self._anchor, by_tail, -by_head, -by_tail, by_head])
        self._matrix.data[:] = np.bincount(self._slots, entries[self._inside])
        # Each column's diagonal dominates, so no pivoting is needed. Supernodes do not pay on a network.
        factors = splu(self._matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, panel_size=1)
        return _Factored(hours, controls, holding, ease, by_tail, by_head, factors)
