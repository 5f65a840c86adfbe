"""Both networks in one hour and state, as a figure that needs none of the page's scripts."""

from collections.abc import Sequence
from math import isnan

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.case.states import outage_states
from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted
from pyscucgas.results.charts import kit
from pyscucgas.results.charts.arrays import Floats
from pyscucgas.results.charts.kit import Chart, Spec, plain
from pyscucgas.results.charts.map.data import Choices, choices, network_data, studied_lines
from pyscucgas.results.charts.style import COLOUR_BAR, HALO, MUTED, PRESSURE_COLOURS, RULE, SYMBOLS, TONES
from pyscucgas.results.states import Outage
from pyscucgas.results.types import Result
from pyscucgas.results.violations import violations
from pyscucgas.results.words.phrases import figure, listing, name_hours

_GAS_SHIFT = 1.25  # each side fits a unit square
_MOST_LABELLED = 60  # nodes of a side. Beyond that, only an overload has its flow written out.
_PARALLEL_GAP = 0.025
_OVERLOAD_MW = 0.01


def map_chart(result: Result, hour: float | None, outage: str | None) -> Chart:
    """By default, the base state in the hour that the report opens with."""
    hours = sorted({*result.bus_balance["hour"], *result.node_pressures["hour"]})
    hour = next((end for end in hours if hour is not None and abs(end - hour) < 0.005), hour)  # 0.33 is a third
    if hour is not None and hour not in hours:
        raise InputError(f"plot: the schedule has no hour {hour}. Give one from {hours[0]:g} to {hours[-1]:g}.")
    shown = choices(result, violations(result), [], []).first_hour if hour is None else hours[hours.index(hour)]
    failed = None if outage is None else _find_outage(result, outage)
    lines = [failed.element] if failed and failed.kind == "line" and failed.element in studied_lines(result) else []
    network = network_data(result, Choices([shown], shown, lines, [failed] if failed and not lines else [], ""))

    data: list[Spec] = []
    power, gas = network["power"], network["gas"]
    if gas:
        gas["points"] = np.add(gas["points"], [_GAS_SHIFT * bool(power), 0])
    if fuel := network["coupling"]:
        ends = np.array([(gas["points"][one["node"]], power["points"][one["bus"]]) for one in fuel], float)
        names = [f"fuel for {one['units']}" for one in fuel]
        data += _links(
            names, ends, np.array([one["fuel"][-1][0] for one in fuel], float), ["fuel"] * len(fuel), "kSm³/h"
        )
    data += _power(power) if power else []
    data += _gas(gas) if gas else []
    title = f"Networks in {name_hours(result.case, shown)}" + (f", with {failed} out" if failed else "")
    hidden = {"visible": False}
    layout = {"xaxis": hidden, "yaxis": hidden, "hovermode": "closest", "legend": {"y": 0, "yanchor": "top"}}
    return Chart("map", title, "Flows are in MW and kSm³/h. Point at anything for its values.", data, layout, 600)


def _find_outage(result: Result, name: str) -> Outage:
    states = (Outage(one.kind, name) for name, one in outage_states(result.case, result.options).items())
    studied = [*(Outage("line", line) for line in studied_lines(result)), *states]
    known = {one.element: one for one in studied} | {f"{one.kind}:{one.element}": one for one in studied}
    if name not in known:
        remedy = did_you_mean(name, known, "Give the name of one that it secured.")
        raise InputError(f"plot: the run did not study an outage {quoted(name)}. {remedy}")
    return known[name]


def _power(side: Spec) -> list[Spec]:
    flow = np.array(side["flow"][-1][0], float)
    failures = [one for own in side["failures"] for one in own or []]
    left = _shares_left({"outages": [failures]})
    shares = np.array([left.get((link["kind"], link["id"]), 1.0) for link in side["links"]])
    for line, factors in zip(side["outages"], side["factors"], strict=True):
        flow += np.array(factors, float) * flow[line]
    limit = np.array(side["emergencyLimit" if side["outages"] or failures else "limit"], float)
    limit = np.where(
        flow < 0, [link.get("backLimit", most) for link, most in zip(side["links"], limit, strict=True)], limit
    )
    size, limit = abs(flow), limit.astype(float) * shares
    levels = [np.isin(np.arange(len(flow)), side["outages"]) | (shares == 0), size > limit + _OVERLOAD_MW]
    tones = np.select([*levels, size > 0.9 * limit, size > 0.5 * limit], ["out", "over", "near", "busy"], "light")
    notes = [
        f"demand {_amount(demand)} MW<br>price {_amount(price)} $/MWh"
        for demand, price in zip(side["demand"][0][0], side["price"][0][0], strict=True)
    ]
    return [
        *_branches(side, flow, tones.tolist(), "MW"),
        *_sites(side, "MW", left),
        _nodes(side, "bus", notes, {"color": "white"}),
    ]


def _gas(side: Spec) -> list[Spec]:
    failed = {element for element, share in _shares_left(side).items() if not share}
    tones = [
        "out" if (link["kind"], link["id"]) in failed else "shut" if link["kind"] == "closed_valve" else "gas"
        for link in side["links"]
    ]
    pressures = side["pressure"][-1][0]
    notes = [
        f"{_amount(bar)} bar (limits {low:g} to {high:g})"
        for bar, low, high in zip(pressures, side["minBar"], side["maxBar"], strict=True)
    ]
    scale = COLOUR_BAR | {"title": {"text": "bar"}, "len": 0.4}
    fill = {"color": np.array(pressures, float), "colorscale": PRESSURE_COLOURS, "colorbar": scale}
    flow = np.array(side["flow"][-1][0], float)
    return [
        *_branches(side, flow, tones, "kSm³/h"),
        *_sites(side, "kSm³/h", _shares_left(side)),
        _nodes(side, "node", notes, fill),
    ]


def _shares_left(side: Spec) -> dict[tuple[str, str], float]:
    """By kind and id. Of two failures of one element, the worse counts."""
    failures = sorted((one for outage in side["outages"] for one in outage), key=lambda one: -one["shareLeft"])
    return {(one["kind"], one["id"]): one["shareLeft"] for one in failures if one["hours"]}


def _branches(side: Spec, flow: Floats, tones: list[str], unit: str) -> list[Spec]:
    """A side's links, with a symbol on each device."""
    links = side["links"]
    ends = np.array(side["points"], float)[np.array([link["ends"] for link in links], int).reshape(-1, 2)]
    ends += _beside(np.array([sorted(link["ends"]) for link in links], int).reshape(-1, 2), side["points"])[:, None]
    names = [f"{SYMBOLS.get(link['kind'], {}).get('name', link['kind'])} {link['id']}" for link in links]
    kinds = np.array([link["kind"] for link in links], str)
    symbols = [
        _symbols(kind, ends[kinds == kind].mean(axis=1)) | {"hoverinfo": "skip"} for kind in SYMBOLS if kind in kinds
    ]
    return [*_links(names, ends, flow, tones, unit, len(side["nodes"]) <= _MOST_LABELLED), *symbols]


def _beside(pairs: NDArray[np.intp], points: Floats) -> Floats:
    """How far to move each link, so that those between the same two nodes stand side by side."""
    parallel = pd.DataFrame(pairs).groupby([0, 1])[0]
    rank = (parallel.cumcount() - parallel.cumcount(ascending=False)).to_numpy()
    x, y = (np.asarray(points, float)[pairs[:, 1]] - np.asarray(points, float)[pairs[:, 0]]).T
    scale: Floats = rank * _PARALLEL_GAP / 2 / np.maximum(np.hypot(x, y), 1e-9)
    return np.column_stack([-y * scale, x * scale])


def _links(
    names: Sequence[str], ends: Floats, flow: Floats, tones: Sequence[str], unit: str, labelled: bool = True
) -> list[Spec]:
    """For each tone, its strokes, and an arrow with the flow on each. `ends` is by link, end and axis."""
    ends, traces = np.where((flow < 0)[:, None, None], ends[:, ::-1], ends), []
    for tone in (tone for tone in TONES if tone in tones):
        chosen, look = [link for link, one in enumerate(tones) if one == tone], dict(TONES[tone])
        group = {"name": look.pop("name"), "legendgroup": f"{tone} {unit}"}
        start, end, size = ends[chosen, 0], ends[chosen, 1], abs(flow[chosen])
        strokes = np.stack([start, end, start * np.nan], axis=1).reshape(-1, 2)
        traces.append(_scatter(strokes, "lines") | group | {"line": look, "hoverinfo": "skip"})
        # Each arrow takes its angle from an unseen point before it.
        points = np.stack([start + 0.5 * (end - start), start + 0.6 * (end - start)], axis=1).reshape(-1, 2)
        sizes = np.column_stack([0 * size, (size > 0.005) * (7 + 2 * look["width"])]).ravel()
        texts = ["out" if tone == "out" else figure(one) if one > 0.005 else "" for one in size]
        arrows = {
            "marker": {
                "symbol": "arrow",
                "angleref": "previous",
                "size": np.nan_to_num(sizes),
                "color": look["color"],
                "opacity": 1,
            },
            "text": [part for text in texts for part in (text if labelled or tone in ("over", "out") else "", "")],
            "textposition": np.repeat(np.where(np.less(*abs(end - start).T), "middle right", "top center"), 2),
            "textfont": {"size": 10, "color": kit.ALARM if tone == "over" else MUTED, "shadow": HALO},
            "hovertext": np.repeat(
                [f"{plain(names[link])}<br>{_amount(abs(flow[link]))} {unit}" for link in chosen], 2
            ),
            "hoverinfo": "text",
            "showlegend": False,
        }
        traces.append(_scatter(points, "markers+text") | group | arrows)
    return traces


def _sites(side: Spec, unit: str, shares: dict[tuple[str, str], float]) -> list[Spec]:
    """Each kind stands at its own angle from its node."""
    traces, reach = [], min(0.2 / len(side["nodes"]) ** 0.5, 0.06)
    for number, kind in enumerate(dict.fromkeys(site["kind"] for site in side["sites"])):
        sites = [site for site in side["sites"] if site["kind"] == kind]
        angle = np.pi * (0.25 + 0.5 * number)
        points = np.array([side["points"][site["node"]] for site in sites]) + reach * np.array(
            [np.cos(angle), np.sin(angle)]
        )
        hover = [f"{plain(listing(site['ids']))}: {_amount(site['feed'][-1][0])} {unit}" for site in sites]
        notes = [_site_notes(site, shares) for site in sites]
        marks = {"mode": "markers+text", "text": notes, "textposition": "top center", "textfont": {"size": 10}}
        traces.append(_symbols(kind, points) | {"hovertext": hover, "hoverinfo": "text"} | marks)
    return traces


def _site_notes(site: Spec, shares: dict[tuple[str, str], float]) -> str:
    """What sets it apart in this state: a failure, backup fuel or lost output."""
    kind = site["kind"].removeprefix("gas_")
    left = {name: shares[kind, name] for name in site["ids"] if (kind, name) in shares}
    notes = [f"{name} at {share:.0%}" if share else f"{name} out" for name, share in left.items()]
    for key, words in (("backup", "on backup fuel"), ("lost", "lost")):
        if key in site and site[key][-1][0]:
            notes.append(f"{figure(site[key][-1][0])} MW {words}")
    return plain(", ".join(notes))


def _nodes(side: Spec, noun: str, notes: Sequence[str], fill: Spec) -> Spec:
    is_roomy = len(side["nodes"]) <= _MOST_LABELLED
    return _scatter(np.array(side["points"], float), "markers+text" if is_roomy else "markers") | {
        "name": noun,
        "marker": {
            "size": 20 if is_roomy else 6,
            "line": {"color": RULE if "colorscale" in fill else kit.INK, "width": 1.2},
            **fill,
        },
        "text": list(map(kit.label, side["nodes"])),
        "textposition": "middle center" if max(map(len, side["nodes"])) <= 3 else "bottom center",
        "textfont": {"color": kit.INK, "weight": 700, "size": 10, "shadow": HALO},
        "hovertext": [f"{noun} {plain(name)}<br>{note}" for name, note in zip(side["nodes"], notes, strict=True)],
        "hoverinfo": "text",
    }


def _symbols(kind: str, points: Floats) -> Spec:
    look = dict(SYMBOLS[kind])
    return _scatter(points, "markers") | {"name": look.pop("name"), "marker": look | {"size": 11}}


def _scatter(points: Floats, mode: str) -> Spec:
    return {"type": "scatter", "mode": mode, "x": kit.numbers(points[:, 0], 5), "y": kit.numbers(points[:, 1], 5)}


def _amount(value: float | None) -> str:
    return "unknown" if value is None or isnan(value) else figure(value)
