"""The result of a case with scenarios: one commitment, and an ordinary result for each scenario."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyscucgas.case import Case
from pyscucgas.case.scenarios import probabilities
from pyscucgas.errors import InputError
from pyscucgas.files.problems import quoted
from pyscucgas.results.binding import expected_binding
from pyscucgas.results.schema import RESULT_TABLES
from pyscucgas.results.types import Costs, Result
from pyscucgas.results.violations import violations

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

T = TypeVar("T")

SHED_COLUMNS = {"power_shed": "power_shed_mwh", "gas_shed": "gas_shed_ksm3"}
TABLE_COLUMNS = ("scenario", "probability", "total_cost", "secure", *SHED_COLUMNS.values())
SHARED_TABLES = ("binding", "convergence")
_OF_EACH_SCENARIO = [name for name in RESULT_TABLES if name not in SHARED_TABLES]


class NoSingleScheduleError(InputError, AttributeError):
    """Something that works on one schedule was given those of all scenarios."""


def _without_schedule(kind: type[T]) -> type[T]:
    """Leave the tables of a schedule unset, so that no study can take them for empty ones."""
    for name in _OF_EACH_SCENARIO:
        kind.__annotations__[name] = pd.DataFrame
        setattr(kind, name, field(init=False))
    return kind


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
@_without_schedule
class ScenarioResult(Result):
    """The `Result` of a case with scenarios. Its costs are expected ones, and its schedules are in `scenarios`.

    Attributes:
        scenarios: The ordinary `Result` of each scenario, by its name.
        scenario_table: A row for each scenario, as in scenarios.csv.
        commitment: 1 or 0 by hour and unit. A quick-start unit is blank.
        cvar: The mean cost of the dearest 1 − `alpha` of the probability.
        objective: (1 − `omega`) × `total_cost` + `omega` × `cvar`. The gap is a share of it.
        vss: By how much the objective rises with the commitment for the mean of the scenarios, or None.
        evpi: By how much it falls if each scenario may have a commitment of its own, or None.
        vss_range: The least and the most that `vss` can be, given the gaps.
        evpi_range: The same for `evpi`.
    """

    scenarios: Mapping[str, Result]
    scenario_table: pd.DataFrame
    shared_on: pd.DataFrame
    cvar: float
    objective: float
    vss: float | None = None
    evpi: float | None = None
    vss_range: tuple[float, ...] | None = None
    evpi_range: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        weights = probabilities(self.case)
        parts = [(weights.get(name, 0.0), one.binding) for name, one in self.scenarios.items()]
        object.__setattr__(self, "binding", expected_binding(parts))

    @property
    def commitment(self) -> pd.DataFrame:
        return self.shared_on

    @property
    def proven_gap(self) -> float | None:
        if self.lower_bound is None:
            return None
        return max(self.objective - self.lower_bound, 0.0) / max(abs(self.objective), 1.0)

    def plot(self, name: str, *, hour: float | None = None, outage: str | None = None) -> "Figure":
        from pyscucgas.results.charts.fans import plot_fan

        return plot_fan(self, name, is_plain=hour is None and outage is None)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, {len(self.scenarios)} scenarios>"

    def _repr_html_(self) -> str:
        from pyscucgas.results.words.scenarios import scenarios_view

        return scenarios_view(self)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            if name in _OF_EACH_SCENARIO:
                raise self.which_scenario()
            raise AttributeError(f"'ScenarioResult' object has no attribute {name!r}")

    def which_scenario(self) -> NoSingleScheduleError:
        first = next(iter(self.scenarios))
        return NoSingleScheduleError(
            f"The results of {quoted(self.case.name)} have a schedule for each scenario. Give one of them, such as "
            f"the folder scenarios/{first} in the results, or result.scenarios[{quoted(first)}] in Python."
        )


def totals(case: Case, results: Mapping[str, Result]) -> dict[str, Any]:
    """The fields of a ScenarioResult that follow from the results of its scenarios."""
    weights, table = probabilities(case), _scenario_table(case, results)

    def expected(parts: list[Mapping[str, float]]) -> dict[str, float]:
        return {name: float(weights @ [part[name] for part in parts]) for name in parts[0]}

    return {
        "scenarios": results,
        "scenario_table": table,
        "secure": all(result.secure for result in results.values()),
        "total_cost": float(weights @ table["total_cost"].to_numpy()),
        "costs": Costs(**expected([asdict(result.costs) for result in results.values()])),
        "added_costs": expected([result.added_costs for result in results.values()]),
        "cvar": _cvar(table["total_cost"], case),
    }


def _cvar(costs: ArrayLike, case: Case) -> float:
    """The mean of the dearest 1 − alpha of the probability. A scenario on its edge counts in part."""
    order, tail = np.argsort(-np.asarray(costs, float)), 1 - case.risk.alpha
    reached = np.minimum(probabilities(case).to_numpy()[order].cumsum(), tail)
    return float(np.diff(reached, prepend=0.0) @ np.asarray(costs, float)[order] / tail)


def _scenario_table(case: Case, results: Mapping[str, Result]) -> pd.DataFrame:
    """What is shed is that of the base state."""
    rows = []
    for name, probability in probabilities(case).items():
        result = results[str(name)]
        found = [one for one in violations(result) if not one.outage]
        shed = (sum((one.total for one in found if one.kind == kind), 0.0) for kind in SHED_COLUMNS)
        rows.append((name, probability, result.total_cost, result.secure, *shed))
    return pd.DataFrame(rows, columns=TABLE_COLUMNS)
