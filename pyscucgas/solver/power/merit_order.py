"""A dispatch by merit order, which foretells the line limits that a large grid's first LP would break."""

import numpy as np

from pyscucgas.case import Case
from pyscucgas.engines import Floats
from pyscucgas.solver.model_data import positions
from pyscucgas.solver.power.grid import Grid


def merit_order_flows(case: Case, grid: Grid) -> Floats:
    """By line and step, when each island's plants run in the order of their mean cost at full output."""
    units = case.units
    on_curve = case.cost_curves.sort_values("output_mw").groupby("unit")["cost_per_h"].last()
    fixed = on_curve.reindex(units.index, fill_value=0.0).to_numpy(float) + units["no_load_cost_per_h"].to_numpy(float)
    unit_costs = case.hourly("unit_cost").to_numpy().mean(axis=0) + fixed / units["max_mw"].to_numpy(float).clip(1e-9)
    order = np.argsort(
        np.concatenate([unit_costs, case.hourly("renewable_cost").to_numpy().mean(axis=0)]), kind="stable"
    )
    buses = np.concatenate([positions(case.buses, table["bus"]) for table in (units, case.renewables)])[order]
    available = np.hstack([case.hourly("availability"), case.hourly("renewable_max")]).T[order]
    injections = -case.hourly("power_demand").to_numpy(float).T
    for island in np.unique(grid.island[buses]):
        here = grid.island[buses] == island
        cheaper = available[here].cumsum(axis=0) - available[here]
        demand = -injections[grid.island == island].sum(axis=0)
        np.add.at(injections, buses[here], np.clip(demand - cheaper, 0.0, available[here]))
    return grid.flows(injections)
