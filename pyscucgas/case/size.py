"""How large a case may be to be solved in one piece. A larger one can still be read, and rolled through."""

from pyscucgas.case.schema import GAS_LINKS
from pyscucgas.case.schema.gas import GAS_TABLES
from pyscucgas.case.service import in_service
from pyscucgas.case.types import Case
from pyscucgas.errors import InputError

MAX_STEPS = 40_000
MAX_GAS_CONTINGENCIES = 10_000
MAX_GAS_VALUES = 500_000_000

_SHORTER = "Lower hours, raise step_minutes, or solve it window by window with `pyscucgas roll`."


def check_size(case: Case, gas_contingencies: bool = True) -> None:
    """Raise InputError at once for a checked case that would exhaust the memory."""
    if case.step_count > MAX_STEPS:
        raise InputError(
            f"case.toml, hours: {case.hours:,} hours in steps of {case.step_minutes} minutes are {case.step_count:,} "
            f"steps, and one run takes at most {MAX_STEPS:,}. {_SHORTER}"
        )
    case = in_service(case)
    count = gas_contingency_count(case) if gas_contingencies else 0
    if count > MAX_GAS_CONTINGENCIES:
        raise InputError(
            f"The case has {count:,} gas contingencies, and one run takes at most {MAX_GAS_CONTINGENCIES:,}. "
            "List fewer in contingencies.csv and in the contingency columns."
        )
    elements = sum(len(case.table(name)) for name in ("gas_nodes", *GAS_LINKS))
    if (values := count * elements * case.step_count) > MAX_GAS_VALUES:
        raise InputError(
            f"{count:,} gas contingencies of {elements:,} gas nodes and links over {case.step_count:,} steps are "
            f"{values:,} pressures and flows, and one run takes at most {MAX_GAS_VALUES:,}. List fewer contingencies, "
            f"or shorten the run. {_SHORTER}"
        )


def gas_contingency_count(case: Case) -> int:
    listing = (spec.name for spec in GAS_TABLES if spec.keyed and "contingency" in spec.column_names)
    flagged = (case.table(name)["contingency"] for name in listing)
    return case.contingencies["contingency"].nunique() + sum(int(flags.sum()) for flags in flagged)
