"""The shipped models stay within the language that AMPL and MathProg share."""

import pytest

from pyscucgas import InputError
from pyscucgas.engines import Model, parse_model
from pyscucgas.formulation.folders import shipped_models
from pyscucgas.formulation.layout import COMMON, GAS, POWER, problems_of_files, with_includes
from pyscucgas.language.rewriting import substituted, with_defining_rows
from tests.engines.subset import departures

SHIPPED = shipped_models()
PROBLEMS = sorted({*problems_of_files(SHIPPED).values()} - {COMMON})


@pytest.mark.parametrize("file", PROBLEMS)
def test_a_shipped_model_is_in_the_shared_language(file):
    """In the order in which AMPL would read the files. The others build on the two that stand alone."""
    below = [] if file in (POWER, GAS) else [POWER, GAS]
    models = (Model(tuple(s for s in with_includes(f, SHIPPED) if s.kind != "drop")) for f in [*below, file])
    model = sum(models, Model(()))
    assert model.in_order() == model
    assert departures(with_defining_rows(substituted(model))) == []


def test_what_a_shipped_file_drops_is_a_rule():
    statements = {s.name: s for model in SHIPPED.values() for s in model.statements}
    assert {statements[s.target].kind for s in statements.values() if s.kind == "drop"} == {"constraint"}


@pytest.mark.parametrize(
    ("statement", "departure"),
    [
        ("param q = 3;", "= defines"),
        ("var y {i in S} >= 0, <= 1 := 1;", "GLPK refuses"),
        ("param q logical;", "logical"),
        ("set T in S;", "within"),
        ("param q symbolic, >= 'a';", "has no order"),
        ("param q, >= 0;", "comma before the first"),
        ("subject to c: x, >= 1;", "comma before a relation"),
        ("check {i in S} p[i] > 0;", "colon"),
        ("check: card(S) > 0;", "colon"),
        ("param q := max {i in S} p[i];", "iterated"),
        ("param q := x.lb;", "suffix"),
        ("var node;", "node is a word"),
        ("param _q;", "_q is a word"),
        ("subject to c {time in S}: x >= p[time];", "time is a word"),
        ("subject to c {(i, to) in S cross S}: x >= p[to];", "to is a word"),
        ("set T = 1..3;", "GLPK refuses"),
        ("set T ordered;", "GLPK refuses"),
        ("var y := 1;", "GLPK refuses"),
        ("subject to c: abs(x) <= 1;", "GLPK refuses"),
    ],
)
def test_the_checker_finds_a_departure(statement, departure):
    (found,) = departures(parse_model(f"set S; param p {{S}}; var x;\n{statement}", "test.mod"))
    assert found.startswith("test.mod, line 2: ")
    assert departure in found


@pytest.mark.parametrize("command", ["solve;", "end;", "let x := 1;", "option solver highs;"])
def test_a_command_is_refused(command):
    with pytest.raises(InputError, match="is a command"):
        parse_model(command, "test.mod")
