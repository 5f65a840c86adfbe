"""How a notebook shows a result."""

from pyscucgas.files.notebook import notebook_view
from pyscucgas.results.paper_tables import costs_table
from pyscucgas.results.types import Result
from pyscucgas.results.words.remarks import ending, remarks
from pyscucgas.results.words.verdict import verdict


def result_view(result: Result) -> str:
    found = verdict(result)
    sentences = [found.headline, *found.findings, *found.remarks, ending(result), *remarks(result), *result.notes]
    costs = [(entry.label, entry.text) for entry in costs_table(result).entries.values()]
    warnings = [f"Warning: {warning}" for warning in result.case.warnings if warning not in result.notes]
    return notebook_view(f"Result of {result.case.name}", [*sentences, *warnings], ("Cost", ""), costs)
