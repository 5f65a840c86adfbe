"""One section of a UnitCommitment.jl instance: named elements whose values are numbers or time series."""

from dataclasses import dataclass, field
from math import gcd

import numpy as np
import pandas as pd

from pyscucgas.importers.common.curves import Floats
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.files.json_file import Json


@dataclass(frozen=True)
class Horizon:
    """The instance's hours, its time steps in each, and the case's."""

    hours: int
    steps: int
    case_steps: int

    @property
    def rows(self) -> int:
        return self.hours * self.case_steps

    def series(self, value: Json) -> Floats:
        """The mean over each step of the case. A single number stands for all."""
        if not isinstance(value.value, list):
            return np.full(self.rows, value.number())
        shared = gcd(self.steps, self.case_steps)
        parts = np.repeat(value.numbers(self.hours * self.steps), self.case_steps // shared)
        return np.asarray(parts.reshape(self.rows, -1).mean(axis=1))


@dataclass(frozen=True)
class Section:
    """Elements of one kind. It remembers the keys that were asked for, so that the others can be reported."""

    kind: str
    elements: dict[str, Json]
    horizon: Horizon
    asked: set[str] = field(default_factory=set)

    @property
    def ids(self) -> pd.Index:
        return pd.Index(list(self.elements), dtype=object)

    def rows(self) -> pd.DataFrame:
        return pd.DataFrame({"id": self.ids, "place": [item.place for item in self.elements.values()]}, self.ids)

    def only(self, chosen: "pd.Series[bool]") -> "Section":
        return Section(self.kind, {name: self.elements[name] for name in self.ids[chosen]}, self.horizon, self.asked)

    def values(self, key: str, default: object = None) -> dict[str, Json]:
        """Each element's value. Without a default, the key is required."""
        self.asked.add(key)
        return {name: item[key] if default is None else item.get(key, default) for name, item in self.elements.items()}

    def texts(self, key: str, default: str | None = None) -> "pd.Series[str]":
        return pd.Series([value.text() for value in self.values(key, default).values()], self.ids, dtype=object)

    def numbers(self, key: str, default: float | None = None) -> "pd.Series[float]":
        given = self.values(key, default).values()
        return pd.Series([default if item.value is default else item.number() for item in given], self.ids, dtype=float)

    def series(self, key: str, default: float | None = None) -> pd.DataFrame:
        """A row for each step of the case and a column for each element."""
        absent = np.full(self.horizon.rows, default)
        given = self.values(key, default).values()
        columns = [absent if item.value is default else self.horizon.series(item) for item in given]
        return pd.DataFrame(np.reshape(columns, (len(columns), self.horizon.rows)).T, columns=self.ids, dtype=float)

    def mean(self, intake: Intake, key: str, default: float | None = None) -> "pd.Series[float]":
        """For what a case holds as one number."""
        return intake.steady(self.kind, self.series(key, default), f'"{key}"', "mean")

    def tightest(self, intake: Intake, key: str, default: float | None = None) -> "pd.Series[float]":
        """For a ceiling that a case holds as one number."""
        return intake.steady(self.kind, self.series(key, default), f'"{key}"', "lowest")

    def existing(self, intake: Intake) -> "Section":
        rows = self.rows()
        candidate = self.numbers("Investment cost ($)", 0.0) > 0
        intake.keep(self.kind, rows, candidate, "a candidate with an investment cost, which is taken as not built")
        return self.only(~candidate)

    def note_unread(self, intake: Intake) -> None:
        unread = {key for item in self.elements.values() for key in item.members()} - self.asked
        intake.note_on(f"{self.kind} key", sorted(f'"{key}"' for key in unread), "dropped, a case has no such data.")
