"""One report of a cold spell: its map against the tables, and the page on paper, on a phone and by keyboard."""

import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from pyscucgas import write_report
from tests.solver.systems import column
from tests.solver.test_fuel import COAL, CUT, town

BUSES = ["B", *(f"b{number}" for number in range(1, 26))]
LINES = [f"ring{number}" for number in range(len(BUSES))]


@pytest.fixture(scope="module")
def cold(solved):
    """The plant burns 40 kSm³/h, 5 of them from storage. The tank lasts through "brief", but not through "long"."""
    ring = {"line": LINES, "from_bus": BUSES, "to_bus": [*BUSES[1:], "B"], "reactance_pu": 0.1, "limit_mw": 500}
    storage = {"storage": "S", "node": "N", "max_ksm3": 500, "initial_ksm3": 500, "min_final_ksm3": 0}
    cuts = [
        CUT | {"contingency": "brief", "from_hour": 30, "to_hour": 30},
        CUT | {"contingency": "brief", "kind": "storage", "element": "S", "from_hour": 30, "to_hour": 30},
        CUT | {"contingency": "long", "from_hour": 30, "to_hour": 33, "share_left": 0.2},
    ]
    case = town(
        50,
        COAL,
        hours=36,
        start="2027-01-12 00:00",
        plant={"max_mw": 200, "backup_cost_per_mwh": 150, "backup_mwh": 200},
        power_demand={"b13": [200] * 31 + [150] + [200] * 4},
        lines=ring,
        storages=[storage | {"max_in_ksm3_h": 0, "max_out_ksm3_h": 5}],
        reserve=120,
        contingencies=cuts,
    )
    return solved(case)


@pytest.fixture(scope="module")
def path(cold, tmp_path_factory):
    file = tmp_path_factory.mktemp("cold") / "report.html"
    notes = tuple(f"Note {number}. " + "A long word. " * 12 for number in range(40))
    write_report(
        replace(cold, case=replace(cold.case, description="More than a sheet holds. " * 180), notes=notes), file
    )
    return file


def choose(seen, outage, hour):
    """The map's values by element."""
    seen.page.select_option("#gas-outage", label=outage)
    seen.page.fill("#hour", str(hour))
    return dict(seen.values("#map-card"))


def amount(text, pattern):
    found = re.search(pattern.replace("#", r"([\d.]+)"), text.replace(",", ""))
    return float(found[1]) if found else 0.0


def test_the_map_shows_what_the_tables_hold_for_each_state(visit, path, cold):
    seen = visit(path)
    for state, hour in [("base", 30), ("brief", 29), ("brief", 30), *(("long", hour) for hour in range(30, 35))]:
        shown = choose(seen, "none" if state == "base" else f"contingency {state}", hour)
        now, unit = {"state": state, "hour": hour}, shown["gas-fired unit gas"]
        (backup,), lost = column(cold.backup_fuel, "backup_mw", **now), sum(column(cold.fuel_losses, "lost_mw", **now))
        (output,) = column(cold.dispatch, "output_mw", unit="gas", hour=hour)
        (well,) = column(cold.well_production, "production_ksm3_h", **now)
        stored = column(cold.outage_storage_levels, "out_ksm3_h", **now) or [5]
        assert [
            amount(unit, "gives # MW"),
            amount(unit, "# MW on backup"),
            amount(unit, "# MW lost"),
            amount(shown["well W"], "gives #"),
            amount(shown["storage S"], "gives #"),
            amount(shown["fuel for gas"], "# kSm³/h"),
        ] == pytest.approx([output - lost, backup, lost, well, *stored, well + stored[0]], abs=0.5), now
    assert cold.fuel_losses["lost_mw"].sum() > 100

    assert choose(seen, "contingency brief", 30)["fuel for gas"].startswith("0 kSm³/h")
    assert {"gas: 200", "on backup", "W out", "S out"} <= set(seen.texts("#map text, #map tspan"))
    assert "On backup fuel: 200 MW at gas." in seen.text("#power-status")
    choose(seen, "contingency long", 31)
    assert {"W: 10", "at 20%"} <= set(seen.texts("#map tspan"))
    what = "well W at 20% in hours 30–33 (13 Jan 05:00–09:00)"
    assert seen.text("#outage-parts") == what and what in seen.texts("#contingencies td")

    figure = cold.plot("map", hour=30, outage="brief")
    notes = {text for trace in figure.data for text in np.append(trace.text, trace.hovertext)}
    assert {"200 MW on backup fuel", "W out", "fuel for gas<br>0 kSm³/h"} <= notes


def test_the_keyboard_and_the_back_button(visit, path, cold, tmp_path):
    seen = visit(path)
    page = seen.page
    shed = cold.node_pressures.query("state == 'long'").set_index("hour")["shed_ksm3_h"].round(6)
    page.press("#violations button", "Enter")
    slider = page.get_by_role("slider", name="Hour", exact=True)
    assert slider.input_value() == str(shed.idxmax())
    assert re.match(rf"Node N is at .*, and sheds {shed.max():g} kSm³/h", seen.text("#gas-status"))
    page.keyboard.press("Home")
    assert (slider.input_value(), slider.get_attribute("aria-valuetext")) == ("1", "1 (12 Jan 00:00–01:00)")

    (price,) = column(cold.bus_balance, "price_per_mwh", hour=1, bus="b13")
    assert amount(dict(seen.values("#map-card"))["bus b13"], "price #") == pytest.approx(price, abs=0.5)
    first = seen.values("figure:has(#chart-gas-prices)")[0]
    assert first == ["1, 12 Jan 00:00", "100"]
    for chart in seen.charts():
        assert any(re.search(r"\d", row[-1]) for row in seen.values(f"figure:has(#chart-{chart})")), chart

    choose(seen, "contingency brief", 30)
    (tmp_path / "other.html").write_text("<p>Elsewhere</p>", "utf-8")
    seen.open(tmp_path / "other.html")
    page.go_back()
    page.wait_for_function("() => gasSelect.value !== '' && map.textContent.includes('W out')")
    page.click("nav a[href='#power']")
    choose(seen, "none", 2)
    page.go_back()
    page.wait_for_function("() => (gasSelect.value !== '') === map.textContent.includes('W out')")
    assert seen.text("#hour-shown").split()[0] == slider.input_value()


CLIPPED = """selector => [...document.querySelectorAll(selector)].filter(element => {
    const [box, frame] = [element, element.closest(".chart, #map, .card")].map(one => one.getBoundingClientRect());
    return box.width && (box.left < frame.left - 1 || box.right > frame.right + 1);
}).map(element => element.textContent)"""
OVERPRINTED = """() => [...document.querySelectorAll(".chart")].filter(chart => {
    const boxes = [...chart.querySelectorAll(".xtick text")].map(tick => tick.getBoundingClientRect());
    return boxes.some((box, at) => at && box.left < boxes[at - 1].right);
}).map(chart => chart.id)"""


def test_on_a_phone(visit, path):
    seen = visit(path, viewport={"width": 390, "height": 800}, has_touch=True)
    page = seen.page
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert page.evaluate(CLIPPED, "td, .whole, .controls *, .xtick, .xtitle, #map .point") == []
    assert page.evaluate(OVERPRINTED) == []
    assert (
        page.eval_on_selector_all("span.whole", "all => Math.max(...all.map(one => one.getClientRects().length))") == 1
    )
    assert "`" not in seen.text("#verdict") and "run --secure" in seen.texts("#verdict code")

    page.evaluate("map.scrollIntoView()")
    before, touch = page.evaluate("scrollY"), page.context.new_cdp_session(page)
    for kind, *heights in [("Start", 350), *(("Move", y) for y in range(330, 100, -30)), ("End",)]:
        points = [{"x": 195, "y": y} for y in heights]
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    page.wait_for_function("before => scrollY > before + 100", arg=before)


def test_on_paper(visit, path, cold, tmp_path):
    if not shutil.which("pdftotext"):
        pytest.skip("no pdftotext on PATH (on Debian: apt-get install poppler-utils)")
    seen = visit(path)
    seen.page.pdf(path=tmp_path / "report.pdf", format="A4")
    text = subprocess.run(
        ["pdftotext", "-layout", tmp_path / "report.pdf", "-"], capture_output=True, check=True
    ).stdout
    first, second, *others = text.decode().split("\f")
    for part in ("Not secure", "Studied: 26 line outages", f"${cold.total_cost:,.0f}", "contingency long"):
        assert part in first
    assert second.split()[0] == "Notes" and "Note 39." in second + others[0]

    rest = "".join([second, *others])
    drawn = rest[rest.index("Networks") : rest.index("Broken limits")]
    assert set(BUSES) <= set(re.findall(r"\w+", drawn))
    assert set(re.findall(r"^ *(ring\d+) .*%", rest, re.MULTILINE)) == set(LINES)
    assert rest.count("13 Jan 08:00") >= 8  # the last tick, on each chart of steps
    seen.page.wait_for_function("() => [...charts, map].every(plot => plot.layout.width === plot.clientWidth)")


def test_backup_fuel_and_tanks_have_their_own_traces(cold, solved):
    tanks = {trace.name: trace.y for trace in cold.plot("tanks").data}
    assert set(tanks) == {"gas", "gas under brief", "gas under long"}
    for name, state in (("gas", "base"), ("gas under brief", "brief")):
        assert tanks[name] == pytest.approx([200, *column(cold.backup_fuel, "tank_mwh", state=state)], abs=0.01)
    short = solved(town(10, hours=1, plant={"backup_cost_per_mwh": 150}))
    assert {trace.name: trace.y[0] for trace in short.plot("dispatch").data} == {
        "gas": 50,
        "Backup fuel": 150,
        "Demand": 200,
    }
