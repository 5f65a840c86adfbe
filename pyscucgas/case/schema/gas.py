"""The tables of the gas network."""

from math import inf, nan

from pyscucgas.case.schema.columns import (
    POSITION,
    Column,
    Table,
    amount,
    elements,
    flag,
    identifier,
    positive,
    reference,
)
from pyscucgas.case.schema.fallible import FALLIBLE

_KINDS = tuple(fallible.kind for fallible in FALLIBLE)

_GAS_ENDS = (
    reference("from_node", "gas_nodes").means("The end from which a positive flow leaves"),
    reference("to_node", "gas_nodes").means("The end at which a positive flow arrives"),
)
_FLOW_LIMIT = amount("max_ksm3_h", inf).means("Maximum flow")

GAS_TABLES = (
    elements(
        "gas_nodes",
        identifier("node"),
        amount("min_bar").means("Lowest absolute pressure"),
        positive("max_bar").means("Highest absolute pressure"),
        amount("initial_bar", nan).means("Pressure before hour 1; if blank at all nodes, that of a steady state"),
        positive("shed_per_ksm3", nan).means("Cost of demand not served here; if blank, gas_shed_per_ksm3"),
        Column("height_m", default=0, minimum=-20_000, maximum=20_000).means("Height above any common level"),
        amount("min_final_linepack_ksm3", nan).means(
            "Final line-pack target of this node's whole network; give it at one node only"
        ),
        *POSITION,
    ).means("The junctions of the gas network"),
    elements(
        "pipes",
        identifier("pipe"),
        *_GAS_ENDS,
        positive("length_km", nan).means("Length"),
        positive("diameter_mm", nan).means("Inner diameter"),
        positive("friction", nan).means("Darcy friction factor"),
        positive("flow_constant", nan).means("K of the flow equation, in place of the geometry", "(kSm³/h)²/bar²"),
        amount("linepack_constant", nan).means(
            "Line pack for each bar of mean pressure, in place of the geometry", "kSm³/bar"
        ),
        flag("contingency", False).means("Whether its outage is studied"),
    ).means("Pipes. Each needs either its length, diameter and friction, or its two constants"),
    elements("short_pipes", identifier("short_pipe"), *_GAS_ENDS, _FLOW_LIMIT).means(
        "Connections with no pressure drop and no line pack"
    ),
    elements(
        "valves",
        identifier("valve"),
        *_GAS_ENDS,
        flag("open", True).means("Whether it is open, for the whole horizon"),
        _FLOW_LIMIT,
    ).means("Valves, which act as short pipes while they are open"),
    elements(
        "regulators",
        identifier("regulator"),
        *_GAS_ENDS,
        Column("min_ratio", default=0, minimum=0, maximum=1).means("Lowest outlet pressure over inlet pressure"),
        positive("max_ratio", 1, maximum=1).means("Highest outlet pressure over inlet pressure"),
        amount("min_drop_bar", 0).means("Minimum pressure drop while it works forwards"),
        amount("max_drop_bar", inf).means("Maximum pressure drop while it works forwards"),
        _FLOW_LIMIT,
        Column("mode", "text", "one_way", choices=("one_way", "bypass")).means(
            "Whether gas may also bypass it backwards"
        ),
        flag("can_shut", False).means("Whether it may shut, which stops its flow and unties its two pressures"),
    ).means("Control valves, which lower the pressure"),
    elements(
        "compressors",
        identifier("compressor"),
        *_GAS_ENDS,
        Column("max_ratio", minimum=1).means("Highest outlet pressure over inlet pressure"),
        _FLOW_LIMIT,
        amount("cost_per_bar_h", 0).means("Cost of the pressure rise"),
        amount("max_power_mw", inf).means("Maximum shaft power"),
        positive("efficiency", 1, maximum=1).means("Adiabatic efficiency"),
        amount("gas_ksm3_per_mwh", 0).means("Gas burnt for its shaft work, drawn at from_node"),
        reference("bus", "buses", "").means("The bus that powers it, if its drive is electric"),
        amount("cost_per_mwh", 0).means("Cost of its shaft work, apart from power bought at its bus"),
        Column("mode", "text", "one_way", choices=("one_way", "bypass", "reversible")).means(
            "Whether gas may also bypass it backwards, or be compressed either way"
        ),
        flag("can_shut", False).means("Whether it may shut, which stops its flow and unties its two pressures"),
        flag("contingency", False).means("Whether its outage is studied"),
    ).means("Compressor stations"),
    elements(
        "wells",
        identifier("well"),
        reference("node", "gas_nodes").means("The gas node that it is connected to"),
        amount("min_ksm3_h", 0).means("Minimum production"),
        amount("max_ksm3_h").means("Maximum production"),
        Column("cost_per_ksm3").means("Cost of the gas produced"),
        amount("ramp_up_ksm3_h", inf).means("Maximum rise of production in an hour"),
        amount("ramp_down_ksm3_h", inf).means("Maximum fall of production in an hour"),
        amount("initial_ksm3_h", nan).means("Production before hour 1; if blank, hour 1 has no ramp limit"),
        flag("contingency", False).means("Whether its outage is studied"),
    ).means("Sources of gas, such as fields, terminals and import points"),
    elements(
        "storages",
        identifier("storage"),
        reference("node", "gas_nodes").means("The gas node that it is connected to"),
        amount("min_ksm3", 0).means("Lowest level"),
        amount("max_ksm3").means("Highest level"),
        amount("initial_ksm3").means("Level before hour 1"),
        amount("min_final_ksm3", 0).means("Target for the level after the last hour"),
        amount("max_in_ksm3_h", inf).means("Maximum injection"),
        amount("max_out_ksm3_h", inf).means("Maximum withdrawal"),
        amount("cost_per_ksm3", 0).means("Cost of the gas withdrawn"),
    ).means("Gas storages"),
    Table(
        "contingencies",
        (
            identifier("contingency").means("Its name; rows that share one fail together"),
            Column("kind", "text", choices=_KINDS).means("The kind of element that fails"),
            identifier("element").means("That element's id"),
            Column("from_hour", "integer", 1, minimum=1).means("First hour of the failure"),
            Column("to_hour", default=nan, minimum=1).means("Last hour of the failure; if blank, the case's last"),
            Column("share_left", default=0, minimum=0, maximum=1).means("Share of its capacity that the element keeps"),
            Column("probability", default=nan, minimum=0, maximum=1).means(
                "Weight of the contingency's costs, on any of its rows; if blank, they count in full", "per unit"
            ),
            Column("note", "text", "").means("Free text"),
        ),
        keyed=False,
    ).means("A row for each element that fails in a contingency"),
)
