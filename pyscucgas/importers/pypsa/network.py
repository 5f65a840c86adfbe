"""A PyPSA network, read by PyPSA itself, and its components hour by hour."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.case.schema import MAX_HOURS
from pyscucgas.errors import InputError
from pyscucgas.importers.common.curves import Floats
from pyscucgas.importers.common.intake import Intake

Network = Any  # pypsa.Network, which is an optional dependency

_OLDEST_PYPSA = 1


def holds_pypsa(path: Path) -> bool:
    """Whether this is a netCDF or HDF5 file, or a folder with PyPSA's tables."""
    if path.is_dir():
        buses = path / "buses.csv"
        return buses.is_file() and not (path / "case.toml").exists() and b"name" in _first_bytes(buses).split(b"\n")[0]
    return _first_bytes(path).startswith((b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05"))


def _first_bytes(path: Path) -> bytes:
    """Empty if the file cannot be read, which its reader will explain."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(1000)
    return b""


def is_network(value: object) -> bool:
    return any(kind.__module__.startswith("pypsa.") and kind.__name__ == "Network" for kind in type(value).__mro__)


@contextmanager
def opened(given: Network | Path, label: str) -> Iterator[Network]:
    """A network of our own, which may be changed, while PyPSA neither logs nor asks the internet for updates."""
    try:
        import pypsa
    except ImportError:
        raise InputError(
            f'{label}: is a PyPSA network, which needs PyPSA. Run: pip install "pyscucgas[pypsa]"'
        ) from None
    if int(pypsa.__version__.split(".")[0]) < _OLDEST_PYPSA:
        raise InputError(f'{label}: PyPSA {pypsa.__version__} is too old to read it. Run: pip install -U "pypsa>=1"')
    with _silenced(), pypsa.option_context("general.allow_network_requests", False):
        try:
            network = _load(pypsa.Network(), given.resolve()) if isinstance(given, Path) else _copy(given)
            network.calculate_dependent_values()
        except Exception as error:  # PyPSA lets through whatever pandas, xarray or netCDF raise
            cause = " ".join(str(error).split())[:300]
            raise InputError(
                f"{label}: PyPSA cannot read it ({cause}). If it is a PyPSA network, export it again as netCDF."
            ) from error
        yield network


def _load(network: Network, path: Path) -> Network:
    """PyPSA's own .h5 files are left out, since reading one unpickles parts of it, which may run code."""
    (network.import_from_csv_folder if path.is_dir() else network.import_from_netcdf)(path)
    return network


def _copy(network: Network) -> Network:
    """PyPSA refuses to copy a network that still holds its solver."""
    model, network._model = network._model, None
    try:
        return network.copy()
    finally:
        network._model = model


@contextmanager
def _silenced() -> Iterator[None]:
    # A handler on the root logger also keeps PyPSA from setting up logging for the whole program.
    root, own, handler = logging.getLogger(), logging.getLogger("pypsa"), logging.NullHandler()
    level = own.level
    root.addHandler(handler)
    own.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        root.removeHandler(handler)
        own.setLevel(level)


@dataclass(frozen=True)
class Snapshots:
    """How long each snapshot lasts, and how many whole hours of them the case takes."""

    durations_h: Floats
    hours: int

    @property
    def step_h(self) -> float:
        """The mean duration, by which ramps and times that PyPSA counts in snapshots are converted."""
        return float(self.durations_h[self.durations_h > 0].mean())

    def hourly(self, values: Floats) -> Floats:
        """Each hour's mean, from a row for each snapshot."""
        ends = self.durations_h.cumsum().round(9)
        edges = np.union1d(np.arange(self.hours + 1), ends[ends < self.hours])
        parts = values[np.searchsorted(ends, edges[:-1], side="right")]
        firsts = np.flatnonzero(edges[:-1] % 1 == 0)
        means = np.add.reduceat(parts * np.diff(edges)[:, None], firsts)
        # What is constant must stay so to the last digit.
        return np.asarray(np.clip(means, np.minimum.reduceat(parts, firsts), np.maximum.reduceat(parts, firsts)))


def read_snapshots(intake: Intake, network: Network, label: str, hours: int | None) -> Snapshots:
    if isinstance(network.snapshots, pd.MultiIndex) or network.has_scenarios:
        raise InputError(
            f"{label}: has investment periods or scenarios, and a case is one stretch of time. "
            "Make a network of one period and one scenario in PyPSA, and import that."
        )
    weights = network.snapshot_weightings
    durations = weights["stores"].to_numpy(float)
    total = float(durations.sum().round(9))
    if not ((durations >= 0).all() and 1 <= total < np.inf):
        raise InputError(f"{label}: its snapshot weightings must be 0 or more, and add up to an hour at least.")
    kept = int(min(total, hours or total))
    if kept > MAX_HOURS:
        raise InputError(f"{label}: its snapshots last {total:,.0f} hours. Give --hours, at most {MAX_HOURS}.")
    snapshots = Snapshots(durations, kept)
    if kept < total:
        intake.note(f"The snapshots last {total:,g} hours. All after hour {kept} are dropped.")
    if (durations != 1).any():
        intake.note(
            "Each snapshot lasts as many hours as its stores weighting, and each hour takes the mean of its snapshots. "
            f"Ramps and minimum times are converted at {snapshots.step_h:.4g} h a snapshot."
        )
    if not np.allclose(weights["objective"], durations):
        intake.note(
            "The objective weightings differ from the stores weightings, and are dropped: each hour counts once."
        )
    if isinstance(times := network.snapshots, pd.DatetimeIndex):
        if np.allclose((times[1:] - times[:-1]).total_seconds() / 3600, durations[:-1]):
            intake.start = times[0].to_pydatetime()
        else:
            intake.note("The snapshots' times do not follow from their weightings, so the case has no clock times.")
    return snapshots


@dataclass(frozen=True)
class Components:
    """Some components of one of PyPSA's kinds."""

    network: Network
    label: str
    snapshots: Snapshots
    kind: str
    static: pd.DataFrame

    @property
    def ids(self) -> pd.Index:
        return self.static.index

    @cached_property
    def rows(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"id": self.ids, "place": [f"{self.label}, {self.kind} {name}" for name in self.ids]}, self.ids
        )

    def check_names(self, intake: Intake) -> None:
        """PyPSA takes whatever an edited CSV file holds, and only logs these faults."""
        if (wrong := np.flatnonzero(self.ids.isna() | self.ids.duplicated())).size:
            raise InputError(
                f"{self.label}: {self.kind} number {wrong[0] + 1} has no name, or that of an earlier one. "
                "Give each a name of its own, which a CSV file must have in its first column."
            )
        dynamic = self.network.components[self.kind].dynamic
        strays = sorted({str(name) for table in dynamic.values() for name in table.columns.difference(self.ids)})
        intake.warn_on(self.kind, strays, "has a time series, but is not in the network. Check its spelling.")

    def only(self, chosen: "pd.Series[bool]") -> "Components":
        return Components(self.network, self.label, self.snapshots, self.kind, self.static[chosen])

    def get(self, name: str, default: object = np.nan) -> "pd.Series[Any]":
        """A static attribute, which older versions of PyPSA may lack."""
        return self.static[name] if name in self.static else pd.Series(default, self.ids)

    def series(self, name: str, default: float = np.nan) -> pd.DataFrame:
        """A row for each hour and a column for each component, whether the attribute is static or not."""
        values = np.tile(self.get(name, default).to_numpy(float), (self.snapshots.hours, 1))
        given = self.network.components[self.kind].dynamic.get(name, pd.DataFrame())
        if (varying := self.ids.isin(given.columns)).any():
            by_snapshot = given.reindex(index=self.network.snapshots, columns=self.ids[varying])
            values[:, varying] = self.snapshots.hourly(by_snapshot.to_numpy(float))
        return pd.DataFrame(values, columns=self.ids)

    def complete(self, name: str) -> pd.DataFrame:
        """A series that needs a number in every hour."""
        values = self.series(name, 0.0)
        for place in self.rows.loc[values.isna().any(), "place"]:
            raise InputError(f"{place}: {name} is NaN in some snapshots. Fill it in.")
        return values

    def capacity(self, intake: Intake, name: str) -> "pd.Series[float]":
        """The nominal size. An extendable one must be fixed, which is always a warning."""
        extendable = self.static[f"{name}_extendable"].astype(bool)
        if self.network.is_solved:
            size, text = self.static[f"{name}_opt"], f"{name}_opt, from the network's solution."
        else:
            size = self.static[name].clip(self.static[f"{name}_min"], self.static[f"{name}_max"])
            text = f"{name}, since the network is not solved. Optimise it first to get {name}_opt."
        intake.warn_on(self.kind, self.ids[extendable], f"extendable, but a case builds nothing. It is fixed at {text}")
        return self.static[name].mask(extendable, size).astype(float)

    def drop_limits(self, intake: Intake, **used: "pd.Series[bool]") -> None:
        """Report the attributes that a case cannot hold, for the active components that use them."""
        for name, affected in used.items():
            intake.drop_limit(self.kind, self.ids[affected & self.get("active", True)], f"{name} is dropped.")

    def breakpoints(self, name: str) -> dict[str, pd.DataFrame]:
        """The points of each component whose attribute is piecewise."""
        table = getattr(self.network.components[self.kind], "piecewise", {}).get(name, pd.DataFrame())
        names = [] if table.empty else table.columns.unique(0).intersection(self.ids)
        return {component: table[component].dropna() for component in names}
