"""What passes between the grid and the gas network, as one vector by element and step."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyscucgas.case import Case
from pyscucgas.case.gas.loads import gas_loads
from pyscucgas.engines import Floats, Index, Problem, Values
from pyscucgas.solver.model_data import gas_units, optional_values, responding_elements, steps_of


@dataclass(frozen=True)
class Link:
    """One quantity that both networks see, by its names in the models."""

    elements: Callable[[Case], pd.DataFrame]
    gas_taken: Callable[[pd.DataFrame], ArrayLike]  # by element: the kSm³/h that each unit of it takes
    on_power: str  # the master's variable
    on_gas: str  # the subproblem's variable
    row: str  # makes the two equal where both networks are one problem
    cut_slope: str
    # Those of the consensus method's power block.
    copy_row: str
    agreed: str
    price: str
    piece_width: str
    piece_cost: str
    by_state: bool = False  # whether each state with a response has its own

    def index(self, case: Case, states: Sequence[str]) -> Index:
        ids = self.elements(case).index
        return Index(
            [(state, element) for state in states for element in ids] if self.by_state else ids, steps_of(case)
        )


LINKS = (
    Link(
        gas_units,
        lambda units: np.ones(len(units)),
        *("fuel", "fuel_burnt", "fuel_coupling", "cut_slope"),
        *("fuel_copy", "agreed_fuel", "fuel_price", "square_piece_width", "square_piece_cost"),
    ),
    Link(
        gas_loads,
        lambda loads: -loads["gas_ksm3_per_mwh"],
        *("gas_load", "power_drawn", "load_coupling", "load_cut_slope"),
        *("load_copy", "agreed_load", "load_price", "load_piece_width", "load_piece_cost"),
    ),
    # It stays last, so that the vector grows at its end.
    Link(
        responding_elements,
        lambda elements: np.zeros(len(elements)),
        *("fuel_change", "extra_fuel", "fuel_change_coupling", "response_cut_slope"),
        *("fuel_change_copy", "agreed_change", "change_price", "change_piece_width", "change_piece_cost"),
        by_state=True,
    ),
)


def split(array: Floats, indexes: Mapping[str, Index]) -> dict[str, Floats]:
    """The parts of an array that holds the elements of these indexes one below the other."""
    ends = np.cumsum([index.shape[-2] for index in indexes.values()])
    return dict(zip(indexes, np.split(array, ends[:-1]), strict=True))


def stacked_values(problem: Problem, variables: Mapping[str, Index]) -> Floats:
    """The reverse of `split`, for a solution."""
    parts = (optional_values(problem, name, index).reshape(index.shape[-2:]) for name, index in variables.items())
    return np.concatenate(list(parts))


class Coupling:
    """The elements of all LINKS, one below the other. Cuts and consensus work on this vector, whatever it holds.

    `states` are those whose response passes to the gas network.
    """

    def __init__(self, case: Case, states: Sequence[str] = ()) -> None:
        self.states = tuple(states)
        self.indexes = {link: link.index(case, states) for link in LINKS}
        self.on_power = {link.on_power: index for link, index in self.indexes.items()}
        self.on_gas = {link.on_gas: index for link, index in self.indexes.items()}
        self.shape = (sum(index.shape[0] for index in self.indexes.values()), case.step_count)
        taken = (np.resize(link.gas_taken(link.elements(case)), at.shape[0]) for link, at in self.indexes.items())
        self._gas_taken = np.concatenate(list(taken)).astype(float)

    def at_one_price(self, gas_price: float) -> Floats:
        """The slopes, if gas had this price everywhere."""
        return np.full(self.shape, gas_price * self._gas_taken[:, None])

    def read(self, problem: Problem) -> Floats:
        """From a problem that holds master.mod."""
        return stacked_values(problem, self.on_power)

    def slopes(self, problem: Problem) -> Floats:
        """Of the gas cost, in a problem that holds both networks."""
        return np.concatenate([problem.duals(link.row, index) for link, index in self.indexes.items()])

    def by_link(self, array: Floats) -> list[tuple[Link, Index, Floats]]:
        parts = split(array, self.on_power)
        return [(link, index, parts[link.on_power]) for link, index in self.indexes.items()]

    def as_values(self, array: Floats, name: Callable[[Link], str]) -> dict[str, Values]:
        """The vector under each link's name for it."""
        return {name(link): Values(index, part) for link, index, part in self.by_link(array)}


@dataclass(frozen=True)
class Cut:
    """(18): the gas cost is at least `cost` + `slope` · (coupling − `point`)."""

    cost: float
    point: Floats
    slope: Floats

    def at(self, point: Floats) -> float:
        return self.cost + float((self.slope * (padded(point, len(self.point)) - self.point)).sum())


def padded(vector: Floats, length: int) -> Floats:
    """A coupling vector for fewer or more states. Of those that came later, an earlier one knows nothing."""
    return np.pad(vector[:length], ((0, max(length - len(vector), 0)), (0, 0)))
