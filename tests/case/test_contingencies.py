"""contingencies.csv and the backup columns: what is listed, and what is refused."""

import pytest

from pyscucgas.case import in_service, read_case, write_case
from pyscucgas.case.contingencies import Failure, gas_contingencies, shares_left
from tests.builders import make_case
from tests.case.support import assert_same_case, only_problem

HEADER = "contingency,kind,element,from_hour,to_hour,share_left\n"
PARTS = {
    "gas_nodes": "node,min_bar,max_bar\nA,40,70\nB,40,70",
    "pipes": "pipe,from_node,to_node,flow_constant,linepack_constant,contingency\nP,A,B,1,1,yes",
    "compressors": "compressor,from_node,to_node,max_ratio\nC,A,B,1.5",
    "wells": "well,node,max_ksm3_h,cost_per_ksm3,in_service\nW,A,100,20,yes\nidle,A,100,20,no",
    "storages": "storage,node,max_ksm3,initial_ksm3\nS,B,10,5",
}


def with_rows(*rows):
    return make_case(4, **PARTS, contingencies=HEADER + "\n".join(rows))


def test_rows_with_one_name_fail_together_and_the_worse_share_counts(tmp_path):
    case = with_rows("freeze,well,W,2,,0.5", "freeze,Well,W,3,3,0.2", "freeze,storage,S,4,4,")
    listed = gas_contingencies(case)
    assert listed["P"].failures == (Failure("pipe", "P", 1, 4, 0),)
    assert (list(listed), listed["freeze"].first_hour) == (["P", "freeze"], 2)
    assert shares_left(case, [None, listed["freeze"]], "well")[:, 0].tolist() == [[1] * 4, [1, 0.5, 0.2, 0.5]]
    write_case(case, tmp_path / "case")
    assert_same_case(read_case(tmp_path / "case"), case)


def test_names_that_differ_only_in_letter_case_get_a_warning():
    warnings = with_rows("freeze,well,W,,,", "Freeze,storage,S,,,").warnings
    assert any('"Freeze" and "freeze" are two contingencies' in warning for warning in warnings)


def test_an_element_that_is_out_of_service_cannot_fail():
    assert list(gas_contingencies(in_service(with_rows("x,well,idle,,,")))) == ["P"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("x,well,V,,,", 'contingencies.csv, row 2, element: "V" is not in wells.csv'),
        ("x,pipe,W,,,", '"W" is not in pipes.csv'),
        ("x,valve,P,,,", "row 2, kind"),
        ("x,pipe,P,5,,", "from_hour: 5 is after the case's last hour (4)"),
        ("x,pipe,P,1,5,", "to_hour: 5 is after the case's last hour (4)"),
        ("x,pipe,P,3,2,", "2 is before from_hour (3)"),
        ("x,pipe,P,1,2.5,", "2.5 is not a whole number"),
        ("x,pipe,P,,,0.5", "a pipe is either in or out"),
        ("x,well,W,,,50", "row 2, share_left"),
        ("x,compressor,C,,,0.5", '"C" has no max_ksm3_h'),
        ("x,storage,S,,,0.5", '"S" has no max_out_ksm3_h'),
        ("P,well,W,,,", "also the name of one in pipes.csv"),
        ("base,well,W,,,", "also the name of the state with no outage"),
    ],
)
def test_a_wrong_row_is_named(row, message):
    assert message in only_problem(with_rows, row)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"gas_node": "A", "gas_ksm3_per_mwh": 0.2, "backup_mwh": 100}, "has a tank of 100 MWh"),
        ({"backup_cost_per_mwh": 100}, "has no gas_node"),
    ],
)
def test_half_a_backup_fuel_is_refused(columns, message):
    unit = {"unit": "U", "bus": "B", "max_mw": 100, "cost_per_mwh": 5, **columns}
    assert message in only_problem(make_case, **PARTS, units=[unit])
