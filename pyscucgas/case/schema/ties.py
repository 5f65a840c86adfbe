"""The tables that tie the gas network to the power system."""

from math import inf, nan

from pyscucgas.case.schema.columns import Column, amount, elements, identifier, positive, reference

TIE_TABLES = (
    elements(
        "electrolysers",
        identifier("electrolyser"),
        reference("bus", "buses").means("The bus that it draws from"),
        reference("node", "gas_nodes").means("The gas node that it feeds"),
        amount("max_mw").means("Maximum power drawn"),
        positive("gas_ksm3_per_mwh").means("Gas made, counted as the network's gas of the same energy"),
    ).means("Plants that turn power into gas"),
    elements(
        "gas_contracts",
        identifier("contract"),
        amount("max_ksm3", inf).means("Maximum that its units take in a gas day"),
        amount("max_ksm3_h", inf).means("Maximum rate at which they take it"),
        amount("band", inf).means(
            "Share of its mean over the gas day by which that rate may stray from it", "per unit"
        ),
        amount("take_or_pay_ksm3", 0).means("Gas that is paid for in each gas day, whether it is taken or not"),
        amount("untaken_per_ksm3", nan).means("Cost of what is not taken of take_or_pay_ksm3"),
        positive("shed_per_ksm3", nan).means(
            "Cost of its units' gas that an outage cuts; if blank, that of their node"
        ),
        amount("initial_ksm3", 0).means("Gas taken before hour 1, in the gas day that is under way"),
        Column("initial_h", default=nan, minimum=0, maximum=25).means(
            "Hours in which initial_ksm3 was taken; if blank, all that the gas day has run, or none if that is 0"
        ),
        amount("initial_min_ksm3_h", nan).means("Lowest rate in those hours, for the band"),
        amount("initial_max_ksm3_h", nan).means("Highest rate in those hours, for the band"),
    ).means("Contracts under which units buy their gas"),
)
