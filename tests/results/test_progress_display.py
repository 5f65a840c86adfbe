from types import SimpleNamespace

import pytest

from pyscucgas import solve
from tests.cli.cases import pair


def test_progress_goes_to_standard_error_only_when_asked_for(capsys):
    solve(pair(), engine="embedded", progress=False)
    assert capsys.readouterr() == ("", "")
    solve(pair(), engine="embedded", progress=True)
    out, err = capsys.readouterr()
    assert out == "" and "best cost $2,600" in err


def test_a_notebook_gets_one_output_that_is_updated(monkeypatch):
    ipython = pytest.importorskip("IPython")
    shown = []
    handle = SimpleNamespace(
        display=lambda page, raw: shown.append(("new", page)), update=lambda page, raw: shown.append(("same", page))
    )
    monkeypatch.setattr(ipython, "get_ipython", lambda: SimpleNamespace(kernel=None))
    monkeypatch.setattr("IPython.display.DisplayHandle", lambda: handle)
    solve(pair(), engine="embedded", progress=True)
    assert [output for output, _ in shown] == ["new"] + ["same"] * (len(shown) - 1)
    assert "<td>$2,600</td>" in shown[-1][1]["text/html"]
