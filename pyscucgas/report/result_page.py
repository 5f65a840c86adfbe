"""A result's report: gathers what assets/report.html shows."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from pyscucgas.report.gas_charts import gas_charts
from pyscucgas.report.method_charts import method_charts
from pyscucgas.report.network import choices, network_data
from pyscucgas.report.outages import (
    backup_use,
    gas_exposures,
    gas_outage_charts,
    line_exposures,
    line_outage_charts,
    lost_power,
)
from pyscucgas.report.page import write_page
from pyscucgas.report.power_charts import power_charts
from pyscucgas.report.price_charts import price_charts
from pyscucgas.report.simulation_charts import simulation_views
from pyscucgas.results import Result
from pyscucgas.results.remarks import ending, remarks
from pyscucgas.results.tables import costs_table, totals_table
from pyscucgas.results.verdict import verdict, violations
from pyscucgas.simulator import Simulation
from pyscucgas.verifier import Verification, verify

_MOST_TABLE_ROWS = 200


def write_report(
    result: Result,
    path: str | PathLike[str],
    verification: Verification | None = None,
    *,
    simulations: Sequence[Simulation] = (),
) -> None:
    """Write one HTML file that works offline. It shows the `verification`, which is made here if it is not given."""
    found = violations(result)
    lines, gas = line_exposures(result, found), gas_exposures(result, found)
    offered = choices(result, found, lines, gas)
    charts = {
        "line_outages": line_outage_charts(lines),
        "gas_outages": gas_outage_charts(gas),
        "power": power_charts(result),
        "gas": gas_charts(result, [exposure.outage.element for exposure in gas]),
        "prices": price_charts(result),
        "method": method_charts(result),
    }
    write_page(
        "report.html",
        Path(path),
        result=result,
        case=result.case,
        verdict=verdict(result),
        verification=verification or verify(result),
        ending=ending(result),
        remarks=[*remarks(result), *result.notes],
        costs=costs_table(result),
        totals=totals_table(result),
        violations=found,
        line_exposures=lines,
        gas_exposures=gas,
        simulations=simulation_views(result, simulations),
        lost_power=lost_power(result),
        backup_use=backup_use(result),
        most_rows=_MOST_TABLE_ROWS,
        offered=offered,
        network=network_data(result, offered),
        charts={section: list(figures) for section, figures in charts.items()},
    )
