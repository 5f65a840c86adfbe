"""`check`, `verify`, `cases`, `init` and `--version`."""

import json
import shlex
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from pyscucgas import __version__
from pyscucgas.bundled import MODELS


def append(file, text):
    with Path(file).open("a", encoding="utf-8") as stream:
        stream.write(f"\n{text}\n")


def test_version_and_cases(cli):
    assert cli("--version").out == f"pyscucgas {__version__}\n"
    listed = cli("cases")
    assert listed.code == 0
    assert [line.split()[0] for line in listed.out.splitlines() if line.startswith("case")] == ["case1", "case2"]


def test_check_describes_a_good_case_and_writes_nothing(cli):
    ending = cli("check", "--case", "case2")
    assert ending.code == 0
    assert "24 buses" in ending.out
    assert ending.out.endswith("The case is valid.\n")
    assert not any(Path().iterdir())


def test_check_lists_all_problems_as_text(cli, small):
    Path(small, "units.csv").write_text("unit,bus,max_mw,cost_per_mwh\nU,[red]C,100,10\nV,A,\x1b[2J,10\n")
    ending = cli("check", "--case", small)
    assert (ending.code, ending.out) == (2, "")
    assert ending.err.count("Error: units.csv, row ") == 2
    assert "[red]C" in ending.err
    assert "\x1b" not in ending.err


def test_verify_passes_a_result_and_finds_a_tampered_value(cli, small):
    cli("run", "--case", small, "--out", "out")
    good = cli("verify", "out")
    assert (good.code, good.err) == (0, "")
    assert "Worst residual" in good.out
    flows = pd.read_csv("out/line_flows.csv")
    flows.assign(flow_mw=flows["flow_mw"] + 7 * (flows["line"] == "L2")).to_csv("out/line_flows.csv", index=False)
    bad = cli("verify", "out")
    assert bad.code == 1
    assert 'off by 7 MW at hour 1, line "L2"' in bad.err
    assert "Not verified" in bad.out


def test_verify_gives_strict_json(cli, small):
    cli("run", "--case", small, "--out", "out")
    assert json.loads(cli("verify", "out", "--json").out)["ok"] is True
    pd.read_csv("out/line_flows.csv").head(1).to_csv("out/line_flows.csv", index=False)
    ending = cli("verify", "out", "--json")
    content = json.loads(ending.out, parse_constant=pytest.fail)
    assert (ending.code, content["ok"]) == (1, False)
    assert "fault" in {check["status"] for check in content["checks"]}


def test_verify_refuses_what_is_no_result(cli, small):
    assert [cli("verify", folder).code for folder in (small, "nowhere")] == [2, 2]


@pytest.mark.parametrize(("flags", "case"), [([], "new/case"), (["--xlsx"], "new/case.xlsx")])
def test_init_writes_every_model_and_a_valid_case(cli, flags, case):
    assert cli("init", "new", "--case", "case2", *flags).code == 0
    assert sorted(Path("new").iterdir()) == [Path(case), Path("new/models")]
    written = {path.name: path.read_bytes() for path in Path("new/models").rglob("*.*")}
    assert written.pop(".original.json")
    assert written.pop("own.mod").startswith(b"# Your own rules")
    assert written == {path.name: path.read_bytes() for path in MODELS.rglob("*.mod")}
    checked = cli("check", "--case", case, "--models", "new/models")
    assert checked.code == 0
    assert checked.out == cli("check", "--case", "case2").out + "The models are valid, with 0 edits.\n"


@pytest.mark.parametrize("taken", ["models", "case"])
def test_init_never_overwrites(cli, taken):
    Path(taken).mkdir()
    Path(taken, "mine").write_text("mine")
    assert cli("init", ".").code == 2
    assert sorted(Path().rglob("*")) == [Path(taken), Path(taken, "mine")]


def test_init_of_an_unknown_case_leaves_nothing(cli):
    assert cli("init", "new", "--case", "case9").code == 2
    assert not Path("new").exists()


def test_init_then_edit_then_run_as_init_says(cli, small):
    """With the cheap unit held to 20 MW and taxed, the cost is 20 * (10 + 5) + 80 * 50."""
    command = shlex.split(cli("init", "my study", "--case", small).out.splitlines()[-1])
    pd.read_csv("my study/case/units.csv").assign(tax=[5, 0]).to_csv("my study/case/units.csv", index=False)
    assert cli("check", "--case", "my study/case").code == 2
    edits = """param tax {UNITS};
        subject to my_cap {t in HOURS}: output['cheap', t] <= 20;
        minimize my_tax: sum {u in UNITS, t in HOURS} tax[u] * output[u, t];"""
    append("my study/models/master.mod", edits)
    ending = cli(*command[1:])
    assert (ending.code, ending.err) == (0, "")
    assert json.loads(Path("results/pair/summary.json").read_text())["total_cost"] == approx(4300)
    assert "added my_cap" in ending.out
    assert "my_tax $100" in ending.out


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ("subject to mine: outptu['cheap', 1] <= 1;", "master.mod, line {line}: "),
        ("subject to mine: output['cheap', 1] >= 900;", "mine"),
    ],
)
def test_a_bad_edit_is_named(cli, small, edit, message):
    cli("init", ".", "--case", small)
    append("models/master.mod", edit)
    ending = cli("run", "--case", "case", "--models", "models")
    assert ending.code == 2
    assert message.format(line=len(Path("models/master.mod").read_text().splitlines())) in ending.err
