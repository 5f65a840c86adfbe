"""The user's own sets and parameters, and what the .dat files hold for them."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted
from pyscucgas.formulation.axes import Axes, Declarations
from pyscucgas.language import Statement
from pyscucgas.language.dat_files import Block, read_dat
from pyscucgas.language.rewriting import ending_with, rewritten


@dataclass(frozen=True)
class Input:
    """`name` is what the user calls it. `members` describes a set's members, or a parameter's value."""

    name: str
    statement: Statement
    subscripts: Axes
    members: Axes
    blocks: list[Block] = field(default_factory=list)

    @property
    def is_set(self) -> bool:
        return self.statement.kind == "set"

    @property
    def data_name(self) -> str:
        """An engine takes no indexed sets, so their members go in as one set of tuples."""
        return f"{self.statement.name}__members" if self.is_set and self.subscripts else self.statement.name

    def declarations(self, statement: Statement) -> list[Statement]:
        """The statements that take its data."""
        if default := next((block.default for block in self.blocks if block.default), None):
            return [ending_with(statement, f"default {default.text}")]
        if not (self.is_set and self.blocks and (head := statement.tree.head)):
            return [statement]
        dummies, changes = list[str](), {}
        for item in head.items:
            if not item.dummies:
                count = len(self.subscripts) if len(head.items) == 1 else 1
                fresh = [f"key__{len(dummies) + number}" for number in range(count)]
                changes[item.start, item.start] = f"{_as_tuple(fresh)} in "
            dummies += [dummy.word for dummy in item.dummies] or fresh
        parts = [f"part__{number}" for number in range(len(self.members))]
        members = f"setof {{{_as_tuple(dummies + parts)} in {self.data_name}}} {_as_tuple(parts)}"
        return [
            statement.with_text(f"set {self.data_name} dimen {len(dummies + parts)};"),
            ending_with(rewritten(statement, changes), f":= {members}"),
        ]


def _as_tuple(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"({', '.join(names)})"


def own_inputs(
    statements: Mapping[str, Statement], declarations: Declarations, data_files: Mapping[str, str]
) -> dict[str, Input]:
    """By the statements' names in the model. `statements` are by the names that the user gave them."""
    inputs = {
        name: Input(name, s, declarations.subscripts(s), declarations.members(s)) for name, s in statements.items()
    }

    def shape(kind: str, name: str, place: str) -> tuple[int, int]:
        if name not in inputs:
            if name in declarations.statements:
                text = "is not a set or parameter of your own that takes data. Change the case, or its declaration."
            else:
                text = f"is not declared. {did_you_mean(name, inputs, 'Declare it in a .mod file.')}"
            raise InputError(f"{place}: {quoted(name)} {text}")
        if (statement := inputs[name].statement).kind != kind:
            raise InputError(f"{place}: {name} is a {statement.kind} in {statement.place}. Write the same here.")
        return len(inputs[name].subscripts), len(inputs[name].members)

    for file, text in data_files.items():
        for block in read_dat(text, file, shape):
            given = inputs[block.name]
            if given.blocks and not (given.is_set and given.subscripts):
                raise two_sources(block.name, block.place, given.blocks[0].place)
            if block.default and "default" in given.statement.tokens:
                raise InputError(f"{block.place}: {block.name} has a default in {given.statement.place}. Remove one.")
            given.blocks.append(block)
    return {given.statement.name: given for given in inputs.values()}


def two_sources(name: str, one: str, other: str) -> InputError:
    return InputError(f"{one}: {name} also takes its data from {other}. Keep one of the two.")


def is_ampl_data(text: str, wanted: Collection[str] | None) -> bool:
    """Other programs call their files .dat too. With `wanted`, it must also name one of those."""
    text = re.sub(r"#.*", "", text)
    is_data = not text.strip() or re.search(r"(^|;)\s*(set|param|data)\b|:=", text, re.MULTILINE) is not None
    return is_data and (wanted is None or not set(wanted).isdisjoint(re.findall(r"\w+", text)))
