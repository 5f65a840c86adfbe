"""The pages in a real browser. `visit` fails any test whose page logs an error or makes a request."""

from dataclasses import replace

import pandas as pd
import pytest

from pyscucgas import load_case, load_result, sweep
from pyscucgas.report import write_sweep_page
from tests.builders import make_case
from tests.cli.cases import pipeline
from tests.solver.systems import one_bus
from tests.verifier.everything import everything

HOSTILE = '</script><img src=x onerror=alert(1)><a href="x">%{y}&amp;{{7*7}}'


def test_case1_opens_with_its_verdict_and_its_selectors_work(report, solved):
    result = solved(load_case("case1"))
    seen = report(result)
    page = seen.page
    assert seen.texts("main h2")[0].startswith("Not secure: 2 violations")
    assert seen.text("#costs .total") == f"${result.total_cost:,.0f}"
    assert seen.charts() == {
        *("line-outages", "gas-outages", "dispatch", "commitment", "reserve", "supply", "linepack", "storage"),
        *("pressures", "devices", "power-prices", "gas-prices", "bus-prices", "node-prices", "convergence", "timings"),
    }

    # The paper's Fig. 3b: in hour 2, without line 1-2, the other two lines carry 50 MW each.
    page.fill("#hour", "2")
    assert seen.text("#hour-shown") == "2"
    assert {"U1: 91", "U2: 72", "U3: 41"} <= set(seen.texts("#map text"))
    assert "50 (100%)" not in seen.texts("#map text")
    page.select_option("#line-outage", label="L1-2")
    assert seen.texts("#map text").count("50 (100%)") == 2

    page.select_option("#gas-outage", label="pipe P3-6")
    assert "P3-6 out" in seen.texts("#map text")
    pressures = result.node_pressures.query("state == 'P3-6' and hour == 2")["pressure_bar"]
    shown = page.evaluate("gasState(network.gas, 1, 1).nodes.map(node => node.pressure)")
    assert shown == pytest.approx(pressures.tolist(), abs=1e-3)

    worst = result.line_outages.query("outage == 'L2-3'").nlargest(1, "loading").iloc[0]
    page.click("#line-ranking button:text-is('L2-3')")
    assert (seen.text("#hour-shown"), page.input_value("#gas-outage")) == (str(worst["hour"]), "")
    assert f"line {worst['line']}, at {worst['loading']:.1%} of its emergency limit" in seen.text("#power-status")

    box = page.locator("#map").bounding_box()
    page.mouse.move(box["x"] + 30, box["y"] + 30)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] - 30, steps=3)
    page.mouse.up()
    page.wait_for_function("() => !map.textContent.includes('W1')")
    page.locator("#map .modebar-btn[data-title='Reset axes']").dispatch_event("click")
    page.wait_for_function("() => map.textContent.includes('W1')")


def test_every_kind_of_element_is_drawn(report):
    seen = report(everything())
    assert {"renewables", "batteries", "devices"} <= seen.charts()
    assert {"renewable", "battery", "gas-fired unit", "fuel"} <= set(seen.texts("#power-legend li"))
    assert {"compressor", "regulator", "valve", "closed valve", "short pipe"} <= set(seen.texts("#gas-legend li"))
    assert {"hollow: idle", "flow", "out"} <= set(seen.texts("#power-legend li")) & set(seen.texts("#gas-legend li"))
    seen.page.select_option("#line-outage", label="CB")
    assert {"90 (106%)", "30 kSm³/h", "40"} <= set(seen.texts("#map text"))  # the overload, the fuel and a pipe
    seen.page.select_option("#gas-outage", label="well W2")
    assert {"W2 out", "W1: 80", "wind: 30", "cell: 10"} <= set(seen.texts("#map text"))
    seen.page.select_option("#gas-outage", label="pipe P2")
    assert "Shed: 40 kSm³/h" in seen.text("#gas-status")


def test_a_click_on_a_violation_shows_its_node_in_its_worst_hour(report):
    result = everything()
    rows = result.node_pressures.astype({"pressure_bar": float}).set_index(["state", "hour", "node"])
    rows.loc[[("C", 1, "gate"), ("C", 2, "gate"), ("C", 2, "town")], "pressure_bar"] = [61, 62, 5]
    seen = report(replace(result, node_pressures=rows.reset_index()))
    seen.page.click("#violations tr:has-text('high pressure') button")
    assert seen.text("#hour-shown") == "2"
    assert seen.text("#gas-status") == "Node gate is at 62 bar against a maximum of 60. 1 other node breaks a limit."


def test_ids_are_shown_as_text(report, solved):
    buses = [HOSTILE, "1", "01", "constructor"]
    lines = {"line": [HOSTILE, "b", "c", "d"], "from_bus": buses, "to_bus": [*buses[1:], HOSTILE]}
    units = {"unit": [HOSTILE, "<b>x</b>", "2024-01-01"], "bus": HOSTILE, "cost_per_mwh": [1, 2, 3]}
    case = make_case(
        name=HOSTILE,
        description=HOSTILE,
        lines=lines | {"reactance_pu": 0.1, "limit_mw": 200, "emergency_limit_mw": 80},
        units=units | {"max_mw": [50, 30, 20]},
        power_demand={"01": 100},
        penalties={"overload_per_mwh": 1},
    )
    seen = report(solved(case))
    assert seen.text("h1") == HOSTILE
    assert f"If line {HOSTILE} fails" in seen.text(".banner")
    assert HOSTILE in seen.texts("#line-outage option")
    assert "<b>x</b>" in seen.texts("#chart-dispatch .legendtext")
    assert {"<b>x</b>", "2024-01-01"} < set(seen.texts("#chart-commitment .ytick"))
    assert {"1", "01", "constructor"} < set(seen.texts("#chart-bus-prices .ytick"))
    assert "unit <b>x</b>, hour 1: 100 % of max" in seen.hover("chart-commitment", ".hm image")
    assert f"bus {HOSTILE}" in seen.hover("map", ".point")
    assert f"bus {HOSTILE}" in dict(seen.values("#map-card"))
    seen.values("figure:has(#chart-dispatch)")
    assert "<b>x</b> (MW)" in seen.texts("figure th")
    assert seen.page.locator("img, svg a").count() == 0


def test_a_dc_line_is_drawn_against_the_limit_of_its_direction(report, solved):
    lines = {"line": ["1", "2"], "from_bus": "A", "to_bus": "B", "reactance_pu": 0.1}
    dc_lines = {"dc_line": "cable", "from_bus": "C", "to_bus": "B", "max_forward_mw": 99, "max_backward_mw": 40}
    units = {"unit": "G", "bus": "A", "max_mw": 99, "cost_per_mwh": 2}
    result = solved(make_case(lines=lines, dc_lines=dc_lines, units=units, power_demand={"C": 38}))
    seen = report(result)
    seen.page.select_option("#line-outage", label="1")
    assert "DC line cable, at 95.0%" in seen.text("#power-status")
    assert "DC line" in seen.texts("#power-legend li") and "dc-lines" in seen.charts()
    (near,) = (trace for trace in result.plot("map", outage="1").data if trace.name == "90–100%" and trace.text)
    assert near.hovertext[0] == "DC line cable<br>38.0 MW"


def test_one_bus_for_one_hour(report, solved):
    case = make_case(units={"unit": "G", "bus": "A", "max_mw": 9, "cost_per_mwh": 2}, power_demand={"A": 5})
    seen = report(solved(case))
    assert seen.texts("nav a") == ["Verdict", "Networks", "Power", "Prices", "Method"]
    assert "G: 5" in seen.texts("#map text")
    assert seen.page.is_hidden("#line-outage")


def test_gas_only(report, solved):
    seen = report(solved(pipeline(2)))
    assert seen.texts("nav a") == ["Verdict", "Networks", "Gas", "Prices", "Method"]
    assert {"supply", "pressures", "gas-prices"} <= seen.charts()
    assert "W: 10" in seen.texts("#map text")


def test_a_sweep_shows_where_the_schedule_changes_and_the_cost_without_penalties(visit, tmp_path):
    """U makes 40 to 100 MW at 10 $/MWh, the other unit 500 MW at 100, and what is shed costs 5,000."""
    case = replace(one_bus([100], {"min_mw": 40}), name=HOSTILE)
    table = sweep(case, {"power-demand": [7, 0.2, 0.5, 0.6, 8, 9]}, out=tmp_path, engine="embedded")
    table = pd.concat([table[:5], pd.DataFrame({"power_demand": 9, "status": "failed", "error": HOSTILE}, [5])])
    dispatches = {folder: load_result(tmp_path / folder).dispatch for folder in table["folder"].dropna()}
    write_sweep_page(HOSTILE, table, {"power_demand": "Power demand (factor)"}, dispatches, tmp_path / "failed.html")
    assert f"failed: {HOSTILE}" in visit(tmp_path / "failed.html").text("#points")

    seen = visit(tmp_path / "sweep.html")
    assert seen.charts() == {"total_cost", "running_cost", "penalties", "moved_mwh"}
    costs, recommitted, redispatched = seen.page.evaluate("document.getElementById('chart-running_cost').data")
    assert (costs["x"], costs["y"]) == ([0.2, 0.5, 0.6, 7, 8, 9], [2000, 500, 600, 51_000, 51_000, 51_000])
    assert costs["marker"]["symbol"] == ["circle"] * 3 + ["x"] * 3
    assert (0.5 in recommitted["x"], sorted(recommitted["x"] + redispatched["x"])) == (True, [0.5, 0.6, 7])
    assert seen.texts("#points td:last-child")[-2:] == ["the same schedule"] * 2
    assert "No outage was studied" in seen.text("#key")
