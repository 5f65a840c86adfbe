"""The reference of a run's options, from their declarations."""

from collections.abc import Iterator
from dataclasses import fields

from pyscucgas.options.declared import Options, SolveOptions, StudyOptions
from pyscucgas.options.keywords import Keyword, keywords_of
from tools.reference.markdown import table

_OPENING = """\
# Run options

These options say how a case is solved. Each is a flag of `run`, `roll` and `sweep`, and a keyword of the
[functions](python.md) `solve`, `roll` and `sweep`. [Commands](../cli.md#options-of-run) has the other flags."""


def options_page() -> Iterator[str]:
    yield _OPENING
    yield table(("Flag", "Keyword and default", "Meaning"), map(_row, keywords_of(SolveOptions).values()))
    keys = ", ".join(f"`{field.name}`" for field in fields(Options))
    yield f"`summary.json` keeps them under `options`, as {keys}. Its `method` is the one that ran."


def _row(keyword: Keyword) -> tuple[str, ...]:
    option = keyword.option
    meaning = [option.help]
    if keyword.choices:
        meaning.append(f"One of {', '.join(f'`{choice}`' for choice in keyword.choices)}.")
    if option.check:
        meaning.append(f"Give {option.check.wanted}.")
    if keyword.name not in keywords_of(StudyOptions):
        meaning.append("Only for `run` and `solve`.")
    flag = f"{keyword.flag} {option.metavar or ''}".strip()
    return f"`{flag}`", f"`{keyword.name}={option.default!r}`", " ".join(meaning)
