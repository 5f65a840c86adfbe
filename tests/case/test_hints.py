"""Values that are allowed, and are likely to be in the wrong unit."""

import pandas as pd
import pytest

from tests.builders import make_case

UNIT = "unit,bus,max_mw,cost_per_mwh\nG,A,300,10"
WIND = "renewable,bus,max_mw\nW,A,200"
NODE = "node,min_bar,max_bar\nN,30,60"
SUSPECT = {
    "Are these gauge pressures?": {"gas_nodes": "node,min_bar,max_bar\ns,0.1,0.1\nd,0.04,0.1"},
    "has about 0.0853 kg/m³": {"gas_nodes": NODE, "gas": {"gas_constant_j_kg_k": 4124}},
    "does not fit standard_density_kg_m3 (0.09)": {"gas_nodes": NODE, "gas": {"standard_density_kg_m3": 0.09}},
    "Are the values per unit of it?": {"renewables": WIND, "renewable_max": {"W": [0.35, 0.8, 0.95]}},
    "Are the values 1 and 0 for on and off?": {"units": UNIT, "availability": {"G": [1, 0, 1]}},
    "row 3: hour 2 is blank, which counts as 0": {"power_demand": {"A": [5, None, 5], "B": [5, None, 5]}},
    "row 4, B: is blank, which counts as 0": {"power_demand": {"A": [5, 5, 5], "B": [5, 5, None]}},
    "which counts as max_mw": {"renewables": WIND, "renewable_max": {"W": [35, None, 95]}},
}


@pytest.mark.parametrize("hint", SUSPECT)
def test_one_warning_each(hint):
    (warning,) = make_case(3, **SUSPECT[hint]).warnings
    assert hint in warning


def test_sound_values_of_the_same_kinds_give_none():
    case = make_case(
        3,
        units=UNIT,
        availability={"G": [None, 0, None]},
        power_demand={"A": [5, 5, 5], "B": [None, 5, None]},
        gas_nodes="node,min_bar,max_bar\nN,0,1.1",
        gas={"gas_constant_j_kg_k": 4124, "standard_density_kg_m3": 0.0899},
    )
    assert case.warnings == ()


def test_remarks_are_notes_and_whole_numbers_are_ids():
    units = pd.DataFrame({"unit": ["G"], "bus": "1.0", "max_mw": 5, "cost_per_mwh": 1, "Remarks": "old", "note": "oil"})
    assert make_case(buses=["1"], units=units).units.loc["G", ["bus", "note"]].tolist() == ["1", "oil; old"]
