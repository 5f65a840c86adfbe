"""What an outage state takes over from the base state."""

import numpy as np

from pyscucgas.engines import Floats, Index, Problem, Values
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.model_data import fuel_index, optional_values


class Shared:
    """The variables of subproblem.mod that all states have in common, as one array by element and step.

    The fuel comes first. consensus_gas.mod has a row for each of these variables.
    """

    def __init__(self, network: GasNetwork) -> None:
        case, steps = network.case, network.steps
        self._variables = {
            "fuel_burnt": fuel_index(case),
            "production": Index(["base"], case.wells.index, steps),
            "injection": Index(case.storages.index, steps),
            "withdrawal": Index(case.storages.index, steps),
            "backup": Index(["base"], network.backup_units.index, steps),
            # It exists only in the steps of HANDOVERS, and reads as 0 in the others.
            "handover_linepack": Index(case.pipes.index if network.handovers else [], steps),
        }
        elements = [(name, *element) for name, index in self._variables.items() for element in index.axes[-2]]
        self.index = Index(elements, steps)
        self._is_handover = np.isin(steps, network.handovers)
        self.fuel = slice(0, self._variables["fuel_burnt"].shape[0])

    def read(self, problem: Problem) -> Floats:
        arrays = [optional_values(problem, name, index) for name, index in self._variables.items()]
        return np.concatenate([array.reshape(array.shape[-2:]) for array in arrays])

    def by_variable(self, array: Floats) -> dict[str, Values]:
        parts = np.split(array, np.cumsum([index.shape[-2] for index in self._variables.values()])[:-1])
        parts[-1] = np.where(self._is_handover, parts[-1], np.nan)
        return {name: Values(index, part) for (name, index), part in zip(self._variables.items(), parts, strict=True)}
