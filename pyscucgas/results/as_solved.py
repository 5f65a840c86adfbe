"""A result keeps its case as it was given, and is held to the case as it was modelled."""

from dataclasses import replace

from pyscucgas.case.gas.pipes import without_linepack
from pyscucgas.results.types import Result


def as_solved(result: Result) -> Result:
    return result if result.options.linepack else replace(result, case=without_linepack(result.case))
