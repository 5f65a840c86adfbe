"""The workbook's first sheet, which says what the report's first page does."""

from collections.abc import Iterator, Sequence

from pyscucgas import __version__
from pyscucgas.case.times import time_text
from pyscucgas.report.overview import COMMAND, worst_outages
from pyscucgas.report.workbook.tables import Row, TableSheet
from pyscucgas.results import Result
from pyscucgas.results.binding import CostlyLimit, costliest_limits
from pyscucgas.results.charts.outages import gas_exposures, line_exposures
from pyscucgas.results.violations import violations
from pyscucgas.results.words import limits
from pyscucgas.results.words.contingencies import contingency_parts
from pyscucgas.results.words.headlines import cost_breakdown, key_figures
from pyscucgas.results.words.phrases import name_horizon, name_hours
from pyscucgas.results.words.remarks import ending, remarks
from pyscucgas.results.words.verdict import verdict
from pyscucgas.verifier import verify


def summary_blocks(result: Result, sheets: Sequence[TableSheet]) -> Iterator[list[Row]]:
    """Each block is a row of headings and the rows below it."""
    case, words, found = result.case, verdict(result), violations(result)
    horizon = name_horizon(case) + (f" from {time_text(case.start)}" if case.start else "")
    yield _sentences(case.name, case.description, horizon)
    if faults := [fault.name for fault in verify(result).faults]:
        yield _sentences("Not verified: do not rely on these results.", f"These checks fail: {', '.join(faults)}.")
    yield _sentences(words.headline, *words.findings, *words.remarks)
    for table in (cost_breakdown(result), key_figures(result)):
        entries = table.entries.values()
        yield [[table.title], *([f"{'    ' * one.is_part}{one.label} ({one.unit})", one.value] for one in entries)]
    if worst := worst_outages(found, line_exposures(result, found), gas_exposures(result, found)):
        rows = [[str(one.outage), one.penalty, f"In {name_hours(case, one.hour)}, {one.effect}."] for one in worst]
        yield [["The worst outages", "Penalty ($)", "What happens"], *rows]
    if costliest := costliest_limits(result):
        yield [[limits.TITLE, "Saving ($ per unit)", limits.MEANING], *(_limit_row(result, one) for one in costliest)]
    if parts := contingency_parts(result):
        yield [["Contingencies"], *([outage.element, None, "; ".join(what)] for outage, what in parts.items())]
    yield _sentences(
        "The run", ending(result), *remarks(result), *result.notes, f"Exported by pyscucgas {__version__}."
    )
    contents = [[sheet.title, None, sheet.meaning if sheet.fits() else left_out(sheet)] for sheet in sheets]
    yield [["Sheets"], *contents]


def _limit_row(result: Result, one: CostlyLimit) -> Row:
    words = limits.limit_words(result, one)
    sentences = [f"{words.value}, {words.when or 'over the day'}.", *limits.cautions([one])]
    return [words.name[0].upper() + words.name[1:], one.value_per_unit, " ".join(sentences)]


def left_out(sheet: TableSheet) -> str:
    return f"The table {sheet.title} is left out, since it is too large for a sheet. The results' {sheet.file} has it."


def _sentences(*texts: str) -> list[Row]:
    return [[COMMAND.sub(r'"\1"', text)] for text in texts if text]
