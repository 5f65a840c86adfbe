"""What an outage state takes over from the base state, and its cost as a linear function of that."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pyscucgas.engines import Data, Floats, Index, Problem, Values
from pyscucgas.solver.gas.network import GasNetwork
from pyscucgas.solver.model_data import gas_units


@dataclass(frozen=True)
class BaseSchedule:
    """Arrays by element and hour."""

    fuel: Floats
    production: Floats
    withdrawal: Floats  # net of injection

    @staticmethod
    def read(network: GasNetwork, problem: Problem) -> "BaseSchedule":
        units, wells, storages = _indexes(network, "base")
        net = problem.values("withdrawal", storages) - problem.values("injection", storages)
        return BaseSchedule(problem.values("fuel_burnt", units), problem.values("production", wells)[0], net)

    def impose(self, network: GasNetwork, problem: Problem) -> None:
        """Fix this schedule in a problem that holds subproblem.mod."""
        units, wells, storages = _indexes(network, "base")
        problem.update({"scheduled_fuel": Values(units, self.fuel)})
        problem.fix(
            {
                "production": Values(wells, self.production),
                "withdrawal": Values(storages, np.maximum(self.withdrawal, 0)),
                "injection": Values(storages, np.maximum(-self.withdrawal, 0)),
            }
        )


@dataclass(frozen=True)
class OutageCut:
    """An outage costs at least `constant` + `slopes` · the base schedule."""

    constant: float
    slopes: BaseSchedule

    @staticmethod
    def read(network: GasNetwork, problem: Problem, outage: str, base: BaseSchedule, cost: float) -> "OutageCut":
        """From the duals of a problem that has solved this outage alone."""
        units, wells, _ = _indexes(network, outage)
        at_storages = Index([outage], network.case.storages["node"], network.hours)
        slopes = BaseSchedule(
            fuel=problem.duals("fuel_link", units),
            production=problem.duals("well_deviation", wells)[0],
            withdrawal=-problem.duals("node_balance", at_storages)[0],
        )
        return OutageCut(cost - sum((vars(slopes)[name] * array).sum() for name, array in vars(base).items()), slopes)


def outage_cut_data(network: GasNetwork, cuts: Mapping[str, Sequence[OutageCut]]) -> Data:
    numbered = {(outage, number): cut for outage, own in cuts.items() for number, cut in enumerate(own, 1)}
    members = Index(numbered)
    data: dict[str, Index | Values] = {
        "OUTAGE_CUTS": members,
        "outage_cut_constant": Values(members, [cut.constant for cut in numbered.values()]),
    }
    for name, index in zip(("fuel", "production", "withdrawal"), _indexes(network, "base"), strict=True):
        slopes = Index(numbered, *index.axes[-2:])
        array = np.reshape([vars(cut.slopes)[name] for cut in numbered.values()], slopes.shape)
        data[f"{name}_slope"] = Values(slopes, np.where(array == 0, np.nan, array))
    return data


def _indexes(network: GasNetwork, state: str) -> tuple[Index, Index, Index]:
    case, hours = network.case, network.hours
    return (
        Index(gas_units(case).index, hours),
        Index([state], case.wells.index, hours),
        Index(case.storages.index, hours),
    )
