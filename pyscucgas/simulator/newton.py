"""One implicit Euler step of isothermal flow, by Newton's method on a sparse matrix.

The unknowns are the pressures at the points of a mesh. Gas moves between points through faces, which obey the flow
equation, and through controls, which hold a pressure or a ratio for as long as their flow stays within its range.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import SuperLU, splu

from pyscucgas.simulator.arrays import Flags, Floats, Places
from pyscucgas.simulator.mesh import LEAST_BAR, Mesh

_GIVE = 1e-6  # bar per kSm³/h: a control's pressure yields this little, which shares out the flow round a loop
_ANCHOR = 1e-6  # kSm³/h per bar, in the matrix only: a part that stores no gas keeps its pressure level
_TOLERANCE_BAR = 1e-4
_TOLERANCE_KSM3_H = 1e-6
_REACH_BAR = 10  # one iteration changes a pressure by at most this, plus half of its size
_MOST_ITERATIONS = 300  # beside those in which a control switches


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
class _Regime:
    """Which controls hold their pressure, and which stay at an end of their range."""

    side: Places  # -1 at the least flow, 1 at the most, and 0 between
    holding: Flags
    bound: Floats  # the flow of each that does not hold
    # All this lasts while the flow that each control would want lies between these two.
    low: Floats
    high: Floats

    @staticmethod
    def at(wanted: Floats, controls: Controls) -> "_Regime":
        return _Regime._of((wanted >= controls.most).astype(int) - (wanted <= controls.least), controls)

    @staticmethod
    def _of(side: Places, controls: Controls) -> "_Regime":
        least, most = controls.least, controls.most
        is_fixed, is_high, is_low = least == most, side > 0, side < 0
        low = np.where(is_fixed | is_low, -np.inf, np.where(is_high, most, least))
        high = np.where(is_fixed | is_high, np.inf, np.where(is_low, least, most))
        return _Regime(side, ~(is_fixed | is_high | is_low), np.where(is_high, most, least), low, high)

    def follow(self, wanted: Floats, shift: Floats, longest: float, controls: Controls) -> "tuple[float, _Regime]":
        """How much of a Newton step can be taken before a control switches, and the regime from there on.

        This is Katzenelson's method for piecewise-linear networks. Switching many controls at once can cycle.
        """
        reached = wanted + longest * shift
        is_above, is_below = reached > self.high + _TOLERANCE_KSM3_H, reached < self.low - _TOLERANCE_KSM3_H
        leaving = np.flatnonzero(is_above & (shift > 0) | is_below & (shift < 0))
        if not len(leaving):
            return longest, self
        lengths = np.maximum((np.where(is_above, self.high, self.low) - wanted)[leaving] / shift[leaving], 0)
        first, side = leaving[lengths.argmin()], self.side.copy()
        side[first] += 1 if is_above[first] else -1
        return float(lengths.min()), _Regime._of(side, controls)


@dataclass(frozen=True)
class _Factored:
    """The equations, linearised at some pressures and flows."""

    hours: float
    controls: Controls
    regime: _Regime
    ease: Floats  # by face: the flow that one more bar² drives
    by_tail: Floats  # by face and control: how the flow rises with the pressure at its tail
    by_head: Floats  # and how it falls with that at its head
    factors: "SuperLU[np.float64]"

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
        mesh, faces = self._mesh, len(open_faces)
        storing = mesh.capacity / hours
        pressure, face_flow = np.concatenate([before.pressure, [0.0]]), open_faces * before.face_flow
        misfit, wanted = self._misfit(pressure, face_flow, open_faces), self._wanted(pressure, controls)
        known = self._factored
        if known is None or hours != known.hours or controls is not known.controls:
            regime, known = _Regime.at(wanted, controls), None
        else:  # the last step's matrix is most often near enough
            regime = known.regime

        for _ in range(_MOST_ITERATIONS + 4 * len(wanted)):
            if known is None:
                known = self._factored = self._factorise(pressure, face_flow, hours, controls, regime, open_faces)
            flow = np.concatenate([face_flow + known.ease * misfit, np.where(regime.holding, wanted, regime.bound)])
            change = known.balance(self._surplus(flow) - storing * (pressure[:-1] - before.pressure))
            flow += known.by_tail * change[self._tails] - known.by_head * change[self._heads]

            shift = (controls.ratio * change[self._inlets] - change[self._outlets]) / _GIVE
            length, regime = regime.follow(wanted, shift, _safe_length(pressure, change), controls)
            pressure += length * change
            face_flow += length * (flow[:faces] - face_flow)
            misfit = self._misfit(pressure, face_flow, open_faces)
            if (
                length == 1
                and (abs(change[:-1]) * self._anchor).max() < _TOLERANCE_KSM3_H
                and (abs(misfit) <= _TOLERANCE_BAR * abs(pressure[mesh.tails] + pressure[mesh.heads])).all()
            ):
                # A dead end without gas can be left at any level that an iterate dragged it to.
                return Instant(np.maximum(pressure[:-1], LEAST_BAR), face_flow, flow[faces:])
            wanted, known = self._wanted(pressure, controls), None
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
        self, pressure: Floats, flow: Floats, hours: float, controls: Controls, regime: _Regime, open_faces: Flags
    ) -> _Factored:
        mesh = self._mesh
        size = np.maximum(abs(pressure), LEAST_BAR)
        tail, head = size[mesh.tails], size[mesh.heads]
        # The secant to the flow that the pressures drive. The tangent would be flat, and overshoot, at zero flow.
        slope = mesh.resistance * abs(flow) + np.sqrt(mesh.resistance * abs(mesh.drive(pressure)))
        ease = open_faces / np.maximum(slope, _GIVE * (tail + head))
        by_tail = np.concatenate([2 * ease * tail, regime.holding * controls.ratio / _GIVE])
        by_head = np.concatenate([2 * ease * mesh.climb * head, regime.holding / _GIVE])
        entries = np.concatenate([mesh.capacity / hours + self._anchor, by_tail, -by_head, -by_tail, by_head])
        self._matrix.data[:] = np.bincount(self._slots, entries[self._inside])
        # Each column's diagonal dominates, so no pivoting is needed. Supernodes do not pay on a network.
        factors = splu(self._matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, panel_size=1)
        return _Factored(hours, controls, regime, ease, by_tail, by_head, factors)


def _safe_length(pressure: Floats, change: Floats) -> float:
    return 1 / max(float((abs(change) / (_REACH_BAR + abs(pressure) / 2)).max()), 1)
