"""What an engine must do. Nothing here knows about energy."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyscucgas.language import Kind, Model
from pyscucgas.runtime.clock import Clock

Floats = NDArray[np.float64]
Key = tuple[str | int, ...]

NO_PRICE = 1e-5


class Index:
    """The product of some axes: the members of a set, or the subscripts of an array. An axis may hold tuples.

    Engines cache by identity, so keep an Index that you use often.
    """

    def __init__(self, *axes: Iterable[str | int | Key]) -> None:
        items = (axis.tolist() if hasattr(axis, "tolist") else axis for axis in axes)  # pandas iterates slowly
        self.axes = tuple([item if isinstance(item, tuple) else (item,) for item in axis] for axis in items)
        self.shape = tuple(len(axis) for axis in self.axes)

    @cached_property
    def keys(self) -> list[Key]:
        """Every subscript, in the order of a flattened array."""
        return [sum(parts, ()) for parts in product(*self.axes)]


class Values:
    """Numbers, or texts for a symbolic parameter, over an Index. A NaN is not sent, so the model's default holds."""

    def __init__(self, index: Index, array: ArrayLike) -> None:
        self.index = index
        self.array = np.broadcast_to(array, index.shape).ravel()


Data = Mapping[str, Index | Values | float | str]


@dataclass(frozen=True)
class Search:
    """How to solve a problem that has integer variables."""

    gap: float
    node_limit: int | None = None
    start: Mapping[str, Values] | None = None  # a known commitment, by variable
    implied: tuple[str, ...] = ()  # variables that are whole whenever the others are; an engine may relax them


@dataclass(frozen=True)
class Outcome:
    """`limit`: the clock or a limit of work stopped the solver. `objective` is None when there is no solution.

    A solve with squares that ends at its limit of work leaves a point that may break rows.
    """

    status: Literal["optimal", "infeasible", "unbounded", "limit"]
    objective: float | None = None
    bound: float | None = None

    @property
    def value(self) -> float:
        """The objective, which is infinite without a solution."""
        return np.inf if self.objective is None else self.objective


class UndeclaredError(LookupError):
    """The caller has named something that the model does not have."""


def require(model: Model, names: Iterable[str], *kinds: Kind) -> None:
    """Raise unless the model declares each of these names as one of these kinds."""
    for name in names:
        if name not in model.by_name or model.by_name[name].kind not in kinds:
            raise UndeclaredError(f"The model declares no {' or '.join(kinds)} {name}.")


class Problem(Protocol):
    """A model with its data. It minimises the sum of the model's objectives.

    An error in the model or its data raises InputError with the file and line; a solver's failure raises SolveError.
    Read what you need of a solution before the next solve: should that fail, an engine may have lost the rest.
    Except in `update`, a name that the model does not declare raises UndeclaredError at once. A member that is to be
    fixed or dropped, and that the model lacks, raises it no later than the next solve.
    """

    def declares(self, name: str) -> bool:
        """Whether the model has this statement. A user may have removed one that the program can do without."""

    def update(self, data: Data) -> None:
        """Replace these sets and parameters whole. Names that the model does not declare are passed over."""

    def fix(self, values: Mapping[str, Values]) -> None:
        """Fix these variables, but for NaN entries, and free all that were fixed before."""

    def drop(self, rows: Mapping[str, Index]) -> None:
        """Leave these members of these constraints out, and restore all that were left out before."""

    def weigh_squares(self, weights: Mapping[str, Values]) -> None:
        """Add ½ · weight · x² for these continuous variables, in place of earlier squares. `costs` leaves them out.

        Only a solve without a `search` has them.
        """

    def solve(self, search: Search | None = None, *, leeway: float = 0.0) -> Outcome:
        """Solve from the previous basis. Without a `search`, integer variables are relaxed.

        `leeway` lets a solve with squares end that far from its optimum, with rows that are only nearly met.
        """

    def values(self, variable: str, index: Index) -> Floats:
        """The solution, in the shape of `index`. A subscript that the variable does not have gives 0."""

    def duals(self, constraint: str, index: Index) -> Floats:
        """The objective's slope with respect to each row's constant, after a relaxed solve; 0 where there is no row."""

    def entries(self, name: str) -> dict[Key, float]:
        """All values of a variable, or duals of a constraint, by subscript."""

    def shadow_prices(self, name: str) -> dict[Key, float]:
        """A constraint's duals, or the reduced costs of a variable's members that are not fixed, by subscript.

        A lower limit has a positive one. Those within `NO_PRICE` of 0 are left out.
        """

    def costs(self) -> dict[str, float]:
        """The value of each objective."""

    def free_integers(self) -> set[str]:
        """The integer variables of which the last solve left some member unfixed."""

    def fix_integers(self) -> None:
        """Fix every integer variable that is still free at its value in the last solution, until the next `fix`."""

    def basis(self) -> object:
        """The last basis in a form that can be pickled, or None if the engine cannot give it."""

    def extend_basis(self, basis: object, renamed: tuple[str, str] | None = None) -> None:
        """Start the rows and columns that are new to this problem as they stood in another one's `basis()`.

        `renamed` is a first subscript there, and what this problem has in its place.
        """

    def forget_basis(self, *, interior: bool = False) -> None:
        """Start the next solve afresh, or from what `extend_basis` then offers, whatever was solved before.

        `interior` says that, if the LP is large, an interior point method suits it better than the simplex method.
        """

    def conflict(self) -> Sequence[str]:
        """After an infeasible solve: the names, with subscripts, of constraints that cannot all hold."""

    def close(self) -> None:
        """Release the translator and the solver."""


class Engine(Protocol):
    """A translator with a solver. It can be pickled, and so sent to a worker."""

    @property
    def name(self) -> str:
        """`ampl` or `embedded`."""

    @property
    def description(self) -> str:
        """The translator and the solver, for people."""

    @property
    def fallback(self) -> "Engine | None":
        """The engine that may take over from this one, when the user has left the choice to us."""

    def open(self, model: Model, clock: Clock) -> Problem:
        """Read a model. Its solves end early when `clock` says so."""
