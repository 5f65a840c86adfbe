"""The verdict remarks on reserve that could not be delivered, where no response has tested it."""

import pytest

from pyscucgas.results.words.reserve_remarks import reserve_remarks
from pyscucgas.results.words.verdict import verdict
from tests.solver.responding import gas_unit, line, system, unit
from tests.solver.systems import pipe, well

COAL = unit("coal", 10)


def thin_pipe(flow_constant):
    nodes = [{"node": name, "min_bar": 30, "max_bar": 50, "initial_bar": 40} for name in "MN"]
    return {"gas_nodes": nodes, "wells": [well("W", "M")], "pipes": [pipe("P", "M", "N", flow_constant=flow_constant)]}


@pytest.mark.parametrize(
    ("spare", "parts", "cause", "arriving"),
    [
        (gas_unit("spare"), {"supply": 0}, "the gas network cannot fuel", "0"),
        (gas_unit("spare"), {"supply": 6}, "the gas network cannot fuel", "30"),
        (gas_unit("spare", backup_cost_per_mwh=99, backup_mwh=20), {"supply": 6}, "the gas network cannot fuel", "50"),
        (gas_unit("spare"), thin_pipe(0.04), "the gas network cannot fuel", "40"),
        (unit("spare", 30, "A"), {"lines": [line("L", contingency=False)]}, "the lines have no room for", "60"),
    ],
)
def test_trapped_reserve_is_named(solved, spare, parts, cause, arriving):
    words = verdict(solved(system(COAL, spare, reserve=80, **parts)))
    assert words.headline.startswith("Secure")
    (remark,) = words.remarks
    assert f"cannot be delivered in hour 1: {cause} that of unit spare. At most {arriving}" in remark


@pytest.mark.parametrize(
    ("spare", "parts"),
    [
        (gas_unit("spare"), {"supply": 16}),
        (gas_unit("spare", backup_cost_per_mwh=99), {"supply": 0}),
        (gas_unit("spare"), thin_pipe(0.16)),
        (unit("spare", 30, "A"), {"lines": [line("L", emergency_limit_mw=80, contingency=False)]}),
    ],
)
def test_reserve_that_just_arrives_gets_no_remark(solved, spare, parts):
    assert reserve_remarks(solved(system(COAL, spare, reserve=80, **parts))) == []
