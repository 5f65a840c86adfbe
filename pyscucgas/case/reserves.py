"""A case's reserve products, with all that their tables leave unsaid."""

import numpy as np
import pandas as pd

from pyscucgas.case.types import Case, whole_case

PROVIDERS = {"unit": "units", "battery": "batteries"}  # the table of each kind


def requirements(case: Case) -> pd.DataFrame:
    """In MW, by step and product."""
    return case.by_step(case.reserve).reindex(columns=case.reserve_products.index, fill_value=0.0).astype(float)


def shortfall_prices(case: Case) -> "pd.Series[float]":
    return case.reserve_products["shortfall_per_mwh"].fillna(case.penalties.reserve_shortfall_per_mwh).astype(float)


def cascade(case: Case) -> pd.DataFrame:
    """1 where the row's product helps to meet the column's: its own, and all up the chain of `counts_towards`."""
    products, parents = case.reserve_products.index, whole_case(case).reserve_products["counts_towards"]
    counts = pd.DataFrame(0.0, parents.index, parents.index)
    for product in products:
        met = product
        while met:
            counts.loc[product, met], met = 1.0, parents[met]
    return counts.loc[products, products]


def offers(case: Case, kind: str) -> pd.DataFrame:
    """The `max_mw` and `cost_per_mwh` of all that one kind of provider may give, by product and element."""
    listed = case.reserve_offers[case.reserve_offers[kind] != ""].set_index(["product", kind])
    # A zone stays one, though all its providers be out of service.
    open_to_all = case.reserve_products.index.difference(pd.Index(whole_case(case).reserve_offers["product"]), False)
    pairs = pd.MultiIndex.from_product([open_to_all, case.table(PROVIDERS[kind]).index])
    free = pd.DataFrame({"max_mw": np.inf, "cost_per_mwh": 0.0}, pairs)
    return pd.concat([listed[free.columns].astype(float), free]).rename_axis(["product", "element"])


def can_stand_by(case: Case) -> "pd.Series[bool]":
    """The units that may give reserve while they are off. One with a trajectory takes hours to start or stop."""
    return case.units["quick_start"] & ~case.units.index.isin(case.trajectories["unit"])
