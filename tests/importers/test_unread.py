"""Whatever a file holds is modelled, has no bearing, or is a dropped limit."""

import json
import re

import pytest

from tests.importers import test_ucjl as ucjl
from tests.importers.samples import (
    arc,
    branch,
    gaslib,
    gen,
    json_links,
    matgas,
    matpower,
    node,
    nomination,
    pglib_uc,
    pipe,
    thermal,
)

FLOWS = {"in": -100, "out": 100}
LIMITS = {"pressureInMin": (30, "bar"), "pressureOutMax": (70, "bar")}
WIND = {"w": {"name": "w", "power_output_minimum": [0], "power_output_maximum": [9]}}
MACHINES = """<compressorStations><compressorStation id="c">
    <compressors><turboCompressor id="a" drive="d"><speedMin value="1"/><speedMax value="2"/>
    <surgeline_coeff_1 value="3"/></turboCompressor></compressors>
    <drives><gasTurbine id="d"><power_fun_coeff_1 value="900"/><energy_rate_fun_coeff_2 value="3"/></gasTurbine>
    </drives></compressorStation></compressorStations>"""


def limits(case):
    return (
        "\n".join(case.dropped_limits["elements"] + ": " + case.dropped_limits["limit"])
        if len(case.dropped_limits)
        else ""
    )


def with_station(attributes="", **values):
    arcs = [
        pipe("p", "in", "out"),
        arc("compressorStation", "c", "in", "out", attributes=attributes, **LIMITS, **values),
    ]
    return gaslib(arcs=arcs).replace("<molarMass", '<calorificValue value="36"/><molarMass')


def objects(value):
    if isinstance(value, dict):
        yield value
    for child in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from objects(child)


@pytest.mark.parametrize(
    ("option", "files"),
    [
        ("power", {"power": pglib_uc([50], {"u": thermal([(20, 400), (60, 1000)])}, WIND)}),
        ("power", {"power": ucjl.instance(Contingencies={"c": {"Affected lines": ["l1"]}})}),
        ("links", {"power": matpower(), "gas": matgas(), "links": json_links(("1", "1", [0, 2e6, 0]))}),
    ],
    ids=["PGLib-UC", "UnitCommitment.jl", "links"],
)
def test_a_new_key_in_any_record_is_reported(convert, option, files):
    assert not limits(convert(**files)[0])
    content = json.loads(files[option])
    records = [item for item in objects(content) if item is content or not all(type(v) is dict for v in item.values())]
    assert len(records) > 3
    for number, record in enumerate(records):
        record[f"new {number}"] = 0
    found = limits(convert(**files | {option: json.dumps(content)})[0])
    assert sorted(map(int, re.findall(r'"new (\d+)"', found))) == list(range(len(records)))


def test_a_key_is_unread_on_an_element_of_another_type(convert):
    wind = {"Bus": "b", "Type": "Profiled", "Cost ($/MW)": 1, "Maximum power (MW)": 9, "Ramp up limit (MW)": 2}
    case, _ = convert(power=ucjl.instance(Generators={"w": wind, "u": ucjl.thermal([0, 99], [0, 9])}, Interfaces={}))
    assert limits(case) == 'Generators w: "Ramp up limit (MW)" is not read, and may hold a limit or a cost.'


@pytest.mark.parametrize("option", ["gas", "scenario", "compressors"])
@pytest.mark.parametrize("addition", [' new{}="1"{}>', "{1}><new{0}/>"], ids=["attribute", "child"])
def test_a_new_attribute_or_child_of_any_element_is_reported(convert, option, addition):
    files = {"gas": with_station(), "scenario": nomination(FLOWS), "compressors": MACHINES}
    assert "not read" not in limits(convert(**files)[0])
    tags = []

    def extended(tag):
        if tag[2] == "surgeline_coeff_1":  # a dropped limit as a whole
            return tag[0]
        tags.append(tag[2])
        return tag[1] + addition.format(len(tags), "") + f"</{tag[2]}>" * bool(tag[3])

    text = re.sub(r"(<([\w:]+)[^<>]*?)(/?)>", extended, files[option])
    found = limits(convert(**files | {option: text})[0])
    assert len(tags) > 5
    assert sorted(map(int, re.findall(r"new(\d+)", found))) == list(range(1, len(tags) + 1))


def valve(most):
    arcs = [pipe("p", "in", "out"), arc("valve", "v", "in", "far", pressureDifferentialMax=(most, "bar"))]
    return gaslib([node("source", "in"), node("sink", "out"), node("sink", "far", (5, "bar"), (9, "bar"))], arcs)


STORAGE = "2 0 0 20 100 50 70 0.8 0.9 60 0 0 0 0 {} 0 1"
PIPE_DATA = "%column_names% {}\nmgc.pipe_data = [1];\n"


@pytest.mark.parametrize(
    ("harmless", "bearing", "words"),
    [
        ({"power": matpower(areas=["1 1"], ne_branch=["1 2"])}, {"power": matpower(zu=["4"])}, "Field zu"),
        (
            {"power": matpower(branch=[branch(1, 2) + " 0" * 9])},
            {"power": matpower(branch=[branch(1, 2) + " 0" * 8 + " 7"])},
            "Table branch: column 22",
        ),
        (*({"power": matpower(storage=[STORAGE.format(loss)])} for loss in (0, 2)), "Storage 1: its losses"),
        (
            *({"power": matpower(gen=[gen(1, 200)], gencost=[f"1 0 0 3 0 0 100 {c} 200 4000"])} for c in (1000, 3000)),
            "Unit 1: its cost is held as a convex curve",
        ),
        ({"gas": matgas({"year": 2020})}, {"gas": matgas({"max_linepack": 9})}, "Field max_linepack"),
        (*({"gas": matgas() + PIPE_DATA.format(name)} for name in ("name", "flow_max")), 'column "flow_max"'),
        (*({"gas": matgas() + PIPE_DATA.format(name)} for name in ("is_bidirectional", "elevation")), '"elevation"'),
        (
            *({"gas": matgas(receipt=[f"1 1 0 100 0 1 1 2 'a' 'b' 5{more}"])} for more in ("", " 40")),
            'Table receipt: column "design_capacity"',
        ),
        (*({"gas": valve(most)} for most in (65, 64)), "Valve v: pressureDifferentialMax"),
        (*({"gas": with_station(dragFactorIn=(drag, ""))} for drag in (0, 9)), "Compressor c: dragFactorIn"),
        (*({"gas": with_station(pressureLossIn=(bar, "bar"))} for bar in (0, 1)), "Compressor c: pressureLossIn"),
        (
            *({"gas": with_station(f'fuelGasVertex="{at}"'), "compressors": MACHINES} for at in ("in", "out")),
            "not at fuelGasVertex",
        ),
        ({"gas": gaslib()}, {"gas": gaslib().replace("<length", '<length value="9"/><length')}, "a second <length>"),
        (
            *({"gas": gaslib(), "scenario": nomination({"in": -flow, "out": flow})} for flow in (900, 901)),
            "Node in, out: its nomination",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_only_what_has_a_bearing_is_a_dropped_limit(convert, harmless, bearing, words):
    without, found = (set(limits(convert(**files)[0]).splitlines()) for files in (harmless, bearing))
    (added,) = found - without
    assert words in added
    assert not any("not read" in line for line in without)


def test_a_token_minimum_pressure_is_noted(convert):
    _, notes = convert(gas=gaslib([node("source", "in"), node("sink", "out", (0, "barg"))]))
    assert "Node out: the minimum pressure is about 1 bar" in notes
