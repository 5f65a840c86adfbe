"""All the charts of a result, by the section of the report that shows them."""

from collections.abc import Iterator, Sequence

from pyscucgas.results.charts.gas import gas_charts
from pyscucgas.results.charts.kit import Chart
from pyscucgas.results.charts.method import method_charts
from pyscucgas.results.charts.outages import Exposure, gas_outage_charts, line_outage_charts
from pyscucgas.results.charts.power import power_charts
from pyscucgas.results.charts.prices import price_charts
from pyscucgas.results.types import Result


def chart_sections(result: Result, lines: Sequence[Exposure], gas: Sequence[Exposure]) -> dict[str, Iterator[Chart]]:
    """Each chart is made only when it is reached."""
    return {
        "power": power_charts(result),
        "gas": gas_charts(result, [exposure.outage.element for exposure in gas]),
        "prices": price_charts(result),
        "line_outages": line_outage_charts(lines),
        "gas_outages": gas_outage_charts(gas),
        "method": method_charts(result),
    }
