"""What an outage state takes over from the base state."""

import numpy as np

from pyscucgas.engines import Floats, Index, Problem, Values
from pyscucgas.solver.coupling import Coupling, split, stacked_values
from pyscucgas.solver.gas.model.network import GasNetwork


class SharedDecisions:
    """The variables of subproblem.mod that all states have in common, as one array by element and step.

    The coupling vector comes first. consensus_gas.mod has a row for each of these variables.
    """

    def __init__(self, network: GasNetwork) -> None:
        case, steps = network.case, network.steps
        self.coupling = Coupling(case)
        self._variables = {
            **self.coupling.on_gas,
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
        self.coupled = slice(self.coupling.shape[0])

    def read(self, problem: Problem) -> Floats:
        return stacked_values(problem, self._variables)

    def by_variable(self, array: Floats) -> dict[str, Values]:
        parts = split(array, self._variables)
        parts["handover_linepack"] = np.where(self._is_handover, parts["handover_linepack"], np.nan)
        return {name: Values(index, parts[name]) for name, index in self._variables.items()}
