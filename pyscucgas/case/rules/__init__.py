"""Rules that tie cells together. They refuse what would leave the model infeasible or without a meaning."""

from pyscucgas.case.intake.draft import Draft
from pyscucgas.case.rules.commitment import check_commitment
from pyscucgas.case.rules.contingencies import check_contingencies
from pyscucgas.case.rules.curves import check_curves
from pyscucgas.case.rules.gas import check_gas
from pyscucgas.case.rules.gas_networks import check_gas_networks
from pyscucgas.case.rules.grid import check_grid
from pyscucgas.case.rules.hints import add_hints
from pyscucgas.case.rules.reserves import check_reserves
from pyscucgas.case.rules.ties import check_ties
from pyscucgas.case.rules.units import check_units
from pyscucgas.case.service import draft_in_service


def check_rules(whole: Draft) -> None:
    draft = draft_in_service(whole)
    if not any(len(table) or table.damaged for table in (draft["buses"], draft["gas_nodes"])):
        text = f"has no rows in service, and nor has {draft['gas_nodes'].label}. A case needs a bus or a gas node."
        draft.findings.problems.add(draft["buses"].label, text)
    check_grid(draft)
    check_units(draft)
    check_commitment(draft)
    check_curves(draft)
    check_reserves(whole)
    check_gas(draft)
    check_gas_networks(draft)
    check_ties(draft)
    check_contingencies(draft)
    add_hints(whole)
