"""Tiny cases for tests."""

import io

import pandas as pd
import pytest

from pyscucgas.case import build_case
from pyscucgas.case.schema import HOURLY_TABLES, TABLES


def make_case(hours=1, settings=None, **parts):
    """A checked case. Each keyword is a table, or a key or section of case.toml, such as `penalties={...}`.

    A table is CSV text, a list of rows as dicts, a dict of columns, or a DataFrame. An hourly table, `reserve` too,
    needs no hour column, and a single number serves every hour: `power_demand={"B": 100}`. `buses` may be a list of
    ids, and if it is left out it has every bus that the other tables name.
    """
    tables = {name: _table(name, parts.pop(name), hours) for name in (*TABLES, *HOURLY_TABLES) if name in parts}
    if "buses" not in tables:
        named = [
            frame[column] for frame in tables.values() for column in ("from_bus", "to_bus", "bus") if column in frame
        ]
        named.append(tables.get("power_demand", pd.DataFrame()).columns.drop("hour", errors="ignore"))
        tables["buses"] = pd.DataFrame({"bus": list(dict.fromkeys(str(bus) for ids in named for bus in ids))})
    return build_case({"name": "test", "hours": hours, **(settings or {}), **parts}, tables)


def _table(name, content, hours):
    is_hourly = name in HOURLY_TABLES or name == "reserve"
    if isinstance(content, str):
        text = "\n".join(line.strip() for line in content.strip().splitlines())
        frame = pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False, skipinitialspace=True)
    elif name == "buses" and isinstance(content, list | tuple) and not any(isinstance(bus, dict) for bus in content):
        frame = pd.DataFrame({"bus": content})
    elif name == "reserve" and not isinstance(content, dict | pd.DataFrame) and not _is_rows(content):
        frame = pd.DataFrame({"reserve_mw": content}, index=range(hours))
    elif isinstance(content, dict) and all(pd.api.types.is_scalar(value) for value in content.values()):
        frame = pd.DataFrame(content, index=range(hours if is_hourly else 1))
    else:
        frame = pd.DataFrame(content)
    if is_hourly and "hour" not in frame:
        frame = frame.assign(hour=range(1, len(frame) + 1))
    return frame


def _is_rows(content):
    return isinstance(content, list) and any(isinstance(row, dict) for row in content)


def seeds(quick, slow=()):
    """Parameters of which the `slow` ones run only under `pytest -m slow`."""
    return [*quick, *(pytest.param(seed, marks=pytest.mark.slow) for seed in slow)]
