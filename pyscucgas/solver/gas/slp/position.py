"""Everything that an SLP carries from one iteration to the next."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pyscucgas.engines import Data
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import StateIndex, stacked
from pyscucgas.solver.gas.planes.compressors import CompressorPlanes
from pyscucgas.solver.gas.planes.iterate import Iterate
from pyscucgas.solver.gas.planes.piecewise_steps import PiecewiseSteps
from pyscucgas.solver.gas.planes.step_rule import StepRule
from pyscucgas.solver.gas.slp.accuracy import Accuracy
from pyscucgas.solver.gas.slp.device_modes import DeviceModes


@dataclass(frozen=True)
class Position:
    """Where the SLP of some states begins, or has ended."""

    pipes: StepRule
    modes: DeviceModes
    compressors: CompressorPlanes
    basis: object = None
    basis_state: str = "base"  # the state's name in the problem that the basis is from

    @staticmethod
    def first(network: GasNetwork, pipes: StepRule | None = None) -> "Position":
        """For one state of which nothing is known, or only these planes."""
        return Position(
            pipes or PiecewiseSteps.first(network), DeviceModes.first(network), CompressorPlanes.first(network)
        )

    @staticmethod
    def of_all(parts: Sequence["Position"]) -> "Position":
        return Position(
            *(stacked([getattr(part, name) for part in parts]) for name in ("pipes", "modes", "compressors"))
        )

    def of_state(self, number: int) -> "Position":
        return Position(self.pipes.of_state(number), self.modes.of_state(number), self.compressors.of_state(number))

    def eased(self) -> "Position":
        """For a problem that has changed a little: damping starts afresh."""
        return replace(self, pipes=self.pipes.eased(), compressors=self.compressors.eased())

    def advanced(
        self, network: GasNetwork, point: Iterate, accuracy: Accuracy, cost: float, *, damp: bool
    ) -> "Position":
        """With its planes at a solution of this cost."""
        error, tolerance = accuracy.target_error, accuracy.cost_tolerance(cost)
        pipes = self.pipes.advanced(network, point, error=error, cost=tolerance, damp=damp)
        return replace(
            self, pipes=pipes, compressors=self.compressors.advanced(network, point.compressors, error=error)
        )

    def data(self, index: StateIndex) -> Data:
        return {**self.pipes.data(index), **self.modes.data(index), **self.compressors.data(index)}
