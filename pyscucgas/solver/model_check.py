"""Translates a user's edits for a case, without solving anything."""

from dataclasses import replace

from pyscucgas.case import Case, in_service
from pyscucgas.case.grid import build_grid
from pyscucgas.engines import Index
from pyscucgas.engines.ampl.trial import ampl_is_present
from pyscucgas.engines.embedded.glpk import check_form, translate
from pyscucgas.engines.embedded.symbols import data_statement
from pyscucgas.errors import InputError
from pyscucgas.formulation import Formulation, check_own_data, own_data
from pyscucgas.solver.gas.model.data import gas_data
from pyscucgas.solver.gas.model.network import build_network
from pyscucgas.solver.gas.model.state_data import state_data
from pyscucgas.solver.model_data import steps_of
from pyscucgas.solver.power.data import power_data


def check_models(formulation: Formulation, case: Case) -> bool:
    """Raises InputError, with the file and line, at the first fault. False if only a run on AMPL can tell.

    A statement that needs data which only a run makes, such as the tangent planes, has its form checked, and no more.
    """
    check_own_data(formulation, case)
    if formulation.needs_ampl:
        if not ampl_is_present():
            raise InputError(*formulation.needs_ampl)
        return False
    case = in_service(case)
    # Any start will do where a run would compute one.
    case = replace(case, gas_nodes=case.gas_nodes.fillna({"initial_bar": case.gas_nodes["max_bar"]}))
    network = build_network(case, with_outages=True)
    data = {
        **power_data(case, build_grid(case)),
        **gas_data(network),
        **state_data(network, ["base", *network.outages]),
        "NODAL": Index(case.buses.index),
        "WATCHED": Index(case.lines.index, steps_of(case)),
        **own_data(formulation, case),
    }
    edited = {statement.name for statement in formulation.edited()}
    for model in (formulation.master, formulation.subproblem, formulation.joint):
        check_form(model)
        unknown = [s.name for s in model.statements if s.takes_data and s.name not in {*data, *formulation.inputs}]
        part = model.without(unknown).only(edited)
        given = (name for name in data if name in part.by_name and part.by_name[name].takes_data)
        if part.statements:
            translate(part, "".join(data_statement(name, data[name]) for name in given))
    for file in formulation.edits.keys() - {"master.mod", "subproblem.mod", "steering.mod", "coupling.mod"}:
        below = formulation.joint + formulation.files["relaxation.mod"] if file == "ranges.mod" else formulation.joint
        check_form(below + formulation.files[file])
    return True
