"""The data of power/reserve_products.mod, and what a solution awards."""

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.reserves import PROVIDERS, can_stand_by, cascade, offers, requirements, shortfall_prices
from pyscucgas.engines import Data, Floats, Index, Problem, Values
from pyscucgas.solver.model_data import by_step, optional_values, steps_of

_VARIABLES = {"unit": ("spinning_reserve", "offline_reserve"), "battery": ("battery_reserve",)}


def reserve_data(case: Case) -> Data:
    table, counts = case.reserve_products, cascade(case)
    products, offered = Index(table.index), {kind: offers(case, kind) for kind in PROVIDERS}
    takes_offline, is_quick = table["offline"], can_stand_by(case)
    data: dict[str, Index | Values] = {
        "RESERVE_PRODUCTS": products,
        "UPWARD": Index(table.index[table["direction"] == "up"]),
        "COUNTED": Index((given, met) for given in table.index for met in table.index if counts.at[given, met]),
        "QUICK_OFFERS": Index((p, u) for p, u in offered["unit"].index if takes_offline[p] and is_quick[u]),
        "product_required_mw": by_step(requirements(case)),
        "response_h": Values(products, table["minutes"] / 60),
        "sustained_h": Values(products, table["duration_h"]),
        "product_shortfall_per_mwh": Values(products, shortfall_prices(case)),
    }
    for kind, rows in offered.items():
        data[f"{kind.upper()}_OFFERS"] = index = Index(rows.index)
        data[f"{kind}_offer_mw"] = Values(index, rows["max_mw"])
        data[f"{kind}_offer_per_mwh"] = Values(index, rows["cost_per_mwh"])
    return data


def providers(case: Case) -> pd.DataFrame:
    """The kind and the id of each unit, and then of each battery."""
    pairs = [(kind, element) for kind, table in PROVIDERS.items() for element in case.table(table).index]
    return pd.DataFrame(pairs, columns=["kind", "element"], dtype=object)


def read_awards(case: Case, problem: Problem) -> Floats:
    """By product, provider and step."""
    parts = []
    for kind, table in PROVIDERS.items():
        index = Index(case.reserve_products.index, case.table(table).index, steps_of(case))
        parts.append(np.sum([optional_values(problem, name, index) for name in _VARIABLES[kind]], axis=0))
    return np.concatenate(parts, axis=1)
