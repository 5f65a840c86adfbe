"""Which files and columns of a results folder are ours, going by the release that wrote it."""

from collections.abc import Mapping
from typing import Any

from pyscucgas.case.intake.scenarios import scenario_path
from pyscucgas.case.schema import HOURLY_TABLES, TABLES
from pyscucgas.case.schema.released import FIRST, SECOND, is_newer, newer_columns
from pyscucgas.case.types import whole_case
from pyscucgas.results.binding import knows_limits
from pyscucgas.results.folder.layout import CASE_FOLDER, CORE_TABLES
from pyscucgas.results.scenarios import SHARED_TABLES, ScenarioResult
from pyscucgas.results.schema import RESULT_TABLES
from pyscucgas.results.types import Result

Summary = Mapping[str, Any]  # as `read_summary` gives it


def result_tables(result: Result) -> list[str]:
    """Those that get a file. An empty binding.csv says that nothing binds, which an earlier release did not know."""
    if isinstance(result, ScenarioResult):
        return list(SHARED_TABLES)
    always = (*CORE_TABLES, *["binding"] * knows_limits(result))
    return [name for name in RESULT_TABLES if name in always or len(result.table(name))]


def written_tables(result: Result) -> list[str]:
    """The `tables` of summary.json: those of the results and of their case, as paths without .csv."""
    case = whole_case(result.case)
    if isinstance(result, ScenarioResult):
        given = (scenario_path(scenario, name) for scenario, tables in case.scenario_tables.items() for name in tables)
        ours = ["commitment", "scenarios", *result_tables(result), *(f"{CASE_FOLDER}/{path}" for path in given)]
    else:
        ours = result_tables(result)
    return ours + [f"{CASE_FOLDER}/{name}" for name in (*TABLES, *HOURLY_TABLES) if case.table(name).size]


def foreign_tables(summary: Summary) -> set[str]:
    """Today's tables that the writer did not know. A file of such a name is one that the user put there."""
    release = _release(summary)
    newer = {name for name in RESULT_TABLES if is_newer(f"results.{name}", release)}
    newer |= {f"{CASE_FOLDER}/{name}" for name in (*TABLES, *HOURLY_TABLES) if is_newer(name, release)}
    return newer - {*summary.get("tables", ()), *(f"{CASE_FOLDER}/{name}" for name in summary.get("own_tables", ()))}


def unlisted_own_names(summary: Summary) -> tuple[str, ...]:
    """What the case's key `own` would hold, for results from before there was one."""
    if "tables" in summary:
        return ()
    columns = (f"{name}.{column}" for name in TABLES for column in newer_columns(TABLES[name], _release(summary)))
    return (*columns, *summary.get("own_tables", ()))


def _release(summary: Summary) -> str:
    return FIRST if summary.get("version") == FIRST else SECOND
