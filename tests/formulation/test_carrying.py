"""Edits in a copy of an earlier release's models keep their meaning."""

import json
from dataclasses import replace

import pytest

from pyscucgas import InputError, solve
from pyscucgas.engines import parse_model
from pyscucgas.formulation import read_formulation
from pyscucgas.formulation.carrying import Copy, carried_over
from pyscucgas.formulation.merging import merged
from pyscucgas.formulation.releases import ORIGINAL_FILE, record_of, shipped_models
from tests.formulation.support import FIRST_RELEASE, last_line, models_with
from tests.solver.systems import pair


@pytest.mark.parametrize(
    ("original", "ours", "theirs", "expected", "fits"),
    [
        ("aa + bb ;", "xx + bb ;", "aa + yy ;", "xx + yy ;", True),
        ("aa ;", "aa + xx ;", "aa + yy ;", "aa + yy + xx ;", True),
        ("aa ;", "aa + xx ;", "aa + xx ;", "aa + xx ;", True),
        (
            "oo : aa + bb ;",
            "oo : hh * ( aa + bb ) ;",
            "oo : yy + aa + bb - zz ;",
            "oo : yy + hh * ( aa + bb ) - zz ;",
            True,
        ),
        ("cc [ u ] * oo", "dd [ u , t ] * oo", "( cc [ u ] + 5 ) * oo", "( dd [ u , t ] + 5 ) * oo", True),
        ("cc [ u ] * oo", "dd [ u , t ] * oo + xx", "ee [ u ] * oo", "ee [ u ] * oo + xx", False),
    ],
)
def test_a_merge(original, ours, theirs, expected, fits):
    assert merged(original.split(), ours.split(), theirs.split()) == (expected.split(), fits)


def carry(old, edited, **today):
    files = {f"{stem}.mod": parse_model(text, f"{stem}.mod") for stem, text in today.items()}
    files, notes = carried_over(files, [Copy("a.mod", parse_model(edited, "a.mod"), parse_model(old, "a.mod"))])
    return {file: "".join(model.text.split()) for file, model in files.items()}, notes


def test_an_edit_follows_its_statement_into_another_file():
    assert carry("var x; var y;", "var x >= 1;", a="var z;", b="var x; var y;") == (
        {"a.mod": "varz;", "b.mod": "varx>=1;"},
        [],
    )


def test_an_own_parameter_comes_before_the_shipped_statement_that_uses_it():
    files, _ = carry("var x; c: x >= 1;", "var x; param p; c: x >= p;", a="var x; var y; c: x + y >= 1;")
    assert files == {"a.mod": "varx;vary;paramp;c:x+y>=p;"}


def test_a_term_whose_dummy_is_gone_keeps_the_users_statement():
    files, notes = carry("c {t in T}: x[t] >= 1;", "c {t in T}: x[t] >= 1 + p[t];", a="c {i in T}: x[i] >= 1;")
    assert files == {"a.mod": "c{tinT}:x[t]>=1+p[t];"}
    assert "Your words stand" in notes[0]


@pytest.mark.parametrize(
    ("edited", "words"),
    [
        ("var x; var y;\nc: x >= 2;", r"a\.mod, line 2: you changed c, which today's models no longer have.*init"),
        ("var x; var y;", r"you removed c, which today's models no longer have.*init"),
        ("var x; var y; c: x >= 1;\nmine: y <= 3;", r"a\.mod, line 2: mine uses y, which today's models no longer"),
        ("var y; c: x >= 1;", r"you removed x, which new \(today's a\.mod, line 1\) needs"),
    ],
)
def test_what_cannot_be_carried_is_named(edited, words):
    with pytest.raises(InputError, match=words):
        carry("var x; var y; c: x >= 1;", edited, a="var x; new: x >= 0;")


def test_a_changed_term_and_a_removed_rule(solved, tmp_path):
    changes = [
        ("master", "cost_per_mwh[u] * output", "(cost_per_mwh[u] + 3) * output"),
        ("master", "subject to must_stay_on {u in UNITS, t in HOURS: must_run[u] = 1}:\n    on[u, t] = 1;", ""),
    ]
    result = solved(pair({}), models=models_with(tmp_path, FIRST_RELEASE, changes=changes))
    assert result.total_cost == pytest.approx(1300)
    assert result.model_edits == {"must_stay_on": "removed", "power_base": "changed"}
    assert len(result.notes) == 1


def test_angles_and_derived_sets_come_back(solved, tmp_path):
    """3 rad·MVA across 0.1 pu is 30 MW."""
    edit = "subject to steady {l in LINES_FROM['A']}: angle['A', 1] - angle[to_bus[l], 1] <= 3;"
    result = solved(pair({}), models=models_with(tmp_path, FIRST_RELEASE, master=edit))
    assert result.total_cost == pytest.approx(300 + 3500)


def test_own_names_that_a_later_release_has_taken(solved, tmp_path):
    edit = """param island {UNITS} default 0; var net_injection >= 0;
    subject to power_flow: net_injection - sum {u in UNITS} island[u] * output[u, 1] >= 0;
    minimize island_balance: 2 * net_injection;"""
    case = pair({})
    case = replace(case, units=case.units.assign(island=[1.5, None]))
    result = solved(case, models=models_with(tmp_path, FIRST_RELEASE, master=edit))
    assert result.added_costs == pytest.approx({"island_balance": 300})
    assert result.own["net_injection"]["value"].tolist() == pytest.approx([150])


def test_an_error_in_an_old_copy_names_the_users_line(tmp_path):
    models = models_with(tmp_path, FIRST_RELEASE, master="subject to oops: typo <= 1;")
    with pytest.raises(InputError, match=rf"^master\.mod, line {last_line(models)}: typo not defined"):
        solve(pair({}), models=models, engine="embedded")


def test_a_copy_made_between_releases_is_known_by_its_record(tmp_path):
    dropped = "subject to dropped: output['cheap', 1] <= 5;"
    models = models_with(tmp_path, master=f"{dropped}\nvar mine;")
    record = json.loads(record_of(shipped_models()))
    record["master.mod"].append(dropped)
    (models / ORIGINAL_FILE).write_text(json.dumps(record), encoding="utf-8")
    formulation = read_formulation(models)
    assert formulation.edits == {"master.mod": {"mine": "added"}}
    assert formulation.own_texts.keys() == {"master.mod", ORIGINAL_FILE}
