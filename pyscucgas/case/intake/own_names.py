"""Tells a user's own column or key, which feeds a model parameter, from a misspelt one."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from pyscucgas.case.intake.cells import CellError
from pyscucgas.case.schema import HOURLY_TABLES, TABLES, Table
from pyscucgas.case.schema.released import FIRST, newer_columns
from pyscucgas.files.problems import closest, printable, quoted
from pyscucgas.files.sheets import plain_name

OWN = "own."  # before the name of a user's column or table that the format has too
_NEAR_MISS = 0.8
_FORMAT_TABLES = {plain_name(name): name for name in (*TABLES, *HOURLY_TABLES)}


def format_table(title: str) -> str | None:
    """The format's table of this title, if there is one."""
    return _FORMAT_TABLES.get(plain_name(title))


def feeding_column(table: str, columns: Collection[str], name: str, declared: Collection[str]) -> str | None:
    """The column of a checked table from which the user's parameter takes its data.

    A parameter may read a column of the format, unless it may be older than that column.
    """
    if OWN + name in columns:
        return OWN + name
    return name if name in columns and name not in OwnNames(declared).columns_in(TABLES[table]) else None


@dataclass(frozen=True)
class OwnNames:
    """`declared` holds the user's parameters in the models, or None where no models are at hand.

    As a mapping, it gives for each the release whose files it was written into.
    """

    declared: Collection[str] | None = None
    trusted: bool = False  # the case passed this test before it was saved

    def claims(self, name: str) -> bool:
        """Whether the name is known to be the user's own."""
        return self.trusted or plain_name(name) in map(plain_name, self.declared or ())

    def spelling(self, name: str) -> str | None:
        """How the models write this name, if just one of theirs fits."""
        same = [own for own in self.declared or () if plain_name(own) == plain_name(name)]
        return name if name in same else same[0] if len(same) == 1 else None

    def columns_in(self, table: Table) -> list[str]:
        """The format's columns whose names the models may have had first."""
        releases = self.declared if isinstance(self.declared, Mapping) else {}
        spellings = ((column, self.spelling(column)) for column in table.column_names)
        return [
            column for column, name in spellings if name and column in newer_columns(table, releases.get(name, FIRST))
        ]

    def resolve_apart(self, name: str) -> str:
        """The name in a checked case of the user's column or table `name`, which the format has too."""
        if self.trusted or self.declared is None:
            return OWN + name
        if spelling := self.spelling(name):
            return OWN + spelling
        raise CellError(
            "unknown",
            f"{quoted(name)} is marked as your own, and no model reads it. Pass its models with --models. If it "
            'is meant as the format\'s, take it out of "own" in case.toml.',
        )

    def resolve(self, name: str, absent: Collection[str], indexed: bool = True) -> str:
        """The parameter that `name` feeds. `absent` holds the format's names that it could be a slip for."""
        if self.trusted or name in (self.declared or ()):
            return name
        if self.declared is None:
            match = closest(name, absent, _NEAR_MISS)
            if match is None:
                return name
        else:
            if spelling := self.spelling(name):
                return spelling
            match = closest(name, [*absent, *self.declared])
        declaration = f"param {printable(name)}{' {...}' if indexed else ''};"
        remedy = f"declare `{declaration}` in the model and pass --models"
        if match is not None:
            remedy = f"Did you mean {quoted(match)}? If it is your own, {remedy}."
        else:
            remedy = f"Delete it{', call it note' if 'note' in absent else ''}, or {remedy}."
        raise CellError("unknown", f"{quoted(name)} is not a known {'column' if indexed else 'key'}. {remedy}")
