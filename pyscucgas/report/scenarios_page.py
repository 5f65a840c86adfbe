"""The report of a case with scenarios: gathers what assets/scenarios.html shows."""

from pathlib import Path

from pyscucgas.report.page import write_page
from pyscucgas.results.charts.fans import scenario_charts
from pyscucgas.results.charts.method import method_charts
from pyscucgas.results.scenarios import ScenarioResult
from pyscucgas.results.words import limits
from pyscucgas.results.words import scenarios as words
from pyscucgas.results.words.remarks import ending
from pyscucgas.verifier import Verification


def write_scenarios_page(result: ScenarioResult, verification: Verification, path: Path) -> None:
    write_page(
        "scenarios.html",
        path,
        case=result.case,
        result=result,
        verification=verification,
        verdict=words.scenarios_verdict(result),
        figures=(words.risk_figures(result), words.expected_costs(result)),
        run_remarks=[ending(result), *words.scenario_remarks(result), *result.notes],
        limits=limits,
        headings=words.SCENARIO_HEADINGS,
        rows=words.scenario_rows(result),
        fans=list(scenario_charts(result)),
        method=list(method_charts(result)),
    )
