"""The manual's mathematics keeps up with the .mod files."""

import re

import pytest

from pyscucgas.case import schema
from pyscucgas.case.settings import SECTION_OF_KEY
from tests.manual.pages import PAGES, ROOT, read
from tools.site import SPANS, on_page_markdown

MODELS = {
    path.relative_to(ROOT).as_posix(): re.sub(r"#.*", "", read(path))
    for path in sorted((ROOT / "models").rglob("*.mod"))
}
DECLARED = set(re.findall(r"^(?:set|param|var|minimize|subject to) (\w+)", "".join(MODELS.values()), re.MULTILINE))
MANUAL = "\n".join(map(read, PAGES))

# A paragraph that opens with names in bold, and the equation that follows it.
TYPESET = [
    name
    for paragraph in re.findall(r"\n\n(\*\*`\w+`\*\*(?:.+\n)+)\n```math", MANUAL)
    for name in re.findall(r"\*\*`(\w+)`\*\*", paragraph)
]


def test_every_constraint_and_objective_has_its_equation():
    names = re.findall(r"^(?:minimize|subject to) (\w+)", "".join(MODELS.values()), re.MULTILINE)
    assert names
    assert [name for name in names if TYPESET.count(name) != 1] == []


def test_every_equation_is_in_a_model():
    assert [name for name in TYPESET if name not in DECLARED] == []


def test_the_inputs_of_each_equation_exist():
    columns = {column.name for table in schema.TABLES.values() for column in table.columns}
    files = {f"{name}.csv" for name in (*schema.TABLES, *schema.HOURLY_TABLES)}
    named = re.findall(r"`([^`]+)`", " ".join(re.findall(r"\*Inputs:\*(.*?)\n\n", MANUAL, re.DOTALL)))
    assert len(named) > 100
    assert set(named) - columns - files - set(SECTION_OF_KEY) == set()


@pytest.mark.parametrize("page", ["docs/model-power.md", "docs/model-gas.md"])
def test_the_notation_names_what_the_models_declare(page):
    cells = re.findall(r"^\| \$.*\| (`.*) \|$", read(page), re.MULTILINE)
    names = re.findall(r"`(\w+)`", " ".join(cells))
    assert len(names) > 40
    assert [name for name in names if name not in DECLARED] == []


def test_the_promised_model_names_exist():
    promised = read("docs/editing.md").split("## Names to build on")[1].split("##")[0]
    names = re.findall(r"`(\w+)[`\[]", promised)
    assert len(names) > 30
    assert [name for name in names if name not in DECLARED] == []


def test_inline_formulas_have_nothing_that_github_takes_for_markdown():
    formulas = [span["inline"] for span in SPANS.finditer(MANUAL) if span["inline"]]
    assert [formula for formula in formulas if re.search(r"[*|<>]|\\\W|[})]_", formula)] == []


def test_the_site_typesets_formulas_and_leaves_prices_and_code_alone():
    text = "It costs $5, or 3 $/MWh, at `$x$`.\n\n```sh\necho $a $b\n```\n"
    assert on_page_markdown(text) == text
    assert on_page_markdown("$q$ and\n\n```math\na \\\\ b\n```\n").count("<math ") == 3
    with pytest.raises(ValueError, match="nonsense"):
        on_page_markdown(r"$\nonsense$")
