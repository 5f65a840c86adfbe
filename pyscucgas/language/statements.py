"""Model text as a list of statements, so that files can be joined and parts of them picked."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Literal

from pyscucgas.errors import InputError
from pyscucgas.language.tree import Node, Tree, parse_tree

Kind = Literal["set", "param", "var", "defined", "constraint", "objective", "check", "include", "drop"]

_TOKEN = re.compile(
    r"""(?P<comment>\#[^\n]*|/\*.*?\*/)|'(?:[^'\n]|'')*'|"(?:[^"\n]|"")*"|s\.t\.|[A-Za-z_]\w*"""
    r"|(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+]?\d+)?|<==>|==>|<==|<<|>>|[:<>=!]=|<>|\.\.|\*\*|&&|\|\||\S",
    re.DOTALL | re.ASCII,
)
_TAG = re.compile(r"(?<=\s)@(all \w+|\w*\([\w, /]+\)|\w+)")
_KINDS: dict[str, Kind] = {
    **{kind: kind for kind in ("set", "param", "var", "check", "include")},
    **dict.fromkeys(("s.t.", "subject", "subj"), "constraint"),
    "minimize": "objective",
}
_COMMANDS = {"solve", "end", "data", "display", "printf", "print", "for", "table", "let", "option", "model"}
_DEPTH = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


@dataclass(frozen=True)
class Statement:
    """One declaration, from its first word to its semicolon. `tags` are the words after an @ in its comments."""

    kind: Kind
    name: str
    text: str
    tokens: tuple[str, ...]  # without comments or spaces
    file: str
    line: int
    tags: frozenset[str] = frozenset()

    def __getstate__(self) -> dict[str, object]:
        """A tree is quicker parsed than pickled."""
        return {part.name: getattr(self, part.name) for part in fields(self)}

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}"

    @property
    def takes_data(self) -> bool:
        """Whether this is a set or parameter that the model does not compute itself."""
        return self.kind in ("set", "param") and ":=" not in self.tokens

    @property
    def is_rule(self) -> bool:
        return self.kind in ("constraint", "objective", "check")

    @property
    def is_integer(self) -> bool:
        return self.kind == "var" and not self.tree.flags.isdisjoint(("integer", "binary"))

    @property
    def target(self) -> str:
        """The file of an `include`, or the name of a `drop`."""
        return self.name.partition(" ")[2]

    @cached_property
    def tree(self) -> Tree:
        try:
            return parse_tree(self.tokens, min(_after_name(self.tokens), len(self.tokens) - 1))
        except RecursionError:
            raise InputError(f"{self.place}: this statement is nested too deeply. Split it up.") from None

    @cached_property
    def uses(self) -> frozenset[str]:
        """The names that it takes from other statements."""
        return frozenset(node.word for node in self.tree.walk() if node.is_entity)

    @cached_property
    def spans(self) -> list[tuple[int, int]]:
        """Where each token stands in the text."""
        return [match.span() for match in _TOKEN.finditer(self.text) if not match.lastgroup]

    def words(self, node: Node) -> tuple[str, ...]:
        return self.tokens[node.start : node.end]

    def place_of(self, position: int) -> str:
        """The file and line of one token."""
        lines_before = self.text.count("\n", 0, self.spans[position][0])
        return f"{self.file}, line {self.line + lines_before}"

    def with_text(self, text: str) -> "Statement":
        """Another statement in the place of this one."""
        return replace(next(_split(text, self.file)), line=self.line, tags=self.tags)


@dataclass(frozen=True)
class Model:
    """Statements in the order in which an engine reads them."""

    statements: tuple[Statement, ...]

    @cached_property
    def by_name(self) -> dict[str, Statement]:
        return {statement.name: statement for statement in self.statements}

    def names(self, kind: Kind) -> list[str]:
        return [statement.name for statement in self.statements if statement.kind == kind]

    def tagged(self, tag: str) -> list[str]:
        return [statement.name for statement in self.statements if tag in statement.tags]

    @property
    def text(self) -> str:
        """The statements, each starting on a new line. `place_of` maps a line of this text back to its file."""
        return "".join(f"{statement.text}\n" for statement in self.statements)

    def place_of(self, line: int) -> str:
        """The file and line that a line of `text` came from."""
        for statement in self.statements:
            length = statement.text.count("\n") + 1
            if line <= length:
                return f"{statement.file}, line {statement.line + max(line, 1) - 1}"
            line -= length
        return self.statements[-1].place

    def __add__(self, other: "Model") -> "Model":
        """This model, and then the statements of the other that it lacks."""
        return Model((*self.statements, *(s for s in other.statements if s.name not in self.by_name)))

    def without(self, names: Collection[str]) -> "Model":
        """The model less these statements and all that use them."""
        dropped = self.dependents(names)
        return Model(tuple(statement for statement in self.statements if statement.name not in dropped))

    def only(self, names: Iterable[str]) -> "Model":
        """These statements and the declarations that they need."""
        needed = set(names)
        kept = []
        for statement in reversed(self.statements):
            if statement.name in needed:
                needed.update(statement.tokens)
                kept.append(statement)
        return Model(tuple(reversed(kept)))

    def dependents(self, names: Iterable[str]) -> set[str]:
        """These names, and every statement that uses one of them, directly or not."""
        found = set(names)
        for statement in self.statements:
            if not found.isdisjoint(statement.tokens):
                found.add(statement.name)
        return found

    def in_order(self) -> "Model":
        """Each statement after those that it uses, and otherwise where it was."""
        position = {name: number for number, name in enumerate(self.by_name)}
        waiting = set(position)

        def with_its_needs(statement: Statement) -> Iterator[Statement]:
            if statement.name in waiting:
                waiting.remove(statement.name)
                if not waiting.isdisjoint(statement.tokens):
                    for name in sorted(statement.uses & waiting, key=position.__getitem__):
                        yield from with_its_needs(self.by_name[name])
                yield statement

        return Model(tuple(s for statement in self.statements for s in with_its_needs(statement)))


def parse_model(text: str, file: str) -> Model:
    """Split the text of a .mod file into its statements."""
    statements: dict[str, Statement] = {}
    for statement in _split(text, file):
        if twin := statements.get(statement.name):
            raise InputError(f"{statement.place}: {twin.name} is already declared on line {twin.line}. Rename one.")
        statements[statement.name] = statement
    return Model(tuple(statements.values()))


def _split(text: str, file: str) -> Iterator[Statement]:
    tokens: list[str] = []
    start, line, for_all = 0, 1, set[str]()
    for match in _TOKEN.finditer(text):
        word = match[0]
        if match.lastgroup:
            for_all |= {tag.removeprefix("all ") for tag in _TAG.findall(word) if tag.startswith("all ")}
            continue
        if not tokens:
            start, line = match.start(), line + text.count("\n", start, match.start())
        elif word in _KINDS and not text[text.rfind("\n", 0, match.start()) + 1 : match.start()].strip():
            break  # the next declaration has begun
        tokens.append(word)
        if word == ";":
            if len(tokens) > 1:
                whole, rest = text[start : match.end()], text[match.end() : text.find("\n", match.end()) + 1 or None]
                tags = _TAG.findall(whole + rest if rest.lstrip().startswith("#") else whole)
                yield _statement(whole, tuple(tokens), file, line, frozenset((*tags, *for_all)))
            tokens = []
    if tokens:
        raise InputError(f"{file}, line {line}: this statement has no semicolon at its end. Add one.")


def _statement(text: str, tokens: tuple[str, ...], file: str, line: int, tags: frozenset[str]) -> Statement:
    first, place = tokens[0], f"{file}, line {line}"
    if first in _COMMANDS:
        raise InputError(
            f'{place}: "{first}" is a command, and a model file holds only declarations. Remove it: '
            "pyscucgas loads the data, solves and writes the results."
        )
    if first == "maximize":
        raise InputError(f'{place}: objectives are costs. Write "minimize" and change the sign.')
    kind, name = _KINDS.get(first, "constraint"), tokens[min(_after_name(tokens), len(tokens)) - 1]
    if first == "drop" and tokens[1] not in (":", "{"):
        if len(tokens) != 3:
            raise InputError(f"{place}: drop takes a name without subscripts. To keep some rows, write the rule anew.")
        kind, name = "drop", f"drop {tokens[1]}"
    elif kind == "include":
        name = "include " + "".join(tokens[1:-1]).strip("'\"")
    elif kind == "check":
        name = " ".join(tokens)
    elif kind == "var" and _is_defined(tokens):
        kind = "defined"
    return Statement(kind, name, text, tokens, file, line, tags)


def _after_name(tokens: tuple[str, ...]) -> int:
    return 3 if tokens[0] in ("subject", "subj") else 2 if tokens[0] in _KINDS and tokens[0] != "check" else 1


def _is_defined(tokens: tuple[str, ...]) -> bool:
    """`var x {...} = ...`. After an `if`, = compares."""
    depth = 0
    for word in tokens:
        if depth == 0 and word in ("=", "if"):
            return word == "="
        depth += _DEPTH.get(word, 0)
    return False
