"""Ctrl-C outside a solve."""

import signal
import time
from contextlib import suppress
from pathlib import Path

import pytest

from pyscucgas import loading, results, verifier, verify


def ctrl_c(*_, **__):
    signal.raise_signal(signal.SIGINT)


def ctrl_c_in_an_import(*_, **__):
    with suppress(KeyboardInterrupt):
        ctrl_c()
    raise ImportError("initialization failed")


def ctrl_c_in_a_finaliser(*_, **__):
    type("Lock", (), {"__del__": ctrl_c})()
    for _ in range(1000):
        time.sleep(0.01)
    pytest.fail("the Ctrl-C was lost")


@pytest.mark.parametrize("moment", [ctrl_c, ctrl_c_in_an_import, ctrl_c_in_a_finaliser])
def test_ctrl_c_while_loading(cli, monkeypatch, moment):
    handler = signal.getsignal(signal.SIGINT)
    monkeypatch.setattr(loading, "load_case", moment)
    ending = cli("run", "--case", "case1")
    assert (ending.code, ending.out, ending.err) == (130, "", "Interrupted.\n")
    assert signal.getsignal(signal.SIGINT) is handler


def test_ctrl_c_while_saving_waits_for_the_results(cli, small, monkeypatch):
    save = results.save_result
    monkeypatch.setattr(results, "save_result", lambda *arguments: (ctrl_c(), ctrl_c(), save(*arguments)))
    assert cli("run", "--case", small).code == 130
    assert verify("results/pair").ok


def test_ctrl_c_while_verifying_keeps_the_results(cli, small, monkeypatch):
    monkeypatch.setattr(verifier, "verify", ctrl_c)
    ending = cli("run", "--case", small)
    assert ending.code == 130
    assert "Verified" not in ending.out
    assert Path("results/pair/summary.json").exists()


def test_sigterm_while_saving_waits_for_the_results(cli, small, monkeypatch):
    save = results.save_result
    monkeypatch.setattr(results, "save_result", lambda *given: (signal.raise_signal(signal.SIGTERM), save(*given)))
    assert cli("run", "--case", small).code == 143
    assert verify("results/pair").ok
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
