"""Tells a user's own column or key, which feeds a model parameter, from a misspelt one."""

from collections.abc import Collection
from dataclasses import dataclass

from pyscucgas.case.intake.cells import CellError
from pyscucgas.files.problems import closest, printable, quoted
from pyscucgas.files.sheets import plain_name

_NEAR_MISS = 0.8


@dataclass(frozen=True)
class OwnNames:
    """`declared` holds the user's parameters in the models, or None where no models are at hand."""

    declared: Collection[str] | None = None
    trusted: bool = False  # the case passed this test before it was saved

    def claims(self, name: str) -> bool:
        """Whether the name is known to be the user's own."""
        return self.trusted or plain_name(name) in map(plain_name, self.declared or ())

    def resolve(self, name: str, absent: Collection[str], indexed: bool = True) -> str:
        """The parameter that `name` feeds. `absent` holds the format's names that it could be a slip for."""
        if self.trusted or name in (self.declared or ()):
            return name
        if self.declared is None:
            match = closest(name, absent, _NEAR_MISS)
            if match is None:
                return name
        else:
            same = [own for own in self.declared if plain_name(own) == plain_name(name)]
            if len(same) == 1:
                return same[0]
            match = closest(name, [*absent, *self.declared])
        declaration = f"param {printable(name)}{' {...}' if indexed else ''};"
        remedy = f"declare `{declaration}` in the model and pass --models"
        if match is not None:
            remedy = f"Did you mean {quoted(match)}? If it is your own, {remedy}."
        else:
            remedy = f"Delete it{', call it note' if 'note' in absent else ''}, or {remedy}."
        raise CellError("unknown", f"{quoted(name)} is not a known {'column' if indexed else 'key'}. {remedy}")
