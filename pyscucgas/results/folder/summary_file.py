"""The content of summary.json, both ways."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, fields
from pathlib import Path
from types import NoneType
from typing import Any, Literal, get_args, get_origin, get_type_hints

import numpy as np

from pyscucgas import __version__
from pyscucgas.case.intake.scenarios import is_folder_name
from pyscucgas.errors import InputError
from pyscucgas.files.json_text import parse_json
from pyscucgas.files.problems import Findings, printable
from pyscucgas.files.text import read_text
from pyscucgas.options.declared import Options
from pyscucgas.results.binding import costliest_limits
from pyscucgas.results.folder.contents import written_tables
from pyscucgas.results.folder.layout import FORMAT, SUMMARY_FILE
from pyscucgas.results.scenarios import ScenarioResult
from pyscucgas.results.scope import scope_of
from pyscucgas.results.types import RULES, Costs, Edit, IslandingOutage, Result, Status, TransientSecurity


def summary(result: Result) -> dict[str, Any]:
    """What summary.json holds. A number that is not finite becomes None."""
    scope = scope_of(result)
    content = {
        "format": FORMAT,
        "version": __version__,
        "rules": result.rules,
        "case": result.case.name,
        "engine": result.engine,
        "status": result.status,
        "secure": result.secure,
        "outages_studied": scope.outages,
        "kinds_not_studied": scope.kinds_not_studied,
        "total_cost": result.total_cost,
        **(_of_scenarios(result) if isinstance(result, ScenarioResult) else {}),
        "costs": asdict(result.costs),
        "benders_gap": result.benders_gap,
        "lower_bound": result.lower_bound,
        "proven_gap": result.proven_gap,
        "benders_iterations": result.benders_iterations,
        "slp_iterations": result.slp_iterations,
        "seconds": result.seconds,
        "timings": result.timings,
        "fallbacks": result.fallbacks,
        "islanding_outages": [asdict(outage) for outage in result.islanding_outages],
        "costliest_limits": [asdict(limit) for limit in costliest_limits(result)],
        "options": asdict(result.options),
        "models": sorted(result.models),
        "model_edits": result.model_edits,
        "added_costs": result.added_costs,
        "notes": result.notes,
        "tables": written_tables(result),
    }
    rare = {"own": list(result.own), "own_tables": list(result.case.own_tables), "seams": list(result.seams)}
    content |= {key: items for key, items in rare.items() if items}
    if result.transients:
        content["transients"] = {"secure": not result.transients.broken, **asdict(result.transients)}
    return {key: _strict(value) for key, value in content.items()}


def _of_scenarios(result: ScenarioResult) -> dict[str, Any]:
    information = ("vss", "vss_range", "evpi", "evpi_range") * result.options.value_of_information
    figures = {key: getattr(result, key) for key in ("cvar", "objective", *information)}
    return {**figures, **asdict(result.case.risk), "scenarios": list(result.scenarios)}


def _strict(value: object) -> object:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def read_summary(folder: Path) -> dict[str, Any]:
    """The fields of a Result that summary.json holds, and what describes the folder. `models` and `own` are names."""
    findings = Findings()
    try:
        content = parse_json(read_text(folder / SUMMARY_FILE, findings))
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{SUMMARY_FILE}: is not valid JSON: {error}. {_REMEDY}") from error
    if not isinstance(content, dict) or type(content.get("format")) is not int:
        raise InputError(f"{SUMMARY_FILE}: has no whole number as its format, so pyscucgas did not write it. {_REMEDY}")
    if content["format"] > FORMAT:
        raise InputError(
            f"{SUMMARY_FILE}, format: the results have format {content['format']}, and this release reads format "
            f"{FORMAT}. Upgrade pyscucgas."
        )
    values: dict[str, Any] = {"rules": 1}
    for key, convert in (_REQUIRED | _OPTIONAL).items():
        if key in content:
            try:
                values[key] = convert(content[key])
            except (TypeError, KeyError, AttributeError, OverflowError):
                text = f"{printable(json.dumps(content[key]))} is not what this key holds. {_REMEDY}"
                findings.problems.add(SUMMARY_FILE, text, column=key)
        elif key in _REQUIRED:
            findings.problems.add(SUMMARY_FILE, f"is missing. {_REMEDY}", column=key, kind=key)
    findings.raise_problems()
    if values["rules"] > RULES:
        raise InputError(
            f"{SUMMARY_FILE}, rules: the results were solved by edition {values['rules']} of the rules, and this "
            f"release knows those up to {RULES}. Upgrade pyscucgas."
        )
    return values


_Converter = Callable[[Any], Any]


def _of_type(*kinds: type) -> _Converter:
    def convert(value: Any) -> Any:
        if type(value) not in kinds:
            raise TypeError
        return value

    return convert


def _one_of(choices: tuple[str, ...]) -> _Converter:
    return lambda value: {choice: choice for choice in choices}[value]


def _or_none(convert: _Converter) -> _Converter:
    return lambda value: None if value is None else convert(value)


def _list_of(convert: _Converter) -> _Converter:
    return lambda values: tuple(map(convert, _of_type(list)(values)))


def _mapping_to(convert: _Converter) -> _Converter:
    return lambda values: {key: convert(value) for key, value in values.items()}


def _number(value: Any) -> float:
    return math.nan if value is None else float(_of_type(int, float)(value))


def _options(values: Any) -> Options:
    kinds = {key: kind for key, kind in get_type_hints(Options).items() if key in _of_type(dict)(values)}
    return Options(**{key: _converter(kind)(values[key]) for key, kind in kinds.items()})


def _converter(kind: Any) -> _Converter:
    """For a plain type, a `Literal`, or either with `| None`."""
    if get_origin(kind) is Literal:
        return _one_of(get_args(kind))
    if NoneType in get_args(kind):
        return _or_none(_converter(get_args(kind)[0]))
    return _number if kind is float else _of_type(kind)


def _islanding(value: Any) -> IslandingOutage:
    if isinstance(value, str):
        return IslandingOutage(value, math.nan)
    return IslandingOutage(_text(value["line"]), _number(value.get("stranded_mw")))


def _transients(values: Any) -> TransientSecurity:
    kinds = get_type_hints(TransientSecurity)
    return TransientSecurity(**{key: _converter(kind)(values[key]) for key, kind in kinds.items()})


def _file_name(value: Any) -> str:
    if (
        not _text(value).lower().endswith((".mod", ".dat", ".json"))
        or not value.isprintable()
        or set(value) & set("\\:")
        or {"", ".", ".."} & set(value.split("/"))
    ):
        raise TypeError
    return str(value)


def _scenario_name(value: Any) -> str:
    if not is_folder_name(_text(value)):
        raise TypeError
    return str(value)


def _model_name(value: Any) -> str:
    if not _text(value).isidentifier():
        raise TypeError
    return str(value)


_REMEDY = "Restore the file, or run the case again."
_text, _flag, _count = _of_type(str), _of_type(bool), _of_type(int)
_REQUIRED: dict[str, _Converter] = {
    "engine": _text,
    "status": _one_of(get_args(Status)),
    "secure": _flag,
    "total_cost": _number,
    "costs": lambda values: Costs(**{part.name: _number(values[part.name]) for part in fields(Costs)}),
    "benders_gap": _or_none(_number),
    "benders_iterations": _count,
    "slp_iterations": _count,
    "seconds": _number,
    "options": _options,
}
_OPTIONAL: dict[str, _Converter] = {
    "version": _text,
    "tables": _list_of(_text),
    "rules": _count,
    "lower_bound": _or_none(_number),
    "timings": _mapping_to(_number),
    "fallbacks": _mapping_to(_count),
    "islanding_outages": _list_of(_islanding),
    "models": _list_of(_file_name),
    "model_edits": _mapping_to(_one_of(get_args(Edit))),
    "added_costs": _mapping_to(_number),
    "own": _list_of(_model_name),
    "own_tables": _list_of(_model_name),
    "notes": _list_of(_text),
    "seams": _list_of(_count),
    "transients": _transients,
    "scenarios": _list_of(_scenario_name),
    **dict.fromkeys(("cvar", "objective"), _number),
    **dict.fromkeys(("vss", "evpi"), _or_none(_number)),
    **dict.fromkeys(("vss_range", "evpi_range"), _or_none(_list_of(_number))),
}
