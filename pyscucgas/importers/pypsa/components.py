"""Components of a PyPSA network, with a record of which attributes of each have been read.

To read an attribute with `get`, `series`, `complete` or `breakpoints` is to answer for it: to model it, or to `drop`
it. Whatever nobody has read is reported in the end. `static`, `peek` and `uses` only look.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.files.source import refuse
from pyscucgas.importers.pypsa.network import Network
from pyscucgas.importers.pypsa.snapshots import Snapshots

PIECEWISE = "piecewise {}".format  # the name under which an attribute's curve is recorded


@dataclass(frozen=True)
class Components:
    """Some components of one kind. Tables over time have a row for each snapshot and a column for each component."""

    intake: Intake
    network: Network
    label: str
    snapshots: Snapshots
    kind: str
    static: pd.DataFrame
    read: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # shared with every subset
    whole: "Components | None" = None  # of which this is a subset

    @property
    def ids(self) -> pd.Index:
        return self.static.index

    @property
    def source(self) -> Any:
        """PyPSA's own object for the kind."""
        return self.network.components[self.kind]

    @cached_property
    def rows(self) -> pd.DataFrame:
        places = [f"{self.label}, {self.kind} {name}" for name in self.ids]
        return pd.DataFrame({"id": self.ids, "place": places}, self.ids)

    @cached_property
    def active(self) -> "pd.Series[bool]":
        return self.get("active", True).astype(bool)

    def only(self, chosen: "pd.Series[bool]") -> "Components":
        return replace(self, static=self.static[chosen], whole=self.whole or self)

    def accept(self, *names: str) -> None:
        """Answer for attributes whose values need not be read."""
        for name in names:
            self.read[name].update(self.ids)

    def get(self, name: str, default: object = np.nan) -> "pd.Series[Any]":
        """A static attribute, which older versions of PyPSA may lack."""
        self.accept(name)
        return self.static[name] if name in self.static else pd.Series(default, self.ids)

    def peek(self, name: str, default: float = np.nan) -> pd.DataFrame:
        """An attribute over time, whether it is static or not."""
        static = self.static.get(name, pd.Series(default, self.ids))
        values = np.tile(static.to_numpy(float), (len(self.snapshots), 1))
        if len((given := self.time_series(name)).columns):
            values[:, self.ids.get_indexer(given.columns)] = given.to_numpy(float)
        return pd.DataFrame(values, columns=self.ids)

    def time_series(self, name: str) -> pd.DataFrame:
        """An attribute over time, for those that give it so."""
        given: pd.DataFrame | None = self.source.dynamic.get(name)
        if given is None or given.empty:
            return pd.DataFrame(np.empty((len(self.snapshots), 0)))
        times = self.network.snapshots[: len(self.snapshots)]
        return given.reindex(index=times, columns=self.ids.intersection(given.columns)).reset_index(drop=True)

    def series(self, name: str, default: float = np.nan) -> pd.DataFrame:
        self.accept(name)
        return self.peek(name, default)

    def complete(self, name: str, default: float = 0.0) -> pd.DataFrame:
        """A series that needs a number in every snapshot."""
        values = self.series(name, default)
        refuse(self.rows, values.isna().any(), f"{name} is NaN in some snapshots. Fill it in.")
        return values

    def breakpoints(self, name: str) -> dict[str, pd.DataFrame]:
        """The points of each component whose attribute is piecewise."""
        self.accept(PIECEWISE(name))
        curved = self.ids[self.uses(PIECEWISE(name))]
        return {component: self.source.piecewise[name][component].dropna() for component in curved}

    def capacity(self, name: str) -> "pd.Series[float]":
        """The nominal size. An extendable one is fixed: as it was solved, or else as near as may be to what stands."""
        size = self.get(name).astype(float)
        if self.network.is_solved:
            built = self.static[f"{name}_opt"].clip(lower=0)  # a solver's 0 may be -1e-12
        else:
            built = size.clip(self.static[f"{name}_min"], self.static[f"{name}_max"])
            built = self.get(f"{name}_set").fillna(built)
        size = size.mask(self.static[f"{name}_extendable"].astype(bool), built)
        refuse(self.rows.assign(size=size), ~(size >= 0), f"its {name} is {{size}}. Give 0 or more.")
        return size

    @cached_property
    def given(self) -> pd.DataFrame:
        """A column for each input in PyPSA's own table of the kind, true where it ever leaves its default."""
        if self.whole:
            return self.whole.given.loc[self.ids]
        attributes, found = self.source.defaults, {}
        for name, default in attributes.loc[attributes["status"].str.startswith("Input"), "default"].items():
            found[name] = _differs(self.static[name], default) if name in self.static else np.zeros(len(self.ids), bool)
            if (over_time := self.time_series(name)).size:
                found[name][self.ids.get_indexer(over_time.columns)] = _differs(over_time, default).any(axis=0)
        for name, points in getattr(self.source, "piecewise", {}).items():
            found[PIECEWISE(name)] = self.ids.isin(points.dropna(axis=1, how="all").columns.get_level_values(0))
        return pd.DataFrame(found, self.ids, dtype=bool)

    def uses(self, *names: str) -> "pd.Series[bool]":
        return self.given.reindex(columns=names, fill_value=False).any(axis=1)

    def drop(self, affected: "pd.Series[bool]", text: str) -> None:
        """Report a way in which the case departs from PyPSA's problem, for the active ones among those affected."""
        self.intake.drop_limit(self.kind, self.ids[affected & self.active], text)

    def note(self, affected: "pd.Series[bool] | bool", text: str) -> None:
        self.intake.note_on(self.kind, self.ids[self.active & affected], text)

    def steady(
        self, values: pd.DataFrame, name: str, choice: Literal["lowest", "mean", "highest"]
    ) -> "pd.Series[float]":
        """One number for each, where a case has no table over time."""
        self.drop(varies(values), f"{name} changes over time, and its {choice} is used throughout.")
        return self.snapshots.mean(values) if choice == "mean" else values.min() if choice == "lowest" else values.max()

    def cost(self, name: str) -> "pd.Series[float]":
        """A cost that a case holds as one number, of 0 or more."""
        cost = self.steady(self.complete(name), name, "mean")
        self.drop(cost < 0, f"{name} is dropped, since it is below 0.")
        return cost.clip(lower=0)

    def names_in(self, table: str, suffix: str = "", taken: Iterable[str] = ()) -> "pd.Series[str]":
        """Their ids in a table of the case. The kind goes before one that is there already."""
        earlier = self.intake.tables.get(table)
        used, names = {*taken, *([] if earlier is None else earlier.iloc[:, 0])}, []
        for name in (f"{name}{suffix}" for name in self.ids):
            while name in used:
                name = f"{self.kind.lower()} {name}"
            used.add(name)
            names.append(name)
        return pd.Series(names, self.ids, dtype=object)


def varies(values: pd.DataFrame) -> "pd.Series[bool]":
    return values.min() < values.max()


def _differs(table: "pd.Series[Any] | pd.DataFrame", default: Any) -> NDArray[np.bool_]:
    values = table.to_numpy()
    if pd.isna(default) or default == "":
        return np.array(pd.notna(values) & (values != ""))
    return np.array(values != default)
