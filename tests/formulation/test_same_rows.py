"""An old edit stands as it was written, so a statement that keeps its name must keep its rows."""

import pytest

from pyscucgas import load_case
from pyscucgas.case import in_service
from pyscucgas.engines import Index, Values
from pyscucgas.engines.embedded.glpk import translate
from pyscucgas.engines.embedded.symbols import data_statement
from pyscucgas.formulation import read_formulation
from pyscucgas.formulation.releases import earlier_releases
from pyscucgas.solver.first_data import first_data
from tests.formulation.support import FLAT_RELEASE

# Their data come only in a run.
OF_A_RUN = {"power_flow", "outage_flow_limit", "benders_cut", "flow_equation", "power_equation", "fuel_link"}


def rows(model, names, data):
    part = model.only(names)
    given = "".join(data_statement(s.name, data[s.name]) for s in part.statements if s.takes_data and s.name in data)
    found, listed = translate(part, given), {}
    for row, name in enumerate(found.rows.names):
        entries = slice(found.starts[row], found.starts[row + 1])
        columns = (found.columns.names[column] for column in found.indices[entries])
        listed |= {(name, column): value for column, value in zip(columns, found.values[entries], strict=True)}
        listed |= {(name, "lower"): found.rows.lower[row], (name, "upper"): found.rows.upper[row]}
    return listed


def test_the_rows_of_the_flat_release_are_todays():
    case = in_service(load_case(FLAT_RELEASE.parents[1] / "format1-rules2" / "case"))
    data = {**first_data(case), "SECURED": Index([]), "off_plane_cost": 0.0}
    data["pool_demand"] = Values(Index(data["ISLANDS"].keys, range(1, case.step_count + 1)), 7.0)
    then, today = earlier_releases()["0.2.1"], read_formulation()
    for old, new in ((then["master.mod"], today.master), (then["subproblem.mod"], today.subproblem)):
        names = {*old.names("constraint"), *old.names("objective")} - OF_A_RUN
        before = rows(old, names, data)
        assert len(before) > 1000
        assert rows(new, names, data) == pytest.approx(before)
