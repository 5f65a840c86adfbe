"""Gas contracts and electric compressors."""

import numpy as np

from pyscucgas.case.intake.draft import Draft
from pyscucgas.case.rules.common import check_order


def check_ties(draft: Draft) -> None:
    _check_contracts(draft)
    compressors = draft["compressors"]
    compressors.refuse(
        (compressors["bus"] != "") & (compressors["gas_ksm3_per_mwh"] > 0),
        "bus",
        "{id} has an electric drive, and also burns gas for its work. Leave bus or gas_ksm3_per_mwh blank.",
    )


def _check_contracts(draft: Draft) -> None:
    contracts, units = draft["gas_contracts"], draft["units"]
    units.refuse(
        (units["gas_contract"] != "") & (units["gas_node"] == "") & ~units.unreadable("gas_node"),
        "gas_contract",
        "{id} has a gas contract, but takes no gas from the network. Give it a gas_node, or leave this blank.",
    )
    contracts.refuse(
        (contracts["take_or_pay_ksm3"] > 0)
        & np.isnan(contracts["untaken_per_ksm3"])
        & ~contracts.unreadable("untaken_per_ksm3"),
        "untaken_per_ksm3",
        "is blank for {id}, which has a take_or_pay_ksm3. Give what a kSm³ costs that is paid for and not taken.",
    )
    check_order(contracts, "take_or_pay_ksm3", "max_ksm3")
    check_order(contracts, "initial_min_ksm3_h", "initial_max_ksm3_h")
    contracts.warn(
        (contracts["band"] > 5) & (contracts["band"] < np.inf),
        "band",
        "{band} lets {id} stray by that many times its mean take. For 10%, write 0.1.",
    )
    if not (units.faulty or units.damaged):
        unused = ~np.isin(contracts.ids, units["gas_contract"])
        contracts.warn(unused, contracts.id_column, "no unit in service buys under {id}. Name it in gas_contract.")
    hour = draft.settings.gas.day_start_hour
    if hour is not None and hour not in range(24):
        text = f"{hour:g} is not a whole hour from 0 to 23. Write 6 for a gas day that begins at 06:00."
        draft.findings.problems.add(draft.settings.label, text, column="[gas] day_start_hour")
