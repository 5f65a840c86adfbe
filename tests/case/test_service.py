"""Elements that are out of service."""

import pytest

from pyscucgas import load_case, load_result, save_result, verify
from pyscucgas.case import check_case, in_service
from pyscucgas.case.schema import ELEMENT_TABLES, HOURLY_TABLES
from pyscucgas.report import write_report
from tests.builders import make_case
from tests.case.support import assert_same_case, full_case


def test_the_element_is_not_used_and_not_lost(solved, tmp_path):
    case = make_case(
        units="unit,bus,max_mw,cost_per_mwh,in_service,must_run\ncheap,A,100,1,no,yes\ndear,A,100,50,,",
        cost_curves="unit,output_mw,cost_per_h\ncheap,0,0\ncheap,100,10",
        availability={"cheap": 70},
        power_demand={"A": 60},
        gas_nodes="node,min_bar,max_bar,in_service\nN,30,60,yes\nplanned,30,60,no",
        wells="well,node,max_ksm3_h,cost_per_ksm3,in_service\nW,N,10,20,yes\nshut,N,10,1,no",
        contingencies="contingency,kind,element\nfrost,well,shut",
        gas_demand={"N": 5},
    )
    result = solved(case)
    assert result.total_cost == pytest.approx(60 * 50 + 5 * 20)
    assert (set(result.dispatch["unit"]), set(result.node_pressures["state"])) == ({"dear"}, {"base"})
    save_result(result, tmp_path)
    assert verify(tmp_path).ok
    write_report(load_result(tmp_path), tmp_path / "report.html")
    for kept in (load_case(tmp_path / "case"), load_result(tmp_path).case.copy()):
        kept.gas_nodes["initial_bar"] = float("nan")  # the run computed them
        assert_same_case(kept, case)


@pytest.mark.parametrize("table", ELEMENT_TABLES)
def test_any_element_can_be_taken_out_and_put_back(table):
    case = full_case()
    case.table(table)["in_service"] = False
    case = check_case(case)
    seen = in_service(case)
    assert seen.table(table).empty
    assert all(seen.table(name).shape[1] == 0 for name, spec in HOURLY_TABLES.items() if spec.owner == table)
    assert_same_case(check_case(seen), case)


def test_what_hangs_on_a_bus_goes_with_it_and_is_named():
    case = make_case(
        buses="bus,in_service\nA,yes\nB,no",
        lines="line,from_bus,to_bus,reactance_pu\nL,A,B,0.1",
        power_demand={"A": 1, "B": 2},
    )
    assert in_service(case).lines.empty
    assert [warning.partition(",")[0] for warning in case.warnings] == ["lines.csv", "buses.csv"]
    assert "its demand in power_demand.csv is left out" in case.warnings[1]
