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
    from pyscucgas.results import Result, load_result, save_result
    from pyscucgas.runtime.progress import Progress
    from pyscucgas.simulator import Simulation, simulate
    from pyscucgas.solver.solving import solve
    from pyscucgas.verifier import Verification, verify

__version__ = "0.1.0"
__all__ = [
    "Case",
    "InputError",
    "Progress",
    "Result",
    "Simulation",
    "SolveError",
    "Verification",
    "import_case",
    "load_case",
    "load_result",
    "make_case",
    "save_case",
    "save_result",
    "simulate",
    "solve",
    "verify",
]

_MODULES = {
    "Case": "case",
    "InputError": "errors",
    "Progress": "runtime.progress",
    "Result": "results",
    "Simulation": "simulator",
    "SolveError": "errors",
    "Verification": "verifier",
    "import_case": "importers",
    "load_case": "loading",
    "load_result": "results",
    "make_case": "case",
    "save_case": "case",
    "save_result": "results",
    "simulate": "simulator",
    "solve": "solver.solving",
    "verify": "verifier",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
