import json
from dataclasses import replace

import pytest

from pyscucgas import SolveError, load_result
from pyscucgas.cli.views.paper import as_content
from pyscucgas.studies import paper, tasks


def test_the_published_costs_add_up():
    for experiment in paper.EXPERIMENTS.values():
        *parts, total = experiment.published[6:]
        assert sum(parts) == pytest.approx(total, abs=1e-3)


def test_findings_are_computed_afresh(cli, monkeypatch):
    for name in ("Exp3", "Exp4"):  # case1 stands in for case2, which takes too long
        monkeypatch.setitem(paper.EXPERIMENTS, name, replace(paper.EXPERIMENTS[name], case="case1"))
    ending = cli("reproduce", "--engine", "embedded", "--out", "out")
    assert (ending.code, ending.err) == (0, "")
    assert "are reconstructions" in ending.out
    rows = [line.split() for line in ending.out.splitlines()]
    assert ["Total", "(M$)", "2.663", "1.28", "3.323", "1.476"] in rows

    results = {name: load_result(f"out/{name.lower()}") for name in paper.EXPERIMENTS}
    content = json.loads(json.dumps(as_content(results), allow_nan=False))
    found = {finding["subject"]: (finding["paper"], finding["ours"]) for finding in content["findings"]}
    assert found["Exp1, hour 2 (an input to our case)"][1] == "U1 91, U2 72, U3 41 MW"
    assert found["Exp2: the unit held back most"][1] == "U2, from 74 to 42 MW in hour 1"
    assert found["Low line pack: total cost"] == ("+24.8%", "+15.3%")
    ours = results["Exp4"].total_cost / results["Exp3"].total_cost - 1
    assert found["Security: total cost"] == ("+9.9%", f"{ours:+.1%}")
    assert found["Security: units' energy"][1].startswith("down: U1")
    assert "L2-3 when L1-2 fails" in found["Exp4: overloads left"][1]


def test_a_failed_experiment_gives_no_findings(cli, monkeypatch):
    def fail(case, **options):
        raise SolveError("No schedule.")

    monkeypatch.setattr(tasks, "solve", fail)
    ending = cli("reproduce", "--engine", "embedded")
    assert (ending.code, ending.err.count("failed. No schedule.")) == (1, 4)
    assert "Finding" not in ending.out
