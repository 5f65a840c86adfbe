"""Sets that sort another's members are translated in one pass, and stay the same sets."""

import pytest

from pyscucgas.engines.embedded import glpk
from pyscucgas.engines.embedded.incidence import grouped
from pyscucgas.language import parse_model

DECLARATIONS = """set N := {'a', 'b', 'c'}; set K := 1..5; set P := {('a', 2), ('z', 1), ('a', 1), ('b', 5)};
param at {k in K} symbolic := if k < 3 then 'a' else if k < 5 then 'b' else 'z'; var x {K};
"""


@pytest.mark.parametrize(
    ("members", "is_grouped"),
    [
        ("{k in K: at[k] = n}", True),
        ("{k in K: k > 1\n and at[k] = n}", True),
        ("{(m, k) in P: at[k] = n}", True),
        ("setof {(n, k) in P} k", True),
        ("{(n, k) in P: k > 1}", True),
        ("{k in K: k > 3 or at[k] = n}", False),
        ("{k in K: at[k] != n}", False),
        ("{k in K: at[k] = n and n != 'a'}", False),
        ("{k in K: (n, k) in P}", False),
    ],
)
def test_the_rows_are_those_of_the_set_as_written(monkeypatch, members, is_grouped):
    dummies = "(m, k)" if "(m, k)" in members else "k"
    text = f"set AT {{n in N}} := {members}; c {{n in N}}: sum {{{dummies} in AT[n]}} k * x[k] >= 0;"
    model = parse_model(DECLARATIONS + text, "test.mod")
    assert (grouped(model.by_name["AT"]) is not None) is is_grouped
    quick = glpk.translate(model, "")
    monkeypatch.setattr(glpk, "grouped", lambda statement: None)
    plain = glpk.translate(model, "")
    assert len(plain.values) > 0
    assert [list(getattr(quick, part)) for part in ("starts", "values")] == [list(plain.starts), list(plain.values)]
