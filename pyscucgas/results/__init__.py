"""Results: in memory and on disk."""

from pyscucgas.results.destination import check_destination
from pyscucgas.results.reading import load_result
from pyscucgas.results.schema import RESULT_TABLES
from pyscucgas.results.summary_file import summary
from pyscucgas.results.types import Costs, IslandingOutage, Options, Result
from pyscucgas.results.writing import save_result

__all__ = [
    "RESULT_TABLES",
    "Costs",
    "IslandingOutage",
    "Options",
    "Result",
    "check_destination",
    "load_result",
    "save_result",
    "summary",
]
