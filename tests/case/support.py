"""Shared by the tests of cases and of results."""

import pandas as pd
import pytest

from pyscucgas.bundled import DATA
from pyscucgas.case import read_case
from pyscucgas.case.schema import HOURLY_TABLES, TABLES
from pyscucgas.case.settings import settings_of
from pyscucgas.errors import InputError
from tests.builders import make_case

CASE1 = DATA / "case1"
AWKWARD_IDS = ["1", "01", "NA", "Liège", "O'Neil 2", "hour", "=1+1", "'=x", "-5", "@a", 'a,"b";c', "1e3", "nan", "北京"]


def problems_of(function, *args, **kwargs):
    with pytest.raises(InputError) as raised:
        function(*args, **kwargs)
    return raised.value.problems


def only_problem(function, *args, **kwargs):
    (problem,) = problems_of(function, *args, **kwargs)
    return problem


def edit(path, old, new, count=1):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, count), encoding="utf-8")


def assert_same_case(case, expected=None):
    expected = expected or read_case(CASE1)
    assert settings_of(case) == settings_of(expected)
    for name in (*TABLES, *HOURLY_TABLES):
        pd.testing.assert_frame_equal(case.table(name), expected.table(name), check_exact=True, obj=name)


def full_case():
    """Every table, with awkward ids, long floats and the user's own data."""
    link = {"from_node": "=N", "to_node": "hour"}
    return make_case(
        hours=2,
        description='Two lines:\n"quoted" \\ é',
        parameters={"carbon_price": 0.1 + 0.2, "region": "007", "odd key": 1.125},
        gas={"min_final_linepack_ksm3": 1 / 3},
        power={"base_mva": 50},
        buses=[{"bus": bus, "note": "=cmd()\nnext"} for bus in AWKWARD_IDS],
        lines=[
            {
                "line": "01",
                "from_bus": "1",
                "to_bus": "01",
                "reactance_pu": 1 / 3,
                "limit_mw": 60,
                "contingency": False,
            },
            {"line": "1", "from_bus": "NA", "to_bus": "=1+1", "reactance_pu": -1e-7, "emergency_limit_mw": 80},
            {"line": "+", "from_bus": "NA", "to_bus": "'=x", "reactance_pu": 1.125, "phase_shift_deg": -3},
        ],
        dc_lines="dc_line,from_bus,to_bus,max_forward_mw,max_backward_mw,loss_share\nD,NA,01,50,20,0.01",
        units="""
            unit,bus,max_mw,cost_per_mwh,initial_h,ramp_up_mw,gas_node,CO2_rate,fuel_kind,gas_contract
            007,Liège,100,10,3,,=N,0.30000000000000004,gas,=K
            @U,hour,50,-2,,5,,,coal,""",
        cost_curves="unit,output_mw,cost_per_h\n007,100,900\n007,0,0",
        fuel_curves="unit,output_mw,gas_ksm3_h\n007,0,1\n007,100,20",
        startup_costs="unit,off_h,cost\n@U,3,10",
        trajectories="unit,phase,step,output_mw\n@U,startup,1,5",
        renewables="renewable,bus,max_mw\nR,-5,10",
        batteries="battery,bus,max_mwh,initial_mwh\nB,@a,10,5",
        reserve_products="product,minutes,counts_towards\n=fast,10,T\nT,30,",
        reserve_offers="product,unit,battery,max_mw\n=fast,007,,\nT,,B,5",
        reserve={"reserve_mw": 0, "T": [3, 4], "cap": [1.5, None]},
        power_demand=pd.DataFrame(
            [[1, *range(len(AWKWARD_IDS))], [2, None, *[-2 / 3] * (len(AWKWARD_IDS) - 1)]],
            columns=["hour", *AWKWARD_IDS],
        ),
        availability={"@U": [None, 20]},
        commitment={"007": [1, None]},
        scenarios="scenario,probability,gas_demand\n01,0.25,1.5\nnote é,0.75,",
        unit_cost={"@U": [-3, None]},
        backup_delivery={"@U": [0, None]},
        renewable_max={"R": 8},
        renewable_min={"R": 1},
        renewable_cost={"R": -2},
        gas_nodes="node,min_bar,max_bar\n=N,30,70\nhour,30,70",
        pipes=[{"pipe": "P", **link, "flow_constant": 609.63, "linepack_constant": 0, "contingency": True}],
        short_pipes=[{"short_pipe": "S", **link}],
        valves=[{"valve": "V", **link, "open": False}],
        regulators=[{"regulator": "R", **link, "mode": "bypass"}],
        compressors=[{"compressor": "C", **link, "max_ratio": 1.5}],
        wells="well,node,max_ksm3_h,cost_per_ksm3\nW,=N,100,30",
        storages="storage,node,max_ksm3,initial_ksm3\nS,hour,10,5",
        contingencies="contingency,kind,element,to_hour\nfrost,well,W,1",
        electrolysers="electrolyser,bus,node,max_mw,gas_ksm3_per_mwh\nE,01,=N,5,0.06",
        gas_contracts="contract,max_ksm3,band\n=K,400,0.1",
        dropped_limits="elements,limit\nC,speed",
        gas_demand={"=N": 1},
        well_cost={"W": [-1, 2]},
        well_min={"W": 1},
        well_max={"W": 90},
    )
