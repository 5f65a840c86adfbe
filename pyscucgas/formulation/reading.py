"""Reads a models folder, and refuses edits that the program cannot work with."""

from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path

from pyscucgas.bundled import MODELS
from pyscucgas.errors import InputError
from pyscucgas.formulation.folders import folder_texts, shipped_texts
from pyscucgas.formulation.types import Formulation
from pyscucgas.language.limits import not_linear

_APART_ONLY = {"gas_cost": "State the rule on the variables of the gas network.", "scheduled_fuel": "Use fuel_burnt."}


def read_formulation(folder: str | PathLike[str] | None = None) -> Formulation:
    """The model and data files in `folder`, and the shipped models for any that it lacks."""
    return _checked(folder_texts(MODELS if folder is None else Path(folder)))


def stored_formulation(texts: Mapping[str, str]) -> Formulation:
    """The models of a result, from the edited files that it keeps."""
    return _checked(texts)


def _checked(texts: Mapping[str, str]) -> Formulation:
    formulation = Formulation(shipped_texts() | dict(texts))
    if problems := list(_misuses(formulation)):
        raise InputError(*problems)
    return formulation


def _misuses(formulation: Formulation) -> Iterator[str]:
    written, shipped = formulation.written, formulation.adopted.shipped.by_name
    variables = {*written.names("var"), *written.names("defined")}
    for statement in formulation.edited():
        yield from not_linear(statement, variables)
        ours = shipped.get(statement.name)
        for name in sorted(statement.uses & _APART_ONLY.keys() - (ours.uses if ours else set())):
            yield (
                f"{statement.place}: {name} belongs to the decomposition, and has no meaning in a schedule. "
                + _APART_ONLY[name]
            )
        if statement.name == "gas_estimate":
            yield f"{statement.place}: gas_estimate is in no schedule's cost. Put your term in an objective of its own."
