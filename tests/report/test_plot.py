"""`Result.plot` and `Simulation.plot`, and what price spikes do to the charts."""

from dataclasses import replace

import numpy as np
import pytest

from pyscucgas import InputError, save_result, simulate, write_report
from pyscucgas.simulator.charts import pressure_charts
from tests.builders import make_case
from tests.simulator.schedules import CHAIN_FLOWS, chain, scheduled
from tests.verifier.everything import everything


def texts(figure):
    return {text for trace in figure.data for text in getattr(trace, "text", None) or ()}


def test_figures_go_by_the_names_that_people_try():
    result = everything()
    assert {trace.name: trace.y for trace in result.plot("dispatch").data}["Demand"] == (100, 100)
    titles = {"Line pack": "Line pack", "line_pack": "Line pack", "prices": "Power prices", "gas-prices": "Gas prices"}
    assert {name: result.plot(name).layout.title.text for name in titles} == titles


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("presures", {}, 'It has map, dispatch, .* Did you mean "pressures"?'),
        ("dispatch", {"hour": 1}, 'only the "map" takes'),
        ("map", {"hour": 3}, "from 1 to 2"),
        ("map", {"outage": "P22"}, 'Did you mean "P2"?'),
    ],
)
def test_a_wrong_request_says_what_there_is(name, options, message):
    with pytest.raises(InputError, match=message):
        everything().plot(name, **options)


def test_the_map_shows_the_flows_after_an_outage():
    figure = everything().plot("map", hour=2, outage="CB")
    assert figure.layout.title.text == "Networks in hour 2, with line CB out"
    (overloaded,) = (trace for trace in figure.data if trace.name == "overloaded" and trace.text)
    assert overloaded.hovertext[0] == "line AB<br>90.0 MW"
    legend = {trace.name for trace in figure.data if trace.showlegend is not False}
    assert {"out", "fuel", "gas-fired unit", "compressor", "closed valve", "bus", "node"} <= legend
    assert "out" in texts(everything().plot("map", outage="pipe:P2")) - texts(everything().plot("map"))


@pytest.fixture(scope="module")
def one_bus(solved):
    units = {"unit": ["base", "idle"], "bus": "A", "min_mw": [0, 1], "max_mw": 100, "cost_per_mwh": [30, 99]}
    lines = {"line": "AB", "from_bus": "A", "to_bus": "B", "reactance_pu": 0.1}
    return solved(make_case(8, units=units, lines=lines, power_demand={"B": 50}, reserve=10))


@pytest.mark.parametrize(("spike", "label"), [(2000, "2,000"), (-5000, "-5,000")])
def test_a_spike_is_marked_and_leaves_the_scale_to_the_other_prices(one_bus, spike, label):
    prices = np.arange(30.0, 46.0)
    prices[5] = spike
    result = replace(one_bus, bus_balance=one_bus.bus_balance.assign(price_per_mwh=prices))
    through_the_day, by_bus = result.plot("power-prices"), result.plot("bus-prices")
    assert -10 <= through_the_day.layout.yaxis.range[0] < through_the_day.layout.yaxis.range[1] < 60
    assert texts(through_the_day) == {label}
    cells, marks = by_bus.data
    assert (cells.zmin, cells.zmax, marks.x, marks.y) == (30, 45, (3,), ("bus B",))
    assert len(one_bus.plot("bus-prices").data) == 1


def test_of_spikes_side_by_side_only_the_largest_has_a_label(solved):
    result = solved(
        make_case(24, units={"unit": "G", "bus": "A", "max_mw": 9, "cost_per_mwh": 1}, power_demand={"A": 5})
    )
    prices = np.full(24, 30.0)
    prices[[3, 4, 5, 20]] = 2000, 3000, 2500, 900
    spiky = replace(result, bus_balance=result.bus_balance.assign(price_per_mwh=prices))
    assert texts(spiky.plot("power-prices")) == {"", "3,000", "900"}


def test_a_unit_keeps_its_colour_from_chart_to_chart(solved):
    units = {"unit": ["full", "spare"], "bus": "A", "max_mw": [80, 40], "cost_per_mwh": [1, 2]}
    result = solved(make_case(units=units, power_demand={"A": 90}, reserve=20))
    dispatch, reserve = (
        {bar.name: bar.marker.color for bar in result.plot(name).data if bar.type == "bar"}
        for name in ("dispatch", "reserve")
    )
    assert reserve == {"spare": dispatch["spare"]} and dispatch["full"] != dispatch["spare"]


def test_an_impact_has_its_clock_time_and_a_node_keeps_its_colour():
    result = scheduled(chain(4, start="2027-01-12 22:00"), CHAIN_FLOWS)
    one, every = (simulate(result, outage=outage, at=0.75) for outage in ("AB", "all"))
    assert "after 2 h 00 min, on 13 Jan 00:45" in one._repr_html_()
    assert all("<td>2 h 00 min (13 Jan 00:45)</td>" in simulation._repr_html_() for simulation in (one, every))
    colours = {
        (trace["name"], trace["line"]["color"]) for chart in pressure_charts(every, "key") for trace in chart.data
    }
    assert len(colours) == len(dict(colours)) == 3


def test_the_reserve_is_drawn_and_idle_units_are_named(one_bus):
    assert {trace.name: trace.y[0] for trace in one_bus.plot("reserve").data}["Required"] == 10
    priced = replace(one_bus, dispatch=one_bus.dispatch.assign(reserve_price_per_mwh=7.0))
    assert priced.plot("reserve-prices").data[0].y == (7,) * 8
    assert "Never on: idle." in one_bus.plot("commitment").layout.title.subtitle.text


def test_a_simulation_draws_the_node_that_is_hit_with_its_limit():
    simulation = simulate(scheduled(chain(3), CHAIN_FLOWS), outage="AB", at=0, step_minutes=60)
    course, limit = simulation.plot().data[:2]
    assert (course.name, course.y[-1], limit.y) == ("Node C", 30, (40, 40))
    assert "<td>2 h 00 min</td>" in simulation._repr_html_()
    with pytest.raises(InputError, match='"BC" was not simulated'):
        simulation.plot("BC")


def test_the_report_of_a_folder(one_bus, tmp_path):
    save_result(one_bus, tmp_path / "results")
    write_report(tmp_path / "results", tmp_path / "page.html")
    assert '<p class="total">$12,000</p>' in (tmp_path / "page.html").read_text("utf-8")
