"""Carries the network through time, with each step's controls held."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pyscucgas.case.contingencies import Contingency
from pyscucgas.errors import SolveError
from pyscucgas.files.problems import quoted
from pyscucgas.simulator.arrays import Flags, Floats
from pyscucgas.simulator.controls import control_ends, setting_at
from pyscucgas.simulator.mesh import Mesh
from pyscucgas.simulator.network import Network
from pyscucgas.simulator.newton import DivergenceError, Instant, Stepper
from pyscucgas.simulator.schedule import Schedule

TIME_DECIMALS = 6  # of an hour


@dataclass(frozen=True)
class Trace:
    """The course of one state, with amounts in kSm³."""

    hours: Floats
    pressure: Floats  # by time and node
    last: Instant
    undelivered: float
    uninjected: float
    mass_error: float  # the gain in line pack, less the gas that entered and did not leave


@dataclass(frozen=True)
class Transient:
    """A schedule on a mesh."""

    network: Network
    mesh: Mesh
    schedule: Schedule
    step_hours: float

    def initial(self) -> Instant:
        return self._steady(self.schedule.initial_bar)

    def marks(self, start: float, end: float, events: Iterable[float] = ()) -> Floats:
        """The times that a step must end at: the whole hours, the ends of the schedule's steps, and the events."""
        marks = np.unique(np.round([start, end, *range(int(end)), *self.schedule.ends, *events], TIME_DECIMALS))
        return marks[(round(start, TIME_DECIMALS) <= marks) & (marks <= round(end, TIME_DECIMALS))]

    def run(
        self,
        contingency: Contingency,
        now: Instant,
        marks: Floats,
        *,
        protected: bool = False,
        ceiling: Floats | None = None,
    ) -> Trace:
        """From the first mark to the last. `ceiling` is the pressure, by time and node, at which supply stalls."""
        network, mesh, nodes = self.network, self.mesh, len(self.network.nodes)
        stepper, is_free = Stepper(mesh, *control_ends(network, mesh)), np.isnan(network.held_bar)
        hours, pressures = [marks[0]], [now.pressure[:nodes]]
        undelivered = uninjected = 0.0
        linepack = mesh.capacity @ now.pressure
        for start, end in pairwise(marks):
            middle = (start + end) / 2
            setting = setting_at(middle, network, mesh, self.schedule, contingency, protected=protected)
            controls, now = setting.controls, self._as_scheduled(now, middle, setting.is_empty)

            count = int(np.ceil((end - start) / self.step_hours - 1e-3)) or 1
            step = (end - start) / count
            for hour in np.linspace(start, end, count + 1)[1:]:
                if ceiling is not None:
                    np.copyto(controls.offset[:nodes], ceiling[len(hours)], where=is_free)
                try:
                    now = stepper.advance(now, step, controls, setting.open_faces)
                except DivergenceError:
                    raise SolveError(
                        f"The simulation of state {quoted(contingency.name)} does not converge at hour {hour:.3f}. "
                        "Try a shorter --step-minutes."
                    ) from None
                supply, draw = now.control_flow[:nodes], now.control_flow[nodes : 2 * nodes]
                linepack += step * (supply - draw).sum()
                undelivered += step * (controls.flow[nodes : 2 * nodes] - draw).sum()
                uninjected += step * (setting.uninjected + (controls.flow[:nodes] - supply) @ is_free)
                hours.append(hour)
                pressures.append(now.pressure[:nodes])
        mass_error = float(mesh.capacity @ now.pressure - linepack)
        return Trace(np.round(hours, TIME_DECIMALS), np.array(pressures), now, undelivered, uninjected, mass_error)

    def _as_scheduled(self, now: Instant, hour: float, is_empty: Flags) -> Instant:
        """Where no gas is stored, only the schedule tells the level of the pressure."""
        scheduled = self._steady(self.schedule.pressure[self.schedule.steps(np.array(hour))])
        pressure = np.where(is_empty, scheduled.pressure, now.pressure)
        return Instant(
            pressure, np.where(is_empty[self.mesh.tails], scheduled.face_flow, now.face_flow), now.control_flow
        )

    def _steady(self, at_nodes: Floats) -> Instant:
        pressure = self.mesh.steady_profile(at_nodes)
        drive = self.mesh.drive(pressure)
        return Instant(pressure, np.sign(drive) * np.sqrt(abs(drive) / self.mesh.resistance), np.zeros(0))
