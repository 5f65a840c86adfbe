"""What the explanations of both prices share."""

import pandas as pd

from pyscucgas.case import Case
from pyscucgas.results.words.phrases import name_hours, price

MOST_NAMED = 3


def dearest_step(prices: "pd.Series[float]") -> int:
    return int((prices >= prices.max() - 1e-4 * abs(prices.max())).to_numpy().argmax())


def opening(case: Case, what: str, unit: str, prices: "pd.Series[float]", asked: int | None) -> str:
    """Up to the price in the step that is explained."""
    step = dearest_step(prices) if asked is None else asked
    now = f"{name_hours(case, case.step_ends[step])} {what} costs {price(prices.iloc[step])} per {unit}"
    if asked is not None or len(prices) == 1:
        return f"In {now}"
    if price(prices.min()) == price(prices.max()):
        return f"The price is the same all day. In {now}"
    return f"Over the day the price ranges from {price(prices.min())} to {price(prices.max())}. In {now}"


def share_of(cause: str, amount: float) -> str:
    return f"{cause} {'adds' if amount > 0 else 'takes off'} {price(abs(amount))}"
