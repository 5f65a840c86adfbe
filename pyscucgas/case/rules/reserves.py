"""Rules of the reserve products and their offers."""

import numpy as np

from pyscucgas.case.intake.draft import Array, Draft, DraftTable
from pyscucgas.case.intake.parsing import unknown_id
from pyscucgas.case.rules.common import refuse_row
from pyscucgas.case.schema import RESERVE
from pyscucgas.files.sheets import plain_name


def check_reserves(whole: Draft) -> None:
    """Products that are out of service count too, since a chain of `counts_towards` passes through them."""
    products, reserve = whole["reserve_products"], whole["reserve"]
    _check_offers(whole["reserve_offers"])
    if products.damaged or not len(products):
        return
    headings = [plain_name(name) for name in (*RESERVE.column_names, *products.ids)]
    clashes = [name in headings[:at] for at, name in enumerate(headings)][-len(products) :]
    text = f"{{id}} could not be told from another column of {reserve.label}. Give the product another id."
    products.refuse(np.array(clashes) & (len(set(products.ids)) == len(products)), "product", text)
    text = "{id} is a downward product, which a unit that is off cannot give. Set offline to no."
    products.refuse(products["offline"] & (products["direction"] == "down"), "offline", text)
    _check_cascade(products)
    if not reserve.damaged:
        is_idle = _is_not_required(products, reserve) & (products["counts_towards"] == "") & products["in_service"]
        products.warn(is_idle, "product", f"nothing requires {{id}}. Give it a column in {reserve.label}.")
    is_quick = whole["units"]["quick_start"]
    text = "{id} takes offline units, but no unit is quick_start."
    products.warn(products["offline"] & ~is_quick.any(), "offline", text)
    is_slow = np.isin(whole["units"].ids, whole["trajectories"]["unit"])
    text = "{id} has a trajectory, so it gives no reserve while it is off."
    whole["units"].warn(is_quick & is_slow & products["offline"].any(), "quick_start", text)


def _is_not_required(products: DraftTable, reserve: DraftTable) -> Array:
    return np.array([name not in reserve.columns for name in products.ids])


def _check_cascade(products: DraftTable) -> None:
    named, parent = products["counts_towards"], products.positions(products["counts_towards"])
    for position in np.flatnonzero((named != "") & (parent < 0)).tolist():
        refuse_row(products, position, "counts_towards", "id", unknown_id(named[position], products, suggest=True))
    own, ahead, is_circular = np.arange(len(products)), parent, np.zeros(len(products), bool)
    for _ in own:
        is_circular |= ahead == own
        ahead = np.append(parent, -1)[ahead]
    products.refuse(is_circular, "counts_towards", "{id} counts towards itself in the end. Leave one link blank.")
    has_parent = (parent >= 0) & ~is_circular
    text = "{id} and {counts_towards} have different directions. Correct one, or leave counts_towards blank."
    products.refuse(has_parent & (products["direction"] != products["direction"][parent]), "counts_towards", text)
    is_worse = (products["minutes"] > products["minutes"][parent]) | (products["offline"] > products["offline"][parent])
    text = "{id} is slower than {counts_towards}, or takes offline units where that does not. Is that meant?"
    products.warn(has_parent & is_worse, "counts_towards", text)


def _check_offers(offers: DraftTable) -> None:
    if offers.damaged:
        return
    is_wrong = (offers["unit"] == "") == (offers["battery"] == "")
    offers.refuse(is_wrong, "unit", "an offer of {product} needs either a unit or a battery. Name just one.")
    first: dict[tuple[str, ...], int] = {}
    keys = zip(offers["product"], offers["unit"], offers["battery"], strict=True)
    earlier = np.array([first.setdefault(key, row) for key, row in zip(keys, offers.rows, strict=True)])
    text = "this offer of {product} is in row {earlier} too. Keep one row for each product and provider."
    offers.refuse((earlier != np.asarray(offers.rows)) & ~is_wrong, "product", text, earlier=earlier)
