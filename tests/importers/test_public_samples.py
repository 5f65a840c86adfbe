"""Other projects' files, which are not part of this one."""

import pandas as pd
import pytest

from pyscucgas.importers import import_case
from tests.importers.samples import PUBLIC, needs_public

pytestmark = needs_public
COUPLED = PUBLIC / "gaspowermodels"


def five_bus(gas):
    return import_case(power=COUPLED / "case5-GPF.m", gas=COUPLED / gas, links=COUPLED / "GasLib-11-case5.json")


@pytest.mark.parametrize(
    ("files", "sizes"),
    [
        ({"gas": "gasmodels/case-6.m"}, {"pipes": 4, "compressors": 2}),
        ({"gas": "gasmodels/case-6-storage.m"}, {"storages": 1}),
        ({"gas": "gasmodels/gaslib-40-E.m"}, {"gas_nodes": 40, "pipes": 39}),
        ({"gas": "gasmodels/gaslib-582-G.m"}, {"pipes": 278, "valves": 26, "regulators": 46}),
        ({"gas": "gaslib/GasLib-11.net", "scenario": "gaslib/GasLib-11.scn"}, {"pipes": 8, "wells": 3}),
        ({"gas": "gaslib/GasLib-40.net", "scenario": "gaslib/GasLib-40.scn"}, {"pipes": 39, "compressors": 6}),
        ({"power": "unitcommitment/case118-2017-02-01.json.gz"}, {"units": 54, "lines": 186, "reserve": 36}),
        ({"power": "pglib-uc/2020-07-06.json"}, {"units": 73, "renewables": 81, "reserve": 48}),
        (
            {
                "power": "gaspowermodels/case36.m",
                "gas": "gaspowermodels/northeast.m",
                "links": "gaspowermodels/northeast-case36.json",
            },
            {"buses": 36, "units": 91, "gas_nodes": 146},
        ),
    ],
    ids=lambda value: next(iter(map(str, value.values()))),
)
def test_each_sample_imports(files, sizes):
    case = import_case(**{option: PUBLIC / name for option, name in files.items()})
    assert {table: len(case.table(table)) for table in sizes} == sizes


def test_the_five_bus_system_is_served_for_a_day(solved):
    result = solved(five_bus("GasLib-11-GPF.m"))
    assert result.status == "converged"
    assert result.dispatch.groupby("hour")["output_mw"].sum().tolist() == pytest.approx([1000] * 24)
    assert result.node_pressures[["shed_ksm3_h", "vent_ksm3_h"]].max(axis=None) < 1e-3


def test_gaslib_11_is_the_same_in_si_and_per_unit():
    si, per_unit = five_bus("GasLib-11-SI.m"), five_bus("GasLib-11-GPF.m")
    for table in ("pipes", "compressors", "wells", "gas_demand", "units", "fuel_curves"):
        pd.testing.assert_frame_equal(si.table(table), per_unit.table(table), rtol=1e-6)
    differences = si.gas_nodes.compare(per_unit.gas_nodes)
    assert differences["max_bar"].to_dict("index") == {node: {"self": 70, "other": 60} for node in ("4", "8")}
