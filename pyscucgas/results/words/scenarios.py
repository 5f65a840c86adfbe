"""The result of a case with scenarios, in words."""

from collections.abc import Iterator, Mapping, Sequence

from pyscucgas.case.scenarios import probabilities
from pyscucgas.files.notebook import notebook_view
from pyscucgas.files.problems import quoted
from pyscucgas.results.paper_tables import Entry, Table, costs_table
from pyscucgas.results.scenarios import SHED_COLUMNS, ScenarioResult
from pyscucgas.results.scope import scope_of
from pyscucgas.results.violations import Violation, violations
from pyscucgas.results.words.phrases import count, dollars, figure, listing
from pyscucgas.results.words.remarks import ending, remarks
from pyscucgas.results.words.verdict import Verdict, dropped_limits, search_remark

SCENARIO_HEADINGS = ("Scenario", "Probability", "Cost", "Secure", "Power shed (MWh)", "Gas shed (kSm³)")
_MOST_SCENARIOS = 4  # that get a sentence of their own


def chance(probability: float) -> str:
    return f"{100 * probability:.3g}%"


def scenarios_verdict(result: ScenarioResult) -> Verdict:
    """The findings say where power or gas is shed, and then what else is worst in the scenarios that pay most."""
    weights, scope = probabilities(result.case), scope_of(result)
    found = {name: broken for name, one in result.scenarios.items() if (broken := violations(one))}
    total, dropped = count(len(weights), "scenario"), dropped_limits(result)
    if not found:
        under = f" or under the {scope.studied} studied" * bool(scope.total)
        headline = f"Secure in all scenarios: nothing is shed, and no limit is broken in the base state{under}."
        return Verdict(f"{headline} {scope.omissions}".rstrip(), (), tuple(dropped))
    headline = f"Not secure in {len(found)} of {total}, with a probability of {chance(weights[list(found)].sum())}."
    ranked = sorted(found, key=lambda name: -weights[name] * sum(one.cost for one in found[name]))
    worst = [
        f"In {quoted(name)}, the costliest of {count(len(found[name]), 'violation')}: {found[name][0].sentence}"
        if len(found[name]) > 1
        else f"In {quoted(name)}: {found[name][0].sentence}"
        for name in ranked[:_MOST_SCENARIOS]
    ]
    shedding = list(_shedding(result, found)) or ["No power and no gas is shed in any scenario."]
    return Verdict(headline, (*shedding, *worst), (*dropped, str(scope), search_remark(result)))


def _shedding(result: ScenarioResult, found: Mapping[str, Sequence[Violation]]) -> Iterator[str]:
    weights = probabilities(result.case)
    for kind in SHED_COLUMNS:
        noun = kind.removesuffix("_shed").capitalize()
        shed = {name: rows for name in found if (rows := [one for one in found[name] if one.kind == kind])}
        always = {name: sum(one.total for one in rows if not one.outage) for name, rows in shed.items()}
        if names := sorted((name for name in shed if always[name]), key=lambda name: -always[name]):
            unit = shed[names[0]][0].total_unit
            places = [f"{quoted(name)} ({chance(weights[name])}, {figure(always[name])} {unit})" for name in names]
            yield f"{noun} is shed with a probability of {chance(weights[names].sum())}, in {listing(places)}."
        if names := [name for name, rows in shed.items() if any(one.outage for one in rows)]:
            places = [f"{quoted(name)} ({chance(weights[name])})" for name in names]
            yield f"{noun} would be shed after an outage in {listing(places)}."


def risk_figures(result: ScenarioResult) -> Table:
    risk = result.case.risk
    entries = {
        "total_cost": Entry("Expected cost", result.total_cost, "$"),
        "cvar": Entry(f"CVaR at alpha {risk.alpha:g}", result.cvar, "$"),
    }
    if risk.omega:
        entries["objective"] = Entry(f"Objective at omega {risk.omega:g}", result.objective, "$")
    return Table("Cost and risk", entries)


def expected_costs(result: ScenarioResult) -> Table:
    return Table("Expected costs", costs_table(result).entries)


def scenario_rows(result: ScenarioResult) -> list[tuple[str, ...]]:
    """Under SCENARIO_HEADINGS."""
    return [
        (name, chance(probability), dollars(cost), "yes" if secure else "no", figure(power), figure(gas))
        for name, probability, cost, secure, power, gas, *_ in result.scenario_table.itertuples(index=False)
    ]


def scenario_remarks(result: ScenarioResult) -> list[str]:
    """Those of any result, and the values of information."""
    values = (
        ("Value of the stochastic solution (VSS)", result.vss, result.vss_range, "committing for the mean would add"),
        ("Expected value of perfect information (EVPI)", result.evpi, result.evpi_range, "knowing the day would save"),
    )
    found = remarks(result)
    for name, value, ends, meaning in values:
        if value is not None:
            low, high = map(dollars, ends or (value, value))
            doubt = f" The gaps leave it between {low} and {high}." * (low != high)
            found.append(f"{name}: {dollars(value)}, which is what {meaning}.{doubt}")
    return found


def scenarios_view(result: ScenarioResult) -> str:
    words = scenarios_verdict(result)
    figures = " ".join(f"{entry.label}: {entry.text}." for entry in risk_figures(result).entries.values())
    sentences = [figures, words.headline, *words.findings, *words.remarks, ending(result), *scenario_remarks(result)]
    title = f"Result of {result.case.name}"
    return notebook_view(title, [*sentences, *result.notes], SCENARIO_HEADINGS, scenario_rows(result))
