"""Results: in memory and on disk."""

from pyscucgas.options.declared import Options
from pyscucgas.results.folder.destination import check_destination
from pyscucgas.results.folder.reading import load_result
from pyscucgas.results.folder.summary_file import summary
from pyscucgas.results.folder.writing import save_result
from pyscucgas.results.schema import RESULT_TABLES
from pyscucgas.results.types import Costs, IslandingOutage, Result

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
