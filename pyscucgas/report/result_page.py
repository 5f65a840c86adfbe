"""A result's report: gathers what assets/report.html shows."""

from collections.abc import Sequence
from itertools import accumulate
from os import PathLike
from pathlib import Path

import pandas as pd

from pyscucgas.report.overview import worst_outages
from pyscucgas.report.page import write_page
from pyscucgas.report.scenarios_page import write_scenarios_page
from pyscucgas.report.simulations import simulation_views
from pyscucgas.results import Result, load_result
from pyscucgas.results.assessment import assessment_in
from pyscucgas.results.charts.map.data import choices, network_data
from pyscucgas.results.charts.outages import backup_use, gas_exposures, line_exposures, lost_power
from pyscucgas.results.charts.responses import response_summaries
from pyscucgas.results.charts.sections import chart_sections
from pyscucgas.results.scenarios import ScenarioResult
from pyscucgas.results.scope import scope_of
from pyscucgas.results.violations import violations
from pyscucgas.results.words import limits
from pyscucgas.results.words.assessment import assessment_view
from pyscucgas.results.words.contingencies import contingency_parts
from pyscucgas.results.words.headlines import cost_breakdown, key_figures
from pyscucgas.results.words.orders import order_lists
from pyscucgas.results.words.remarks import ending, remarks
from pyscucgas.results.words.verdict import verdict
from pyscucgas.simulator import Simulation, saved_simulations
from pyscucgas.verifier import Verification, verify

_MOST_TABLE_ROWS = 200
_ROOM_IN_VERDICT, _ROOM_IN_RUN = 800, 420  # characters of remarks that leave the first page one sheet of A4


def write_report(
    result: Result | str | PathLike[str],
    path: str | PathLike[str],
    *,
    simulations: Sequence[Simulation] = (),
    assessment: pd.DataFrame | None = None,
) -> None:
    """Verify a result and write its report, which is one HTML file that works offline.

    Args:
        result: A result, or the folder that holds one. A folder's own studies are shown unless others are given.
        path: The file to write.
        simulations: Replays and failures to show.
        assessment: What `assess` returned.
    """
    if not isinstance(result, Result):
        folder, result = Path(result), load_result(result)
        simulations = simulations or saved_simulations(folder, result)
        assessment = assessment_in(folder, result) if assessment is None else assessment
    write_result_page(result, verify(result), simulations, Path(path), assessment)


def write_result_page(
    result: Result,
    verification: Verification,
    simulations: Sequence[Simulation],
    path: Path,
    assessment: pd.DataFrame | None = None,
) -> None:
    if isinstance(result, ScenarioResult):
        write_scenarios_page(result, verification, path)
        return
    found = violations(result)
    lines, gas = line_exposures(result, found), gas_exposures(result, found)
    offered = choices(result, found, lines, gas)
    charts = chart_sections(result, lines, gas)
    words, scope = verdict(result), scope_of(result)
    first_remarks, more_remarks = _fitting([one for one in words.remarks if one != str(scope)], _ROOM_IN_VERDICT)
    run_remarks, more_on_run = _fitting([*remarks(result), *result.notes], _ROOM_IN_RUN)
    write_page(
        "report.html",
        path,
        result=result,
        case=result.case,
        verdict=words,
        scope=scope,
        verification=verification,
        ending=ending(result),
        verdict_remarks=first_remarks,
        run_remarks=run_remarks,
        further_remarks=[*more_remarks, *more_on_run],
        worst_outages=worst_outages(found, lines, gas),
        limits=limits,
        contingencies=contingency_parts(result),
        costs=cost_breakdown(result),
        totals=key_figures(result),
        violations=found,
        line_exposures=lines,
        gas_exposures=gas,
        simulations=simulation_views(simulations),
        orders=order_lists(result),
        assessment=None if assessment is None else assessment_view(result.case, assessment),
        responses=response_summaries(result, found),
        lost_power=lost_power(result),
        backup_use=backup_use(result),
        most_rows=_MOST_TABLE_ROWS,
        offered=offered,
        network=network_data(result, offered),
        charts={section: list(figures) for section, figures in charts.items()},
    )


def _fitting(sentences: Sequence[str], room: int) -> tuple[Sequence[str], Sequence[str]]:
    """Those that fit, and the rest."""
    fit = sum(length <= room for length in accumulate(map(len, sentences)))
    return sentences[:fit], sentences[fit:]
