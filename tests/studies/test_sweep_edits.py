"""Sweeps over the keys, columns and cells of a case."""

from pathlib import Path

import pandas as pd
import pytest

from pyscucgas import load_result
from pyscucgas.case.edits import edited
from pyscucgas.studies.grid import read_points
from tests.builders import make_case
from tests.case.support import only_problem


@pytest.fixture(scope="module")
def case():
    return make_case(
        2,
        parameters={"carbon": 5},
        lines="line,from_bus,to_bus,reactance_pu,limit_mw\nL.1,A,B,0.1,100\n../2,A,B,0.1,",
        units="unit,bus,max_mw,cost_per_mwh\nG,A,100,10",
        startup_costs="unit,off_h,cost\nG,2,10\nG,5,20",
        power_demand={"B": [40, 60]},
    )


EDITS = {
    "penalties.overload-per-mwh=500": (lambda case: case.penalties.overload_per_mwh, 500),
    "temperature_k=290": (lambda case: case.gas.temperature_k, 290),
    "carbon=7": (lambda case: case.parameters, {"carbon": 7}),
    "lines.limit_mw=60": (lambda case: case.lines["emergency_limit_mw"].tolist(), [60, 60]),
    "lines.limit_mw=x0.5": (lambda case: case.lines["limit_mw"].tolist(), [50, float("inf")]),
    "lines.L.1.limit_mw=blank": (lambda case: case.lines["limit_mw"].tolist(), [float("inf")] * 2),
    "lines.../2.in_service=no": (lambda case: case.lines["in_service"].tolist(), [True, False]),
    "startup_costs.G#2.cost=30": (lambda case: case.startup_costs["cost"].tolist(), [10, 30]),
    "power_demand.2.B=70": (lambda case: case.power_demand["B"].tolist(), [40, 70]),
    "availability.G=x0.5": (lambda case: case.availability["G"].tolist(), [50, 50]),
    "reserve.1.reserve_mw=5": (lambda case: case.reserve["reserve_mw"].tolist(), [5, 0]),
}


@pytest.mark.parametrize("option", EDITS)
def test_any_part_of_a_case_can_be_varied(case, option):
    (point,), (look, expected) = read_points([option], case), EDITS[option]
    assert look(edited(case, point.edits, ["carbon"])) == expected
    assert Path(point.folder).name == point.folder


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("penalties.overload=5", 'Did you mean "overload_per_mwh"?'),
        ("penalties.overload_per_mwh=-5", "is below 0"),
        ("unit.max_mw=5", 'Did you mean "units"?'),
        ("units.g.max_mw=5", 'has no row "g". Did you mean "G"?'),
        ("units.max_mw.G=5", "Write units.G.max_mw."),
        ("units.max_mw=blank", "has no default"),
        ("wells.max_ksm3_h=5", "wells.csv has no rows"),
    ],
)
def test_a_slip_is_refused(case, option, message):
    assert message in only_problem(read_points, [option], case)


def test_a_sweep_over_days_and_a_cell(cli):
    Path("days").mkdir()
    for file, text in {
        "case.toml": "format = 1\nhours = 1\nstart = 2026-01-15",
        "buses.csv": "bus\nA",
        "units.csv": "unit,bus,max_mw,cost_per_mwh\nG,A,100,10",
        "power_demand.csv": "time,A\n2026-01-15 00:00,40\n2026-01-16 00:00,60",
    }.items():
        Path("days", file).write_text(text)
    varied = ("--vary", "start=2026-01-15,2026-01-16", "--vary", "units.G.cost_per_mwh=1,2")
    assert cli("sweep", "--case", "days", "--engine", "embedded", "--out", "out", *varied).code == 0
    table = pd.read_csv("out/sweep.csv")
    assert table["total_cost"].tolist() == pytest.approx([40, 80, 60, 120])
    assert load_result(Path("out", table["folder"][3])).case.start.day == 16
