"""UnitCommitment.jl's reserve products, and the units that may give them."""

import numpy as np
import pandas as pd

from pyscucgas.importers.common.intake import HARD_PENALTY_PER_MWH, Intake
from pyscucgas.importers.ucjl.sections import Section

TYPES = ("spinning", "non-spinning", "flexiramp")
PENALTY = "Shortfall penalty ($/MW)"
_PROVIDES, _ELIGIBLE = "Provides spinning reserves?", "Reserve eligibility"  # in the old form and the new
_OFFLINE_MW = "Non-spinning reserve capacity (MW)"
_DOWN = " down"  # after the name of a flexiramp's second product


def types(products: Section) -> "pd.Series[str]":
    return products.texts("Type").str.lower()


def add_products(intake: Intake, products: Section) -> None:
    kind, rows, steps = types(products), products.rows(), products.horizon.steps
    is_ramp, amounts, given = kind == "flexiramp", products.series("Amount (MW)"), products.series(PENALTY, -1.0)
    prices = intake.steady(
        products.kind, (steps * given).mask(given < 0, HARD_PENALTY_PER_MWH), "the penalty", "highest"
    )
    parents = products.texts("Parent", "")
    shared = {"minutes": 60 / steps, "shortfall_per_mwh": prices}
    upward = {"direction": "up", "offline": kind == "non-spinning", "counts_towards": parents}
    intake.add("reserve_products", rows, product=products.ids, **shared, **upward)
    intake.add("reserve_products", rows[is_ramp], product=rows["id"] + _DOWN, **shared, direction="down")
    intake.add_hourly("reserve", pd.concat([amounts, amounts.loc[:, is_ramp].add_suffix(_DOWN)], axis=1))
    text = f"the file allows no shortfall, so one costs {HARD_PENALTY_PER_MWH:,.0f} $/MWh."
    intake.note_on(products.kind, products.ids[(given < 0).any()], text)
    for affected, text in (
        (kind == "non-spinning", "units give it while they run too, and while off only if they could start."),
        (is_ramp, "an upward and a downward product, which do not look ahead to the next step's commitment."),
    ):
        intake.drop_limit(products.kind, products.ids[affected], text)


def add_providers(
    intake: Intake, units: Section, products: Section | None
) -> tuple["pd.Series[bool]", "pd.Series[bool]"]:
    """Add the offers. Tells which units may hold any reserve, and which of them while they are off."""
    nobody = pd.Series(False, units.ids)
    if "reserve" not in intake.hourly:
        units.pass_over(_PROVIDES, _ELIGIBLE, _OFFLINE_MW)
        return ~nobody, nobody
    if products is None:
        provides = units.series(_PROVIDES, 1.0)
        text = "provides reserve in some hours only, and here in all."
        intake.drop_limit("Unit", units.ids[provides.any() & (provides.min() < 1)], text)
        return provides.any(), nobody
    named = [{name.text() for name in names.elements()} for names in units.values(_ELIGIBLE, []).values()]
    eligible = pd.DataFrame({name: [name in names for names in named] for name in products.ids}, units.ids)
    kinds, offline_mw = types(products), units.numbers(_OFFLINE_MW, 0.0)
    if "reserve_products" in intake.tables:
        for product, kind in kinds.items():
            most = (offline_mw if kind == "non-spinning" else pd.Series(np.nan, units.ids)).where(
                eligible[product], 0.0
            )
            # A product without any offer would be open to all.
            rows = units.rows()[eligible[product]] if eligible[product].any() else units.rows().head(1)
            for name in [product, f"{product}{_DOWN}"][: 1 + (kind == "flexiramp")]:
                intake.add("reserve_offers", rows, product=name, unit=rows["id"], max_mw=most)
    return eligible.any(axis=1), eligible.loc[:, kinds == "non-spinning"].any(axis=1) & (offline_mw > 0)
