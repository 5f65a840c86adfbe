import subprocess
import sys

import amplpy
import pytest

from pyscucgas import InputError
from pyscucgas.engines import choice, choose_engine
from pyscucgas.engines.ampl.trial import ampl_is_present
from tests.engines.conftest import forget_ampl


@pytest.fixture
def present(monkeypatch):
    monkeypatch.setattr(choice, "ampl_is_present", lambda: True)


@pytest.fixture
def broken(monkeypatch):
    """The real amplpy, pointed at an AMPL that is not there."""
    forget_ampl()
    real = amplpy.AMPL
    monkeypatch.setattr(amplpy, "AMPL", lambda: real(amplpy.Environment("no-folder", "no-ampl")))


def test_auto_takes_a_licensed_ampl(stand_in):
    chosen = choose_engine("auto")
    assert (chosen.name, chosen.fallback.name, choose_engine("ampl").fallback) == ("ampl", "embedded", None)
    assert choose_engine("embedded").name == "embedded"


def test_a_demo_licence_is_used_only_when_asked_for(stand_in):
    stand_in.behave(size_limit=2000)
    chosen = choose_engine("auto")
    assert chosen.name == "embedded"
    assert "demo license for AMPL is limited to 2000" in chosen.description
    assert choose_engine("ampl").name == "ampl"


def test_the_trial_includes_a_mip_with_the_options_of_a_run(stand_in):
    stand_in.behave(codes={"lim:nodes=100": 500})
    assert choose_engine("auto").name == "embedded"


def test_auto_passes_over_a_broken_ampl_in_silence(present, broken, capfd):
    assert choose_engine("auto").name == "embedded"
    assert capfd.readouterr() == ("", "")


@pytest.mark.skipif(ampl_is_present(), reason="AMPL is installed")
def test_auto_does_not_import_amplpy_where_there_is_no_ampl():
    code = "import sys, pyscucgas.engines as e; print(e.choose_engine('auto').name, 'amplpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["embedded", "False"]


def test_an_ampl_on_the_path_is_noticed(tmp_path, monkeypatch):
    (tmp_path / ("ampl.exe" if sys.platform == "win32" else "ampl")).touch(mode=0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert ampl_is_present()


@pytest.mark.parametrize(("name", "solver"), [("ampl", "highs"), ("auto", "gurobi")])
def test_a_missing_ampl_is_answered_with_the_commands_that_install_it(broken, name, solver):
    with pytest.raises(InputError, match=rf"amplpy.modules install {solver}\n.*amplpy.modules activate"):
        choose_engine(name, solver)


def test_another_solver_means_ampl(stand_in):
    assert choose_engine("auto", "Gurobi").description == "AMPL + gurobi"
    with pytest.raises(InputError, match="Cannot invoke cplex"):
        choose_engine("auto", "cplex")
    with pytest.raises(InputError, match="needs AMPL"):
        choose_engine("embedded", "gurobi")


@pytest.mark.parametrize(("name", "solver"), [("glpk", "highs"), ("ampl", "highs; solve"), ("ampl", "")])
def test_a_name_that_is_none_is_refused(name, solver):
    with pytest.raises(InputError, match="is not"):
        choose_engine(name, solver)
