"""A case under construction: its tables so far, where each row came from, and the notes for the user."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import pandas as pd

from pyscucgas.case.schema import ELEMENT_TABLES
from pyscucgas.case.steps import STEP_MINUTES
from pyscucgas.case.types import GasSettings, Penalties, PowerSettings
from pyscucgas.errors import InputError
from pyscucgas.files.problems import printable

HARD_PENALTY_PER_MWH = 100_000.0  # for missing what a format holds as a hard limit
AMPLE_MW = 1e6  # where a case needs a number for "no limit"
SMALL_REACTANCE_PU = 1e-5  # where it needs one for a line that has none
_NAMES_SHOWN = 8

Unread = tuple[str, str, str]  # an element's kind and name, and the part of it that was not read


@dataclass(frozen=True)
class Note:
    """One thing assumed, approximated or dropped, perhaps about some elements of one kind."""

    text: str
    kind: str = ""
    names: tuple[str, ...] = ()

    @property
    def subject(self) -> str:
        """The kind and its first few ids."""
        more = len(self.names) - _NAMES_SHOWN
        return f"{self.kind} {', '.join(self.names[:_NAMES_SHOWN])}" + (f" and {more:,} more" if more > 0 else "")

    @property
    def short(self) -> str:
        return f"{self.subject}: {self.text}" if self.names else self.text

    @property
    def full(self) -> str:
        return f"{self.kind} {', '.join(self.names)}: {self.text}" if self.names else self.text


@dataclass
class Intake:
    """What the readers fill in. Every row of `tables` has a `place`: the file and line that it came from."""

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    hourly: dict[str, pd.DataFrame] = field(default_factory=dict)  # a row for each step, if the source has hours
    idle: dict[str, pd.DataFrame] = field(default_factory=dict)  # the rows of each table that are out of service
    step_minutes: int = 60
    start: datetime | None = None
    notes: list[Note] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # on data that is probably not what it claims to be
    dropped_limits: list[tuple[str, str]] = field(default_factory=list)
    dropped: set[tuple[str, str]] = field(default_factory=set)  # kind and id
    power: PowerSettings = field(default_factory=PowerSettings)
    gas: GasSettings = field(default_factory=GasSettings)
    penalties: Penalties = field(default_factory=Penalties)
    stated_penalties: set[str] = field(default_factory=set)  # those that the source gives, which are never raised

    loads: pd.DataFrame = field(default_factory=pd.DataFrame)  # bus, mw, follows_profile
    fixed_demand: pd.DataFrame = field(default_factory=pd.DataFrame)  # by step and bus, and never shaped by a profile
    exchanges: pd.DataFrame = field(default_factory=pd.DataFrame)  # gas entries and exits: see gas_supply
    compression_per_mwh: float = 0.0  # what a matgas file weighs its compressors' work at, against its bids
    ksm3_h_per_watt: float | None = None  # what turns a matgas heat rate into fuel

    @property
    def steps_per_hour(self) -> int:
        return 60 // self.step_minutes

    def note_averaging(self, minutes: float) -> None:
        """Say so if the source has rows this long that do not fill the case's steps, and name the way to keep them."""
        if not (minutes := round(minutes, 6)) % self.step_minutes:
            return
        steps = "hours" if self.step_minutes == 60 else f"steps of {self.step_minutes} minutes"
        fitting = next((step for step in STEP_MINUTES if not minutes % step), None)
        remedy = f"{fitting} to keep them" if fitting else f"goes down to {STEP_MINUTES[-1]}"
        self.note(
            f"Steps of {minutes:g} minutes are averaged into {steps}. "
            f"{'Give' if fitting else 'The option'} --step-minutes {remedy}."
        )

    def add(self, table: str, rows: pd.DataFrame, **columns: object) -> None:
        """Append one row to `table` for each of `rows`, which lends it its place."""
        if len(rows):
            added = pd.DataFrame({**columns, "place": rows["place"]}, index=rows.index)
            self.tables[table] = pd.concat([self.tables.get(table), added], ignore_index=True)

    def add_hourly(self, table: str, values: pd.DataFrame) -> None:
        """Add columns to an hourly table. A column that it has already grows by the new values."""
        if len(values.columns):
            self.hourly[table] = sum_by_name(self.hourly.get(table, values.iloc[:, :0]), values)

    def add_demand(self, buses: "pd.Series[str]", mw: pd.DataFrame, *, follows_profile: bool = False) -> None:
        """Add an hourly demand with a column for each element. `buses` says where each is."""
        mw = mw.set_axis(buses.loc[mw.columns], axis=1)
        if follows_profile:
            self.add_hourly("power_demand", mw)
        else:
            self.fixed_demand = sum_by_name(self.fixed_demand, mw)

    def add_renewables(
        self,
        rows: pd.DataFrame,
        buses: "pd.Series[str]",
        low: pd.DataFrame,
        high: pd.DataFrame,
        cost: pd.DataFrame,
        **columns: object,
    ) -> None:
        """Add plants with hourly limits and costs. Each of those tables has a column for each label of `rows`."""
        mean_cost = cost.mean().clip(cost.min(), cost.max())
        self.add(
            "renewables", rows, renewable=rows["id"], bus=buses, max_mw=high.max(), cost_per_mwh=mean_cost, **columns
        )
        for table, values, needed in (
            ("renewable_min", low, low.any()),
            ("renewable_max", high, high.min() < high.max()),
            ("renewable_cost", cost, cost.min() < cost.max()),
        ):
            self.add_hourly(table, values.loc[:, needed].rename(columns=rows["id"].to_dict()))

    def add_dc_lines(self, rows: pd.DataFrame, **columns: object) -> None:
        """Add links that send from `low` to `high` MW from the bus `start` to the bus `end`."""
        backward = (rows["high"] < 0) | ((rows["high"] == 0) & (rows["low"] < 0))
        low, high = rows["low"].mask(backward, -rows["high"]), rows["high"].mask(backward, -rows["low"])
        self.add(
            "dc_lines",
            rows,
            dc_line=rows["id"],
            from_bus=rows["start"].mask(backward, rows["end"]),
            to_bus=rows["end"].mask(backward, rows["start"]),
            max_forward_mw=high.clip(upper=AMPLE_MW),
            max_backward_mw=(-low).clip(0, AMPLE_MW),
            min_forward_mw=low.clip(lower=0),
            **columns,
        )

    def steady(
        self, kind: str, hourly: pd.DataFrame, what: str, choice: Literal["lowest", "mean", "highest"]
    ) -> "pd.Series[float]":
        """One number for each column, where a case has no hourly table."""
        low, high = hourly.min(), hourly.max()
        text = f"{what} changes by the hour, and its {choice} is used in all."
        self.drop_limit(kind, hourly.columns[low < high], text)
        return {"lowest": low, "mean": hourly.mean().clip(low, high), "highest": high}[choice]

    def add_loads(self, buses: "pd.Series[str]", mw: "pd.Series[float]", *, follows_profile: bool = False) -> None:
        """Add a snapshot's power demand."""
        if len(buses):
            added = pd.DataFrame({"bus": buses, "mw": mw, "follows_profile": follows_profile})
            self.loads = pd.concat([self.loads, added], ignore_index=True)

    def note(self, text: str) -> None:
        self.notes.append(Note(text))

    def note_on(self, kind: str, names: Iterable[object], text: str) -> None:
        """Say `text` about the named elements, if there are any."""
        self.notes += _notes(kind, names, text)

    def drop_limit(self, kind: str, names: Iterable[object], text: str) -> None:
        """Note a limit of the source that a schedule of the case may break. The case keeps this for its verdicts."""
        notes = _notes(kind, names, text)
        self.notes += notes
        self.dropped_limits += [(note.subject, note.text) for note in notes]

    def drop_unread(self, unread: Iterable[Unread]) -> None:
        """Whatever a reader neither took nor knows to have no bearing may be a limit, so it counts as a dropped one."""
        owners: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        for kind, name, part in unread:
            owners[kind, part][printable(name)] = None
        parts: dict[tuple[str, tuple[str, ...]], list[str]] = defaultdict(list)
        for (kind, part), names in owners.items():
            parts[printable(kind), tuple(names)].append(part)
        for (kind, ids), listed in parts.items():
            what = f"{', '.join(listed)} {'are' if len(listed) > 1 else 'is'}"
            self.drop_limit(kind, ids, f"{what} not read, and may hold a limit or a cost.")

    def warn_on(self, kind: str, names: Iterable[object], text: str) -> None:
        self.warnings += [note.short for note in _notes(kind, names, text)]

    def keep(self, kind: str, rows: pd.DataFrame, unwanted: "pd.Series[bool]", reason: str) -> pd.DataFrame:
        """The rows but for the unwanted ones, which are noted."""
        self.note_on(kind, rows.loc[unwanted, "id"], f"dropped, {reason}.")
        self.dropped |= {(kind, name) for name in rows.loc[unwanted, "id"]}
        return rows[~unwanted]

    def add_by_service(
        self, kind: str, rows: pd.DataFrame, working: "pd.Series[bool]", add: Callable[["Intake", pd.DataFrame], None]
    ) -> None:
        """Add the working rows. The others become rows that are out of service, and change nothing else."""
        add(self, rows[working])
        if working.all():
            return
        nodes = {name: table.copy() for name, table in self.tables.items() if name == "gas_nodes"}
        scratch = Intake(dict(nodes), power=self.power, gas=self.gas, loads=self.loads)
        try:
            add(scratch, rows[~working])
        except InputError:
            self.keep(kind, rows, ~working, "out of service and not valid")
            return
        for name, table in scratch.tables.items():
            added = table.iloc[len(nodes.get(name, ())) :]
            added = added.assign(in_service=False) if name in ELEMENT_TABLES else added
            if len(added):
                self.idle[name] = pd.concat([self.idle.get(name), added], ignore_index=True)
        self.note_on(kind, rows.loc[~working, "id"], "out of service. Set in_service to bring it in.")
        self.dropped |= {(kind, name) for name in rows.loc[~working, "id"]}


def sum_by_name(*tables: pd.DataFrame) -> pd.DataFrame:
    """The tables side by side, with the columns of one name added up."""
    return pd.concat(tables, axis=1).T.groupby(level=0, sort=False).sum().T


def _notes(kind: str, names: Iterable[object], text: str) -> list[Note]:
    """One note, or none if there are no names."""
    listed = tuple(map(str, names))
    return [Note(text, kind, listed)] if listed else []
