"""Translates a user's edits for a case, without solving anything."""

from pathlib import Path

from pyscucgas.case import Case, in_service
from pyscucgas.engines.ampl.trial import ampl_is_present
from pyscucgas.engines.embedded.glpk import check_form, translate
from pyscucgas.engines.embedded.symbols import data_statement
from pyscucgas.errors import InputError
from pyscucgas.formulation import Formulation, check_own_data, own_data
from pyscucgas.solver.first_data import first_data


def check_models(formulation: Formulation, case: Case) -> bool:
    """Raises InputError, with the file and line, at the first fault. False if only a run on AMPL can tell.

    A statement that needs data which only a run makes, such as the tangent planes, has its form checked, and no more.
    """
    check_own_data(formulation, case)
    if formulation.needs_ampl:
        if not ampl_is_present():
            raise InputError(*formulation.needs_ampl)
        return False
    data = {**first_data(in_service(case)), **own_data(formulation, in_service(case))}
    edited = {statement.name for statement in formulation.in_effect}
    for model in (formulation.master, formulation.subproblem, formulation.joint):
        check_form(model)
        unknown = [s.name for s in model.statements if s.takes_data and s.name not in {*data, *formulation.inputs}]
        part = model.without(unknown).only(edited)
        given = (name for name in data if name in part.by_name and part.by_name[name].takes_data)
        if part.statements:
            translate(part, "".join(data_statement(name, data[name]) for name in given))
    for file in formulation.edited_problems:
        if file.startswith("method/"):
            check_form(formulation.with_method(formulation.joint, Path(file).stem))
    return True
