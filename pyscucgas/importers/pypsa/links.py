"""A PyPSA network's links: as DC lines, as plants that burn a fuel, or as fixed transfers."""

import re

import pandas as pd

from pyscucgas.case.dc_circles import in_lossy_circles
from pyscucgas.importers.pypsa.components import PIECEWISE, Components, varies
from pyscucgas.importers.pypsa.plants import add_plants, limits, set_points
from pyscucgas.importers.pypsa.units import COMMITMENT, CURVES, RAMPS, add_fixed_cost


def ports(links: Components) -> dict[int, "pd.Series[str]"]:
    """The bus at each port from 1 on, or NaN where a link has no such port."""
    numbers = [int(found[1]) for name in links.static if (found := re.fullmatch(r"bus([1-9]\d*)", str(name)))]
    return {port: links.static[f"bus{port}"].mask(lambda bus: bus == "") for port in numbers}


def add_links(links: Components, fuel_prices: pd.DataFrame) -> None:
    if links.ids.empty:
        return
    table, efficiency, cost = links.static, links.peek("efficiency"), links.peek("marginal_cost")
    low, high = limits(links, links.capacity("p_nom"))
    fixed = links.peek("p_set")
    more_ports = pd.DataFrame(ports(links)).drop(columns=1).notna().any(axis=1)
    fits_a_line = ~(
        links.uses("committable", *RAMPS, *CURVES)
        | varies(low) | varies(high) | varies(efficiency) | varies(cost)
        | (efficiency.min() <= 0) | (efficiency.max() > 1) | (cost.min() < 0)
    )  # fmt: skip
    burns_fuel = table["bus0"].isin(fuel_prices.columns) & ~varies(efficiency) & (efficiency.min() > 0)
    burns_fuel &= ~links.uses(PIECEWISE("efficiency"))
    scheduled = fixed.notna().all() & (~fits_a_line | more_ports | (fixed.min() < 0))
    scheduled &= ~(burns_fuel & table["committable"])
    plant = burns_fuel & ~fits_a_line & ~scheduled

    for add, chosen in ((_add_transfers, scheduled), (_add_dc_lines, ~scheduled & ~plant)):
        if chosen.any():
            add(links.only(chosen))
    if plant.any():
        _add_fuelled_plants(links.only(plant), fuel_prices)
    for port, at in ports(links).items():
        if port > 1:
            links.drop(at.notna() & ~scheduled, f"its port at bus{port} is dropped.")
            links.accept(f"bus{port}", f"cyclic_delay{port}")
            unread = (f"efficiency{port}", PIECEWISE(f"efficiency{port}"), f"delay{port}")
            links.only(at.isna() | ~scheduled).accept(*unread)


def _add_fuelled_plants(links: Components, prices: pd.DataFrame) -> None:
    fuel = prices[links.get("bus0")].set_axis(links.ids, axis=1)
    add_plants(links, links.get("bus1"), links.complete("efficiency").iloc[0], fuel)
    links.note(True, "a plant at bus1, whose cost includes its fuel at the price at bus0. It draws nothing there.")


def _add_transfers(links: Components) -> None:
    """Links whose p_set leaves nothing to choose."""
    sent = set_points(links, links.capacity("p_nom")) * links.active
    links.intake.add_demand(links.get("bus0"), sent)
    for port, at in ports(links).items():
        efficiency = links.only(at.notna()).complete("efficiency" if port == 1 else f"efficiency{port}", 1.0)
        links.intake.add_demand(at, -sent[efficiency.columns] * efficiency)
    squares = links.complete("marginal_cost_quadratic") * sent**2
    add_fixed_cost(links, links.complete("marginal_cost") * sent + squares)
    links.accept(*COMMITMENT, "p_init")
    links.note(True, "its p_set is a fixed demand or injection at each of its buses.")


def _add_dc_lines(links: Components) -> None:
    over_time = links.complete("efficiency")
    unfit = ~links.snapshots.mean(over_time).between(0, 1, inclusive="right") | (links.get("bus0") == links.get("bus1"))
    links.drop(unfit, "dropped: a DC line joins two buses, with an efficiency from 0 to 1.")
    links.only(unfit).accept(*links.given)
    if (links := links.only(~unfit)).ids.empty:
        return
    efficiency = links.steady(over_time[links.ids], "efficiency", "mean")
    size, committable = links.capacity("p_nom"), links.get("committable")
    links.accept(*COMMITMENT, "p_init")
    links.drop(
        committable, "committable is dropped: only a link from a bus with ample fuel at a known price is a unit."
    )
    fixed = set_points(links, size)
    low, high = limits(links, size, may_stop=committable)
    # Of limits that change, the tightest are the safe choice. But a set point must not hold beyond its snapshot.
    meet = (low.max() <= high.min()) & fixed.isna().all()
    for affected, choice in ((meet, "tightest"), (~meet, "widest")):
        text = f"its limits (p_min_pu, p_max_pu, p_set) change over time, and the {choice} are used throughout."
        links.drop(affected & (varies(low) | varies(high)), text)
    cost = links.cost("marginal_cost")
    links.drop(
        (low.min() < 0) & ((efficiency < 1) | (cost > 0)),
        "its efficiency and marginal_cost lose power and money in both directions, where PyPSA gains them in reverse.",
    )
    ranges = {"low": low.max().where(meet, low.min()), "high": high.min().where(meet, high.max())}
    ends = {"id": links.names_in("dc_lines"), "start": links.get("bus0"), "end": links.get("bus1")}
    links.intake.add_dc_lines(
        links.rows.assign(**ends, **ranges), loss_share=1 - efficiency, cost_per_mwh=cost, in_service=links.active
    )
    lines = links.intake.tables["dc_lines"].tail(len(links.ids)).set_axis(links.ids)[links.active]
    links.drop(
        pd.Series(in_lossy_circles(lines), lines.index).reindex(links.ids, fill_value=False) & (efficiency < 1),
        "sends no power in a circle of links. PyPSA may, to burn a surplus where the price is below 0.",
    )
