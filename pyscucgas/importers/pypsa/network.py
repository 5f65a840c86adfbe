"""A PyPSA network, read by PyPSA itself."""

import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pandas as pd

from pyscucgas.errors import InputError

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


def has_scenarios(given: Network | Path) -> bool:
    """Told without reading the network. What is broken is left for its reader to explain."""
    if not isinstance(given, Path):
        return bool(getattr(given, "has_scenarios", False))
    if given.is_dir() or not holds_pypsa(given):  # PyPSA writes no scenarios as CSV
        return False
    with suppress(Exception), _silenced():
        import xarray

        with xarray.open_dataset(given) as data:
            return "scenario_weight" in data
    return False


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
    network._pypsa_version = _writer(path)  # PyPSA forgets it
    return network


def _writer(path: Path) -> str:
    """The version of PyPSA that wrote a network, if it says."""
    if not path.is_dir():
        import xarray

        with xarray.open_dataset(path) as data:
            return str(data.attrs.get("network_pypsa_version", ""))
    about = pd.read_csv(path / "network.csv", dtype=str) if (path / "network.csv").is_file() else pd.DataFrame()
    return str(next(iter(about.get("pypsa_version", [])), ""))


def is_from_later_pypsa(network: Network) -> bool:
    import pypsa

    theirs, ours = ([*map(int, re.findall(r"\d+", v)[:3])] for v in (network.pypsa_version, pypsa.__version__))
    return theirs > ours


def _copy(network: Network) -> Network:
    """PyPSA refuses to copy a network that still holds its solver."""
    model, network._model = network._model, None
    try:
        copy = network.copy()
    finally:
        network._model = model
    for kind in network.components.values():
        copy.components[kind.name].ctype = kind.ctype  # with any attributes that this network adds to PyPSA's
    return copy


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
