"""The declared options as the keywords of a function: its signature, its docstring and the checks of its call."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from inspect import Parameter, signature
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

from pyscucgas.errors import InputError
from pyscucgas.options.declared import Check, Method, Option, Options, SolveOptions

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Keyword:
    """An option with its name and its type."""

    name: str
    kind: Any
    option: Option

    @property
    def is_negated(self) -> bool:
        """A switch that is on by default has a flag that turns it off."""
        return self.option.default is True

    @property
    def flag(self) -> str:
        return f"--{'no-' * self.is_negated}{self.name.replace('_', '-')}"

    @property
    def choices(self) -> tuple[str, ...]:
        return get_args(self.kind) if get_origin(self.kind) is Literal else ()

    def problem(self, value: object) -> str | None:
        check = self.option.check
        if choices := self.choices:
            check = Check(choices.__contains__, f"{', '.join(choices[:-1])} or {choices[-1]}")
        if check is None or value is self.option.default:
            return None
        with suppress(TypeError):  # such as text in place of a number
            if check.holds(value):
                return None
        return f"{self.flag}: {value!r} will not do. Give {check.wanted}."


def keywords_of(group: type) -> dict[str, Keyword]:
    """Those of `StudyOptions` or `SolveOptions`, by name."""
    return {name: Keyword(name, *get_args(hint)) for name, hint in get_type_hints(group, include_extras=True).items()}


def checked(group: type, given: Mapping[str, object]) -> dict[str, Any]:
    """A value for every option of the group. An InputError lists all that will not do."""
    keywords = keywords_of(group)
    for name in given.keys() - keywords.keys():
        raise TypeError(f"got an unexpected keyword argument {name!r}")
    values = {name: given.get(name, keyword.option.default) for name, keyword in keywords.items()}
    if problems := [problem for name, value in values.items() if (problem := keywords[name].problem(value))]:
        raise InputError(*problems)
    return {name: bool(value) if keywords[name].kind is bool else value for name, value in values.items()}


def recorded(values: Mapping[str, Any], method: Method) -> Options:
    """The checked options of one solve, as the solver reads them and its result keeps them."""
    if values["initial_linepack"] is not None and not values["linepack"]:
        raise InputError("--initial-linepack: with --no-linepack the pipes store nothing. Leave one of the two out.")
    kept = {
        **values,
        "power_contingencies": values["contingencies"] in ("all", "power"),
        "gas_contingencies": values["contingencies"] in ("all", "gas"),
        "initial_linepack_ksm3": values["initial_linepack"],
        "method": method,
    }
    return Options(**{field.name: kept[field.name] for field in fields(Options)})


def as_keywords(options: Options) -> dict[str, Any]:
    """The keywords of `solve` that would be recorded so."""
    studied = [["none", "gas"], ["power", "all"]][options.power_contingencies][options.gas_contingencies]
    values = {**vars(options), "contingencies": studied, "initial_linepack": options.initial_linepack_ksm3}
    return {name: values[name] for name in keywords_of(SolveOptions) if name in values}


def spelling_out(group: type, doc: str = "") -> Callable[[F], F]:
    """Make `help` and `inspect` show each option in place of `**options`. `doc` stands in for their own words."""
    keywords = keywords_of(group).values()

    def decorate(function: F) -> F:
        name_options(function, [(one.name, one.kind, one.option.default) for one in keywords])
        lines = [f"{one.name}: {doc or one.option.doc or one.option.help}\n" for one in keywords]
        function.__doc__ = re.sub(
            r"( *)\*\*options: .*\n", lambda old: "".join(old[1] + line for line in lines), function.__doc__ or ""
        )
        return function

    return decorate


def name_options(function: Any, options: Iterable[tuple[str, object, object]], before: str | None = None) -> None:
    """Put these names, types and defaults into the function's signature: before a parameter, or else at the end."""
    old = signature(function)
    kept = [one for one in old.parameters.values() if one.kind is not Parameter.VAR_KEYWORD]
    named = [Parameter(name, Parameter.KEYWORD_ONLY, annotation=kind, default=value) for name, kind, value in options]
    place = list(old.parameters).index(before) if before else len(kept)
    parameters = [*kept[:place], *named, *kept[place:]]
    function.__signature__ = old.replace(parameters=parameters)
    function.__annotations__ = {one.name: one.annotation for one in parameters} | {"return": old.return_annotation}
