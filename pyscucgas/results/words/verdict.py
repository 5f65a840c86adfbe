"""Whether a schedule is secure, in words."""

from dataclasses import dataclass

from pyscucgas.results.states import gas_outages
from pyscucgas.results.types import Result
from pyscucgas.results.violations import Violation, violations
from pyscucgas.results.words.fuel_remarks import fuel_remarks
from pyscucgas.results.words.idle_devices import idle_device_hints
from pyscucgas.results.words.phrases import count, dollars

_PRICED = (
    "This is a priced choice: a run breaks a limit wherever its penalty is cheaper than keeping it. "
    "`run --secure` looks for the cheapest schedule that breaks none."
)


@dataclass(frozen=True)
class Verdict:
    """A sentence on the whole, the findings against it, and remarks that hold whether or not there are findings."""

    headline: str
    findings: tuple[str, ...]
    remarks: tuple[str, ...] = ()


def verdict(result: Result, most: int = 5) -> Verdict:
    """The costliest violations have a sentence each, and the others one together, which makes `most` at most."""
    found = violations(result)
    remarks = [*fuel_remarks(result, found), *_dropped_limits(result)]
    if not found:
        return Verdict(f"Secure: no limit is broken {_scope(result)}.", (), tuple(remarks))
    outages = {violation.outage for violation in found}
    failed = len(outages - {None})
    causes = ["with no outage"] * (None in outages) + [f"under {count(failed, 'outage')}"] * (failed > 0)
    headline = f"Not secure: {count(len(found), 'violation')}, {' and '.join(causes)}. Penalties: {_penalty(found)}."
    shown = found if len(found) <= most else found[: most - 1]
    findings = [violation.sentence for violation in shown]
    if rest := found[len(shown) :]:
        findings.append(f"{len(rest):,} more violations cost {_penalty(rest)} together.")
    return Verdict(headline, (*findings, *idle_device_hints(result)), (*remarks, _search(result)))


def _search(result: Result) -> str:
    if not result.options.secure:
        return _PRICED
    in_time = "" if result.status == "converged" else " before the run was stopped"
    return f"--secure found no secure schedule{in_time}. This one has the least violation of those that it found."


def _dropped_limits(result: Result) -> list[str]:
    rows = result.case.dropped_limits
    return [
        f"Not checked, since the import dropped it. {elements}: {limit}"
        for elements, limit in zip(rows["elements"], rows["limit"], strict=True)
    ]


def _penalty(found: list[Violation]) -> str:
    return dollars(sum(violation.cost for violation in found))


def _scope(result: Result) -> str:
    """Which outages a secure verdict speaks for. Those that split the grid are not among them."""
    lines = int(result.case.lines["contingency"].sum()) - len(result.islanding_outages)
    studied = {
        "line outage": lines * result.options.power_contingencies,
        "gas outage": len(gas_outages(result.case)) * result.options.gas_contingencies,
    }
    outages = " and ".join(count(number, noun) for noun, number in studied.items() if number)
    return (
        f"in the base state or under the {outages} studied" if outages else "in the base state. No outage was studied"
    )
