"""The tables of the power system."""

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

LONG_OFF_H = -1_000_000

POWER_TABLES = (
    elements("buses", identifier("bus"), *POSITION).means("The buses of the grid"),
    elements(
        "lines",
        identifier("line"),
        reference("from_bus", "buses").means("The end from which a positive flow leaves"),
        reference("to_bus", "buses").means("The end at which a positive flow arrives"),
        Column("reactance_pu").means("Series reactance, on base_mva"),
        positive("limit_mw", inf).means("Flow limit with no outage"),
        positive("emergency_limit_mw", nan).means("Flow limit after another line's outage; if blank, limit_mw"),
        flag("contingency", True).means("Whether its outage is studied"),
        positive("tap_ratio", 1).means("A transformer's off-nominal turns ratio"),
        Column("phase_shift_deg", default=0, minimum=-180, maximum=180).means("A phase shifter's fixed angle"),
    ).means("AC lines and transformers"),
    elements(
        "dc_lines",
        identifier("dc_line"),
        reference("from_bus", "buses").means("The end from which a positive flow leaves"),
        reference("to_bus", "buses").means("The end at which a positive flow arrives"),
        amount("max_forward_mw").means("Maximum that from_bus may send"),
        amount("max_backward_mw").means("Maximum that to_bus may send"),
        amount("min_forward_mw", 0).means("Minimum that from_bus must send"),
        amount("loss_mw", 0).means("Fixed loss, drawn at to_bus"),
        Column("loss_share", default=0, minimum=0, maximum=1).means("Share of the power sent that does not arrive"),
        amount("cost_per_mwh", 0).means("Cost of the energy sent"),
        flag("contingency", False).means("Whether its outage is studied"),
    ).means("DC lines, whose flow is dispatched"),
    elements(
        "units",
        identifier("unit"),
        reference("bus", "buses").means("The bus that it is connected to"),
        amount("min_mw", 0).means("Minimum output while on"),
        amount("max_mw").means("Maximum output, reserve included"),
        Column("cost_per_mwh").means("Cost of output, apart from gas bought through the network"),
        Column("no_load_cost_per_h", default=0).means("Cost of each hour on"),
        amount("startup_cost", 0).means("Cost of a start", "$"),
        amount("shutdown_cost", 0).means("Cost of a stop", "$"),
        amount("ramp_up_mw", inf).means("Maximum rise of output plus reserve in an hour", "MW/h"),
        amount("ramp_down_mw", inf).means("Maximum fall of output in an hour", "MW/h"),
        amount("startup_max_mw", inf).means("Cap on output plus reserve in the first hour on"),
        amount("shutdown_max_mw", inf).means("Cap on output plus reserve in the last hour on"),
        Column("min_up_h", "integer", 1, minimum=0).means("Minimum time on after a start"),
        Column("min_down_h", "integer", 1, minimum=0).means("Minimum time off after a stop"),
        Column("initial_h", "integer", LONG_OFF_H).means(
            "Hours on before hour 1, or hours off if negative; if blank, long off"
        ),
        amount("initial_mw", nan).means("Output before hour 1; if blank, min_mw if on and 0 if off"),
        reference("gas_node", "gas_nodes", "").means("The gas node that fuels it, if any"),
        amount("gas_ksm3_per_mwh", 0).means("Gas burnt for its output"),
        amount("no_load_gas_ksm3_h", 0).means("Gas burnt in each hour on"),
        amount("startup_gas_ksm3", 0).means("Gas burnt for a start"),
        reference("gas_contract", "gas_contracts", "").means("The contract under which it buys that gas, if any"),
        amount("backup_cost_per_mwh", nan).means("Cost of output on backup fuel; if blank, there is none"),
        amount("backup_mwh", inf).means("Output that the backup fuel tank can supply before any delivery"),
        flag("fuel_blending", True).means("Whether it can burn gas and backup fuel in the same step"),
        flag("must_run", False).means("Whether it is on in every hour"),
        flag("initial_mw_known", True).means(
            "Whether the output before hour 1 is known; if not, leave initial_mw blank, and no ramp limits hour 1"
        ),
        flag("forced_outage", False).means(
            "Whether its availability overrides ramps, caps, minimum up time and must_run"
        ),
        amount("max_reserve_mw", inf).means("Maximum reserve that it may hold"),
        amount("initial_peak_mw", 0).means(
            "Highest output plus reserve in the hour before hour 1; above shutdown_max_mw, it cannot stop at once"
        ),
        Column("initial_startup_h", "integer", 0, minimum=0).means(
            "Hours of its start-up trajectory that it has run before hour 1"
        ),
        flag("initial_tripped", False).means("Whether it is off before hour 1 since a forced outage"),
        Column("initial_wait_h", "integer", 0, minimum=0).means("Hours from the start in which it cannot start"),
        amount("notice_h", 1).means("Time that `respond` allows it for a start that was not planned"),
        flag("quick_start", False).means("Whether it starts at short notice, and so is committed in each scenario"),
        flag("contingency", False).means("Whether its outage is studied"),
    ).means("Thermal units, which are committed and dispatched"),
    Table(
        "cost_curves",
        (
            reference("unit", "units").means("The unit whose curve has this point"),
            amount("output_mw").means("Output at this point"),
            Column("cost_per_h").means("Cost at this output, added to the unit's other costs"),
        ),
        keyed=False,
    ).means("A row for each point of a unit's convex cost curve"),
    Table(
        "fuel_curves",
        (
            reference("unit", "units").means("The unit whose curve has this point"),
            amount("output_mw").means("Output at this point"),
            amount("gas_ksm3_h").means("Gas burnt at this output, added to the unit's other fuel"),
        ),
        keyed=False,
    ).means("A row for each point of a unit's convex fuel curve"),
    Table(
        "startup_costs",
        (
            reference("unit", "units").means("The unit that starts"),
            Column("off_h", "integer", minimum=1).means("Time off from which this cost applies"),
            amount("cost").means("Cost of such a start, in place of startup_cost", "$"),
        ),
        keyed=False,
    ).means("Start-up costs that grow with the time off"),
    Table(
        "trajectories",
        (
            reference("unit", "units").means("The unit that starts or stops"),
            Column("phase", "text", choices=("startup", "shutdown")).means(
                "Whether the step comes before a start or after a stop"
            ),
            Column("step", "integer", minimum=1).means("Its hour within the phase, from 1"),
            amount("output_mw").means("Output in that hour"),
        ),
        keyed=False,
    ).means("A row for each hour of a unit's output before a start or after a stop"),
    elements(
        "renewables",
        identifier("renewable"),
        reference("bus", "buses").means("The bus that it is connected to"),
        amount("max_mw").means("Capacity"),
        Column("cost_per_mwh", default=0).means("Cost of output"),
        amount("curtailment_per_mwh", 0).means("Cost of available output that is not used"),
    ).means("Plants that need no commitment, and may be curtailed"),
    elements(
        "batteries",
        identifier("battery"),
        reference("bus", "buses").means("The bus that it is connected to"),
        amount("min_mwh", 0).means("Lowest level"),
        amount("max_mwh").means("Highest level"),
        amount("initial_mwh").means("Level before hour 1"),
        amount("min_final_mwh", 0).means("Minimum level after the last hour"),
        amount("max_final_mwh", inf).means("Maximum level after the last hour"),
        amount("max_charge_mw", inf).means("Maximum power drawn"),
        amount("max_discharge_mw", inf).means("Maximum power delivered"),
        positive("charge_efficiency", 1, maximum=1).means("Share of the energy drawn that is stored"),
        positive("discharge_efficiency", 1, maximum=1).means("Share of the energy released that is delivered"),
        amount("cost_per_mwh", 0).means("Cost of the energy discharged"),
        Column("charge_cost_per_mwh", default=0).means("Cost of the energy charged, or a credit if negative"),
    ).means("Stores of electric energy"),
)
