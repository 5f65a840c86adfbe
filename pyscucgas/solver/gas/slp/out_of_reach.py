"""Tells a user which gas edit asks for more than the flow equation allows.

Such an edit leaves every LP a solution, but only off the tangent planes, so no engine calls the problem infeasible.
"""

from pyscucgas.engines import Problem
from pyscucgas.errors import InputError
from pyscucgas.formulation import BOTH, GAS, Formulation
from pyscucgas.solver.job import InfeasibleError

_BLAMED_SHARE = 1e-3  # of the largest dual


def gas_rules(formulation: Formulation) -> list[str]:
    """The edits that can hold the gas network to something."""
    edited = formulation.edited(GAS, BOTH)
    return [statement.name for statement in edited if statement.kind in ("constraint", "var")]


class OutOfReachError(InfeasibleError):
    """The edits to blame are those whose duals carry the cost of leaving the planes."""

    def __init__(self, problem: Problem, formulation: Formulation) -> None:
        super().__init__(problem)
        statements = formulation.declarations.statements
        rules = gas_rules(formulation)
        rows = [name for name in rules if statements[name].kind == "constraint" and problem.declares(name)]
        duals = {name: problem.entries(name) for name in rows}
        worst = {name: max(found.items(), key=lambda item: abs(item[1])) for name, found in duals.items() if found}
        least = _BLAMED_SHARE * max((abs(dual) for _, dual in worst.values()), default=0.0)
        members = {name: key for name, (key, dual) in worst.items() if abs(dual) > least} or dict.fromkeys(rules, ())
        self._blamed = [
            f"{formulation.written_name(name)}{list(key) if key else ''} ({statements[name].place})"
            for name, key in members.items()
        ]

    def explained(self, formulation: Formulation) -> Exception:
        return InputError(
            f"The edited model is infeasible: no flows that obey the flow equation were found that meet "
            f"{' and '.join(self._blamed)}. Loosen or remove that, or start it at a later hour."
        )
