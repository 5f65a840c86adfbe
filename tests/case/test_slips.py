"""One slip gives one message."""

import pytest

from pyscucgas import load_case, save_case
from tests.builders import make_case
from tests.case.support import edit, full_case, only_problem


@pytest.mark.parametrize("hours", ["", "hours = 0", 'hours = "a day"'])
def test_without_hours_nothing_else_is_blamed(tmp_path, hours):
    save_case(full_case(), tmp_path)
    edit(tmp_path / "case.toml", "hours = 2", hours)
    assert only_problem(load_case, tmp_path).startswith("case.toml, hours")


@pytest.mark.parametrize("twin", ["\uff26rost-1", "Fr\u043est-1", "Frost\u200b-1", "Frost\u20131", "Frost -1"])
def test_contingencies_whose_names_look_alike(twin):
    case = make_case(
        gas_nodes="node,min_bar,max_bar\nN,30,70",
        wells="well,node,max_ksm3_h,cost_per_ksm3\nV,N,10,1\nW,N,10,1",
        contingencies={"contingency": ["Frost-1", twin, "Frost-2"], "kind": "well", "element": ["V", "W", "W"]},
    )
    assert sum("are two contingencies" in warning for warning in case.warnings) == 1
