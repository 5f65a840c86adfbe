"""What a verdict says of the gas contracts: which ran out, and what was paid for and not taken."""

from collections.abc import Iterator

from pyscucgas.results.contracts import contract_days
from pyscucgas.results.types import Result
from pyscucgas.results.violations import TOLERANCE
from pyscucgas.results.words.phrases import dollars, figure, listing


def contract_remarks(result: Result) -> Iterator[str]:
    if result.contract_use.empty:
        return
    days = contract_days(result).groupby("contract", sort=False)
    worth = days["worth_per_ksm3"].max().sort_values(ascending=False, kind="stable")
    if binding := [f"{name} (up to ${figure(value)})" for name, value in worth.items() if value > TOLERANCE]:
        yield f"Gas contracts at a cap, with what one more kSm³ is worth: {listing(binding, 3)}."
    untaken, cost = days["untaken_ksm3"].sum(), days["untaken_cost"].sum()
    names = cost[untaken > TOLERANCE].sort_values(ascending=False, kind="stable").index
    if paid := [f"{name} ({figure(untaken[name])} kSm³, {dollars(cost[name])})" for name in names]:
        yield f"Gas that is paid for under take-or-pay and not taken: {listing(paid, 3)}."
