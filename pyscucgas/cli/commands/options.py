"""The options that commands share."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Option

from pyscucgas.options.keywords import Keyword, checked, keywords_of, name_options

Command = Callable[..., None]


def taking(group: type, *names: str) -> Callable[[Command], Command]:
    """Give a command a flag for each option of the group, or for those named. `**asked` gets them all, checked."""
    keywords = {_parameter(one): one for one in keywords_of(group).values() if one.name in names or not names}

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_flags(**given: Any) -> None:
            values = {one: given.pop(parameter) for parameter, one in keywords.items()}
            asked = {one.name: not value if one.is_negated else value for one, value in values.items()}
            command(**given, **checked(group, asked))

        name_options(with_flags, [(name, *_flag(one)) for name, one in keywords.items()], before="workers")
        return with_flags

    return decorate


def _parameter(keyword: Keyword) -> str:
    return f"no_{keyword.name}" if keyword.is_negated else keyword.name


def _flag(keyword: Keyword) -> tuple[object, object]:
    """Its annotation and its default."""
    option = keyword.option
    annotation = Annotated[keyword.kind, Option(keyword.flag, metavar=option.metavar, help=option.help)]  # type: ignore[name-defined]
    return annotation, False if keyword.is_negated else option.default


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
AfterOption = Annotated[
    Path | None, Option("--after", metavar="RESULTS", help="Start from the state in which these results end.")
]
ReportOption = Annotated[bool, Option("--report", help="Also write report.html in the results.")]
StepMinutesOption = Annotated[
    int | None,
    Option("--step-minutes", metavar="N", help="Steps of 60, 30, 20, 15, 10 or 5 minutes, in place of the case's."),
]
KeepOption = Annotated[
    list[str] | None,
    Option("--keep", metavar="NAME", help="Also write this variable's values or constraint's duals. Repeat for more."),
]
WorkersOption = Annotated[int, Option("--workers", metavar="N", min=1, help="Local processes for parallel work.")]
CoresOption = Annotated[
    int | None,
    Option("--workers", metavar="N", min=1, help="Local processes.  [default: all cores for a large run, or else 1]"),
]
SchedulerOption = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="A Dask scheduler, in place of local processes.")
]
JsonOption = Annotated[bool, Option("--json", help="Print only JSON on standard output.")]
QuietOption = Annotated[bool, Option("--quiet", help="Print only errors.")]
