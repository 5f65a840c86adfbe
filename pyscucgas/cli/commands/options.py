"""The options that commands share. Each command gives its own default."""

from math import isfinite
from pathlib import Path
from typing import Annotated, Literal

from typer import BadParameter, Option

DEFAULT_GAP = 1e-4
DEFAULT_MAX_ITERATIONS = 50


def _positive(value: float | None) -> float | None:
    if value is not None and not (isfinite(value) and value > 0):
        raise BadParameter(f"{value:g} is not a number above 0.")
    return value


def _share(value: float) -> float:
    if not 0 <= value < 1:
        raise BadParameter(f"{value:g} is not from 0 to below 1. For 1%, write 0.01.")
    return value


CaseOption = Annotated[
    str, Option("--case", metavar="CASE", help="A bundled case's name, a case folder, or an .xlsx workbook.")
]
ModelsOption = Annotated[
    Path | None, Option("--models", metavar="DIR", help="A folder of edited .mod files, such as `init` writes.")
]
EngineOption = Annotated[
    Literal["auto", "ampl", "embedded"],
    Option("--engine", help="auto takes AMPL if a licensed one is installed, else the embedded engine."),
]
SolverOption = Annotated[str, Option("--solver", metavar="NAME", help="Any solver but highs needs AMPL.")]
MethodOption = Annotated[
    Literal["auto", "benders", "consensus"],
    Option("--method", help="auto takes benders for a small gas network, and consensus for a large one."),
]
ContingenciesOption = Annotated[
    Literal["all", "power", "gas", "none"], Option("--contingencies", help="Which of the case's outages to secure.")
]
AfterOption = Annotated[
    Path | None, Option("--after", metavar="RESULTS", help="Start from the state in which these results end.")
]
SecureOption = Annotated[bool, Option("--secure", help="Break no limit, even where a penalty is cheaper.")]
ReportOption = Annotated[bool, Option("--report", help="Also write report.html in the results.")]
InitialLinepackOption = Annotated[
    float | None,
    Option("--initial-linepack", metavar="KSM3", callback=_positive, help="Scale the initial line pack to this total."),
]
NoLinepackOption = Annotated[
    bool, Option("--no-linepack", help="Solve the steady-state gas model, in which pipes store nothing.")
]
StepMinutesOption = Annotated[
    int | None,
    Option("--step-minutes", metavar="N", help="Steps of 60, 30, 20, 15, 10 or 5 minutes, in place of the case's."),
]
KeepOption = Annotated[
    list[str] | None,
    Option("--keep", metavar="NAME", help="Also write this variable's values or constraint's duals. Repeat for more."),
]
GapOption = Annotated[
    float, Option("--gap", metavar="SHARE", callback=_share, help="Stop when the Benders gap is within this.")
]
MaxIterationsOption = Annotated[
    int, Option("--max-iterations", metavar="N", min=1, help="Stop after this many Benders iterations.")
]
TimeLimitOption = Annotated[
    float | None,
    Option("--time-limit", metavar="SECONDS", callback=_positive, help="Stop then, and keep the best valid schedule."),
]
WorkersOption = Annotated[int, Option("--workers", metavar="N", min=1, help="Local processes for parallel work.")]
SchedulerOption = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="A Dask scheduler, in place of local processes.")
]
JsonOption = Annotated[bool, Option("--json", help="Print only JSON on standard output.")]
QuietOption = Annotated[bool, Option("--quiet", help="Print only errors.")]
