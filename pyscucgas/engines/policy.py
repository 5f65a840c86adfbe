"""How both engines have HiGHS solve: its options, under HiGHS's own names, and what to try when an LP gives trouble."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol, TypeVar

from pyscucgas.engines.interface import Search
from pyscucgas.runtime.fallbacks import count_fallback

Options = Mapping[str, bool | int | float | str]

_LARGE_ROWS = 10_000
_WARM_WORK = 300_000_000  # pivots × rows
_FEW_INTEGERS = 2000

# Devex pricing spares computing steepest-edge weights for each basis that we hand over.
_SIMPLEX: Options = {"simplex_dual_edge_weight_strategy": 1}
# On a large unit commitment, this scaling and steepest-edge pricing take a third to a half of the time.
_AFRESH: Options = {"simplex_scale_strategy": 4, "simplex_dual_edge_weight_strategy": 2}
# A search begins from a good solution, so its time goes into the bound.
_MIP: Options = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}
# In a small tree, branching finds better solutions sooner than these heuristics do.
_SMALL_MIP: Options = {
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")},
    "mip_allow_restart": False,  # each restart repeats the root's cuts, which take longer than the tree
    "mip_pscost_minreliable": 1,
}
# Where HiGHS must take squares, they come as straight pieces. What is squared tends to 0, so they are finest there.
SQUARE_CORNERS = sorted({0.0, *(side * 2.0**power for side in (-1, 1) for power in range(-12, 13))})


def is_small_mip(integers: int) -> bool:
    return integers <= _FEW_INTEGERS


def mip_options(search: Search, integers: int) -> Options:
    """For a problem with this many integer variables."""
    limit = {} if search.node_limit is None else {"mip_max_nodes": search.node_limit}
    return {**_MIP, **(_SMALL_MIP if is_small_mip(integers) else {}), "mip_rel_gap": search.gap, **limit}


@dataclass(frozen=True)
class Attempt:
    """One way to solve an LP. Only the `last` may call it unbounded, which trouble also looks like."""

    options: Options
    warm: bool = False
    last: bool = False

    @property
    def leaves_basis(self) -> bool:
        return self.options.get("run_crossover") != "off"


class _HasStatus(Protocol):
    @property
    def status(self) -> str: ...


T = TypeVar("T", bound=_HasStatus)


class LpPolicy:
    """Chooses how to solve one problem's LPs: warm, cold, by an interior point method, and last on HiGHS's defaults.

    A warm simplex is quickest by far, but on a large network with line pack its bases can be too ill-conditioned to
    finish. So it has a budget of pivots, and once it has failed on a large LP the interior point method takes over.
    """

    def __init__(self, *, trusts_cold: bool = False, interior: bool = False) -> None:
        self._simplex_works = True
        self._trusts_cold = trusts_cold  # the problem's owner has asked for a cold start, so one is known to work
        self._interior = interior  # and has asked that it be by the interior point method, with crossover

    def solve(self, run: Callable[[Attempt], T | None], rows: int, *, has_basis: bool) -> T:
        """`run` gives None when an attempt fails. When the last one fails, it raises."""
        large = rows > _LARGE_ROWS
        if self._simplex_works:
            if self._interior and large and not has_basis and (answer := run(Attempt({"solver": "ipx"}))):
                return answer
            answer = run(self._warm(rows, large)) if has_basis else None
            # A warm start can mistake trouble for infeasibility, so only a cold solve may say that.
            if not has_basis or (answer.status == "infeasible" if answer else self._trusts_cold or not large):
                cold = _AFRESH if self._trusts_cold else _SIMPLEX
                answer = run(Attempt({"simplex_iteration_limit": 3000 + (rows if large else 3 * rows), **cold}))
            if answer:
                return answer
            count_fallback("lp_by_interior_point")
        self._simplex_works = not large
        # On a large LP, crossover would run into the same bases.
        answer = run(Attempt({"solver": "ipx", "run_crossover": "off" if large else "on"}))
        if not answer:
            count_fallback("lp_on_defaults")
            answer = run(Attempt({"simplex_iteration_limit": 10 * (3000 + rows)}, last=True))
        assert answer
        return answer

    def _warm(self, rows: int, large: bool) -> Attempt:
        # Without presolve a pivot takes four times as long, so a cold start that is known to work soon pays.
        patience = rows // (8 if self._trusts_cold else 4)
        options = {
            **_SIMPLEX,
            # Perturbed costs would move a degenerate solution for nothing, and the SLP would have to follow it.
            "dual_simplex_cost_perturbation_multiplier": 0.0,
            # The primal simplex suits a small LP that has only gained columns, but is not stable on a large one.
            "simplex_strategy": int(large),
            "simplex_iteration_limit": min(3000 + rows, max(_WARM_WORK // (rows + 1), patience)),
        }
        return Attempt(options, warm=True)
