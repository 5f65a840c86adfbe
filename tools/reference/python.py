"""The reference of the public Python names, from their signatures and docstrings."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any

from griffe import Docstring

import pyscucgas
from tools.reference.markdown import table

_OPENING = """\
# Python names

This page describes every name that you can import from `pyscucgas`. These names, and the arguments and attributes that
are listed here, keep working in later releases. All else is internal.
[Working in Python](../python.md) shows them in use."""

_LINE_WIDTH = 100


def python_page() -> Iterator[str]:
    yield _OPENING
    public = {name: getattr(pyscucgas, name) for name in sorted(pyscucgas.__all__)}
    yield "## Functions"
    for name, function in public.items():
        if inspect.isfunction(function):
            yield from _function(f"### `{name}`", function)
    yield "## Classes"
    for name, kind in public.items():
        if inspect.isclass(kind):
            yield f"### `{name}`"
            yield from _sections(kind)
            for method in documented_methods(kind):
                yield from _function(f"#### `{name}.{method.__name__}`", method)


def documented_methods(kind: type) -> list[Callable[..., Any]]:
    """A method is public if the docstring of its class lists it."""
    listed = [section.value for section in sections_of(kind) if section.kind.value == "functions"]
    return [getattr(kind, method.name) for methods in listed for method in methods]


def sections_of(documented: object) -> list[Any]:
    return Docstring(inspect.getdoc(documented) or "").parse("google", warnings=False)


def _function(heading: str, function: Callable[..., Any]) -> Iterator[str]:
    yield heading
    yield f"```text\n{_call(function)}\n```"
    yield from _sections(function)


def _call(function: Callable[..., Any]) -> str:
    """The signature without its annotations, some of which name internal types."""
    parameters = [one for one in inspect.signature(function).parameters.values() if not one.name.startswith("_")]
    bare = inspect.Signature([one.replace(annotation=one.empty) for one in parameters if one.name != "self"])
    if len(call := f"{function.__name__}{bare}") <= _LINE_WIDTH:
        return call
    return f"{function.__name__}(\n    " + ",\n    ".join(str(bare)[1:-1].split(", ")) + ",\n)"


def _sections(documented: object) -> Iterator[str]:
    for section in sections_of(documented):
        match section.kind.value:
            case "text":
                yield section.value
            case "parameters" | "attributes" as kind:
                header = ("Argument" if kind == "parameters" else "Attribute", "Meaning")
                yield table(header, ((f"`{one.name}`", one.description) for one in section.value))
            case "raises":
                yield table(("Raises", "If"), ((f"`{one.annotation}`", one.description) for one in section.value))
            case "functions":
                pass  # each gets a heading of its own
            case other:
                raise ValueError(f"{documented}: the reference cannot show a section of the kind {other}")
