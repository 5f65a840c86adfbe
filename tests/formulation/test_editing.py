from dataclasses import replace

import pytest

from pyscucgas import InputError, load_case, solve
from pyscucgas.formulation import read_formulation
from pyscucgas.formulation.folders import shipped_models
from pyscucgas.formulation.releases import record_of, shipped_record
from tests.solver.systems import column, edited_models, gas_case, one_bus, pair, pipe, well

GAS_FIRED = {
    "gas_nodes": [{"node": "n", "min_bar": 10, "max_bar": 70, "initial_bar": 50}],
    "wells": [well("W", "n", 10)],
}


def test_the_record_is_that_of_the_shipped_models():
    """After changing a shipped model for good, run `python -m pyscucgas.formulation`."""
    assert record_of(shipped_models()) == shipped_record()


def test_a_comment_is_no_edit(solved, tmp_path):
    assert solved(pair({}), models=edited_models(tmp_path, add="# a thought; nothing more\n")).model_edits == {}


def test_an_added_constraint(solved, tmp_path):
    models = edited_models(tmp_path, add="subject to cap {t in HOURS}: output['cheap', t] <= 30;")
    result = solved(pair({}), models=models)
    assert result.total_cost == pytest.approx(300 + 3500)
    assert result.model_edits == {"cap": "added"}


def test_any_line_flow_can_be_used(solved, tmp_path):
    models = edited_models(tmp_path, add="subject to corridor: line_flow['L0', 1] + line_flow['L1', 1] <= 30;")
    assert solved(pair({}, {}), models=models).total_cost == pytest.approx(300 + 3500)


def test_an_added_cost_from_an_own_column_and_key(solved, tmp_path):
    edit = """param co2 {UNITS} default 0;\nparam co2_price;
    minimize carbon: 7 + co2_price * sum {u in UNITS, t in HOURS} co2[u] * output[u, t];"""
    case = pair({})
    case = replace(case, units=case.units.assign(co2=[0.5, None]), parameters={"co2_price": 20})
    result = solved(case, models=edited_models(tmp_path, add=edit))
    assert result.added_costs == pytest.approx({"carbon": 1007})
    assert result.total_cost == result.costs.power_base == pytest.approx(2007)


def test_an_own_column_that_no_model_reads_is_refused():
    case = pair({})
    with pytest.raises(InputError, match="co2"):
        solve(replace(case, units=case.units.assign(co2=1.0)))


def test_a_term_added_to_a_shipped_objective(solved, tmp_path):
    change = ("minimize power_base:", "minimize power_base: 3 * sum {u in UNITS, t in HOURS} output[u, t] +")
    result = solved(pair({}), models=edited_models(tmp_path, replace=change))
    assert result.total_cost == pytest.approx(1300)
    assert result.model_edits == {"power_base": "changed"}


def test_an_own_integer_variable(solved, tmp_path):
    edit = "var blocks integer, >= 0;\nsubject to in_blocks: output['cheap', 1] - 30 * blocks = 0;"
    assert solved(pair({}), models=edited_models(tmp_path, add=edit)).total_cost == pytest.approx(900 + 500)


def test_a_gas_edit_reaches_every_state(solved, tmp_path):
    edit = """subject to least {s in STATES, t in HOURS}: production[s, 'dear', t] >= 20;
    minimize tariff: sum {s in STATES, t in HOURS} production[s, 'dear', t];"""
    pipes = [pipe(name, "a", "b", contingency="yes") for name in "12"]
    case = gas_case(
        {"a": (10, 70), "b": (10, 70)}, {"b": 50}, pipes=pipes, wells=[well("cheap", "a"), well("dear", "b", 200)]
    )
    result = solved(case, models=edited_models(tmp_path, "subproblem.mod", edit))
    assert column(result.well_production, "production_ksm3_h", well="dear") == pytest.approx([20] * 3)
    assert result.total_cost == pytest.approx(3000 + 4000 + 60)


def test_a_gas_edit_that_rules_commitments_out(solved, tmp_path):
    models = edited_models(tmp_path, "subproblem.mod", "subject to ration: fuel_burnt['U', 1] <= 4;")
    case = one_bus([100, 100], {"min_mw": 50, "gas_node": "n", "gas_ksm3_per_mwh": 0.1}, **GAS_FIRED)
    result = solved(case, models=models)
    assert result.status == "converged"
    assert column(result.dispatch, "output_mw", unit="U") == pytest.approx([0, 100])


@pytest.mark.parametrize("file", ["master.mod", "subproblem.mod"])
@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ("subject to oops: sum {t in HOURS} typo[t] <= 1;", "typo not defined"),
        ("subject to oops: 1 <= ;", "syntax error"),
        ("param mine;\nvar x >= 0; subject to oops: x >= mine;", "no value for mine"),
        ("subject to oops: 1 <= 2", "semicolon"),
        ("solve;", "command"),
    ],
)
def test_an_error_names_its_file_and_line(tmp_path, file, edit, words):
    models = edited_models(tmp_path, file, f"\n{edit}")
    last_line = len((models / file).read_text(encoding="utf-8").splitlines())
    with pytest.raises(InputError, match=rf"{file}, line {last_line}: .*{words}"):
        solve(pair({}), models=models, engine="embedded")


def test_a_missing_semicolon_within_a_file(tmp_path):
    change = ("subject to bus_balance", "subject to mine: output['cheap', 1] <= 5\nsubject to bus_balance")
    models = edited_models(tmp_path, replace=change)
    line = (models / "master.mod").read_text(encoding="utf-8").split("subject to mine")[0].count("\n") + 1
    with pytest.raises(InputError, match=rf"master\.mod, line {line}: .*semicolon"):
        solve(pair({}), models=models)


def test_a_cost_that_would_not_be_counted_is_refused(tmp_path):
    with pytest.raises(InputError, match="gas_estimate is in no schedule's cost"):
        solve(
            pair({}), models=edited_models(tmp_path, replace=("minimize gas_estimate:", "minimize gas_estimate: 5 +"))
        )


def test_an_infeasible_edit_names_the_conflict(tmp_path):
    models = edited_models(tmp_path, add="subject to too_much: output['U1', 3] >= 500;")
    with pytest.raises(InputError, match=r"infeasible.*capacity\[U1,3\].*too_much"):
        solve(load_case("case1"), models=models, engine="embedded")


def test_an_edit_that_only_whole_numbers_make_infeasible(tmp_path):
    models = edited_models(tmp_path, add="subject to half: 2 * on['cheap', 1] = 1;")
    with pytest.raises(InputError, match=r"infeasible.*half \(master\.mod, line \d+\)"):
        solve(pair({}), models=models, engine="embedded")


def test_an_unbounded_edit(tmp_path):
    with pytest.raises(InputError, match="unbounded"):
        solve(pair({}), models=edited_models(tmp_path, add="var x;\nminimize gift: x;"), engine="embedded")


def test_a_name_that_the_program_needs_cannot_go(tmp_path):
    with pytest.raises(InputError, match=r"master\.mod: reserve is missing"):
        solve(pair({}), models=edited_models(tmp_path, replace=("var reserve {", "var spare {")))


def test_a_rule_on_the_masters_estimate_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"master\.mod, line \d+: gas_cost belongs to the decomposition"):
        solve(pair({}), models=edited_models(tmp_path, add="subject to budget: gas_cost <= 5;"))


def test_a_misspelt_file_is_not_ignored(tmp_path):
    models = edited_models(tmp_path, add="subject to cap: output['cheap', 1] <= 30;")
    (models / "master.mod").rename(models / "mastre.mod")
    assert solve(pair({}), models=models).model_edits == {"cap": "added"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_model_as_windows_saves_it(tmp_path, encoding):
    models = edited_models(tmp_path)
    text = (models / "master.mod").read_text(encoding="utf-8")
    (models / "master.mod").write_text(text, encoding=encoding, newline="\r\n")
    assert read_formulation(models).edits == {}
