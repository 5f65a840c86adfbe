"""Whether a schedule is secure, in words."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

from pyscucgas.results.scope import scope_of
from pyscucgas.results.types import ENDED_BY_ITSELF, Result
from pyscucgas.results.violations import Violation, violations
from pyscucgas.results.words.contract_remarks import contract_remarks
from pyscucgas.results.words.drive_remarks import drive_remarks
from pyscucgas.results.words.fuel_remarks import fuel_remarks
from pyscucgas.results.words.idle_devices import idle_device_hints
from pyscucgas.results.words.phrases import count, dollars
from pyscucgas.results.words.reserve_remarks import reserve_remarks
from pyscucgas.results.words.transients import transient_remarks

_MOST_FINDINGS = 5  # of the base state, and again of the outages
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


def verdict(result: Result) -> Verdict:
    """The findings are those of the base state first, and then those of the outages, from the costliest one."""
    found, scope = violations(result), scope_of(result)
    remarks = [
        *drive_remarks(result),
        *fuel_remarks(result, found),
        *reserve_remarks(result),
        *contract_remarks(result),
        *dropped_limits(result),
    ]
    between_steps = transient_remarks(result)
    if not found and result.transients and result.transients.broken:
        headline = "Secure only at the ends of its steps: --secure-transients could not keep the limits between them."
        return Verdict(headline, tuple(between_steps), (*remarks, str(scope)))
    remarks = [*between_steps, *remarks]
    if not found:
        under = f" or under the {scope.studied} studied" * bool(scope.total)
        headline = f"Secure: no limit is broken in the base state{under}. {scope.omissions}"
        return Verdict(headline.rstrip(), (), tuple(remarks))
    base, in_outages = [one for one in found if not one.outage], [one for one in found if one.outage]
    failed = len({violation.outage for violation in in_outages})
    causes = ["with no outage"] * bool(base) + [f"under {count(failed, 'outage')}"] * (failed > 0)
    headline = f"Not secure: {count(len(found), 'violation')}, {' and '.join(causes)}. Penalties: {_penalty(found)}."
    findings = (
        *_findings(base, lambda one: one.kind, " with no outage" * bool(in_outages)),
        *_findings(in_outages, lambda one: one.outage, " under outages" * bool(base)),
        *idle_device_hints(result),
    )
    return Verdict(headline, findings, (*remarks, str(scope), search_remark(result)))


def scoped_headline(result: Result) -> str:
    """The headline and what it covers, for a place that has no room for the findings."""
    words = verdict(result)
    return f"{words.headline} {scope_of(result)}" if words.findings else words.headline


def _findings(found: Sequence[Violation], group_of: Callable[[Violation], Hashable], where: str) -> list[str]:
    """A sentence each, from the costliest group, and one for the rest. No group has two before each has had one."""
    groups = defaultdict[Hashable, list[Violation]](list)
    for violation in found:
        groups[group_of(violation)].append(violation)
    ranked = sorted(groups.values(), key=lambda group: -sum(violation.cost for violation in group))
    turns = sorted((turn, rank) for rank, group in enumerate(ranked) for turn in range(len(group)))
    shown = len(found) if len(found) <= _MOST_FINDINGS else _MOST_FINDINGS - 1
    findings = [ranked[rank][turn].sentence for turn, rank in sorted(turns[:shown], key=lambda place: place[1])]
    if rest := [ranked[rank][turn] for turn, rank in turns[shown:]]:
        findings.append(f"{len(rest):,} more violations{where} cost {_penalty(rest)} together.")
    return findings


def search_remark(result: Result) -> str:
    if not result.options.secure:
        return _PRICED
    in_time = "" if result.status in ENDED_BY_ITSELF else " before the run was stopped"
    return f"--secure found no secure schedule{in_time}. This one has the least violation of those that it found."


def dropped_limits(result: Result) -> list[str]:
    rows = result.case.dropped_limits
    return [
        f"Not checked, since the import dropped it. {elements}: {limit}"
        for elements, limit in zip(rows["elements"], rows["limit"], strict=True)
    ]


def _penalty(found: list[Violation]) -> str:
    return dollars(sum(violation.cost for violation in found))
