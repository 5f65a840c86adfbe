"""Restates a result that was solved with other prices than its case's own."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyscucgas.case import Case
from pyscucgas.case.reserves import cascade, shortfall_prices
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.results.price_parts import with_price_parts
from pyscucgas.results.schema import TABLES
from pyscucgas.results.states import probabilities, running_costs
from pyscucgas.results.types import Costs, Result
from pyscucgas.results.violations import penalties_paid


def in_own_currency(found: Result, case: Case, unit: float) -> Result:
    """For a result of this case with its money counted in `unit`."""
    tables: dict[str, Any] = {}
    for name, table in TABLES.items():
        rows, money = found.table(name), [c.name for c in (*table.values, *table.optional) if c.unit.startswith("$")]
        tables[name] = rows.assign(**{column: unit * rows[column] for column in money if column in rows})
    return replace(
        found,
        case=replace(case, gas_nodes=case.gas_nodes.assign(initial_bar=found.case.gas_nodes["initial_bar"])),
        total_cost=unit * found.total_cost,
        costs=Costs(**{part: unit * cost for part, cost in asdict(found.costs).items()}),
        added_costs={name: unit * cost for name, cost in found.added_costs.items()},
        lower_bound=found.lower_bound and unit * found.lower_bound,
        own={
            name: rows.assign(dual=unit * rows["dual"]) if "dual" in rows else rows for name, rows in found.own.items()
        },
        **tables,
    )


def at_own_penalties(found: Result, given: Case) -> Result:
    """Take the surcharge on the remaining violations out of every cost and bound, and keep prices within penalties."""
    nodes = found.case.gas_nodes.assign(shed_per_ksm3=given.gas_nodes["shed_per_ksm3"])  # with any steady start
    case = replace(found.case, penalties=given.penalties, gas_nodes=nodes, gas_contracts=given.gas_contracts)
    case = replace(case, contingencies=given.contingencies)
    case = replace(case, reserve_products=given.reserve_products)
    raised, own = asdict(penalties_paid(found)), asdict(penalties_paid(replace(found, case=case)))
    costs = {part: cost - raised[part] + own[part] for part, cost in asdict(found.costs).items()}
    before, after = running_costs(found), running_costs(replace(found, case=case))  # they differ by the probabilities
    for name, part in (("units", "power_contingency"), ("wells", "gas_contingency"), ("backup", "gas_contingency")):
        costs[part] += after[name] - before[name]
    surcharge, rows = found.total_cost - sum(costs.values()), found.convergence
    return replace(
        found,
        case=case,
        costs=Costs(**costs),
        total_cost=sum(costs.values()),
        lower_bound=None if found.lower_bound is None else found.lower_bound - surcharge,
        convergence=rows.assign(master_value=rows["master_value"] - surcharge, best_cost=rows["best_cost"] - surcharge),
        bus_balance=with_price_parts(case, _power_prices(found.bus_balance, case)),
        binding=found.binding if found.secure else found.binding.assign(caution="penalties"),
        dispatch=_reserve_prices(found.dispatch, case),
        reserve_balance=_product_prices(found.reserve_balance, case),
        node_pressures=_gas_prices(
            found.node_pressures, case, probabilities(replace(found, case=case), found.node_pressures["state"])
        ),
    )


def _power_prices(rows: pd.DataFrame, case: Case) -> pd.DataFrame:
    penalty = case.penalties.power_shed_per_mwh
    can_shed = case.hourly("power_demand").to_numpy(float).ravel() >= 0
    return rows.assign(price_per_mwh=np.clip(rows["price_per_mwh"], -penalty, np.where(can_shed, penalty, np.inf)))


def _reserve_prices(rows: pd.DataFrame, case: Case) -> pd.DataFrame:
    if "reserve_price_per_mwh" not in rows:
        return rows
    return rows.assign(
        reserve_price_per_mwh=rows["reserve_price_per_mwh"].clip(0, case.penalties.reserve_shortfall_per_mwh)
    )


def _product_prices(rows: pd.DataFrame, case: Case) -> pd.DataFrame:
    """Each is a sum over the requirements that it counts towards."""
    if rows.empty:
        return rows
    counts = cascade(case).to_numpy()
    parts = np.linalg.solve(counts, rows["price_per_mwh"].to_numpy(float).reshape(-1, len(counts)).T).T
    return rows.assign(price_per_mwh=(parts.clip(0, shortfall_prices(case).to_numpy()) @ counts.T).ravel())


def _gas_prices(rows: pd.DataFrame, case: Case, weights: ArrayLike) -> pd.DataFrame:
    """The base rows come first, and hold the sum of each state's part."""
    if rows.empty:
        return rows
    penalty = case.penalties.gas_shed_per_ksm3
    parts = rows["price_per_ksm3"].to_numpy(float, copy=True).reshape(-1, (rows["state"] == BASE_STATE).sum())
    parts[0] -= parts[1:].sum(axis=0)
    weights, ceiling = np.reshape(weights, parts.shape), case.gas_nodes["shed_per_ksm3"].fillna(penalty)
    parts = np.clip(parts, -weights * penalty, weights * np.resize(ceiling, parts.shape))
    parts[0] = parts.sum(axis=0)
    return rows.assign(price_per_ksm3=parts.ravel())
