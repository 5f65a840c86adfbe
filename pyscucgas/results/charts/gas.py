"""Production, storage and line pack as in the paper's Fig. 4, the devices' flows, and pressures against limits."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pyscucgas.results.charts import kit
from pyscucgas.results.charts.arrays import Floats, by_hour, by_state, from_start
from pyscucgas.results.charts.kit import Chart, Spec
from pyscucgas.results.types import Result
from pyscucgas.results.words.headlines import linepack_levels

DEVICES = ("compressor", "regulator", "valve", "short_pipe")


def gas_charts(result: Result, outages: list[str]) -> Iterator[Chart]:
    """`outages` are the gas states other than the base."""
    case = result.case
    if not len(case.gas_nodes):
        return
    yield _supply(result)
    if result.pipe_flows["linepack_ksm3"].any():
        yield _linepack(result)
    if len(case.storages):
        level = from_start(by_hour(result, "storage_levels", "level_ksm3"), case.storages["initial_ksm3"])
        caption = "Gas held at the end of each step."
        yield kit.lines("storage", "Storage", caption, level, "Level", "kSm³", "storages")
    if len(case.gas_contracts):
        used, caption = by_hour(result, "contract_use", "used_ksm3"), "Gas taken so far in each gas day."
        yield kit.lines("contracts", "Gas contracts", caption, used, "Use", "kSm³", "contracts")
    if result.contract_use["worth_per_ksm3"].any():
        worth, caption = (
            by_hour(result, "contract_use", "worth_per_ksm3"),
            "What one more kSm³ under its caps would save.",
        )
        yield kit.lines("contract-worth", "Worth of the contracts", caption, worth, "Worth", "$/kSm³", "contracts")
    yield _pressures(result, outages)
    if any(len(case.table(f"{kind}s")) for kind in DEVICES):
        yield _devices(result)


def _total(result: Result, table: str, column: str) -> pd.Series:
    return by_hour(result, table, column).sum(axis="columns")


def _packing(result: Result) -> pd.Series:
    return _total(result, "pipe_flows", "inflow_ksm3_h") - _total(result, "pipe_flows", "outflow_ksm3_h")


def _supply(result: Result) -> Chart:
    unit = "kSm³/h"
    stored = _total(result, "storage_levels", "in_ksm3_h") - _total(result, "storage_levels", "out_ksm3_h")
    demand, fuel = result.case.hourly("gas_demand").sum(axis="columns"), _total(result, "dispatch", "fuel_ksm3_h")
    if "fuel_ksm3_h" in result.compressor_flows:
        demand += _total(result, "compressor_flows", "fuel_ksm3_h")
    data = [
        *kit.layers(by_hour(result, "well_production", "production_ksm3_h"), unit, kit.TEALS[1:], "wells"),
        *kit.bars("From electrolysers", _total(result, "electrolyser_output", "gas_ksm3_h"), unit, kit.BLUES[1]),
        *kit.bars("From storage", -stored, unit, kit.PURPLE),
        *kit.bars("From line pack", -_packing(result), unit, kit.ORANGES[2]),
        *kit.bars("Shed", _total(result, "node_pressures", "shed_ksm3_h"), unit, kit.ALARM),
        *kit.bars("Vented", -_total(result, "node_pressures", "vent_ksm3_h"), unit, kit.GREY),
        kit.line("Demand", demand + fuel, unit, kit.INK),
    ]
    if fuel.any():
        data.append(kit.line("of which power plants", fuel, unit, kit.INK, "dot"))
    caption = "With no outage. Wells are green. Below zero, gas goes into storage or line pack."
    layout = kit.over_hours(result.case.step_ends, f"Gas ({unit})")
    return Chart("supply", "Production and demand", caption, data, layout, 380, wide=True)


def _linepack(result: Result) -> Chart:
    data = [kit.line("Line pack", linepack_levels(result), "kSm³", kit.TEALS[1])]
    layout = kit.over_hours(result.case.step_ends.insert(0, 0), "Line pack (kSm³)")
    return Chart("linepack", "Line pack", "Gas in all pipes at the end of each step, with no outage.", data, layout)


def _pressures(result: Result, outages: list[str]) -> Chart:
    nodes = result.case.gas_nodes
    base = by_hour(result, "node_pressures", "pressure_bar").to_numpy()
    failed = by_state(result, "node_pressures", "pressure_bar", outages).reshape(-1, len(nodes))
    every = np.concatenate([base, failed])
    limits = nodes[["min_bar", "max_bar"]].to_numpy(float).T
    margin = np.minimum(every.min(axis=0) - limits[0], limits[1] - every.max(axis=0))
    shown = np.sort(np.argsort(margin, kind="stable")[: kit.MOST_ROWS])
    names, x_axis = kit.categories("node", nodes.index[shown].tolist())

    def span(name: str, values: Floats, colour: str, width: float) -> Spec:
        low, high = values.min(axis=0)[shown], values.max(axis=0)[shown]
        return {
            "type": "bar",
            "name": name,
            "x": names,
            "base": kit.numbers(low),
            "y": kit.numbers(high - low),
            "width": width,
            "customdata": kit.numbers(np.column_stack([low, high])),
            "hovertemplate": "%{customdata[0]} to %{customdata[1]} bar",
            "marker": {"color": colour, "line": {"color": colour, "width": 1.5}},  # so that a steady pressure shows
        }

    data = [span("Limits", limits, kit.PALE, 0.74)]
    data += [span("Under outages", failed, kit.ORANGES[2], 0.46)] if outages else []
    data.append(span("With no outage", base, kit.TEALS[1], 0.2))
    caption = "The range of each node's pressure over all hours."
    if len(shown) < len(nodes):
        caption += f" Of {len(nodes):,} nodes, these {len(shown)} come nearest to a limit."
    layout = {"xaxis": x_axis, "yaxis": kit.axis("Pressure (bar)"), "barmode": "overlay", "hovermode": "x unified"}
    return Chart("pressures", "Pressures against their limits", caption, data, layout, 380, wide=True)


def _devices(result: Result) -> Chart:
    tables = [
        by_hour(result, f"{kind}_flows", "flow_ksm3_h").add_prefix(f"{kind.replace('_', ' ')} ") for kind in DEVICES
    ]
    flows = pd.concat([table[table.abs().sum().sort_values(ascending=False).index] for table in tables], axis="columns")
    title, caption = "Compressors and other devices", "Flows with no outage. A negative flow runs backwards."
    if flows.shape[1] <= len(kit.DISTINCT):
        return kit.lines("devices", title, caption, flows, "Flow", "kSm³/h", "devices")
    colours = kit.ramp(kit.ORANGES[0], kit.ORANGES[3], "#f4f6f8", kit.TEALS[3], kit.TEALS[0])
    return kit.heatmap("devices", title, caption, flows, "device", "kSm³/h", True, colorscale=colours, zmid=0)
