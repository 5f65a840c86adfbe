import pytest

from tests.importers.samples import arc, gaslib, line_of, node, nomination, pipe

FLOWS = {"in": -100, "out": 100}


def test_gauge_pressures_become_absolute_before_any_ratio(convert):
    nodes = [node("source", "in", (0, "barg"), (8e6, "Pa")), node("sink", "out")]
    station = arc("compressorStation", "c", "in", "out", pressureInMin=(9, "barg"), pressureOutMax=(19, "barg"))
    bounds = '<pressure bound="lower" value="40" unit="barg"/><pressure bound="upper" value="90" unit="barg"/>'
    case, _ = convert(gas=gaslib(nodes, [station]), scenario=nomination(FLOWS, {"out": bounds}))
    assert case.gas_nodes[["min_bar", "max_bar"]].to_numpy().tolist() == [[1.01325, 80], [41.01325, 70]]
    assert case.compressors.at["c", "max_ratio"] == pytest.approx(20.01325 / 10.01325)


def test_each_value_has_its_own_unit(convert):
    metres = arc("pipe", "p", "in", "out", length=(50_000, "meter"), diameter=(0.5, "m"), roughness=(0.005, "cm"))
    per_second = nomination({"in": -50, "out": 50}).replace("1000m_cube_per_hour", "m_cube_per_s")
    case, _ = convert(gas=gaslib(arcs=[metres]), scenario=per_second)
    assert case.pipes.loc["p", ["length_km", "diameter_mm"]].tolist() == [50, 500]
    assert case.pipes.at["p", "friction"] == pytest.approx(0.0120, abs=1e-4)  # Moody's chart at ε/D = 0.0001
    assert case.gas_demand.at[1, "out"] == case.wells.at["in", "min_ksm3_h"] == case.wells.at["in", "max_ksm3_h"] == 180
    assert (case.gas.temperature_k, case.gas.gas_constant_j_kg_k) == pytest.approx((283.15, 461.9), abs=0.05)


def test_every_kind_of_connection(convert):
    limits = {"pressureInMin": (35, "bar"), "pressureOutMax": (63, "bar")}
    arcs = [
        pipe("p", "in", "a"),
        arc("shortPipe", "s", "a", "b"),
        arc("resistor", "drag", "b", "c", dragFactor=(5, ""), diameter=(900, "mm")),
        arc("resistor", "loss", "b", "c", pressureLoss=(1, "bar")),
        arc("valve", "v", "in", "a"),
        arc("controlValve", "two-way", "c", "out"),
        arc("controlValve", "one-way", "c", "out", least=0),
        arc("compressorStation", "bypassed", "in", "out", **limits),
        arc("compressorStation", "plain", "c", "out", attributes='internalBypassRequired="0"', **limits),
        arc("heater", "h", "a", "b"),
    ]
    nodes = [node("source", "in"), *(node("innode", name) for name in "abc"), node("sink", "out")]
    case, notes = convert(gas=gaslib(nodes, arcs), scenario=nomination(FLOWS))
    assert (list(case.pipes.index), list(case.short_pipes.index)) == (["p", "resistor drag"], ["s"])
    assert case.valves.loc["v", ["open", "max_ksm3_h"]].tolist() == [True, 1000]
    assert case.regulators["mode"].to_dict() == {"resistor loss": "bypass", "two-way": "bypass", "one-way": "one_way"}
    assert case.regulators.loc["resistor loss", ["min_drop_bar", "max_drop_bar"]].tolist() == [1, 1]
    assert [*case.regulators["can_shut"], *case.compressors["can_shut"]] == [True] * 5
    assert case.compressors["mode"].to_dict() == {"bypassed": "bypass", "plain": "one_way"}
    assert (case.gas_nodes["min_bar"].tolist(), case.gas_nodes.at["out", "max_bar"]) == ([30, 30, 30, 35, 30], 63)
    assert "<heater> h" in notes


def test_without_a_scenario_the_network_gives_the_limits(convert):
    case, notes = convert(gas=gaslib())
    assert case.wells.loc["in", ["min_ksm3_h", "max_ksm3_h"]].tolist() == [0, 900]
    assert case.gas_demand.at[1, "out"] == 5
    assert "No --scenario" in notes


def test_a_declared_encoding_is_followed(convert):
    text = gaslib().replace("UTF-8", "windows-1251").replace('"out"', '"Выход"')
    assert list(convert(gas=text.encode("cp1251"))[0].gas_nodes.index) == ["in", "Выход"]


@pytest.mark.parametrize(
    ("old", "new", "culprit", "words"),
    [
        ('"km"', '"miles"', "miles", 'the unit "miles"'),
        ('value="500"', 'value="5oo"', "5oo", "must be a number"),
        ('to="out"', 'to="nowhere"', "nowhere", "not in the network"),
        ("<length", "<lenght", "<pipe", "no <length>"),
        ('value="0.05"', 'value="0"', "<pipe", "roughness above 0"),
        ('id="out"', 'id="in"', "<sink", "listed twice"),
        ("</pipe>", "</tube>", "</tube>", "broken XML"),
        ("<network", '<!DOCTYPE network [<!ENTITY a "b">]>\n<network', "ENTITY", "entities are not read"),
    ],
)
def test_a_broken_network_is_refused_with_its_line(refusal, old, new, culprit, words):
    text = "\n" + gaslib().replace(old, new)
    message = refusal(gas=text)
    assert message.startswith(f"gas, line {line_of(text, culprit)}:")
    assert words in message


def test_the_scenario_of_another_network_is_refused(refusal):
    assert 'scenario, line 4: <node> "far" is not in' in refusal(
        gas=gaslib(), scenario=nomination({"in": -1, "far": 1})
    )
