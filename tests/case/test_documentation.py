"""docs/formats.md keeps up with the code."""

import re
from dataclasses import fields
from pathlib import Path

import pytest

from pyscucgas.case import schema
from pyscucgas.case.settings import KEYS, SECTION_OF_KEY
from pyscucgas.files.sheets import MAX_ROWS
from pyscucgas.files.text import MAX_FILE_BYTES
from pyscucgas.results import RESULT_TABLES, Costs, Options

PAGE = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")


def row_of(file):
    (row,) = re.findall(rf"^\| `{file}\.csv` \|(.*)", PAGE, re.MULTILINE)
    return row


@pytest.mark.parametrize("table", schema.TABLES.values(), ids=schema.TABLES)
def test_every_column_is_documented_and_bold_if_required(table):
    row = row_of(table.name)
    required = set(re.findall(r"\w+", " ".join(re.findall(r"\*\*(.*?)\*\*", row))))
    assert required == {column.name for column in table.columns if column.default is None}
    assert {column.name for column in table.columns} - {"note", "in_service"} <= set(re.findall(r"\w+", row))


def test_every_input_has_a_meaning_and_every_amount_a_unit():
    columns = [column for table in schema.TABLES.values() for column in table.columns]
    columns += [key for keys in KEYS.values() for key in keys]
    assert [one.name for one in (*columns, *schema.HOURLY_TABLES.values()) if not one.meaning] == []
    pure = re.compile(r"^[xy]$|ratio|share|efficiency|friction|compressibility|hour$")
    amounts = [column for column in columns if column.kind == "number" and not pure.search(column.name)]
    assert [column.name for column in amounts if not column.unit] == []


def test_every_hourly_table_is_documented():
    assert all(f"`{table.owner}.csv`" in row_of(name) for name, table in schema.HOURLY_TABLES.items())


@pytest.mark.parametrize("name", RESULT_TABLES)
def test_every_result_column_is_documented(name):
    keys, values = RESULT_TABLES[name]
    assert {*keys, *values} <= set(re.findall(r"\w+", row_of(name)))


def test_every_key_and_limit_is_documented():
    assert {*SECTION_OF_KEY, *(key.name for key in fields(Options) + fields(Costs))} <= set(
        re.findall(r"`(\w+)`", PAGE)
    )
    for limit in (schema.MAX_HOURS, MAX_ROWS, schema.MAX_ELEMENT_HOURS, MAX_FILE_BYTES // 10**6):
        assert f"| {limit:,}" in PAGE
