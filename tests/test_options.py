"""One declaration gives an option its keyword, its flag, its check and its place in summary.json."""

import inspect
import subprocess
import sys
from typing import get_type_hints

import pytest
from typer.main import get_command

from pyscucgas import InputError, load_result, roll, save_result, solve, sweep
from pyscucgas.cli.app import app
from pyscucgas.options.declared import Options, SolveOptions, StudyOptions
from pyscucgas.options.keywords import checked, keywords_of, recorded
from tests.cli.cases import pair

PROMISED = {
    "solver": "highs",
    "method": "auto",
    "contingencies": "all",
    "initial_linepack": None,
    "linepack": True,
    "gap": 1e-4,
    "max_iterations": 50,
    "time_limit": None,
    "secure": False,
}


@pytest.mark.parametrize(("function", "more"), [(solve, {"certify": False}), (roll, {})])
def test_the_signature_names_each_option_with_its_default_and_type(function, more):
    defaults = {name: one.default for name, one in inspect.signature(function).parameters.items()}
    assert defaults.items() >= (PROMISED | more).items()
    assert "options" not in defaults
    assert get_type_hints(function)["time_limit"] == float | None


@pytest.mark.parametrize(("command", "group"), [("run", SolveOptions), ("roll", StudyOptions), ("sweep", StudyOptions)])
def test_each_option_is_a_flag(command, group):
    flags = {flag for option in get_command(app).commands[command].params for flag in option.opts}
    assert flags >= {"--no-linepack", "--max-iterations", *(one.flag for one in keywords_of(group).values())}
    assert ("--certify" in flags) == (command == "run")


@pytest.mark.parametrize("call", [solve, roll, lambda case, **options: sweep(case, {"power-demand": [1]}, **options)])
def test_every_function_lists_the_bad_options_before_it_reads_the_case(call):
    with pytest.raises(InputError) as caught:
        call("nowhere", gap="small", method="best", max_iterations=None)
    assert caught.value.problems == (
        "--method: 'best' will not do. Give auto, benders or consensus.",
        "--gap: 'small' will not do. Give a share from 0 up to 1, such as 0.01 for 1%.",
        "--max-iterations: None will not do. Give 1 or more.",
    )


@pytest.mark.parametrize(("function", "name"), [(solve, "gaps"), (roll, "certify")])
def test_an_unknown_keyword_is_refused(function, name):
    with pytest.raises(TypeError, match=f"unexpected keyword argument '{name}'"):
        function(pair(), **{name: True})


def test_the_options_come_back_from_the_folder(tmp_path):
    save_result(solve(pair(), contingencies="gas", time_limit=600, secure=1, gap=0.01), tmp_path)
    assert load_result(tmp_path).options == Options(power_contingencies=False, time_limit=600, secure=True, gap=0.01)


def test_a_plain_run_has_the_options_that_a_summary_may_leave_out():
    assert recorded(checked(SolveOptions, {}), "benders") == Options()


def test_the_commands_load_nothing_heavy():
    code = "import sys, pyscucgas.cli.app; print(*{'numpy', 'pandas', 'rich'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"
