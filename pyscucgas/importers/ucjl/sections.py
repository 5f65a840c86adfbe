"""One section of a UnitCommitment.jl instance: named elements whose values are numbers or time series."""

from dataclasses import dataclass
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

    def by_step(self, value: Json) -> Floats:
        """A number for each of the instance's steps. A single one stands for all."""
        count = self.hours * self.steps
        return np.array(value.numbers(count)) if isinstance(value.value, list) else np.full(count, value.number())

    def means(self, by_step: Floats) -> Floats:
        """The mean over each step of the case. What is constant stays so to the last digit."""
        if self.steps == self.case_steps:
            return by_step
        parts = by_step.repeat(self.case_steps // gcd(self.steps, self.case_steps)).reshape(self.rows, -1)
        return np.asarray(parts.mean(axis=1).clip(parts.min(axis=1), parts.max(axis=1)))

    def series(self, value: Json) -> Floats:
        return self.means(self.by_step(value))


@dataclass(frozen=True)
class Section:
    """Elements of one kind."""

    kind: str
    elements: dict[str, Json]
    horizon: Horizon

    @property
    def ids(self) -> pd.Index:
        return pd.Index(list(self.elements), dtype=object)

    def rows(self) -> pd.DataFrame:
        return pd.DataFrame({"id": self.ids, "place": [item.place for item in self.elements.values()]}, self.ids)

    def only(self, chosen: "pd.Series[bool]") -> "Section":
        return Section(self.kind, {name: self.elements[name] for name in self.ids[chosen]}, self.horizon)

    def values(self, key: str, default: object = None) -> dict[str, Json]:
        """Each element's value. Without a default, the key is required."""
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

    def pass_over(self, *keys: str) -> None:
        for item in self.elements.values():
            item.pass_over(*keys)

    def without(self, intake: Intake, unwanted: "pd.Series[bool]", limit: str) -> "Section":
        """The other elements. The unwanted ones are a dropped limit."""
        intake.drop_limit(self.kind, self.ids[unwanted], limit)
        self.only(unwanted).pass_over()
        return self.only(~unwanted)

    def existing(self, intake: Intake) -> "Section":
        candidate = self.series("Investment cost ($)", 0.0).max() > 0
        intake.dropped |= {(self.kind, name) for name in self.ids[candidate]}
        return self.without(intake, candidate, "dropped, a candidate with an investment cost is taken as not built.")
