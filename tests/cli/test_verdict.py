"""The verdict, the remarks and the paper's tables, on solved cases."""

from dataclasses import replace

import pytest
from pytest import approx

from pyscucgas.results import IslandingOutage, summary
from pyscucgas.results.paper_tables import costs_table, totals_table
from pyscucgas.results.states import Outage
from pyscucgas.results.violations import violations
from pyscucgas.results.words.phrases import count, dollars, figure, name_hours, percent
from pyscucgas.results.words.remarks import ending, remarks
from pyscucgas.results.words.verdict import verdict
from tests.cli.cases import overloaded_pair, pair, pipeline
from tests.solver.systems import gas_case, pipe, well

UNIT = {"unit": "U", "bus": "B", "cost_per_mwh": 10}
STORAGE = {"storage": "G", "node": "D", "max_ksm3": 50, "initial_ksm3": 5}


@pytest.mark.parametrize(
    ("case", "sentence", "cost"),
    [
        (pair(units={**UNIT, "max_mw": 70}), "With no outage, bus B sheds 30.0 MW in hour 1.", 150_000),
        (
            pair(lines=None, units={**UNIT, "min_mw": 120, "max_mw": 200, "must_run": True}),
            "With no outage, bus B spills 20.0 MW in hour 1.",
            100_000,
        ),
        (pair(2, reserve=[0, 305]), "With no outage, the reserve is short by 5.00 MW in hour 2.", 5000),
        (
            pipeline(2, pipes={"contingency": True}, gas_nodes={"shed_per_ksm3": 4000}),
            "If pipe P fails, node D sheds up to 10.0 kSm³/h in hours 1–2.",
            80_000,
        ),
        (
            pipeline(gas_demand={"S": 3, "D": 0}, wells={"contingency": True}),
            "If well W fails, node S sheds 3.00 kSm³/h in hour 1.",
            9000,
        ),
        (
            pipeline(wells={"node": "D", "min_ksm3_h": 12}, pipes={"flow_constant": 1e-9}, gas_nodes={"max_bar": 40}),
            "With no outage, node D vents 2.00 kSm³/h in hour 1.",
            6000,
        ),
        (
            pipeline(gas={"min_final_linepack_ksm3": 8}),
            "With no outage, the line pack is below its final target by 8.00 kSm³ in hour 1.",
            24_000,
        ),
        (
            pipeline(storages={**STORAGE, "min_final_ksm3": 9, "max_in_ksm3_h": 1}),
            "With no outage, storage G is below its final level by 3.00 kSm³ in hour 1.",
            9000,
        ),
    ],
)
def test_each_kind_of_violation_is_named_and_priced(solved, case, sentence, cost):
    result = solved(case)
    assert [(found.sentence, found.cost) for found in violations(result)] == [(sentence, approx(cost, rel=1e-4))]
    assert not result.secure


@pytest.mark.parametrize(
    ("pressures", "found"),
    [([70.0009, 39.9991], []), ([72, 39.5], [("high_pressure", "S", 2, 4e5), ("low_pressure", "D", 0.5, 1e5)])],
)
def test_pressures_count_beyond_the_tolerance(solved, pressures, found):
    result = solved(pipeline())
    table = result.node_pressures
    pressure = table["node"].map(dict(zip("SD", pressures, strict=True)))
    result = replace(result, node_pressures=table.assign(pressure_bar=pressure))
    assert [(v.kind, v.element, v.worst, v.cost) for v in violations(result)] == found


def test_the_line_pack_target_is_the_initial_total_before_scaling(solved):
    """No gas comes in or goes out, so the pipe ends as it starts."""
    geometry = {"length_km": 100, "diameter_mm": 820.7, "friction": 0.01, "flow_constant": None}
    case = pipeline(pipes={**geometry, "linepack_constant": None}, wells={"max_ksm3_h": 0}, gas_demand={"D": 0})
    whole = solved(case)
    assert violations(whole) == []
    (short,) = violations(solved(case, initial_linepack=3000))
    assert (short.kind, short.total) == ("linepack_shortfall", approx(whole.pipe_flows["linepack_ksm3"].sum() - 3000))


def test_overloads_are_grouped_by_outage_and_line(solved):
    result = solved(overloaded_pair(5, power_demand={"B": [70, 100, 65, 50, 80]}))
    first, second = violations(result)
    assert {first.outage, second.outage} == {Outage("line", "L1"), Outage("line", "L2")}
    assert (first.hours, first.worst, first.total, first.total_unit) == ((1, 2, 3, 5), approx(40), approx(75), "MWh")
    assert first.cost + second.cost == approx(result.costs.power_contingency)
    words = verdict(result)
    assert words.headline == "Not secure: 2 violations, under 2 outages. Penalties: $150,000."
    assert "If line L1 fails, line L2 is overloaded by up to 40.0 MW in hours 1–3, 5." in words.findings


def test_hundreds_of_violations_make_a_short_verdict(solved):
    result = solved(pair(lines=None, units={**UNIT, "max_mw": 1}, power_demand={f"N{n}": n for n in range(1, 301)}))
    words = verdict(result)
    assert words.headline.startswith("Not secure: 300 violations, with no outage.")
    assert words.findings[0] == "With no outage, bus N300 sheds 300 MW in hour 1."
    assert words.findings[4:] == (f"296 more violations cost ${5000 * sum(range(297)):,} together.",)


def test_a_secure_verdict_says_what_was_studied(solved):
    assert "under the 2 line outages studied" in verdict(solved(pair())).headline
    assert "No outage was studied" in verdict(solved(pair(), contingencies="none")).headline
    assert "No outage was studied" in verdict(solved(pair(ids=["spur"]))).headline


def test_the_verdict_and_the_summary_count_each_kind_and_name_what_was_left_out(solved):
    pipes = {"pipe": ["P", "Q", "R"], "contingency": [True, True, False]}
    event = {"contingency": "frost", "kind": "well", "element": "W", "share_left": 0.5}
    link = {"dc_line": "K", "from_bus": "A", "to_bus": "B", "max_forward_mw": 5, "max_backward_mw": 5}
    gas = pipeline(pipes=pipes, storages=STORAGE, contingencies=event)
    parts = {name: gas.table(name).reset_index() for name in ("gas_nodes", "pipes", "wells", "storages")}
    result = solved(pair(dc_lines=link, contingencies=event, gas_demand={"D": 10}, **parts))
    assert verdict(result).headline == (
        "Secure: no limit is broken in the base state or under the 2 line outages, 2 pipe outages and 1 listed "
        "contingency studied. Not studied: outages of DC lines, units, storages and 1 of the 3 pipes."
    )
    assert verdict(result).headline in result._repr_html_()
    content = summary(result)
    studied = {"line": 2, "dc_line": 0, "unit": 0, "pipe": 2, "well": 0, "storage": 0, "contingency": 1}
    assert (content["outages_studied"], content["kinds_not_studied"]) == (studied, ["dc_line", "unit", "storage"])
    only_lines = summary(solved(result.case, contingencies="power"))
    assert only_lines["kinds_not_studied"] == ["dc_line", "unit", "pipe", "well", "storage"]


def test_a_verdict_that_is_not_secure_says_so_too(solved):
    assert "Studied: 2 line outages. Not studied: outages of units." in verdict(solved(overloaded_pair())).remarks
    assert (
        "No outage was studied. That leaves out lines and units."
        in verdict(solved(pair(), contingencies="gas")).headline
    )


def test_the_base_state_comes_first_and_then_the_costliest_outage(solved):
    """Pipe A's loss costs most in all, though B's has the costliest single violation. The vent is the cheapest."""
    ends = {"A": "S a", "A2": "a a2", "A3": "a a3", "A4": "a a4", "B": "S b", "C": "S c", "D": "S d", "E": "S e"}
    demand = {"a": 5, "a2": 4, "a3": 4, "a4": 4, "b": 9, "c": 3, "d": 2, "e": 1}
    case = gas_case(
        dict.fromkeys(["S", "alone", *demand], (40, 70)),
        demand,
        pipes=[pipe(name, *nodes.split(), contingency=len(name) == 1) for name, nodes in ends.items()],
        wells=[well("W", "S"), well("V", "alone", min_ksm3_h=0.5)],
    )
    findings = verdict(solved(case)).findings
    assert [finding.split(" kSm³")[0] for finding in findings] == [
        "With no outage, node alone vents 0.500",
        "If pipe A fails, node a sheds 5.00",
        "If pipe B fails, node b sheds 9.00",
        "If pipe C fails, node c sheds 3.00",
        "If pipe D fails, node d sheds 2.00",
        findings[-1],
    ]
    assert " more violations under outages cost " in findings[-1]


def test_the_tables_add_up_the_schedule(solved):
    """When the cheap well fails, the other one makes up 10 kSm3/h. The failed well's own loss is no deviation."""
    wells = {"well": ["W", "V"], "cost_per_ksm3": [20, 90], "contingency": [True, False]}
    storages = {**STORAGE, "max_in_ksm3_h": 0, "max_out_ksm3_h": 0}
    gas = solved(pipeline(2, wells=wells, storages=storages))
    assert [entry.value for entry in totals_table(gas).entries.values()] == approx([20, 20, 10, 0, 0, 0])
    assert [entry.text for entry in costs_table(gas).entries.values()] == ["$0", "$400", "$0", "$200", "$600"]
    power = totals_table(solved(overloaded_pair(renewables={"renewable": "R", "bus": "B", "max_mw": 30})))
    assert (power.entries["power_production"].text, power.entries["overload"].text) == ("100 MWh", "20.0 MWh")
    packed = solved(pipeline(2, pipes={"linepack_constant": 2}, wells={"max_ksm3_h": 0}, gas_demand={"D": 0}))
    assert totals_table(packed).entries["linepack"].value == approx(200)


def test_the_remarks_keep_the_estimate_apart_from_the_proof(solved):
    result = replace(
        solved(pair()),
        status="time_limit",
        benders_gap=-1e-9,
        lower_bound=2574.0,
        model_edits={"cap": "added", "ramp_up": "removed"},
        added_costs={"tax": 12.0},
        islanding_outages=tuple(IslandingOutage(f"S{n}", n) for n in range(1, 6)),
    )
    assert ending(result).startswith("Stopped by the time limit after ")
    assert remarks(result) == [
        "Benders gap: 0.000% (an estimate, not a proof).",
        "Proven lower bound: $2,574. Proven gap: 1.000%.",
        "Model edits: added cap, removed ramp_up.",
        "Added costs, counted in the total: tax $12.",
        "Outages that split the grid, and so are not secured: line S5 (strands up to 5.00 MW), "
        "line S4 (strands up to 4.00 MW), line S3 (strands up to 3.00 MW) and 2 more.",
    ]


def test_wording():
    assert name_hours(None, [7, 1, 2, 3]) == "hours 1–3, 7"
    assert name_hours(None, range(1, 100, 2)) == "hours 1, 3, 5, 7, 9, 11 and 44 more"
    assert [figure(value) for value in (-1e-7, 0.0012, 3.484, 96.04, 23_800.4)] == [
        "0",
        "0.001",
        "3.48",
        "96.0",
        "23,800",
    ]
    assert [dollars(value) for value in (-0.2, -1500, 1_280_412.4)] == ["$0", "-$1,500", "$1,280,412"]
    assert [count(1, "bus"), count(2, "bus"), count(2, "battery")] == ["1 bus", "2 buses", "2 batteries"]
    assert percent(-0.0002) == "-0.020%"
