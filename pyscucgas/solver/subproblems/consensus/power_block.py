"""The master of the consensus method, which as an LP is also its power block: one problem, and so one basis."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from pyscucgas.case.gas.fuel import most_fuel
from pyscucgas.engines import Floats, Index, Values
from pyscucgas.solver.coupling import Cut, Link
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.job import Job
from pyscucgas.solver.model_data import gas_units
from pyscucgas.solver.power.master import Master
from pyscucgas.solver.power.problem import ActiveGrid, Proposal
from pyscucgas.solver.subproblems.consensus.agreement import Pull

_NARROWEST = 1e-4  # kSm³/h


@dataclass(frozen=True)
class PulledCut(Cut):
    """With the last pull on the power block, whose square tells where gas runs short. A cut's one slope does not."""

    pull: Pull


class PowerBlock(Master):
    """Of what the blocks share, this one has a copy of the coupling vector alone."""

    def __init__(self, job: Job, grid: ActiveGrid, network: GasNetwork) -> None:
        model = job.formulation.with_method(job.formulation.master, "consensus_power")
        super().__init__(job, grid, model, network.mean_price)
        self._price_scale, self._widest = network.price_scale, typical_fuel(network)
        self._piece_numbers = Index(range(1, job.tuning.square_pieces + 1))
        self._piece_indexes: dict[tuple[str, ...], dict[Link, Index]] = {}
        self._relaxed_basis: object = None  # a solve is quickest from the last of its own kind
        self.problem.update({"SQUARE_PIECES": Index([])})
        self._set_prices(np.zeros(self.coupling.shape))

    @property
    def cost(self) -> float:
        return sum(self._job.costs(self.problem).values())

    def find_line_limits(self) -> None:
        """The first round does that."""

    def dive(self, cuts: Sequence[Cut]) -> Proposal:
        cut = cuts[-1]
        assert isinstance(cut, PulledCut)
        bound = self.bound_under(cut)
        with self.committed(None):
            self.pull_towards(cut.pull)
            return replace(super().dive([]), value=self._cost_under(cut), bound=bound)

    def bound_under(self, cut: Cut) -> float:
        with self.committed(None), self.aside(self._priced_basis):
            self._set_prices(cut.slope)
            self.problem.drop({link.copy_row: index for link, index in self.coupling.indexes.items()})
            try:
                self.solve()
                self._priced_basis = self.problem.basis()
                return self._cost_under(cut)
            finally:
                self.problem.drop({})

    def first_copy(self) -> Floats:
        """Before any pull: what the power side would take at the one price of gas."""
        self._set_prices(self.coupling.at_one_price(self.gas_price))
        self.solve()
        self._priced_basis = self._priced_basis or self.problem.basis()
        return self.coupling.read(self.problem)

    @contextmanager
    def relaxed(self) -> Iterator[None]:
        with self.committed(None):
            self._start_from(self._relaxed_basis)
            yield
            self._relaxed_basis = self.problem.basis()

    @contextmanager
    def committed(self, on: Floats | None) -> Iterator[None]:
        """Act as the power block: without cuts, and with this commitment or a relaxed one."""
        self.use([])
        self.commit(on)
        try:
            yield
        finally:
            self.commit(None)
            self._set_prices(np.zeros(self.coupling.shape))
            self.problem.update({link.piece_cost: Values(pieces, 0.0) for link, pieces in self._pieces.items()})

    def step(self, pull: Pull, firmness: float = 1.0) -> Floats:
        """This block's copy of the shared values."""
        self.pull_towards(pull, firmness)
        self.solve()
        return np.concatenate([self.coupling.read(self.problem), pull.agreed[self.coupling.shape[0] :]])

    def pull_towards(self, pull: Pull, firmness: float = 1.0) -> None:
        """`firmness` scales the square, but not its pieces."""
        tuning, coupling = self._job.tuning, self.coupling
        agreed, price, weight = (
            array[: coupling.shape[0]] for array in (pull.agreed, pull.price, pull.weight[..., None])
        )
        # The pieces widen geometrically, from one whose slope is too small to matter to a price.
        first_slope = tuning.first_piece * np.maximum(np.abs(price[..., None]), self._price_scale)
        first = np.clip(2 * first_slope / weight, _NARROWEST, self._widest / 2**tuning.square_pieces)
        shares = np.linspace(0, 1, tuning.square_pieces)
        corners = np.pad(first * (self._widest / first) ** shares, ((0, 0), (0, 0), (1, 0)))
        widths, costs = (
            coupling.by_link(np.diff(corners)),
            coupling.by_link(firmness * np.diff(weight / 2 * corners**2)),
        )
        self._set_prices(price)
        self.problem.update(
            {
                "SQUARE_PIECES": self._piece_numbers,
                **coupling.as_values(agreed, lambda link: link.agreed),
                **{link.piece_width: Values(self._pieces[link], part) for link, _, part in widths},
                **{link.piece_cost: Values(self._pieces[link], part) for link, _, part in costs},
            }
        )

    @contextmanager
    def aside(self, start: object = None) -> Iterator[None]:
        """For solves that are unlike the rounds', after which they go on from where they were."""
        basis = self.problem.basis()
        self._start_from(start)
        yield
        self._start_from(basis)

    @property
    def _pieces(self) -> dict[Link, Index]:
        states, indexes = self.coupling.states, self.coupling.indexes
        if states not in self._piece_indexes:
            self._piece_indexes[states] = {n: Index(*at.axes, *self._piece_numbers.axes) for n, at in indexes.items()}
        return self._piece_indexes[states]

    def _cost_under(self, cut: Cut) -> float:
        """Of the last solution, with its gas."""
        return self.cost + cut.at(self.coupling.read(self.problem))

    def _set_prices(self, prices: Floats) -> None:
        self.problem.update(self.coupling.as_values(prices, lambda link: link.price))

    def _start_from(self, basis: object) -> None:
        if basis:
            self.problem.forget_basis()
            self.problem.extend_basis(basis)


def typical_fuel(network: GasNetwork) -> float:
    """Of a gas unit at full output, in kSm³/h."""
    most = most_fuel(network.case)[gas_units(network.case).index]
    return float(most.mean()) if most.sum() else network.throughput / 10
