"""AMPL's part: turns the model and its data into rows and columns. GLPK does that, for the statements that changed."""

import re
import sys
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from pyscucgas import InputError
from pyscucgas.engines.embedded.glpk import check_form, translate
from pyscucgas.language import Model, parse_model

_EVERY = "every__"
_SYMBOL = re.compile(r"'(?:[^']|'')*'|[^,\s]+")


class ModelError(Exception):
    """A fault on a line of the model."""

    def __init__(self, error):
        line, self.message = re.search(r"line (\d+): (.*)", str(error)).groups()
        self.line = int(line)


def symbols(text):
    """The texts and numbers of a subscript or of a data statement."""
    return tuple(
        word[1:-1].replace("''", "'")
        if word[0] == "'"
        else word
        if word[0].isalpha() or word[0] == "_"
        else _number(word)
        for word in _SYMBOL.findall(text)
    )


def _tokens(text):
    return parse_model(f"check {text};", "indexing").statements[0].tokens


def _number(word):
    return int(word) if word.lstrip("-").isdigit() else float(word)


def indexing(statement):
    """The braces that follow its name, or nothing."""
    text = re.sub(r"""('[^'\n]*'|"[^"\n]*")|#[^\n]*|/\*.*?\*/""", r"\1", statement.text, flags=re.DOTALL)
    rest, depth = re.split(rf"\b{statement.name}\b\s*", text, maxsplit=1)[1], 0
    for mark in re.finditer(r"""'[^']*'|"[^"]*"|[{}]""", rest if rest[0] == "{" else ""):
        depth += {"{": 1, "}": -1}.get(mark[0], 0)
        if not depth:
            return rest[: mark.end()]
    return ""


def _row_of_every_member(model, name):
    """GLPK lists only the members of a variable that a row uses, and AMPL lists them all."""

    def row(terms):
        [statement] = parse_model(f"subject to {_EVERY}{name}: {terms} >= 0;", "model").statements
        return replace(statement, line=model.by_name[name].line, text=statement.text.replace("\n", " "))

    if not (members := indexing(model.by_name[name])):
        return row(name)
    try:
        check_form(model.only([name]) + Model((row(f"{name}[{','.join('1' * 20)}]"),)))
    except InputError as error:
        arity = int(re.search(r"must have (\d+) subscript", str(error))[1])
    dummies = ", ".join(f"{_EVERY}{position}" for position in range(arity))
    return row(f"sum {{{f'({dummies})' if arity > 1 else dummies} in {members}}} {name}[{dummies}]")


@dataclass
class Rows:
    """Those of one statement. An objective is a row whose lower bound is minus its constant."""

    numbers: np.ndarray
    matrix: sparse.csr_array
    lower: np.ndarray
    upper: np.ndarray


class Translator:
    """Rows and columns are numbered together, and keep their numbers, as they keep their suffixes in AMPL."""

    def __init__(self, model):
        self._indexed = {
            "".join(_tokens(indexing(model.by_name[name]))): name
            for name in (*model.names("var"), *model.names("constraint"))
        }
        model += Model(tuple(_row_of_every_member(model, name) for name in model.names("var")))
        self.model, self.data, self._stale = model, {}, set(model.by_name)
        self._numbers, self._entities = {}, {name: code for code, name in enumerate(model.by_name)}
        self._rows, self._stacked, self._by_key = {}, {}, {}
        self.keys, self.entity = [], np.empty(0, int)
        self._columns = np.empty((3, 0))

    def set_data(self, name, statement):
        self.data[name] = statement
        self._stale.add(name)

    def generate(self):
        if not self._stale:
            return
        statements = self.model.dependents(self._stale)
        part = self.model.only(statements)
        data = "".join(text for name, text in self.data.items() if name in part.by_name)
        try:
            found = translate(part, re.sub(r"(?<=[ -])Infinity(?=[ ;])", repr(sys.float_info.max), data))
        except InputError as error:
            raise ModelError(error) from None
        rows, columns = self._number(found.rows.names), self._number(found.columns.names)
        self._columns = np.pad(self._columns, ((0, 0), (0, len(self.keys) - self._columns.shape[1])))
        self._columns[:, columns] = found.columns.lower, found.columns.upper, found.integer
        matrix = sparse.csr_array((found.values, columns[found.indices], found.starts), (len(rows), len(self.keys)))
        for name in statements:
            if self.model.by_name[name].kind in ("constraint", "objective"):
                own = np.flatnonzero(self.entity[rows] == self._entities[name])
                self._rows[name] = Rows(rows[own], matrix[own], found.rows.lower[own], found.rows.upper[own])
            self._by_key.pop(name, None)
        for block in self._rows.values():
            block.matrix.resize(len(block.numbers), len(self.keys))
        self.columns = np.concatenate([np.empty(0, int), *map(self.members, self.model.names("var"))])
        self._stale, self._stacked = set(), {}

    def members(self, name):
        return self._rows[name].numbers if name in self._rows else np.sort(self._rows[_EVERY + name].matrix.indices)

    def by_key(self, name):
        if name not in self._by_key:
            self._by_key[name] = {self.keys[member]: member for member in self.members(name).tolist()}
        return self._by_key[name]

    def indexed_by(self, members):
        """A variable or constraint that has this indexing."""
        return self._indexed["".join(_tokens(members))]

    def name_of(self, number):
        name, key = list(self._entities)[self.entity[number]], self.keys[number]
        return f"{name}[{','.join(map(repr, key))}]" if key else name

    def all_members(self, name):
        """Even those that it had under earlier data."""
        return np.flatnonzero(self.entity == self._entities[name])

    def rows(self, names):
        if (key := tuple(names)) not in self._stacked:
            self._stacked[key] = self._stack(names)
        return self._stacked[key]

    def _stack(self, names):
        empty = Rows(np.empty(0, int), sparse.csr_array((0, len(self.keys))), np.empty(0), np.empty(0))
        blocks = [empty, *(self._rows[name] for name in names)]
        return Rows(
            np.concatenate([block.numbers for block in blocks]),
            sparse.vstack([block.matrix for block in blocks], format="csr"),
            np.concatenate([block.lower for block in blocks]),
            np.concatenate([block.upper for block in blocks]),
        )

    def bounds_and_integrality(self, columns):
        lower, upper, integer = self._columns[:, columns]
        return lower, upper, integer.astype(bool)

    def _number(self, names):
        new = [name for name in names if name not in self._numbers]
        self._numbers.update(zip(new, range(len(self.keys), len(self.keys) + len(new)), strict=True))
        parts = [name.partition("[") for name in new]
        self.keys += [symbols(rest[:-1]) for _, _, rest in parts]
        self.entity = np.append(self.entity, np.array([self._entities[entity] for entity, _, _ in parts], int))
        return np.array([self._numbers[name] for name in names], int)
