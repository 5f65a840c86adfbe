"""Chooses how the subproblem is solved, and on which engine."""

from pyscucgas.case import Case, in_service
from pyscucgas.engines import Engine
from pyscucgas.errors import InputError
from pyscucgas.formulation import BOTH, Formulation
from pyscucgas.options.declared import Method
from pyscucgas.solver.tuning import USUAL_TUNING, Tuning

ENGINE_NOTE = (
    "The consensus method runs on the embedded engine, because HiGHS under AMPL is slow on its quadratic steps."
)


def choose_method(
    asked: str, case: Case, formulation: Formulation, engine: Engine, solver: str, tuning: Tuning = USUAL_TUNING
) -> Method:
    """`auto` goes by the size of one gas state, wherever consensus can run."""
    needs_one_problem = formulation.joins_networks
    if asked == "consensus" and needs_one_problem:
        raise InputError(
            *(
                f"{statement.place}: {formulation.written_name(statement.name)} joins the two networks, which "
                "--method consensus solves apart. Use --method benders, or keep to one network's variables: fuel "
                "in the grid is fuel_burnt in the gas network."
                for statement in formulation.edited(BOTH)
                if statement.is_rule or not any(s.is_rule for s in formulation.edited(BOTH))
            )
        )
    is_large = len(in_service(case).gas_nodes) ** 2 * case.step_count > tuning.joint_size
    lacks_qp = engine_for("consensus", engine).name == "ampl" and solver.lower() == "highs"
    wanted = asked == "consensus" or (asked == "auto" and is_large and not needs_one_problem and not lacks_qp)
    return "consensus" if wanted and len(case.gas_nodes) else "benders"


def engine_for(method: Method, engine: Engine) -> Engine:
    """An engine has a fallback only if `auto` chose AMPL with HiGHS."""
    return engine.fallback or engine if method == "consensus" else engine
