"""The power side as a block: the master as an LP, pulled towards the fuel that the gas network agrees to."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from pyscucgas.engines import Floats, Index, Search, Values
from pyscucgas.solver import tuning
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.slp.iteration import true_costs
from pyscucgas.solver.job import Job
from pyscucgas.solver.model_data import fuel_index, gas_units, hours_of
from pyscucgas.solver.power.master import Cut, Master, solve_within_limits
from pyscucgas.solver.subproblems.consensus.agreement import Pull

_NARROWEST = 1e-4  # kSm³/h


class PowerBlock:
    """Of what the blocks share, this one has a copy of the fuel alone."""

    def __init__(self, job: Job, network: GasNetwork, master: Master) -> None:
        self._job, self._master, self.problem = job, master, master.problem
        self._price_scale, self._widest = network.price_scale, typical_fuel(network)
        self._unit_hours = Index(job.case.units.index, hours_of(job.case))
        self._fuel = fuel_index(job.case)
        self._pieces = Index(*self._fuel.axes, range(1, tuning.SQUARE_PIECES + 1))
        self._piece_numbers = Index(self._pieces.axes[-1])
        # A solve is quickest from the last of its own kind.
        self._priced_basis: object = None
        self._relaxed_basis: object = None

    @property
    def cost(self) -> float:
        return sum(true_costs(self.problem).values())

    def cost_under(self, cut: Cut) -> float:
        """Of the last solution, with its gas."""
        return self.cost + cut.at(self.problem.values("fuel", self._fuel))

    def fuel_at(self, price: float) -> Floats:
        """Before any pull: the fuel that the power side would burn at one price."""
        self.problem.update({"SQUARE_PIECES": Index([]), "fuel_price": Values(self._fuel, price)})
        fuel, self._priced_basis = self._solved_fuel(), self.problem.basis()
        return fuel

    @contextmanager
    def relaxed(self) -> Iterator[None]:
        with self.committed(None):
            self._start_from(self._relaxed_basis)
            yield
            self._relaxed_basis = self.problem.basis()

    @contextmanager
    def committed(self, on: Floats | None) -> Iterator[None]:
        """Borrow the master's problem, without its cuts and with this commitment, or a relaxed one."""
        self._master.use([])
        self.problem.fix({} if on is None else {"on": Values(self._unit_hours, on)})
        try:
            yield
        finally:
            self.problem.fix({})
            self.problem.update({"fuel_price": Values(self._fuel, 0.0), "square_piece_cost": Values(self._pieces, 0.0)})

    def settle_integers(self, gap: float) -> None:
        """Choose and fix the whole numbers beside the commitment, under the last pull."""
        solve_within_limits(self._job, self.problem, self._master.security, Search(gap))
        self.problem.fix_integers()

    def bound_under(self, cut: Cut) -> float:
        """The value of the relaxed master, with this cut alone."""
        with self.committed(None), self.aside(self._priced_basis):
            self.problem.update({"fuel_price": Values(self._fuel, cut.slope)})
            self.problem.drop({"fuel_copy": self._fuel})
            try:
                self._solved_fuel()
                self._priced_basis = self.problem.basis()
                return self.cost_under(cut)
            finally:
                self.problem.drop({})

    def step(self, pull: Pull, firmness: float = 1.0) -> Floats:
        """This block's copy of the shared values."""
        self.load(pull, firmness)
        copy = pull.agreed.copy()
        copy[: self._fuel.shape[0]] = self._solved_fuel()
        return copy

    def load(self, pull: Pull, firmness: float = 1.0) -> None:
        """`firmness` scales the square, but not its pieces."""
        fuel = slice(self._fuel.shape[0])
        weight = pull.weight[fuel, :, None]
        # The pieces widen geometrically, from one whose slope is too small to matter to a price.
        first_slope = tuning.FIRST_PIECE * np.maximum(np.abs(pull.price[fuel, :, None]), self._price_scale)
        first = np.clip(2 * first_slope / weight, _NARROWEST, self._widest / 2**tuning.SQUARE_PIECES)
        shares = np.linspace(0, 1, tuning.SQUARE_PIECES)
        corners = np.pad(first * (self._widest / first) ** shares, ((0, 0), (0, 0), (1, 0)))
        self.problem.update(
            {
                "SQUARE_PIECES": self._piece_numbers,
                "agreed_fuel": Values(self._fuel, pull.agreed[fuel]),
                "fuel_price": Values(self._fuel, pull.price[fuel]),
                "square_piece_width": Values(self._pieces, np.diff(corners)),
                "square_piece_cost": Values(self._pieces, firmness * np.diff(weight / 2 * corners**2)),
            }
        )

    @contextmanager
    def aside(self, start: object = None) -> Iterator[None]:
        """For solves that are unlike the rounds', after which they go on from where they were."""
        basis = self.problem.basis()
        self._start_from(start)
        yield
        self._start_from(basis)

    def _start_from(self, basis: object) -> None:
        if basis:
            self.problem.forget_basis()
            self.problem.extend_basis(basis)

    def _solved_fuel(self) -> Floats:
        solve_within_limits(self._job, self.problem, self._master.security)
        return self.problem.values("fuel", self._fuel)


def typical_fuel(network: GasNetwork) -> float:
    """Of a gas unit at full output, in kSm³/h."""
    units, curves = gas_units(network.case), network.case.fuel_curves.groupby("unit")["gas_ksm3_h"].max()
    total = (units["max_mw"] * units["gas_ksm3_per_mwh"] + units["no_load_gas_ksm3_h"]).sum() + curves.sum()
    return float(total / len(units)) if total else network.throughput / 10
