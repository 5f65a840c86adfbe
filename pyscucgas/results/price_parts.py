"""A bus's price as energy and congestion."""

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.derived import Floats
from pyscucgas.case.grid import Ints, build_grid


def reference_weights(case: Case, island: Ints) -> Floats:
    """By step and bus: its share of its island's demand. Buses count alike in an island that has none."""
    demand = np.maximum(case.hourly("power_demand").to_numpy(float), 0.0)
    weights = np.where(_island_sums(demand, island) > 0, demand, 1.0)
    return weights / _island_sums(weights, island)


def with_price_parts(case: Case, rows: pd.DataFrame) -> pd.DataFrame:
    """For a whole `bus_balance`. Energy is the price at the centre of demand, so no choice of a bus decides it."""
    island = build_grid(case).island
    price = rows["price_per_mwh"].to_numpy(float).reshape(case.step_count, len(island))
    energy = _island_sums(reference_weights(case, island) * price, island)
    parts = {"energy_per_mwh": energy, "congestion_per_mwh": price - energy}
    return rows.assign(**{name: part.ravel().round(9) + 0 for name, part in parts.items()})


def _island_sums(array: Floats, island: Ints) -> Floats:
    """At each bus, the sum over its island."""
    sums = np.zeros_like(array)
    np.add.at(sums.T, island, array.T)
    return sums[:, island]
