"""The tables on lost power and backup fuel, and a timed outage on the map."""

import json
import re

from pyscucgas.report import write_report
from tests.solver.test_fuel import COAL, CUT, town


def rows(page, card):
    table = re.search(rf'id="{card}".*?</table>', page, re.DOTALL)[0]
    cells = (re.findall(r"<td.*?>(.*?)</td>", row, re.DOTALL) for row in table.split("<tr>")[2:])
    return [[re.sub(r"<.*?>", "", cell, flags=re.DOTALL).strip() for cell in row] for row in cells]


def test_an_outage_that_outlasts_the_tank(solved, tmp_path):
    cuts = [CUT | {"to_hour": 2}, CUT | {"contingency": "<late>", "from_hour": 3}]
    plant = {"max_mw": 200, "backup_cost_per_mwh": 150, "backup_mwh": 50}
    write_report(solved(town(50, COAL, hours=3, plant=plant, reserve=120, contingencies=cuts)), tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    lost = ["contingency cut", "gas", "hour 2", "150 MWh", "hour 2", "150 MW", "120 MW", "30.0 MW"]
    assert lost in rows(page, "lost-power")
    assert ["contingency &lt;late&gt;", "gas", "hour 3", "50.0 MWh", "0 MWh", "$7,500"] in rows(page, "backup-fuel")
    assert json.dumps([{"kind": "well", "id": "W", "shareLeft": 0.0, "hours": [1]}], separators=(",", ":")) in page
