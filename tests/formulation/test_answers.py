"""The values and duals that a user asks for."""

import pandas as pd
import pytest

from pyscucgas import InputError, load_result, save_result, solve
from tests.builders import make_case
from tests.engines.conftest import engine, installed_stand_in, stand_in  # noqa: F401
from tests.formulation.support import models_with
from tests.solver.systems import pair

CAP = """param co2 {UNITS} default 0; var emitted {UNITS, HOURS};
subject to emission {u in UNITS, t in HOURS}: emitted[u, t] - co2[u] * output[u, t] = 0;
subject to co2_cap: sum {u in UNITS, t in HOURS} emitted[u, t] <= 70;"""


def test_the_price_of_a_cap(solved, tmp_path, engine):  # noqa: F811
    """A tonne more moves 2 MWh from the 50 $/MWh unit to the 10 $/MWh one."""
    models = models_with(tmp_path, master=CAP, dat="param co2 := cheap 1 dear 0.5;")
    result = solved(pair({}), models=models, engine=engine, keep=["output", "reserve_requirement"])
    assert list(result.own) == ["emitted", "emission", "co2_cap", "output", "reserve_requirement"]
    assert result.own["co2_cap"].to_dict("list") == {"dual": [pytest.approx(-80)]}
    assert result.own["emitted"].to_dict("list") == {
        "unit": ["cheap", "dear"],
        "hour": [1, 1],
        "value": pytest.approx([40, 30]),
    }
    assert result.own["output"]["value"].tolist() == pytest.approx([40, 60])


def test_answers_are_saved_with_their_ids_as_they_were(solved, tmp_path):
    ids = ["007", "=1+1", "a,'b'", "Ávila " + "x" * 70]
    case = make_case(
        units=[{"unit": name, "bus": "1", "max_mw": 9, "cost_per_mwh": 1} for name in ids], power_demand={"1": 5}
    )
    edit = "c {u in UNITS, k in {0.5, 2}}: output[u, 1] <= 10 * k; never {e in BATTERIES}: charge[e, 1] = 0;"
    result = solved(case, models=models_with(tmp_path, master=edit))
    assert result.own["c"][["unit", "k"]].values.tolist() == [[name, k] for name in ids for k in (0.5, 2)]
    save_result(result, tmp_path / "out")
    loaded = load_result(tmp_path / "out").own
    pd.testing.assert_frame_equal(loaded["c"], result.own["c"])
    assert (tmp_path / "out" / "own" / "never.csv").read_text(encoding="utf-8-sig").split() == ["battery,dual"]
    save_result(solved(case), tmp_path / "out")
    assert not list((tmp_path / "out").glob("own/*"))


def test_a_kept_flow_has_every_line(solved):
    flows = solved(pair({}, {}), keep="line_flow").own["line_flow"]
    assert flows.to_dict("list") == {"line": ["L0", "L1"], "hour": [1, 1], "value": pytest.approx([50, 50])}


def test_an_unknown_name_cannot_be_kept():
    with pytest.raises(InputError, match=r'--keep: "ramp_upp".*Did you mean "ramp_up"'):
        solve(pair({}), keep=["ramp_upp"])


def test_the_hours_that_a_roll_keeps_are_no_names():
    with pytest.raises(InputError, match='--keep: "24" is no variable or constraint'):
        solve(pair({}), keep=24)
