"""The tables of reserve products. Their requirements are columns of reserve.csv."""

from math import inf, nan

from pyscucgas.case.schema.columns import Column, Table, amount, elements, flag, identifier, positive, reference

RESERVE_TABLES = (
    elements(
        "reserve_products",
        identifier("product"),
        positive("minutes", 60).means("Time to respond, in which a unit must be able to ramp", "min"),
        flag("offline", False).means("Whether quick_start units may give it while they are off"),
        Column("direction", "text", "up", choices=("up", "down")).means("Whether it raises or lowers the supply"),
        amount("shortfall_per_mwh", nan).means("Cost of what is missing; if blank, reserve_shortfall_per_mwh"),
        Column("counts_towards", "id", "").means("A product whose requirement it also helps to meet"),
        amount("duration_h", 1).means("How long a battery must be able to keep it up; a step at least"),
    ).means("Kinds of reserve, each with a column of requirements in reserve.csv"),
    Table(
        "reserve_offers",
        (
            reference("product", "reserve_products").means("The product that is offered"),
            reference("unit", "units", "").means("The unit that offers it"),
            reference("battery", "batteries", "").means("Or the battery that does"),
            amount("max_mw", inf).means("Maximum that it gives"),
            amount("cost_per_mwh", 0).means("Cost of holding a MW for an hour"),
        ),
        keyed=False,
    ).means("Who may give a product. One that has no row here is open to every unit and battery, at no cost"),
)
