"""Picks the engine that `--engine` asks for."""

import re

from pyscucgas.engines.ampl import AmplEngine
from pyscucgas.engines.ampl.trial import ABOVE_DEMO_SIZE, ampl_is_present, obstacle
from pyscucgas.engines.embedded import EmbeddedEngine
from pyscucgas.engines.interface import Engine
from pyscucgas.errors import InputError

_SETUP = """To install and activate AMPL (licences, some of them free, are at https://ampl.com):
python -m amplpy.modules install {solver}
python -m amplpy.modules activate <your licence's UUID>
Or use --engine embedded with --solver highs, which needs no licence."""


def choose_engine(name: str, solver: str = "highs") -> Engine:
    """`auto` takes AMPL if it solves a problem above the demo size, or if the solver is one that only AMPL has."""
    if name not in ("auto", "ampl", "embedded"):
        raise InputError(f'--engine: "{name}" is not an engine. Use auto, ampl or embedded.')
    if not re.fullmatch(r"[A-Za-z]\w*", solver, re.ASCII):
        raise InputError(f'--solver: "{solver}" is not the name of a solver. Use a name such as highs or gurobi.')
    ampl = AmplEngine(solver.lower())
    if ampl.solver == "highs" and name != "ampl":
        if name == "embedded" or not ampl_is_present():
            return EmbeddedEngine()
        if reason := obstacle(ampl, ABOVE_DEMO_SIZE):
            return EmbeddedEngine(remark=f"an installed AMPL did not pass its trial. {reason}")
        return AmplEngine(fallback=EmbeddedEngine())
    if name == "embedded":
        raise InputError(f"--solver {solver} needs AMPL: the embedded engine has only highs. Use --engine ampl.")
    if reason := obstacle(ampl):
        asked = "--engine ampl" if name == "ampl" else f"--solver {solver}"
        raise InputError(
            f"{asked} needs a working AMPL with {ampl.solver}. {reason}\n{_SETUP.format(solver=ampl.solver)}"
        )
    return ampl
