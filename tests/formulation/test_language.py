"""Users' names, and errors at users' own lines."""

import pytest

from pyscucgas import InputError, solve
from pyscucgas.formulation import read_formulation
from pyscucgas.formulation.folders import shipped_models
from pyscucgas.language.limits import ampl_only, not_linear
from pyscucgas.language.rewriting import renamed
from pyscucgas.solver.model_check import check_models
from tests.formulation.support import last_line, models_with, statement
from tests.solver.systems import pair

SHIPPED = [s for model in shipped_models().values() for s in model.statements if s.kind not in ("include", "drop")]


def test_every_dummy_index_of_ours_is_free_for_users(solved, tmp_path):
    dummies = sorted({node.word for s in SHIPPED for node in s.tree.walk() if node.binder})
    assert {"c", "s", "t", "u"} <= set(dummies)
    edit = "".join(f"subject to {name} {{t in HOURS}}: output['cheap', t] <= 30;\n" for name in dummies)
    assert solved(pair({}), models=models_with(tmp_path, master=edit), certify=True).total_cost == pytest.approx(3800)


def test_a_dummy_is_renamed_only_within_its_scope():
    before = statement("minimize o: k * x + sum {(u, k) in P: k > 1} 2 * (y[k] - 1) * z[k] - k;")
    after = "minimize o: k * x + sum {(u, j) in P: j > 1} 2 * (y[j] - 1) * z[j] - k;"
    assert renamed(before, {"k": "j"}, dummies=True).text == after


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ("set S ordered;", '"ordered" is AMPL only'),
        ("c {t in HOURS}:\n on['U', t] = 1 ==> output['U', t] >= 5;", '"==>" is AMPL only'),
        ("param p := first(UNITS);", '"first" is AMPL only'),
        ("minimize o:\n\n output['U', 1]^2;", "not linear"),
        ("minimize o: (output['U', 1] - 5) ** 2;", "not linear"),
        ("c: on['U', 1] * output['U', 1] <= 5;", "not linear"),
        ("c: abs(output['U', 1] - 3) <= 5;", "not linear"),
        ("c: 1 / output['U', 1] <= 5;", "not linear"),
        ("param p = 1;", "use :="),
        ("set S {u in UNITS} = {1, 2};", "use :="),
        ("var v := 1;", "AMPL only"),
    ],
)
def test_what_is_wrong_is_said(tmp_path, edit, words):
    models = models_with(tmp_path, master=edit)
    with pytest.raises(InputError, match=rf"^master\.mod, line {last_line(models)}: .*{words}"):
        solve(pair({}), models=models, engine="embedded")


def test_no_shipped_statement_would_be_refused():
    declared, variables = {s.name for s in SHIPPED}, {s.name for s in SHIPPED if s.kind in ("var", "defined")}
    assert [problem for s in SHIPPED for problem in ampl_only(s, declared) + not_linear(s, variables)] == []


@pytest.mark.parametrize(
    ("stem", "edit", "words"),
    [
        ("master", "c: output['nobody', 1] <= 5;", "out of domain"),
        ("master", "param p; c: line_flow['L0', 1] <= p;", "no value for p"),
        ("subproblem", "c {s in STATES}: pressure[s, 4, 1] >= 5;", "out of domain"),
        ("steady_state", "c: typo >= 5;", "typo not defined"),
    ],
)
def test_checking_translates_the_models(tmp_path, stem, edit, words):
    models = models_with(tmp_path, **{stem: edit})
    with pytest.raises(InputError, match=rf"^(method/)?{stem}\.mod, line {last_line(models, stem)}: .*{words}"):
        check_models(read_formulation(models), pair({}))
