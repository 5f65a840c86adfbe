import numpy as np
import pytest

from pyscucgas import InputError, compare, sweep
from tests.builders import make_case


@pytest.fixture(scope="module")
def case():
    return make_case(units={"unit": "G", "bus": "A", "max_mw": 99, "cost_per_mwh": 2}, power_demand={"A": 10})


def test_a_sweep_gives_its_table_and_keeps_nothing_unless_asked(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    seen = []
    vary = {"units.G.cost_per_mwh": np.array([3.0, 5.0]), "power_demand": 2}
    table = sweep(case, vary, engine="embedded", gap=0.001, progress=seen.append)
    assert table["total_cost"].tolist() == pytest.approx([60, 100])
    assert [progress.activity for progress in seen] == [f"Solved {done} of 2 points" for done in range(3)]
    assert not list(tmp_path.iterdir())


def test_a_kept_sweep_resumes_and_its_points_can_be_compared(case, tmp_path):
    sweep(case, {"power-demand": [1]}, out=tmp_path, engine="embedded")
    seen = []
    table = sweep(case, {"power-demand": [1, 1.5]}, out=tmp_path, engine="embedded", progress=seen.append)
    assert seen[0].activity == "Solved 1 of 2 points" and (tmp_path / "sweep.html").exists()
    comparison = compare(*(tmp_path / folder for folder in table["folder"]))
    assert comparison.table.loc["total"].tolist() == [20, 30, 10, "$"]
    assert repr(comparison) == "<Comparison: $20 and $30, 1 producer changed>"
    assert "<td>Total</td><td>$20</td><td>$30</td><td>$10</td>" in comparison._repr_html_()


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        ({"power-demand": [1]}, {"gaps": 0.1}, 'Did you mean "gap"?'),
        ({"power-demand": []}, {}, "there are no values"),
        ("power-demand=1,2", {}, "give the values by name"),
    ],
)
def test_a_wrong_call_names_its_remedy(case, vary, options, message):
    with pytest.raises(InputError, match=message):
        sweep(case, vary, **options)
