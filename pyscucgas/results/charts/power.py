"""The dispatch stack, the commitment, the reserve, tanks, renewables, DC lines and batteries."""

from collections.abc import Iterator

import pandas as pd

from pyscucgas.case.schema import BASE_STATE
from pyscucgas.results.charts import kit
from pyscucgas.results.charts.arrays import by_hour, by_state, from_start
from pyscucgas.results.charts.kit import Chart
from pyscucgas.results.charts.reserves import product_charts
from pyscucgas.results.reserves import plain_reserve
from pyscucgas.results.states import backup_burnt, loads_of_gas
from pyscucgas.results.types import Result
from pyscucgas.results.words.phrases import figure, listing

_OUTAGE_DASHES = ("dash", "dot", "dashdot")


def power_charts(result: Result) -> Iterator[Chart]:
    case = result.case
    if len(case.buses):
        yield _dispatch(result)
    if result.dispatch["on"].any():
        yield _commitment(result)
    if case.reserve["reserve_mw"].any():
        yield _reserve(result)
    yield from product_charts(result)
    if result.backup_fuel["tank_mwh"].notna().any():
        yield _tanks(result)
    if len(case.renewables):
        yield _renewables(result)
    if len(case.dc_lines):
        flows, caption = by_hour(result, "dc_line_flows", "flow_mw"), "What is sent. A negative flow runs backwards."
        yield kit.lines("dc-lines", "DC lines", caption, flows, "Flow", "MW", "DC lines")
    if len(case.batteries):
        level = from_start(by_hour(result, "battery_levels", "level_mwh"), case.batteries["initial_mwh"])
        caption = "Energy held at the end of each step."
        yield kit.lines("batteries", "Batteries", caption, level, "Level", "MWh", "batteries")


def _full_tanks(result: Result) -> pd.Series:
    """What each unit starts with. NaN if it has no tank, or one without a limit."""
    units = result.case.units
    return units["backup_mwh"].where(units.index.isin(result.backup_fuel.dropna(subset="tank_mwh")["unit"]))


def _by_unit(result: Result, frame: pd.DataFrame) -> list[tuple[str, pd.Series, str]]:
    """The columns of the largest units, and sums of the others, in the colours that they have in every chart."""
    sizes = (by_hour(result, "dispatch", "output_mw").abs() + by_hour(result, "dispatch", "reserve_mw")).sum()
    sizes += _full_tanks(result).notna()  # so that an idle unit's tank is drawn
    burns_gas = result.case.units["gas_node"] != ""
    return [
        *kit.coloured(frame.loc[:, ~burns_gas], kit.BLUES, "units", sizes),
        *kit.coloured(frame.loc[:, burns_gas], kit.ORANGES, "gas-fired units", sizes),
    ]


def _unit_layers(result: Result, frame: pd.DataFrame) -> list[kit.Spec]:
    return [bar for name, values, colour in _by_unit(result, frame) for bar in kit.bars(name, values, "MW", colour)]


def _dispatch(result: Result) -> Chart:
    def layer(name: str, table: str, column: str, colour: str, sign: int = 1) -> list[kit.Spec]:
        return kit.bars(name, sign * by_hour(result, table, column).sum(axis="columns"), "MW", colour)

    case, output = result.case, by_hour(result, "dispatch", "output_mw")
    backup, burns_gas = by_hour(result, "backup_fuel", "backup_mw").fillna(0.0), case.units["gas_node"] != ""
    gas_loads = loads_of_gas(result).groupby("hour")["load_mw"].sum().astype(float)
    data = [
        *_unit_layers(result, output - backup),
        *kit.bars("Backup fuel", backup.sum(axis="columns"), "MW", kit.BROWN),
        *layer("Renewables", "renewable_output", "output_mw", kit.GREEN),
        *layer("Battery discharge", "battery_levels", "discharge_mw", kit.PURPLE),
        *layer("Shed", "bus_balance", "shed_mw", kit.ALARM),
        *layer("Battery charge", "battery_levels", "charge_mw", "#e6bcd3", -1),
        *kit.bars("Gas network", -gas_loads.reindex(case.step_ends, fill_value=0.0), "MW", kit.TEALS[1]),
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
    case, held = result.case, plain_reserve(result)
    required = case.by_step(case.reserve)["reserve_mw"]
    data = [
        *_unit_layers(result, held),
        *kit.bars("Shortfall", (required - held.sum(axis="columns")).clip(lower=0), "MW", kit.ALARM),
        kit.line("Required", required, "MW", kit.INK),
    ]
    caption = "The spinning reserve that each unit holds. Gas-fired units are orange."
    if "reserve_price_per_mwh" in result.dispatch:
        highest = result.dispatch["reserve_price_per_mwh"].max()
        caption += f" Its price reaches {figure(highest)} $/MWh." if highest > 0.005 else " Its price is always 0."
    return Chart("reserve", "Reserve", caption, data, kit.over_hours(case.step_ends, "Reserve (MW)"), wide=True)


def _tanks(result: Result) -> Chart:
    case, burnt = result.case, backup_burnt(result).groupby("state")["mwh"].sum().drop(BASE_STATE, errors="ignore")
    states = [BASE_STATE, *burnt.round(3).nlargest(len(_OUTAGE_DASHES)).index]
    by_step, initial = by_state(result, "backup_fuel", "tank_mwh", states), _full_tanks(result)
    levels = [
        _by_unit(result, from_start(pd.DataFrame(values, case.step_ends, initial.index), initial)) for values in by_step
    ]
    data = [kit.line(name, level, "MWh", colour) for name, level, colour in levels[0] if level.max() > 0]
    for state, lines, dash in zip(states[1:], levels[1:], _OUTAGE_DASHES, strict=False):
        for (name, level, colour), (_, scheduled, _) in zip(lines, levels[0], strict=True):
            if (scheduled - level).max() > 0.005:
                data.append(kit.line(f"{name} under {kit.label(state)}", level, "MWh", colour, dash))
    caption = "The backup fuel that is left at the end of each step."
    if len(burnt):
        which = "the" if len(burnt) < len(states) else f"the worst {len(states) - 1} of the {len(burnt):,}"
        caption += f" Broken lines: under {which} outages that burn more."
    layout = kit.over_hours(case.step_ends.insert(0, 0), "Level (MWh)", rangemode="tozero") | {"showlegend": True}
    return Chart("tanks", "Tanks", caption, data, layout)


def _renewables(result: Result) -> Chart:
    curtailed = by_hour(result, "renewable_output", "curtailed_mw").sum(axis="columns")
    data = [
        *kit.layers(by_hour(result, "renewable_output", "output_mw"), "MW", kit.TEALS, "renewables"),
        *kit.bars("Curtailed", curtailed, "MW", kit.ORANGE),
    ]
    layout = kit.over_hours(result.case.step_ends, "Power (MW)")
    return Chart("renewables", "Renewables", "What they produce, and what is curtailed.", data, layout)
