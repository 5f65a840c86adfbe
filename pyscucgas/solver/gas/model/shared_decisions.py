"""What an outage state takes over from the base state."""

from collections.abc import Sequence

import numpy as np

from pyscucgas.case.grid import Flags
from pyscucgas.engines import Data, Floats, Index, Problem, Values
from pyscucgas.solver.coupling import Coupling, split, stacked_values
from pyscucgas.solver.job import Job
from pyscucgas.solver.model_data import steps_of


class SharedDecisions:
    """The variables of the row shared_copy, as one array by element and step. The coupling vector comes first."""

    def __init__(self, job: Job, gas: Data, fuelled: Sequence[str] = ()) -> None:
        self.coupling, steps = Coupling(job.case, fuelled), steps_of(job.case)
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
        self._states = np.array([state[0] if state else "" for _, *state, _ in members], object)
        self.index = Index([(" ".join(map(str, variable)), element) for *variable, element in members], steps)
        self.fuelled = Index(self.coupling.on_gas["extra_fuel"].axes[0])
        self.coupled = slice(self.coupling.shape[0])

    def rows_of(self, outage: str) -> Flags:
        """All but the fuel of other states' responses."""
        return np.asarray((self._states == "") | (self._states == outage))

    def read(self, problem: Problem) -> Floats:
        return stacked_values(problem, self._variables)

    def by_variable(self, array: Floats) -> dict[str, Values]:
        parts = split(array, self._variables)
        parts |= {name: np.where(exists, parts[name], np.nan) for name, exists in self._exists.items()}
        return {name: Values(index, parts[name]) for name, index in self._variables.items()}
