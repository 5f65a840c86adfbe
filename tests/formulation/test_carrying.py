"""Edits in a copy of an earlier release's models keep their meaning."""

import json
import re
from dataclasses import replace

import pytest

from pyscucgas import InputError, solve
from pyscucgas.formulation import read_formulation
from pyscucgas.formulation.merging import merged
from pyscucgas.formulation.releases import ORIGINAL_FILE, shipped_record
from pyscucgas.language import Model, parse_model
from tests.formulation.support import FIRST_RELEASE, FLAT_RELEASE, last_line, models_with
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


def carry(tmp_path, file, then, theirs, *, name=None):
    """The formulation of a copy of an earlier release, whose file had `then` in the place of the statement `name`."""
    record = json.loads(shipped_record())
    record[file] = [line for line in record[file] if parse_model(line, file).statements[0].name != name]
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("\n".join([*record[file], theirs]), encoding="utf-8")
    record[file] += [then]
    del record["power/batteries.mod"]
    (tmp_path / ORIGINAL_FILE).write_text(json.dumps(record), encoding="utf-8")
    return read_formulation(tmp_path)


def words(formulation, name):
    return "".join(formulation.written.by_name[name].tokens)


OLD_BALANCE = """subject to bus_balance {b in NODAL, t in STEPS}:
    sum {u in UNITS_AT[b]} output[u, t] + shed[b, t] - spill[b, t] - net_injection[b, t] = power_demand[b, t];"""


def test_an_edit_follows_its_statement_into_another_file(tmp_path):
    changes = [("master", "var spill {BUSES, STEPS} >= 0", "var spill {BUSES, STEPS} >= 1")]
    formulation = read_formulation(models_with(tmp_path, FLAT_RELEASE, changes=changes))
    assert (words(formulation, "spill"), formulation.edits) == ("varspill{BUSES,STEPS}>=1;", {"spill": "changed"})


def test_an_own_parameter_comes_before_the_shipped_statement_that_uses_it(tmp_path):
    changes = [("master", ">= reserve_mw[t];", ">= p;")]
    names = list(
        read_formulation(models_with(tmp_path, FLAT_RELEASE, changes=changes, master="param p;")).master.by_name
    )
    assert names.index("p") < names.index("reserve_requirement")


def test_a_changed_statement_gains_the_terms_of_later_variables(solved, tmp_path):
    """The battery gives 10 of the 110 MW."""
    theirs = OLD_BALANCE.replace("= power_demand", "= 1.1 * power_demand")
    formulation = carry(tmp_path, "master.mod", OLD_BALANCE, theirs, name="bus_balance")
    case = pair({}, batteries=[{"battery": "E", "bus": "B", "max_mwh": 10, "initial_mwh": 10}])
    assert solve(case, models=formulation).total_cost == pytest.approx(1000)
    assert len(formulation.notes) == 1


def test_a_term_whose_dummy_is_gone_keeps_the_users_statement(tmp_path):
    theirs = OLD_BALANCE.replace("b in", "i in").replace("[b", "[i")
    formulation = carry(tmp_path, "master.mod", OLD_BALANCE, theirs, name="bus_balance")
    assert words(formulation, "bus_balance") == "".join(theirs.split())
    assert "Your words stand" in formulation.notes[1]


@pytest.mark.parametrize(
    ("theirs", "message"),
    [
        (
            "var y >= 0, <= 5; c: y >= 2;",
            r"master\.mod, line \d+: you changed c, which today's .* no longer.*init",
        ),
        ("var y >= 0, <= 5;", r"you removed c, which today's models no longer have.*init"),
        (
            "var y >= 0, <= 5; c: y >= 1; mine: y <= 3;",
            r"master\.mod, line \d+: mine uses y, which today's",
        ),
    ],
)
def test_what_cannot_be_carried_is_named(tmp_path, theirs, message):
    with pytest.raises(InputError, match=message):
        carry(tmp_path, "master.mod", "var y >= 0, <= 5; c: y >= 1;", theirs)


def test_a_capability_that_was_cut_out_of_the_flat_release_stays_out(solved, tmp_path):
    old = parse_model((FLAT_RELEASE / "master.mod").read_text(encoding="utf-8"), "master.mod")
    gone = old.dependents(["WARM_STARTS"]) - {"power_base"}
    text = Model(tuple(s for s in old.statements if s.name not in gone)).text
    (tmp_path / "master.mod").write_text(re.sub(r"- sum \{\(u, h\) in WARM.*\n.*", "", text), encoding="utf-8")
    result = solved(pair({}), models=tmp_path)
    assert result.model_edits == {**dict.fromkeys(gone, "removed"), "power_base": "changed"}
    assert result.total_cost == pytest.approx(1000)


def test_the_flat_releases_files_of_the_method_are_known(tmp_path):
    changes = [("steering", "1e-7 *", "2e-7 *")]
    models = models_with(tmp_path, FLAT_RELEASE, changes=changes, steady_state="c: vent['base', 'a', 1] = 0;")
    formulation = read_formulation(models)
    assert formulation.edits == {"c": "added", "slp_tie_break": "changed"}
    assert "c" in formulation.steady_state.by_name.keys() - formulation.joint.by_name.keys()


@pytest.mark.parametrize("release", [FIRST_RELEASE, FLAT_RELEASE], ids=["first", "flat"])
def test_every_later_name_stays_the_users(tmp_path, release):
    texts = ((release / file).read_text(encoding="utf-8") for file in ("master.mod", "subproblem.mod"))
    then = {word for text in texts for s in parse_model(text, "old.mod").statements for word in s.tokens}
    later = [name for name in read_formulation().written.by_name if name.isidentifier() and name not in then]
    assert {"linepack", "inflow", "outflow"} < set(later)
    edit = "".join(f"param {name} := 1;\n" for name in later) + f"cap: output['cheap', 1] <= 30 * {'*'.join(later)};"
    result = solve(pair({}), models=models_with(tmp_path, release, master=edit))
    assert result.total_cost == pytest.approx(3800)
    assert result.model_edits == dict.fromkeys([*later, "cap"], "added")


@pytest.mark.parametrize("content", [b"unit co2\nU1 0.9\n", b"\xff\x00\x81", b"set point: 5\n"])
def test_a_dat_file_that_the_first_release_never_read(solved, tmp_path, content):
    models = models_with(tmp_path, FIRST_RELEASE, master="cap: output['cheap', 1] <= 30;")
    (models / "notes.dat").write_bytes(content)
    result = solved(pair({}), models=models)
    assert result.total_cost == pytest.approx(3800)
    assert any(note.startswith("notes.dat holds no data") for note in result.notes)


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
    record = json.loads(shipped_record())
    record["master.mod"].append(dropped)
    (models / ORIGINAL_FILE).write_text(json.dumps(record), encoding="utf-8")
    formulation = read_formulation(models)
    assert formulation.edits == {"mine": "added"}
    assert formulation.own_texts.keys() == {"master.mod", ORIGINAL_FILE}


def test_a_note_names_the_later_input_that_an_old_edit_lacks(tmp_path):
    changes = [("subproblem", "minimize gas_contingency:\n", "minimize gas_contingency: 2 *\n")]
    notes = read_formulation(models_with(tmp_path, FLAT_RELEASE, changes=changes)).notes
    assert re.search(r"gas_contingency.*takes no account of .*probability", notes[1])
