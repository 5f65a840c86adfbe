"""The size of a case's currency. Every tolerance on money is a multiple of it, so no answer depends on the currency."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.case.schema import HOURLY_TABLES, TABLES
from pyscucgas.case.types import Case, Penalties

MONEY_COLUMNS = {name: [c.name for c in table.columns if c.unit.startswith("$")] for name, table in TABLES.items()}

_ORDINARY, _TYPICAL = (0.5, 20_000.0), 50.0  # prices for a MWh or a kSm³ that the solvers' tolerances suit
_MOST_SHED_PRICE = 1e6
_DIGITS = 12


def money_unit(case: Case) -> float:
    """The power of 1000 in which the case's prices are ordinary ones. It is 1 for dollars or euros."""
    curves, shed = case.cost_curves, max(case.penalties.power_shed_per_mwh, case.penalties.gas_shed_per_ksm3)
    means = [case.hourly(name).to_numpy(float).mean(axis=0) for name in ("unit_cost", "well_cost")]
    prices = np.abs(np.concatenate([*means, (curves["cost_per_h"] / curves["output_mw"].clip(1.0)).to_numpy(float)]))
    price = float(np.median(prices[prices > 0])) if (prices > 0).any() else shed / 100
    if not price or _ORDINARY[0] <= price <= _ORDINARY[1]:
        return 1.0
    power = round(np.log10(price / _TYPICAL) / 3)
    while power < 0 and shed / 1000.0**power > _MOST_SHED_PRICE:  # the costs are low, and not the currency large
        power += 1
    return float(f"1e{3 * power}")


def counted_in(case: Case, unit: float) -> Case:
    """The case with all its money divided by `unit`."""

    def divided(amounts: Any) -> Any:
        """Rounded, so that one case in two currencies comes to the very same numbers."""
        exact = np.asarray(amounts, float) / unit
        scale = 10.0 ** (_DIGITS - np.ceil(np.log10(np.where(np.isfinite(exact) & (exact != 0), np.abs(exact), 1.0))))
        return np.round(exact * scale) / scale

    tables: dict[str, Any] = {
        name: case.table(name).assign(**{column: divided(case.table(name)[column]) for column in columns})
        for name, columns in MONEY_COLUMNS.items()
        if columns
    }
    for name in (name for name, table in HOURLY_TABLES.items() if table.unit.startswith("$")):
        tables[name] = pd.DataFrame(divided(given := case.table(name)), given.index, given.columns)
    penalties = Penalties(**{name: float(divided(penalty)) for name, penalty in asdict(case.penalties).items()})
    return replace(case, penalties=penalties, **tables)
