"""The report shows what the units do after each outage."""

import pytest

from tests.solver.responding import TWO_LINES, A, failure, gas_unit, line, system, unit


def test_a_response_is_listed_and_drawn(report, solved):
    units = A, gas_unit("G", cost_per_mwh=50), unit("F", 90, "A")
    result = solved(system(*units, supply=4, lines=[line("L", 30)], penalties={}), redispatch=True)
    seen = report(result)
    assert seen.texts("#responses tbody tr:first-child td")[0].strip() == "unit A"
    seen.page.click("#responses button:text-is('unit A')")
    assert "line L, at 100.0% of its emergency limit" in seen.text("#power-status")
    assert "Shed: 50 MW" in seen.text("#power-status")
    seen.page.select_option("#gas-outage", label="line L")
    assert "L out" in seen.texts("#map text")


@pytest.mark.parametrize("outage", ["L1", "tower"])
def test_the_map_of_a_response_can_be_plotted(solved, outage):
    case = system(*TWO_LINES[0], lines=TWO_LINES[1], contingencies=[failure("line", "L1", "tower")])
    drawn = solved(case, redispatch=True).plot("map", outage=outage).to_json()
    assert "A: 60" in drawn
    assert "B: 40" in drawn
