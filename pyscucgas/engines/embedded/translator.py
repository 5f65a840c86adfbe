"""Keeps a model's matrix up to date with its data, redoing as little as it can."""

from collections.abc import Collection, Mapping

import numpy as np

from pyscucgas.engines.data_section import literal
from pyscucgas.engines.embedded.glpk import translate
from pyscucgas.engines.embedded.growth import Extension, extensions, gained
from pyscucgas.engines.embedded.matrix import Matrix, Program, Rows
from pyscucgas.engines.embedded.symbols import data_statement
from pyscucgas.engines.embedded.template import Template, are_alike, is_plain, with_markers
from pyscucgas.engines.interface import Data, Key, UndeclaredError, Values
from pyscucgas.errors import InputError
from pyscucgas.language import Model, parse_model


class Translator:
    """A change of data redoes the statements that depend on it. New values for the same entries need no GLPK."""

    def __init__(self, model: Model) -> None:
        self.matrix = Matrix(model.names("constraint"), model.names("objective"), model.names("defined"))
        self._model = model
        self._texts: dict[str, str] = {}  # data statements, but for those of `_numbers` that nothing has needed yet
        self._numbers: dict[str, Values] = {}  # the parameters whose entries are all finite numbers
        self._stale = set(model.by_name)
        self._gains: dict[str, str] = {}  # the ends of the data statements that have only grown
        self._before: dict[str, Values] = {}  # what the matrix holds of the plain parameters that have new values
        self._plain: dict[str, bool] = {}  # of the parameters that have ever had new values
        self._templates: dict[str, Template] = {}
        self._unused: set[tuple[str, Key]] = set()  # members of variables that no row has

    def update(self, data: Data) -> None:
        for name, value in data.items():
            if name not in self._model.by_name or not self._model.by_name[name].takes_data:
                continue
            old, text = self._numbers.pop(name, None), self._texts.pop(name, None)
            if isinstance(value, Values) and value.array.dtype.kind == "f" and not np.isinf(value.array).any():
                self._numbers[name] = value = Values(value.index, value.array.reshape(value.index.shape).copy())
                if old and _has_same_entries(old, value):
                    self._take_values(name, old, text)
                    continue
            self._texts[name] = data_statement(name, value)
            if self._texts[name] != text:
                gain = gained(self._model.by_name[name], text, self._texts[name]) if text else None
                if gain and name not in self._gains:
                    self._gains[name] = gain
                else:
                    self._stale.add(name)

    def program(self) -> Program:
        model = self._model
        stale = model.dependents([*self._stale, *self._gains]) if self._stale or self._gains else set()
        if self._gains:
            otherwise = model.dependents([*self._stale, *self._before])
            extended = {name: new for name, new in extensions(model, self._gains).items() if name not in otherwise}
        else:
            extended = {}
        if self._before:
            stale |= self._refill(model.dependents(self._before) - stale - set(self._before))
        if stale:
            self.matrix.replace(self._translated(stale, {}, extended), appended=extended.keys())
            self._templates = {name: template for name, template in self._templates.items() if name not in stale}
        self._stale, self._gains, self._before = set(), {}, {}
        return self.matrix.program()

    def require_members(self, variable: str, keys: Collection[Key]) -> None:
        """GLPK lists only the members that a row uses, so it is given a row with these."""
        if keys := [key for key in keys if (variable, key) not in self._unused]:
            terms = (f"{variable}[{', '.join(map(literal, key))}]" if key else variable for key in keys)
            rows = "".join(f"subject to pyscucgas_{number}: {term} >= 0;\n" for number, term in enumerate(terms))
            part = self._model.only([variable])
            try:
                translate(part + parse_model(rows, "fix"), self._data_of(part, {}))
            except InputError as error:
                raise UndeclaredError(f"The model lacks a member of {variable} to fix. {error}") from None
            self._unused.update((variable, key) for key in keys)

    def _take_values(self, name: str, old: Values, text: str | None) -> None:
        if np.array_equal(old.array, self._numbers[name].array, equal_nan=True):
            self._texts |= {} if text is None else {name: text}
            return
        if name not in self._plain:
            self._plain[name] = is_plain(self._model, name)
        if self._plain[name]:
            self._before.setdefault(name, old)
        else:
            self._stale.add(name)

    def _refill(self, statements: set[str]) -> set[str]:
        """Give these statements their new values, and return those that GLPK must translate after all."""
        if unknown := {name for name in statements if self._lacks_template(name)}:
            self._make_templates(unknown)
        filled = {name: self._templates[name].filled(self._numbers) for name in statements & self._templates.keys()}
        self.matrix.replace(filled)
        return statements - filled.keys()

    def _make_templates(self, statements: set[str]) -> None:
        changing = [name for name, plain in self._plain.items() if plain and name in self._numbers]
        used = {name: [p for p in changing if p in self._model.by_name[name].tokens] for name in statements}
        marked = with_markers({p: self._numbers[p] for parameters in used.values() for p in parameters})
        for name, rows in self._translated(statements, marked, {}).items():
            template = Template.of(rows, {parameter: marked[parameter] for parameter in used[name]})
            if are_alike(template.filled(self._numbers | self._before), self.matrix.rows_of(name)):
                self._templates[name] = template
            else:  # the markers were lost in arithmetic
                self._templates.pop(name, None)
                self._plain |= dict.fromkeys(used[name], False)

    def _lacks_template(self, statement: str) -> bool:
        template = self._templates.get(statement)
        changed = set(self._before) & set(self._model.by_name[statement].tokens)
        return template is None or not changed <= set(template.parameters)

    def _translated(
        self, statements: Collection[str], instead: Mapping[str, Values], extended: Mapping[str, Extension]
    ) -> dict[str, Rows]:
        part = self._model.only(statements)
        data = self._data_of(part, instead)
        for extension in extended.values():
            part, data = extension.applied_to(part), data + extension.data
        return self.matrix.enter(statements, translate(part, data))

    def _data_of(self, part: Model, instead: Mapping[str, Values]) -> str:
        for name in part.by_name.keys() & self._numbers.keys() - self._texts.keys() - instead.keys():
            self._texts[name] = data_statement(name, self._numbers[name])
        texts = self._texts | {name: data_statement(name, value) for name, value in instead.items()}
        return "".join(text for name, text in texts.items() if name in part.by_name)


def _has_same_entries(one: Values, other: Values) -> bool:
    same_keys = one.index is other.index or one.index.axes == other.index.axes
    return same_keys and np.array_equal(np.isnan(one.array), np.isnan(other.array))
