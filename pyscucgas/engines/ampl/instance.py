"""Brings AMPL's data, fixed variables, dropped rows, starting values and objective into line with a solve's."""

from collections.abc import KeysView, Mapping
from dataclasses import dataclass
from itertools import pairwise

from pyscucgas.engines.ampl.script import TOTAL, total
from pyscucgas.engines.ampl.session import Session
from pyscucgas.engines.data_section import data_statement
from pyscucgas.engines.interface import Index, Key, UndeclaredError, Values
from pyscucgas.engines.policy import SQUARE_CORNERS
from pyscucgas.language import Model

Entries = Mapping[str, Mapping[Key, float]]


def for_ampl(name: str, value: Index | Values | float | str) -> str:
    """One statement of a data section."""
    return data_statement(name, value, infinity="Infinity")


@dataclass(frozen=True)
class _Carrier:
    """A parameter with a number for some members of an entity. So ids travel as data, never in a command."""

    name: str
    variable: str
    arity: int

    @property
    def indexing(self) -> str:
        member = f"({self._dummies})" if self.arity > 1 else self._dummies
        return f"{{{member} in {self.name}_keys}} " if self.arity else ""

    @property
    def member(self) -> str:
        return f"{self.variable}[{self._dummies}]" if self.arity else self.variable

    @property
    def number(self) -> str:
        return f"{self.name}[{self._dummies}]" if self.arity else self.name

    @property
    def square(self) -> str:
        return f"0.5 * {self.number} * {self.member}^2"

    @property
    def chords(self) -> str:
        """The square as a piecewise-linear term, which AMPL turns into an LP."""
        slopes = ", ".join(f"{(left + right) / 2:g} * {self.number}" for left, right in pairwise(SQUARE_CORNERS))
        return f"<<{', '.join(f'{corner:g}' for corner in SQUARE_CORNERS[1:-1])}; {slopes}>> {self.member}"

    @property
    def declaration(self) -> str:
        if self.arity:
            return f"set {self.name}_keys dimen {self.arity}; param {self.name} {{{self.name}_keys}};"
        return f"param {self.name};"

    def data(self, entries: Mapping[Key, float]) -> dict[str, str]:
        keys, name = Index(entries), f"{self.name}_keys"
        numbers = {self.name: for_ampl(self.name, Values(keys, list(entries.values())))}
        return {name: for_ampl(name, keys), **numbers} if self.arity else numbers

    @property
    def _dummies(self) -> str:
        return ", ".join(f"pyscucgas_{position}" for position in range(self.arity))


class Instance:
    """Knows what one session holds, and sends only what differs."""

    def __init__(self, model: Model, session: Session) -> None:
        self._model, self._session = model, session
        self._data: Mapping[str, str] = {}
        self._fixed: dict[str, Mapping[Key, float]] = {}
        self._dropped: Entries = {}
        self._members: dict[str, KeysView[Key]] = {}
        self._carriers: dict[tuple[str, str], _Carrier] = {}
        self._objectives = {"": TOTAL}  # by the squares that they add

    def set_data(self, data: Mapping[str, str]) -> None:
        """Refill what has changed, and all data that rests on it: AMPL keeps entries that are not reset."""
        affected = self._model.dependents([name for name, text in data.items() if text != self._data.get(name)])
        self._session.load({name: data[name] for name in self._model.by_name if name in affected and name in data})
        self._data = dict(data)
        for name in affected:
            self._members.pop(name, None)
            if name in self._fixed:
                self._fixed[name] = {}  # rebuilding a variable may free it

    def members(self, name: str) -> KeysView[Key]:
        if name not in self._members:
            suffix = "val" if self._model.by_name[name].kind == "var" else "dual"
            self._members[name] = self._session.table(name, suffix).keys()
        return self._members[name]

    def require_members(self, entries: Entries) -> None:
        for name, given in entries.items():
            if absent := [key for key in given if key not in self.members(name)]:
                raise UndeclaredError(f"The model has no {name}[{','.join(map(repr, absent[0]))}] to fix or drop.")

    def fix(self, fixed: Entries) -> None:
        """Fix these, and free all others."""
        for name in [name for name, entries in self._fixed.items() if entries != fixed.get(name)]:
            self._session.run(f"unfix {name};")
            del self._fixed[name]
        self._assign("fix", {name: entries for name, entries in fixed.items() if name not in self._fixed})
        self._fixed = dict(fixed)

    def drop(self, dropped: Entries) -> None:
        """Drop these rows, and restore all others. New data may have rebuilt a constraint, so it is done every time."""
        for name in self._dropped:
            self._session.run(f"restore {name};")
        for each in self._carry("drop", dropped):
            self._session.run(f"drop {each.indexing}{each.member};")
        self._dropped = dropped

    def start_from(self, start: Entries) -> None:
        """`let` would move a fixed variable too, so those are left out."""
        free = {
            name: {key: value for key, value in entries.items() if key not in self._fixed.get(name, {})}
            for name, entries in start.items()
        }
        self._assign("let", free)

    def choose_objective(self, weights: Entries, *, in_pieces: bool) -> str:
        """Minimise the model's objectives and these weighted squares. Gives the name of that sum."""
        squares = "".join(
            f" + {'sum ' * bool(each.arity)}{each.indexing}{each.chords if in_pieces else each.square}"
            for each in self._carry("weight", weights)
        )
        if squares not in self._objectives:
            name = f"{TOTAL}_{len(self._objectives)}"
            self._session.run(f"minimize {name}: {total(self._model)}{squares};")
            self._objectives[squares] = name
        self._session.run(f"objective {self._objectives[squares]};")
        return self._objectives[squares]

    def _assign(self, command: str, entries: Entries) -> None:
        for each in self._carry(command, entries):
            self._session.run(f"{command} {each.indexing}{each.member} := {each.number};")

    def _carry(self, purpose: str, entries: Entries) -> list[_Carrier]:
        """Send the numbers of the members that the variables have."""
        carriers = []
        data: dict[str, str] = {}
        for variable, given in entries.items():
            members = self.members(variable)
            if known := {key: value for key, value in given.items() if key in members}:
                if (purpose, variable) not in self._carriers:
                    carrier = _Carrier(f"pyscucgas_{purpose}{len(self._carriers)}", variable, len(next(iter(known))))
                    self._session.run(carrier.declaration)
                    self._carriers[purpose, variable] = carrier
                carriers.append(self._carriers[purpose, variable])
                data |= carriers[-1].data(known)
        self._session.load(data)
        return carriers
