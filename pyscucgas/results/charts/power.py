"""The dispatch stack, the commitment, the reserve, renewables, DC lines and batteries."""

from collections.abc import Iterator

from pyscucgas.results.charts import kit
from pyscucgas.results.charts.arrays import by_hour, from_start
from pyscucgas.results.charts.kit import Chart
from pyscucgas.results.types import Result
from pyscucgas.results.words.phrases import figure, listing


def power_charts(result: Result) -> Iterator[Chart]:
    case = result.case
    if len(case.buses):
        yield _dispatch(result)
    if result.dispatch["on"].any():
        yield _commitment(result)
    if case.reserve["reserve_mw"].any():
        yield _reserve(result)
    if len(case.renewables):
        yield _renewables(result)
    if len(case.dc_lines):
        flows, caption = by_hour(result, "dc_line_flows", "flow_mw"), "What is sent. A negative flow runs backwards."
        yield kit.lines("dc-lines", "DC lines", caption, flows, "Flow", "MW", "DC lines")
    if len(case.batteries):
        level = from_start(by_hour(result, "battery_levels", "level_mwh"), case.batteries["initial_mwh"])
        caption = "Energy held at the end of each step."
        yield kit.lines("batteries", "Batteries", caption, level, "Level", "MWh", "batteries")


def _dispatch(result: Result) -> Chart:
    def layer(name: str, table: str, column: str, colour: str, sign: int = 1) -> list[kit.Spec]:
        return kit.bars(name, sign * by_hour(result, table, column).sum(axis="columns"), "MW", colour)

    case, output = result.case, by_hour(result, "dispatch", "output_mw")
    burns_gas = case.units["gas_node"] != ""
    data = [
        *kit.layers(output.loc[:, ~burns_gas], "MW", kit.BLUES, "units"),
        *kit.layers(output.loc[:, burns_gas], "MW", kit.ORANGES, "gas-fired units"),
        *layer("Renewables", "renewable_output", "output_mw", kit.GREEN),
        *layer("Battery discharge", "battery_levels", "discharge_mw", kit.PURPLE),
        *layer("Shed", "bus_balance", "shed_mw", kit.ALARM),
        *layer("Battery charge", "battery_levels", "charge_mw", "#e6bcd3", -1),
        *layer("Spill", "bus_balance", "spill_mw", kit.GREY, -1),
        *layer("DC losses", "dc_line_flows", "loss_mw", "#c3ccd5", -1),
        kit.line("Demand", case.hourly("power_demand").sum(axis="columns"), "MW", kit.INK),
    ]
    caption = "Gas-fired units are orange, other units blue." if burns_gas.any() else "The largest units come first."
    return Chart("dispatch", "Dispatch", caption, data, kit.over_hours(case.step_ends, "Power (MW)"), 400, wide=True)


def _commitment(result: Result) -> Chart:
    output, on = by_hour(result, "dispatch", "output_mw"), by_hour(result, "dispatch", "on") > 0
    share = (100 * output / result.case.units["max_mw"]).fillna(0).where(on)
    used = output.loc[:, on.any()].sum().sort_values(ascending=False, kind="stable").index
    caption = "A cell is filled while the unit is on. Units are in the order of their energy."
    if idle := on.columns[~on.any()].tolist():
        caption += f" Never on: {listing(idle, kit.MOST_ROWS)}."
    colours = kit.ramp(*kit.BLUES[::-1])
    return kit.heatmap(
        "commitment", "Commitment", caption, share[used], "unit", "% of max", True, colorscale=colours, zmin=0, zmax=100
    )


def _reserve(result: Result) -> Chart:
    case, held = result.case, by_hour(result, "dispatch", "reserve_mw")
    required = case.by_step(case.reserve)["reserve_mw"]
    burns_gas = case.units["gas_node"] != ""
    data = [
        *kit.layers(held.loc[:, ~burns_gas], "MW", kit.BLUES, "units"),
        *kit.layers(held.loc[:, burns_gas], "MW", kit.ORANGES, "gas-fired units"),
        *kit.bars("Shortfall", (required - held.sum(axis="columns")).clip(lower=0), "MW", kit.ALARM),
        kit.line("Required", required, "MW", kit.INK),
    ]
    caption = "The spinning reserve that each unit holds. Gas-fired units are orange."
    if "reserve_price_per_mwh" in result.dispatch:
        highest = result.dispatch["reserve_price_per_mwh"].max()
        caption += f" Its price reaches {figure(highest)} $/MWh." if highest > 0.005 else " Its price is always 0."
    return Chart("reserve", "Reserve", caption, data, kit.over_hours(case.step_ends, "Reserve (MW)"), wide=True)


def _renewables(result: Result) -> Chart:
    curtailed = by_hour(result, "renewable_output", "curtailed_mw").sum(axis="columns")
    data = [
        *kit.layers(by_hour(result, "renewable_output", "output_mw"), "MW", kit.TEALS, "renewables"),
        *kit.bars("Curtailed", curtailed, "MW", kit.ORANGE),
    ]
    layout = kit.over_hours(result.case.step_ends, "Power (MW)")
    return Chart("renewables", "Renewables", "What they produce, and what is curtailed.", data, layout)
