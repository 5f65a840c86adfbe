"""Edits in files of the user's own, with no copy of ours."""

import re

import pytest

from pyscucgas import InputError, load_result, save_result, solve
from pyscucgas.formulation import BOTH, GAS, POWER, read_formulation
from pyscucgas.formulation.folders import write_copies
from tests.engines.conftest import engine, installed_stand_in, stand_in  # noqa: F401
from tests.formulation.support import models_with
from tests.solver.systems import column, gas_case, one_bus, pair, pipe, well

# U makes power from gas for 10 + 0.1 * 10 = 11 $/MWh, and anything else costs more.
FIRED = one_bus(
    [100],
    {"gas_node": "n", "gas_ksm3_per_mwh": 0.1},
    gas_nodes=[{"node": "n", "min_bar": 10, "max_bar": 70, "initial_bar": 50}],
    wells=[well("W", "n", 10)],
)


def test_a_file_adds_replaces_and_drops(solved, tmp_path):
    own = """subject to cap: output['cheap', 1] <= 30;
    param unit_cost {u in UNITS, STEPS} default 2 * cost_per_mwh[u];
    drop ramp_up;"""
    result = solved(pair({}), models=models_with(tmp_path, own=own))
    assert result.model_edits == {"cap": "added", "unit_cost": "changed", "ramp_up": "removed"}
    assert column(result.dispatch, "output_mw") == pytest.approx([30, 70])


def test_mass_conservation_can_be_replaced(solved, tmp_path):
    """With line pack, the cheap first hour's gas serves the second too."""
    case = gas_case(
        {"a": (10, 70), "b": (10, 70)},
        {"b": 10},
        hours=2,
        pipes=[pipe("P", "a", "b", linepack_constant=5)],
        wells=[well("W", "a")],
        well_cost={"W": [100, 300]},
    )
    own = "subject to mass_conservation {(s, k, t) in FLOWING}: inflow[s, k, t] - outflow[s, k, t] = 0;"
    assert solved(case).total_cost == pytest.approx(2000)
    assert solve(case, models=models_with(tmp_path, own=own)).total_cost == pytest.approx(4000)


@pytest.mark.parametrize(
    ("own", "problems"),
    [
        ("c: output['U', 1] <= 5;", {"c": POWER}),
        ("c: linepack['base', 'P', 1] <= 5;", {"c": GAS}),
        ("c: output['U', 1] <= pressure['base', 'n', 1];", {"c": BOTH}),
        ("c: sum {u in GAS_UNITS: gas_node[u] = 'n'} fuel[u, 1] <= 5;", {"c": POWER}),
        ("c {s in OUTAGES}: output['U', 1] <= 5;", {"c": BOTH}),
        ("var x; var y; c: x >= y; d: y >= vent['base', 'n', 1]; minimize m: x;", dict.fromkeys("xycdm", GAS)),
        ("var x; c: x >= output['U', 1]; d: x <= vent['base', 'n', 1];", dict.fromkeys("xcd", BOTH)),
        ("var x = output['U', 1]; c: x <= 5; minimize m: 7;", dict.fromkeys("xcm", POWER)),
        ("check {n in NODES}: min_bar[n] > 0; param p {NODES};", {"p": GAS}),
    ],
)
def test_the_names_decide_where_a_statement_goes(tmp_path, own, problems):
    assert read_formulation(models_with(tmp_path, own=own)).problems.items() >= problems.items()


@pytest.mark.parametrize("method", ["benders", "consensus"])
@pytest.mark.parametrize(
    "own",
    [
        "c: sum {u in GAS_UNITS: gas_node[u] = 'n'} fuel[u, 1] <= 4;",
        "c {u in GAS_UNITS}: fuel_burnt[u, 1] <= 40 * gas_ksm3_per_mwh[u];",
    ],
)
def test_a_rule_may_use_the_other_networks_data(solved, tmp_path, own, method):
    result = solved(FIRED, models=models_with(tmp_path, own=own), method=method)
    assert column(result.dispatch, "output_mw", unit="U") == pytest.approx([40], abs=0.05)


@pytest.mark.parametrize("file", ["own", "subproblem"])
def test_a_rule_that_joins_the_networks_works_or_is_refused_with_the_reason(solved, tmp_path, file):
    models = models_with(tmp_path, **{file: "c: output['U', 1] + production['base', 'W', 1] <= 44;"})
    assert column(solved(FIRED, models=models).dispatch, "output_mw", unit="U") == pytest.approx([40])
    with pytest.raises(InputError, match=rf"{file}\.mod, line \d+: c joins the two networks.*--method benders"):
        solve(FIRED, models=models, method="consensus")


def test_a_defined_variable_has_values(solved, tmp_path, engine):  # noqa: F811
    own = """var margin {u in UNITS, t in STEPS} = max_mw[u] - sum {v in UNITS: v = u} output[v, t];
    var least = margin['cheap', 1];
    subject to spare {v in {'cheap'}}: margin[v, 1] >= max_mw[v] - 30;"""
    result = solved(pair({}), models=models_with(tmp_path, own=own), engine=engine, keep="unit_costs")
    most = result.case.units["max_mw"]
    assert result.own["margin"]["value"].tolist() == pytest.approx((most - [30, 70]).tolist())
    assert result.own["least"]["value"].tolist() == pytest.approx([most["cheap"] - 30])
    assert result.own["unit_costs"]["value"].tolist() == pytest.approx([3800])


def test_a_defined_variable_adds_no_row(tmp_path):
    formulation = read_formulation(models_with(tmp_path, own="var made {t in STEPS} = output['U', t];"))
    plain = read_formulation().joint
    assert [formulation.joint.names(kind) for kind in ("var", "constraint")] == [
        plain.names("var"),
        plain.names("constraint"),
    ]


@pytest.mark.parametrize(
    ("own", "words"),
    [
        ("drop ramp_upp;", 'ramp_upp is no constraint or objective.*Did you mean "ramp_up"'),
        ("drop output;", "output is no constraint or objective"),
        ("drop bus_balance;", "bus_balance is missing, and the program needs it"),
        ("drop ramp_up['cheap', 1];", "drop takes a name without subscripts"),
        ("include ../other.mod;", "no .mod file within the models folder"),
        ("var x = typo;", "typo not defined"),
        ("var x = output['cheap', 1], >= 0;", "one expression after ="),
        ("var x {t in STEPS} = output['cheap', t] + if t > 1 then x[t - 1];", "defined by itself"),
        ("var x {t in 2..last_step} = output['cheap', t]; c: x[1] <= 5;", "out of domain"),
        ("c: linepack['base', 1] <= 5;", "linepack must have 3 subscripts"),
        ("c: linepack['base', 'P', 1] * output['cheap', 1] <= 5;", "not linear"),
        ("reserve_requirement {t in STEPS}: fuel_burnt['U', t] >= 0;", "cannot use fuel_burnt.*variable of your own"),
    ],
)
def test_what_is_wrong_is_said(tmp_path, own, words):
    with pytest.raises(InputError, match=rf"^own\.mod, line 2: .*{words}"):
        solve(pair({}), models=models_with(tmp_path, own=f"\n{own}"), engine="embedded")


def test_a_name_may_not_be_written_twice(tmp_path):
    models = models_with(tmp_path, one="c: output['cheap', 1] <= 5;", two="c: output['cheap', 1] <= 6;")
    with pytest.raises(InputError, match=r"two\.mod, line 1: c is also declared in one\.mod"):
        read_formulation(models)


def test_a_shipped_name_for_another_kind_of_thing_is_the_users(solved, tmp_path):
    result = solved(pair({}), models=models_with(tmp_path, own="param step := 30; c: output['cheap', 1] <= step;"))
    assert result.total_cost == pytest.approx(3800)
    assert "does not replace it" in result.notes[0]


def test_results_keep_edits_in_folders_and_included_files(solved, tmp_path):
    models = models_with(tmp_path, own="include rules/cap.mod;", batteries="drop charge_only;")
    (models / "rules").mkdir()
    (models / "rules" / "cap.mod").write_text("cap: output['cheap', 1] <= 30;")
    (models / "rules" / "old.mod").write_text("cap: output['cheap', 1] <= 5;")
    for _ in range(2):
        save_result(result := solved(pair({}), models=models), tmp_path / "out")
    assert load_result(tmp_path / "out").models == result.models
    again = solved(pair({}), models=tmp_path / "out")
    assert (again.total_cost, again.model_edits) == (pytest.approx(3800), {"cap": "added", "charge_only": "removed"})


def test_taking_out_an_include_removes_its_rules(tmp_path):
    models = models_with(tmp_path, changes=[("subproblem", "include gas/well_ramps.mod;", "")])
    assert "well_ramp" not in read_formulation(models).subproblem.by_name


def test_the_examples_of_a_new_folder_run(solved, tmp_path):
    write_copies(tmp_path)
    assert read_formulation(tmp_path).edits == {}
    own = tmp_path / "own.mod"
    own.write_text(re.sub(r"^#   ", "", own.read_text(encoding="utf-8"), flags=re.MULTILINE), encoding="utf-8")
    result = solved("case1", models=tmp_path, contingencies="none")
    assert set(result.model_edits.values()) == {"added", "changed", "removed"}
    by_hour = result.pipe_flows.groupby("hour")["linepack_ksm3"].sum()
    assert result.own["stored"]["value"].tolist() == pytest.approx(by_hour.tolist())


def test_a_rule_on_whole_numbers_alone_has_no_dual(solved, tmp_path):
    result = solved(pair({}), models=models_with(tmp_path, own="inertia {t in HOURS}: sum {u in UNITS} on[u, t] >= 2;"))
    save_result(result, tmp_path / "out")
    for table in (result.own["inertia"], load_result(tmp_path / "out").own["inertia"]):
        assert table["dual"].isna().all()
        assert "only whole numbers" in table["note"][0]


def test_a_drop_in_a_file_of_the_method_holds_only_there(tmp_path):
    changes = [("hourly_dispatch", "drop ramp_up;", "drop capacity;")]
    formulation = read_formulation(models_with(tmp_path, changes=changes))
    hourly = formulation.with_method(formulation.master, "hourly_dispatch").by_name
    assert ("ramp_up" in hourly, "capacity" in hourly, "capacity" in formulation.master.by_name) == (True, False, True)
