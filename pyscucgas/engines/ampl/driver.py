"""A solver's driver for AMPL: its names for our options, which of them it has, and its result codes."""

import os
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cache

from pyscucgas.engines.ampl.session import Session
from pyscucgas.engines.policy import Options
from pyscucgas.errors import SolveError
from pyscucgas.language import parse_model
from pyscucgas.runtime.clock import Clock

# The ranges of `solve_result_num`. Any other is a failure, or a solution that the solver itself doubts.
SOLVED = range(100)
INFEASIBLE = range(200, 300)
UNBOUNDED = range(300, 400)
LIMIT = range(400, 500)
LIMIT_WITH_POINT = range(400, 450)
INFEASIBLE_OR_UNBOUNDED = range(450, 470)

# The policy's options, and the drivers' own, as every driver that is built on AMPL's MP library names them.
_COMMON = {
    "time_limit": "lim:time",
    "mip_rel_gap": "mip:gap",
    "mip_max_nodes": "lim:nodes",
    "basis": "alg:basis",
    "start": "alg:start",
    "rays": "alg:rays",
    "bestbound": "mip:bestbound",
}
_HIGHS = {
    **_COMMON,
    "mip_rel_gap": "mip:relgaptol",  # `mip:gap` came only in November 2024
    "solver": "alg:method",
    "run_crossover": "bar:crossover",
    "simplex_strategy": "alg:simplex",
    "simplex_dual_edge_weight_strategy": "alg:simplexdualedge",
    "simplex_scale_strategy": "alg:simplexscale",
    "simplex_iteration_limit": "lim:simplexiterationlimit",
    "mip_allow_cut_separation_at_nodes": "mip:nodecuts",
    "mip_allow_restart": "mip:restart",
    "mip_pscost_minreliable": "mip:pscostreliability",
    "mip_heuristic_run_feasibility_jump": "mip:heur:feasjump",
    "mip_heuristic_run_rins": "mip:heur:rins",
    "mip_heuristic_run_rens": "mip:heur:rens",
    "mip_heuristic_run_root_reduced_cost": "mip:heur:rootredcost",
}
_SAMPLES: Options = {"solver": "ipx", "run_crossover": "on", "time_limit": 30}  # 1 suits the others
_PROBE = "var x {1..2} binary; minimize cost: x[1] + 2 * x[2]; subject to either: x[1] + x[2] >= 1;"


@dataclass(frozen=True)
class Driver:
    """`names` has the options that this one takes. A driver refuses to solve if it is given any other."""

    solver: str
    users_options: str
    names: dict[str, str]

    def spell(self, options: Options) -> str:
        """AMPL keeps a solver's options, so each solve states them all."""
        words = [f"{self.names[name]}={_spelt(value)}" for name, value in options.items() if name in self.names]
        return " ".join([self.users_options, *words]).strip()

    def failure(self, code: int, said: str) -> SolveError:
        return SolveError(f"AMPL's solver {self.solver} failed, with result {code}: {said}")


def find_driver(solver: str) -> Driver:
    """Raises SolveError if it cannot solve at all. The user's own options come from the environment, as in AMPL."""
    return _probed(solver, os.environ.get(f"{solver}_options", ""))


@cache
def _probed(solver: str, users_options: str) -> Driver:
    wanted = Driver(solver, users_options, _HIGHS if solver == "highs" else _COMMON)
    with closing(Session(parse_model(_PROBE, "the trial model"), Clock(60))) as session, session.stoppable():

        def attempt(*names: str) -> None:
            options = wanted.spell({name: _SAMPLES.get(name, 1) for name in names})
            code, said = session.solve(solver, options, relaxed=False, is_probe=True)
            if code not in SOLVED and code not in LIMIT:
                raise wanted.failure(code, said)

        with suppress(SolveError):
            attempt(*wanted.names)
            return wanted
        attempt("mip_rel_gap")  # the one that we cannot do without
        taken = {}
        for name, spelling in wanted.names.items():
            with suppress(SolveError):
                attempt(name)
                taken[name] = spelling
        return Driver(solver, users_options, taken)


def _spelt(value: bool | int | float | str) -> str:
    # Only the newest drivers name HiGHS's interior point solvers one by one.
    return str(int(value)) if isinstance(value, bool) else "ipm" if value == "ipx" else str(value)
