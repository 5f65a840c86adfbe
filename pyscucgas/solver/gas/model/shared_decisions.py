"""What an outage state takes over from the base state."""

import numpy as np

from pyscucgas.engines import Data, Floats, Index, Problem, Values
from pyscucgas.solver.coupling import Coupling, split, stacked_values
from pyscucgas.solver.job import Job
from pyscucgas.solver.model_data import steps_of


class SharedDecisions:
    """The variables of the row shared_copy, as one array by element and step. The coupling vector comes first."""

    def __init__(self, job: Job, gas: Data) -> None:
        self.coupling, steps = Coupling(job.case), steps_of(job.case)
        sets = {name: members.keys for name, members in gas.items() if isinstance(members, Index)}
        self._variables = dict(self.coupling.on_gas)
        self._exists = {}  # by step; a variable reads as 0 in the others
        for variable in job.formulation.shared:
            if variable.name not in self._variables and (head := variable.tree.head):
                *state, elements, times = (item.parts[-1].word for item in head.items)
                exists = self._exists[variable.name] = np.isin(steps, sets.get(times, steps))
                base = [["base"]] if state else []
                self._variables[variable.name] = Index(*base, sets[elements] if exists.any() else [], steps)
        members = [(name, *element) for name, index in self._variables.items() for element in index.axes[-2]]
        self.index = Index(members, steps)
        self.coupled = slice(self.coupling.shape[0])

    def read(self, problem: Problem) -> Floats:
        return stacked_values(problem, self._variables)

    def by_variable(self, array: Floats) -> dict[str, Values]:
        parts = split(array, self._variables)
        parts |= {name: np.where(exists, parts[name], np.nan) for name, exists in self._exists.items()}
        return {name: Values(index, parts[name]) for name, index in self._variables.items()}
