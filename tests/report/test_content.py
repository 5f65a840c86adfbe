"""What a report holds, on a result worked out on paper."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from pyscucgas import save_result
from pyscucgas.case import write_case
from pyscucgas.cli import execute
from pyscucgas.report import write_report
from pyscucgas.results.charts import kit
from pyscucgas.results.charts.map import data as network
from pyscucgas.results.charts.outages import gas_exposures, line_exposures
from pyscucgas.results.violations import violations
from tests.cli.cases import pair
from tests.verifier.everything import everything, with_input, with_value


@pytest.fixture(scope="module")
def figures(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    write_report(everything(), path)
    found = re.findall(
        r'id="chart-([\w-]+)".*\n *<script type="application/json">(.*)</script>', path.read_text("utf-8")
    )
    return {key: json.loads(text) for key, text in found}


def traces(figure):
    return {trace["name"]: trace["y"] for trace in figure["data"]}


def ranked(result):
    found = violations(result)
    return found, line_exposures(result, found), gas_exposures(result, found)


def test_every_figure_is_valid_and_has_titled_axes(figures):
    assert len(figures) >= 15
    for figure in figures.values():
        layout = go.Figure(figure).layout
        assert layout.xaxis.title.text
        assert layout.yaxis.title.text


def test_the_stacks_add_up_to_the_demand(figures):
    power, gas = traces(figures["dispatch"]), traces(figures["supply"])
    assert power == {"G": [60, 60], "Renewables": [30, 30], "Battery discharge": [10, 10], "Demand": [100, 100]}
    assert gas == {
        "W1": [60, 60],
        "W2": [20, 20],
        "From storage": [5, 5],
        "Demand": [85, 85],
        "of which power plants": [30, 30],
    }
    assert traces(figures["storage"]) == {"cavern": [50, 45, 40]}


def test_outages_are_ranked_by_harm_and_then_by_nearness():
    _, lines, gas = ranked(everything())
    assert [(one.outage.element, one.penalty, round(one.nearest)) for one in lines] == [
        ("CB", 10_000, 106),
        ("AB", 0, 90),
        ("AC", 0, 71),
    ]
    assert [(str(one.outage), one.penalty, one.redispatch, one.element, one.nearest) for one in gas] == [
        ("pipe P2", 240_000, 800, "town", 5),
        ("compressor C", 0, 2400, "town", 5),
        ("well W2", 0, 400, "town", 5),
    ]


def test_the_map_has_the_factors_for_the_flows_after_each_outage():
    result = everything()
    offered = network.choices(result, *ranked(result))
    power = network.network_data(result, offered)["power"]
    assert (offered.line_outages, offered.note) == (["CB", "AB", "AC"], "")
    flows = np.array(power["flow"][0][0])
    after = flows + np.array(power["factors"]) * flows[power["outages"], None]
    assert after.tolist() == [[90, -30, 0, 30], [0, 60, 90, 30], [60, 0, 30, 30]]


def test_a_large_case_offers_its_worst_outages_and_says_so(monkeypatch):
    result = everything()
    found, lines, gas = ranked(result)
    monkeypatch.setattr(network, "MOST_NUMBERS", 1)
    milder = [replace(one, outage=replace(one.outage, element=f"{one.outage.element}b"), penalty=0) for one in gas]
    offered = network.choices(result, found, lines, [*gas, *milder])
    assert [outage.element for outage in offered.gas_outages] == ["P2", "C", "W2"]
    assert "3 of 6 gas outages" in offered.note


def test_charts_of_many_elements_stay_small_and_lose_nothing():
    frame = pd.DataFrame([range(1, 101)], [1], [f"G{size}" for size in range(1, 101)], dtype=float)
    stack = kit.layers(frame, "MW", kit.BLUES, "units")
    assert (stack[0]["name"], stack[-1]["name"]) == ("G100", "94 other units")
    assert sum(layer["y"][0] for layer in stack) == 5050
    chart = kit.heatmap("key", "Title", "Caption.", frame, "unit", "MW")
    assert (len(chart.data[0]["z"]), chart.caption) == (60, "Caption. The first 60 of 100 are shown.")


def test_coordinates_are_used_where_a_case_has_them():
    result = with_input("buses", x=[10, 30, 30, 50], y=[5, 5, 15, 15])
    power = network.network_data(result, network.choices(result, *ranked(result)))["power"]
    assert power["points"] == [[0, 0], [0.5, 0], [0.5, 0.25], [1, 0.25]]


def test_the_command_writes_the_same_page_whatever_the_order_of_rows(tmp_path, capsys):
    result = everything()
    shuffled = {name: result.table(name).sample(frac=1, random_state=0) for name in ("dispatch", "node_pressures")}
    for folder, version in (("a", result), ("b", replace(result, **shuffled))):
        save_result(version, tmp_path / folder)
        assert execute(["report", str(tmp_path / folder)]) == 0
    assert str(tmp_path / "a" / "report.html") in capsys.readouterr().out
    same = (tmp_path / "a" / "report.html").read_bytes() == (tmp_path / "b" / "report.html").read_bytes()
    assert same


def test_run_writes_a_report_when_asked_and_leaves_no_stale_one(tmp_path):
    write_case(pair(), tmp_path / "case")
    run = ["run", "--case", str(tmp_path / "case"), "--out", str(tmp_path / "out"), "--quiet"]
    assert execute([*run, "--report"]) == 0
    assert '<p class="total">$2,600</p>' in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert execute(run) == 0
    assert not (tmp_path / "out" / "report.html").exists()


def test_a_result_that_fails_verification_is_flagged(tmp_path):
    for result, flagged in ((everything(), False), (with_value("dispatch", "output_mw", 61), True)):
        write_report(result, tmp_path / "report.html")
        assert ("Not verified: do not rely" in (tmp_path / "report.html").read_text("utf-8")) is flagged


def test_a_folder_with_holes_or_without_results_is_refused(tmp_path, capsys):
    result = everything()
    assert execute(["report", str(tmp_path)]) == 2
    save_result(replace(result, node_pressures=result.node_pressures[1:]), tmp_path)
    assert execute(["report", str(tmp_path)]) == 2
    assert 'node_pressures.csv: state "base", hour 1, node "end" is missing' in capsys.readouterr().err
    assert not (tmp_path / "report.html").exists()
