"""The tables of a result, declared once: this drives writing, reading, verifying and the reference."""

from dataclasses import dataclass

from pyscucgas.case.schema import Column


@dataclass(frozen=True)
class ResultTable:
    """A long table. It has its `optional` columns only if the case uses what they report."""

    meaning: str
    keys: tuple[Column, ...]
    values: tuple[Column, ...]
    optional: tuple[Column, ...] = ()


def _column(name: str, meaning: str, unit: str = "") -> Column:
    return Column(name).means(meaning, unit)


def _text(name: str, meaning: str) -> Column:
    return Column(name, "text").means(meaning)


def _id(element: str) -> Column:
    return _column(element, f"The id of the {element.replace('_', ' ').replace('dc ', 'DC ')}")


def _device_flows(kind: str, *optional: Column) -> ResultTable:
    flow = _column("flow_ksm3_h", "Flow from from_node to to_node")
    return ResultTable(f"The flow through each {kind.replace('_', ' ')}", (_STATE, _HOUR, _id(kind)), (flow,), optional)


_HOUR = _column("hour", "The end of the step, from the start of the horizon", "h")
_STATE = _column("state", "base, or the name of a contingency that changes the gas network")
_OUTAGE = _column("outage", "The line that is out, or the name of the contingency")
_RESPONDING = _column("state", "The name of the contingency")
_OUTAGE_FLOW = _column("flow_mw", "That line's flow after the outage")
_STORAGE = (
    _column("in_ksm3_h", "Injection"),
    _column("out_ksm3_h", "Withdrawal"),
    _column("level_ksm3", "Level at the end of the step"),
)

TABLES = {
    "dispatch": ResultTable(
        "The commitment and dispatch of each unit",
        (_HOUR, _id("unit")),
        (
            _column("on", "1 if it is committed, and 0 if not"),
            _column("output_mw", "Output, which includes trajectories and backup fuel"),
            _column("reserve_mw", "Upward spinning reserve that it holds, products included"),
            _column("fuel_ksm3_h", "Gas that it asks of the network in the base state"),
        ),
        (
            _column("backup_mw", "Output on backup fuel; only if some unit has one"),
            _column("fuel_shortfall_ksm3_h", "Gas that it lacks; only if some unit is forced to run without its gas"),
            _column("reserve_price_per_mwh", "Marginal cost of reserve; only if the case asks for reserve"),
        ),
    ),
    "reserve_balance": ResultTable(
        "The requirement and the price of each reserve product",
        (_HOUR, _id("product")),
        (
            _column("required_mw", "Its requirement"),
            _column("held_mw", "What is held of it, and of the products that count towards it"),
            _column("shortfall_mw", "What is missing"),
            _column("price_per_mwh", "Marginal value of a MW, in all the requirements that it counts towards"),
        ),
    ),
    "reserve_awards": ResultTable(
        "Every amount of a reserve product that a unit or a battery holds",
        (_HOUR, _id("product"), _column("kind", "unit or battery"), _column("element", "Its id")),
        (_column("reserve_mw", "What it holds; for a unit that is off, what it would start and give"),),
    ),
    "renewable_output": ResultTable(
        "The output of each renewable",
        (_HOUR, _id("renewable")),
        (_column("output_mw", "Output"), _column("curtailed_mw", "Available output that is not used")),
    ),
    "battery_levels": ResultTable(
        "The operation of each battery",
        (_HOUR, _id("battery")),
        (
            _column("charge_mw", "Power drawn from the bus"),
            _column("discharge_mw", "Power delivered to the bus"),
            _column("level_mwh", "Level at the end of the step"),
        ),
    ),
    "bus_balance": ResultTable(
        "The imbalance and the price at each bus",
        (_HOUR, _id("bus")),
        (
            _column("shed_mw", "Demand that is not served"),
            _column("spill_mw", "Surplus power that nothing takes"),
            _column("price_per_mwh", "Locational marginal price"),
        ),
        (
            _column("energy_per_mwh", "The mean price in its island, weighted by demand; not in older results"),
            _column("congestion_per_mwh", "The rest of its price, which the lines' limits cause"),
        ),
    ),
    "line_flows": ResultTable(
        "The flow on each AC line, with no outage",
        (_HOUR, _id("line")),
        (_column("flow_mw", "Flow from from_bus to to_bus"),),
    ),
    "dc_line_flows": ResultTable(
        "The flow on each DC line",
        (_HOUR, _id("dc_line")),
        (
            _column("flow_mw", "Power that the sending end puts in, positive if that is from_bus"),
            _column("loss_mw", "Fixed and proportional losses"),
        ),
    ),
    "overloads": ResultTable(
        "Every flow above an emergency limit after an outage",
        (_HOUR, _OUTAGE, _column("line", "The line that is overloaded")),
        (_OUTAGE_FLOW, _column("overload_mw", "The part of that flow above the emergency limit")),
    ),
    "line_outages": ResultTable(
        "The most loaded line after each outage that touches the grid",
        (_HOUR, _OUTAGE),
        (
            _column("line", "The line that is then nearest to its emergency limit, or furthest beyond it"),
            _OUTAGE_FLOW,
            _column("loading", "That flow as a share of the emergency limit"),
        ),
    ),
    "redispatch": ResultTable(
        "Every move of a unit after an outage, the failed unit's own included",
        (_RESPONDING, _HOUR, _id("unit")),
        (
            _column("change_mw", "Output less the scheduled one"),
            _column("output_mw", "Output in that state"),
            _column("fuel_change_ksm3_h", "Fuel less the scheduled one, with backup fuel counted as gas"),
        ),
    ),
    "outage_cuts": ResultTable(
        "Every element other than a unit whose power changes in a response",
        (
            _RESPONDING,
            _HOUR,
            _column("kind", "renewable, dc_line, battery, electrolyser or compressor"),
            _id("element"),
        ),
        (_column("change_mw", "Its output, flow, net discharge or load, less the scheduled one"),),
    ),
    "outage_balance": ResultTable(
        "Every bus that sheds or spills in a state whose units respond",
        (_RESPONDING, _HOUR, _id("bus")),
        (_column("shed_mw", "Demand that is not served"), _column("spill_mw", "Surplus power that nothing takes")),
    ),
    "node_pressures": ResultTable(
        "The pressure, the imbalance and the price at each gas node",
        (_STATE, _HOUR, _id("node")),
        (
            _column("pressure_bar", "Absolute pressure at the end of the step"),
            _column("shed_ksm3_h", "Demand that is not served, including fuel that does not reach the node's units"),
            _column("vent_ksm3_h", "Surplus gas that nothing takes"),
            _column(
                "price_per_ksm3", "Marginal cost of gas; in an outage's rows, the part of it that the outage causes"
            ),
        ),
    ),
    "pipe_flows": ResultTable(
        "The flows and the line pack of each pipe",
        (_STATE, _HOUR, _id("pipe")),
        (
            _column("inflow_ksm3_h", "Flow into the pipe at from_node"),
            _column("outflow_ksm3_h", "Flow out of it at to_node"),
            _column("linepack_ksm3", "Gas in the pipe at the end of the step"),
        ),
    ),
    "short_pipe_flows": _device_flows("short_pipe"),
    "valve_flows": _device_flows("valve"),
    "regulator_flows": _device_flows("regulator"),
    "compressor_flows": _device_flows(
        "compressor",
        _column("power_mw", "Shaft power; only if some compressor's power has a limit, a fuel, a price or a bus"),
        _column("fuel_ksm3_h", "Gas that its drive burns; only together with power_mw"),
    ),
    "idle_devices": ResultTable(
        "The compressors and regulators that cannot shut, and would do better if they could",
        (_STATE, _HOUR, _column("kind", "compressor or regulator"), _id("device")),
        (_column("saving_per_bar", "What one more bar in its range of pressures would save", "$/bar"),),
    ),
    "well_production": ResultTable(
        "The production of each well", (_STATE, _HOUR, _id("well")), (_column("production_ksm3_h", "Production"),)
    ),
    "storage_levels": ResultTable(
        "The schedule of each gas storage, which holds in every state", (_HOUR, _id("storage")), _STORAGE
    ),
    "outage_storage_levels": ResultTable(
        "What a storage does instead, in a state that cuts it back", (_STATE, _HOUR, _id("storage")), _STORAGE
    ),
    "backup_fuel": ResultTable(
        "The use of backup fuel, by each unit that has one",
        (_STATE, _HOUR, _id("unit")),
        (
            _column("backup_mw", "Output on backup fuel"),
            _column("tank_mwh", "What is left at the end of the step; blank if the tank has no limit"),
        ),
    ),
    "electrolyser_output": ResultTable(
        "The operation of each electrolyser",
        (_HOUR, _id("electrolyser")),
        (_column("load_mw", "Power drawn from the bus"), _column("gas_ksm3_h", "Gas fed into the node")),
    ),
    "contract_use": ResultTable(
        "The use of each gas contract, with no outage",
        (_HOUR, _id("contract")),
        (
            _column("take_ksm3_h", "Gas that its units take from the network"),
            _column("used_ksm3", "What they have taken in this gas day, by the end of the step"),
            _column("worth_per_ksm3", "What would be saved if its caps allowed one more kSm³ in this step"),
        ),
    ),
    "fuel_cuts": ResultTable(
        "The gas that an outage cuts from units whose contract has a shed_per_ksm3",
        (_STATE, _HOUR, _id("unit")),
        (_column("cut_ksm3_h", "Gas that it does not get, which is a part of its node's shed"),),
    ),
    "fuel_losses": ResultTable(
        "Every case of gas that does not reach a unit",
        (_STATE, _HOUR, _id("unit")),
        (
            _column("missing_ksm3_h", "Gas that it does not get"),
            _column("lost_mw", "Output that depends on that gas"),
            _column("other_reserve_mw", "Reserve held in that step by the units that lose no fuel"),
        ),
    ),
    "orders": ResultTable(
        "Where the plan of `respond` differs from the earlier one, and what it sheds",
        (
            _HOUR,
            _column("order", "start, stop, output, backup, battery, well, storage, power_shed or gas_shed"),
            _column("element", "The id of the unit, battery, well, storage, bus or node"),
        ),
        (
            _column("plan_hour", "The same step's hour in the earlier plan", "h"),
            _column("planned", "The earlier plan's value; for a start or a stop, 1 if the unit is on", "MW or kSm³/h"),
            _column("new", "This plan's value", "MW or kSm³/h"),
        ),
    ),
    "binding": ResultTable(
        "Each limit that binds, with the commitment fixed",
        (
            _column("limit", "The kind of limit, or the name of a constraint of your own"),
            _column("element", "The id of what it limits, or the subscripts of your constraint; blank if it has none"),
            _column("state", "base, or the contingency or the line after whose outage it binds"),
            _column("hour", "The end of the step; blank for a limit on the whole day", "h"),
        ),
        (
            _column("value_per_unit", "What one more unit of room in that step would save", "$"),
            _column("most_per_unit", "The same, or at a kink the greatest value that was found", "$"),
            _text("measured_in", "That unit, such as MW or bar; blank for a constraint of your own"),
            _text("element_kind", "What the element is, such as line or node"),
            _text("caution", "Why the value is unreliable: kink, gap, small or penalties; else blank"),
        ),
    ),
    "convergence": ResultTable(
        "The progress of the run",
        (_column("iteration", "The Benders iteration, from 1"),),
        (
            _column("master_value", "The master problem's estimate of the least total cost", "$"),
            _column("best_cost", "Cost of the best valid schedule so far; blank until there is one", "$"),
            _column("gap", "The Benders gap as a share of best_cost; blank until there is a schedule"),
            _column("slp_iterations", "Iterations that the gas subproblem took"),
            _column("flow_error", "Worst relative error in the flow equation; blank until there is a schedule"),
            _column("line_outages", "How many line outages are in the master problem"),
            _column("gas_outages", "How many gas outages are active"),
            _column("seconds", "Wall time since the run began", "s"),
        ),
        (_column("window", "The window of a roll that the iteration belongs to; only in a roll"),),
    ),
}


def _names(columns: tuple[Column, ...]) -> tuple[str, ...]:
    return tuple(column.name for column in columns)


# The names of each table's key columns, then of its value columns.
RESULT_TABLES = {name: (_names(table.keys), _names(table.values)) for name, table in TABLES.items()}
TEXT_COLUMNS = {column.name for table in TABLES.values() for column in table.values if column.kind == "text"}
OPTIONAL_COLUMNS = {name: _names(table.optional) for name, table in TABLES.items() if table.optional}
