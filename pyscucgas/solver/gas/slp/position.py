"""Everything that an SLP carries from one iteration to the next."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pyscucgas.engines import Data
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import StateIndex, stacked
from pyscucgas.solver.gas.planes.compressors import PowerPlanes
from pyscucgas.solver.gas.planes.errors import Point
from pyscucgas.solver.gas.planes.piecewise_steps import Linearisation
from pyscucgas.solver.gas.planes.quadratic_steps import Curvature
from pyscucgas.solver.gas.slp.accuracy import Accuracy
from pyscucgas.solver.gas.slp.device_modes import Directions


@dataclass(frozen=True)
class Start:
    """Where the SLP of some states begins, or has ended. `Linearisation` makes its steps LPs, and `Curvature` QPs."""

    linearisation: Linearisation | Curvature
    directions: Directions
    power: PowerPlanes
    basis: object = None
    basis_state: str = "base"  # the state's name in the problem that the basis is from

    @staticmethod
    def first(network: GasNetwork, linearisation: Linearisation | Curvature | None = None) -> "Start":
        """For one state of which nothing is known, or only these planes."""
        planes = linearisation or Linearisation.first(network)
        return Start(planes, Directions.first(network), PowerPlanes.first(network))

    @staticmethod
    def of_all(starts: Sequence["Start"]) -> "Start":
        return Start(
            stacked([start.linearisation for start in starts]),
            stacked([start.directions for start in starts]),
            stacked([start.power for start in starts]),
        )

    def of_state(self, position: int) -> "Start":
        planes, directions = self.linearisation.of_state(position), self.directions.of_state(position)
        return Start(planes, directions, self.power.of_state(position))

    @property
    def is_quadratic(self) -> bool:
        return isinstance(self.linearisation, Curvature)

    def eased(self) -> "Start":
        """For a problem that has changed a little: damping starts afresh."""
        return replace(self, linearisation=self.linearisation.eased(), power=self.power.eased())

    def advanced(self, network: GasNetwork, point: Point, accuracy: Accuracy, cost: float, *, damp: bool) -> "Start":
        """With its planes at a solution of this cost."""
        error, tolerance = accuracy.target_error, accuracy.cost_tolerance(cost)
        planes = self.linearisation.advanced(network, point, error=error, cost=tolerance, damp=damp)
        return replace(self, linearisation=planes, power=self.power.advanced(network, point.power, error=error))

    def data(self, index: StateIndex) -> Data:
        return {**self.linearisation.data(index), **self.directions.data(index), **self.power.data(index)}
