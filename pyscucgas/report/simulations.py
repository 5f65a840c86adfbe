"""What the report shows of a simulation: its conclusion, its table, and pressures over time."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyscucgas.results.charts.kit import Chart
from pyscucgas.results.words.verdict import Verdict
from pyscucgas.simulator import Simulation
from pyscucgas.simulator.charts import pressure_charts
from pyscucgas.simulator.wording import Listing, conclusion, listing_of


@dataclass(frozen=True)
class SimulationView:
    key: str
    conclusion: Verdict
    is_replay: bool
    is_harmless: bool
    listing: Listing
    charts: list[Chart]


def simulation_views(simulations: Sequence[Simulation]) -> list[SimulationView]:
    """Replays come first."""
    views = []
    for number, simulation in enumerate(sorted(simulations, key=lambda one: one.at is not None), 1):
        key = f"simulation-{number}"
        figures = list(pressure_charts(simulation, key))
        views.append(
            SimulationView(
                key,
                conclusion(simulation),
                simulation.at is None,
                simulation.impacts.empty,
                listing_of(simulation, is_wide=True),
                figures,
            )
        )
    return views
