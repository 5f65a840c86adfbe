"""The examples in the README and in docs/ run, and say what the pages say."""

import re
import shlex

import pytest

from pyscucgas import load_case, load_result
from pyscucgas.cli import execute
from tests.manual.pages import PAGES, blocks, read


def follow(page, folder, run_command):
    """Do what a page says: add each block to the file that is named above it, and run each command."""
    printed = ""
    for file, language, text in blocks(page):
        if file:
            (folder / file).parent.mkdir(exist_ok=True)
            with (folder / file).open("a", encoding="utf-8") as stream:
                stream.write(text)
        elif language == "sh" and text.startswith("pyscucgas"):
            printed = "".join(run_command(*shlex.split(line)[1:]) for line in text.splitlines())
        elif language == "text":
            assert " ".join(text.split()) in " ".join(printed.split())


def test_the_tutorial(tmp_path, run_command):
    follow("docs/tutorial.md", tmp_path, run_command)
    assert (tmp_path / "limited" / "summary.json").is_file()


def test_the_line_outage_that_starves_a_plant(tmp_path, run_command):
    follow("docs/ties.md", tmp_path, run_command)
    intact, studied = load_result(tmp_path / "intact"), load_result(tmp_path / "studied")
    assert intact.compressor_flows["power_mw"].tolist() == pytest.approx([0.2], abs=0.03)
    assert (intact.dispatch["output_mw"][1], studied.dispatch["output_mw"][1]) == (0, 10)


@pytest.fixture
def run_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        code = execute(list(arguments))
        printed = capsys.readouterr()
        assert code == 0, printed.err
        return printed.out

    return run


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("".join(text for _, language, text in blocks(page) if language == "python"), {})
    assert "U3" in capsys.readouterr().out
    if page == "docs/python.md":
        assert load_case("cold").power_demand["A"].tolist() == [120, 150]


def test_the_example_edits(tmp_path, run_command):
    follow("docs/editing.md", tmp_path, run_command)
    capped, edited = load_result(tmp_path / "capped"), load_result(tmp_path / "edited")
    assert capped.dispatch.groupby("unit")["output_mw"].sum() @ [0.9, 0.45, 0.4] == pytest.approx(3400)
    assert capped.own["co2_cap"]["dual"][0] < -1
    taken = edited.well_production.query("well == 'W2'")["production_ksm3_h"].sum()
    assert taken + edited.own["untaken"]["value"][0] == pytest.approx(13000)
    assert edited.dispatch.query("unit == 'U1'")["output_mw"].max() == pytest.approx(100)
    assert edited.added_costs["bids"] > 0
    assert len(edited.own["reserve_requirement"]) == 24


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_ci_runs_the_readmes_test_command():
    (command,) = (line for _, _, text in blocks("README.md") for line in text.splitlines() if "pytest" in line)
    assert command in read(".ci/run")
