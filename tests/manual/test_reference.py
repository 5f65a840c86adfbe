"""The reference pages keep up with the code."""

import inspect
import re
from dataclasses import fields, is_dataclass

import pytest

import pyscucgas
from pyscucgas.case import schema
from pyscucgas.case.settings import KEYS
from pyscucgas.files.sheets import MAX_ROWS
from pyscucgas.files.text import MAX_FILE_BYTES
from pyscucgas.results import RESULT_TABLES, Costs, Options
from pyscucgas.results import schema as results
from tests.manual.pages import read
from tools.reference import pages
from tools.reference.python import documented_methods, sections_of

PUBLIC = [getattr(pyscucgas, name) for name in pyscucgas.__all__]
CLASSES = [kind for kind in PUBLIC if inspect.isclass(kind)]
FUNCTIONS = [*filter(inspect.isfunction, PUBLIC), *(method for kind in CLASSES for method in documented_methods(kind))]


def described(documented, kind):
    sections = [section for section in sections_of(documented) if section.kind.value == kind]
    return [entry.name.lstrip("*") for section in sections for entry in section.value]


def test_the_generated_pages_are_up_to_date():
    stale = [path.name for path, text in pages().items() if read(path) != text]
    assert stale == [], "Run python -m tools.reference."


def test_every_column_has_a_meaning_and_every_amount_a_unit():
    columns = [column for table in schema.TABLES.values() for column in table.columns]
    columns += [key for keys in KEYS.values() for key in keys]
    columns += [column for table in results.TABLES.values() for column in (*table.values, *table.optional)]
    tables = (*schema.TABLES.values(), *schema.HOURLY_TABLES.values(), *results.TABLES.values())
    assert [one for one in (*columns, *tables) if not one.meaning] == []
    pure = re.compile(
        r"^(x|y|on|line|loading|gap|window)$|ratio|share|efficiency|friction|compressibility|(hour|error|outages)$"
    )
    amounts = [column for column in columns if column.kind == "number" and not pure.search(column.name)]
    assert [column.name for column in amounts if not column.unit] == []


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__qualname__)
def test_every_argument_is_described(function):
    assert described(function, "parameters") == [
        name for name in inspect.signature(function).parameters if name != "self" and not name.startswith("_")
    ]


@pytest.mark.parametrize("kind", list(filter(is_dataclass, CLASSES)), ids=lambda kind: kind.__name__)
def test_the_described_attributes_exist(kind):
    attributes = described(kind, "attributes")
    assert attributes
    assert set(attributes) <= {*dir(kind), *(field.name for field in fields(kind))}


@pytest.mark.parametrize(
    ("kind", "tables"), [(pyscucgas.Case, [*schema.TABLES, *schema.HOURLY_TABLES]), (pyscucgas.Result, RESULT_TABLES)]
)
def test_every_field_is_a_table_or_is_described(kind, tables):
    names = {field.name for field in fields(kind) if not field.name.startswith("_")}
    assert names - {*tables, *described(kind, "attributes")} == set()


def test_the_summary_and_the_size_limits_are_documented():
    named = re.findall(r"`(\w+)`", read("docs/cli.md") + read("docs/reference/options.md"))
    assert {key.name for key in fields(Options) + fields(Costs)} <= set(named)
    for limit in (schema.MAX_HOURS, MAX_ROWS, schema.MAX_ELEMENT_HOURS, MAX_FILE_BYTES // 10**6):
        assert f"| {limit:,}" in read("docs/formats.md")
