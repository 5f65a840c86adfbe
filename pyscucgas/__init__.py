"""Security-constrained unit commitment of coupled power and gas networks.

The names in `__all__` are the whole public interface. They load on first use, which keeps `--help` fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyscucgas.case import Case, make_case, save_case
    from pyscucgas.errors import InputError, SolveError
    from pyscucgas.importers import import_case
    from pyscucgas.loading import load_case
    from pyscucgas.report import write_report
    from pyscucgas.report.workbook.writing import export
    from pyscucgas.results import Result, load_result, save_result
    from pyscucgas.results.explaining import explain
    from pyscucgas.results.scenarios import ScenarioResult
    from pyscucgas.runtime.progress import Progress
    from pyscucgas.simulator import Simulation, simulate
    from pyscucgas.solver.solving import solve
    from pyscucgas.studies.assessing import assess
    from pyscucgas.studies.comparison import Comparison, compare
    from pyscucgas.studies.responding import respond
    from pyscucgas.studies.rolling import roll
    from pyscucgas.studies.sweeping import sweep
    from pyscucgas.verifier import Verification, verify

__version__ = "0.3.0"
__all__ = [
    "Case",
    "Comparison",
    "InputError",
    "Progress",
    "Result",
    "ScenarioResult",
    "Simulation",
    "SolveError",
    "Verification",
    "assess",
    "compare",
    "explain",
    "export",
    "import_case",
    "load_case",
    "load_result",
    "make_case",
    "respond",
    "roll",
    "save_case",
    "save_result",
    "simulate",
    "solve",
    "sweep",
    "verify",
    "write_report",
]

_MODULES = {
    "Case": "case",
    "Comparison": "studies.comparison",
    "InputError": "errors",
    "Progress": "runtime.progress",
    "Result": "results",
    "ScenarioResult": "results.scenarios",
    "Simulation": "simulator",
    "SolveError": "errors",
    "Verification": "verifier",
    "assess": "studies.assessing",
    "compare": "studies.comparison",
    "explain": "results.explaining",
    "export": "report.workbook.writing",
    "import_case": "importers",
    "load_case": "loading",
    "load_result": "results",
    "make_case": "case",
    "respond": "studies.responding",
    "roll": "studies.rolling",
    "save_case": "case",
    "save_result": "results",
    "simulate": "simulator",
    "solve": "solver.solving",
    "sweep": "studies.sweeping",
    "verify": "verifier",
    "write_report": "report",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
