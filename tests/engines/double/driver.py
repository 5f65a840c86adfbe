"""The solver's part: calls HiGHS as AMPL's driver does, after `highsmpbackend.cc` and `backend-mip.h` of ampl/mp."""

from dataclasses import dataclass, field

import highspy
import numpy as np
from highspy import HighsBasisStatus as Basis
from highspy import HighsModelStatus as Status
from scipy import sparse

NONE, BASIC, BETWEEN, LOWER, UPPER = range(5)  # of the suffix `sstatus`

# Each driver's options, with the HiGHS option that they set. A number is the default of one of the driver's own.
_EVERY_DRIVER = {
    "lim:time": "time_limit",
    "lim:nodes": "mip_max_nodes",
    "pre:solve": "presolve",
    "alg:basis": 3,
    "alg:start": 3,
    "mip:bestbound": 0,
}
HIGHS_MARCH_2024 = {
    **_EVERY_DRIVER,
    "mip:relgaptol": "mip_rel_gap",
    "mip:pscostreliability": "mip_pscost_minreliable",
    "alg:method": "solver",
    "alg:simplex": "simplex_strategy",
    "alg:simplexdualedge": "simplex_dual_edge_weight_strategy",
    "alg:simplexscale": "simplex_scale_strategy",
    "bar:crossover": "run_crossover",
    "lim:simplexiterationlimit": "simplex_iteration_limit",
}
# The last release whose options are documented.
HIGHS_AUGUST_2026 = {**HIGHS_MARCH_2024, "mip:gap": "mip_rel_gap", "alg:rays": 3, "tech:seed": "random_seed"}
HIGHS_OCTOBER_2026 = {
    **HIGHS_AUGUST_2026,
    "iisfind": 0,
    "iis:strategy": "iis_strategy",
    "mip:restart": "mip_allow_restart",
    "mip:nodecuts": "mip_allow_cut_separation_at_nodes",
    "mip:heur:feasjump": "mip_heuristic_run_feasibility_jump",
    "mip:heur:rins": "mip_heuristic_run_rins",
    "mip:heur:rens": "mip_heuristic_run_rens",
    "mip:heur:rootredcost": "mip_heuristic_run_root_reduced_cost",
}
GUROBI = {**_EVERY_DRIVER, "mip:gap": "mip_rel_gap", "alg:rays": 3, "iisfind": 0}

# With a point, and without one.
_CODES = {
    Status.kOptimal: (0, 0),
    Status.kModelEmpty: (0, 0),
    Status.kInfeasible: (200, 200),
    Status.kUnbounded: (300, 350),
    Status.kUnboundedOrInfeasible: (450, 450),
    Status.kTimeLimit: (402, 472),
    Status.kIterationLimit: (403, 473),
    Status.kSolutionLimit: (408, 470),
}
# By `sstatus`, and by HiGHS's code. Every row that is not basic is just "non-basic", even a new one.
_COLUMN_IN = np.array([Basis.kNonbasic, Basis.kBasic, Basis.kNonbasic, Basis.kLower, Basis.kUpper], object)
_ROW_IN = np.array([Basis.kNonbasic, Basis.kBasic, *[Basis.kNonbasic] * 3], object)
_OUT = np.array([LOWER, BASIC, UPPER, BETWEEN, BETWEEN])


@dataclass
class Request:
    """What AMPL writes for the driver. A value or dual that has never been set is NaN."""

    cost: np.ndarray
    offset: float
    weights: np.ndarray
    column_bounds: tuple
    integer: np.ndarray
    matrix: sparse.csr_array
    row_bounds: tuple
    values: np.ndarray
    duals: np.ndarray
    column_status: np.ndarray
    row_status: np.ndarray


@dataclass
class Reply:
    """What the driver writes back: suffixes by name, for the columns, the rows and the objective."""

    code: int
    message: str = ""
    columns: dict = field(default_factory=dict)
    rows: dict = field(default_factory=dict)
    objective: dict = field(default_factory=dict)


def run_driver(known, given, request):
    """`known` is one of the tables above, and `given` has the options as texts."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if known is GUROBI:
        highs.setOptionValue("iis_strategy", 6)
    own = {name: default for name, default in known.items() if isinstance(default, int)}
    for name, text in given.items():
        if name not in known:
            return Reply(500, f'Unknown option or invalid key "{name}"')
        if name in own:
            own[name] = int(text)
        elif not _set_option(highs, known[name], text):
            return Reply(500, f"Call failed: setting {name}")
    _pass_model(highs, request)
    if not _pass_start(highs, request, own) or highs.run() == highspy.HighsStatus.kError:
        return Reply(500, "Error -1 while solving with HiGHS")
    return _reply(highs, request, own)


def _set_option(highs, name, text):
    kind = type(highs.getOptionValue(name)[1])
    return highs.setOptionValue(name, kind(int(text) if kind is bool else text)) == highspy.HighsStatus.kOk


def _pass_model(highs, request):
    matrix, squared = request.matrix, np.flatnonzero(request.weights).astype(np.int32)
    rowwise, minimise = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)
    highs.passModel(
        *(*matrix.shape[::-1], matrix.nnz, rowwise, minimise, request.offset, request.cost),
        *(*request.column_bounds, *request.row_bounds),
        *(matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        request.integer.astype(np.int32),
    )
    if squared.size:
        starts = np.searchsorted(squared, np.arange(matrix.shape[1])).astype(np.int32)
        highs.passHessian(matrix.shape[1], squared.size, 1, starts, squared, request.weights[squared])


def _pass_start(highs, request, own):
    start, has_values = own["alg:start"], not np.isnan(request.values).all()
    use_basis = own["alg:basis"] & 1 and request.column_status.any() and request.row_status.any()
    if has_values and not np.isnan(request.duals).all() and (start >= 2 or (start == 1 and not use_basis)):
        _pass_solution(highs, request, with_duals=True)
        use_basis = use_basis and start != 2
    if use_basis:
        lower, upper = request.column_bounds
        nearest_zero = np.select([lower >= -1e-6, upper <= 1e-6], [LOWER, UPPER], BETWEEN)
        basis = highspy.HighsBasis()
        basis.col_status = _COLUMN_IN[np.where(request.column_status, request.column_status, nearest_zero)].tolist()
        basis.row_status = _ROW_IN[request.row_status].tolist()
        if highs.setBasis(basis) == highspy.HighsStatus.kError:
            return False
    if start and has_values:  # as a MIP's start, even for an LP
        _pass_solution(highs, request, with_duals=False)
    return True


def _pass_solution(highs, request, with_duals):
    known = ~np.isnan(request.values)
    if not known[request.integer].all():
        highs.setSolution(known.sum(), np.flatnonzero(known).astype(np.int32), request.values[known])
        return
    solution = highspy.HighsSolution()
    solution.col_value = np.nan_to_num(request.values)
    if with_duals:
        solution.row_dual = np.nan_to_num(request.duals)
    highs.setSolution(solution)


def _reply(highs, request, own):
    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    is_mip, (rows, columns) = request.integer.any(), request.matrix.shape
    # The driver takes any finite objective for a feasible point, and so every unfinished LP.
    code = _CODES.get(status, (100, -1))[not np.isfinite(info.objective_function_value)]
    reply = Reply(code, highs.modelStatusToString(status))
    if not is_mip or info.primal_solution_status == highspy.kSolutionStatusFeasible:
        reply.columns["val"] = np.resize(solution.col_value, columns)
    if not is_mip:
        reply.rows["dual"] = np.resize(solution.row_dual, rows)
    if not is_mip and own["alg:basis"] & 2:
        basis = highs.getBasis()
        reply.columns["sstatus"] = _OUT[np.resize(np.array([each.value for each in basis.col_status], int), columns)]
        reply.rows["sstatus"] = _OUT[np.resize(np.array([each.value for each in basis.row_status], int), rows)]
    if own["mip:bestbound"]:
        reply.objective["bestbound"] = info.mip_dual_bound if info.ipm_iteration_count else 0
    if code == 200 and own.get("alg:rays", 0) & 2 and (ray := highs.getDualRay())[1]:
        reply.rows["dunbdd"] = ray[2]
    if code == 200 and own.get("iisfind"):
        reply.rows["iis"] = np.isin(np.arange(rows), highs.getIis()[1].row_index_)
    return reply
