"""What matgas and GasLib networks share. Rows come in the case's units, with `id`, `place`, `from` and `to`."""

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import DisjointSet

from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.files.source import refuse

_UNLIMITED_KSM3_H = 1e6
_ROUNDING = 1e-9


def add_connections(intake: Intake, table: str, rows: pd.DataFrame, **columns: object) -> None:
    """Add elements that join two nodes, with their `max_ksm3_h` if they have one."""
    kind = table.removesuffix("s")
    rows = intake.keep(kind.replace("_", " ").capitalize(), rows, rows["from"] == rows["to"], "both ends at one node")
    if table != "pipes" and "max_ksm3_h" in rows:
        columns["max_ksm3_h"] = rows["max_ksm3_h"].where(rows["max_ksm3_h"] < _UNLIMITED_KSM3_H)
    columns = {name: v.loc[rows.index] if isinstance(v, pd.Series) else v for name, v in columns.items()}
    intake.add(table, rows, **{kind: rows["id"]}, from_node=rows["from"], to_node=rows["to"], **columns)


def add_pipes(intake: Intake, pipes: pd.DataFrame) -> None:
    """Add pipes given by `length_km`, `diameter_mm` and `friction`."""
    ideal = (pipes["length_km"] == 0) | (pipes["friction"] == 0)
    real = pipes[~ideal]
    add_connections(intake, "pipes", real, **{name: real[name] for name in ("length_km", "diameter_mm", "friction")})
    add_lossless(intake, "Pipe", pipes[ideal], "it has no length or no friction")


def add_resistors(intake: Intake, resistors: pd.DataFrame) -> None:
    """Add resistors given by `drag` and `diameter_mm`, as pipes whose friction · length / diameter is the drag."""
    refuse(resistors, resistors["drag"] < 0, "resistor {id}: the drag {drag:g} must not be negative.")
    add_lossless(intake, "Resistor", resistors[resistors["drag"] == 0], "it has no drag")
    resistors = resistors[resistors["drag"] > 0]
    gas = intake.gas
    sound_speed_squared = gas.gas_constant_j_kg_k * gas.temperature_k * gas.compressibility
    area_m2 = np.pi / 4 * (resistors["diameter_mm"] / 1000) ** 2
    constant = (3.6e5 * area_m2 / gas.standard_density_kg_m3) ** 2 / (resistors["drag"] * sound_speed_squared)
    renamed = resistors.assign(id=resistors["id"].map("resistor {}".format))
    add_connections(intake, "pipes", renamed, flow_constant=constant, linepack_constant=0.0)
    intake.note_on(
        "Resistor",
        resistors["id"],
        "a pipe that holds no gas, with the same drag at the mean of its end pressures, not at the inlet's.",
    )


def add_lossless(intake: Intake, kind: str, rows: pd.DataFrame, reason: str) -> None:
    """Add other elements as short pipes, under ids that tell what they were."""
    add_connections(intake, "short_pipes", rows.assign(id=rows["id"].map(f"{kind.lower()} {{}}".format)))
    intake.note_on(kind, rows["id"], f"taken as a short pipe, since {reason}.")


def add_short_pipes(intake: Intake, rows: pd.DataFrame, one_way: "pd.Series[bool]") -> None:
    add_connections(intake, "short_pipes", rows[~one_way])
    checks = rows[one_way]
    add_connections(intake, "regulators", checks.assign(id=checks["id"].map("short pipe {}".format)), min_ratio=1.0)
    intake.note_on("Short pipe", checks["id"], "one-way, so taken as a regulator with a ratio of 1.")


def add_fixed_losses(intake: Intake, kind: str, rows: pd.DataFrame) -> None:
    """Add elements that lower the pressure by `loss_bar` whatever the flow, and may be `one_way`."""
    refuse(rows, rows["loss_bar"] < 0, "the pressure loss of {id} must not be negative.")
    add_lossless(intake, kind, rows[rows["loss_bar"] == 0], "it loses no pressure")
    rows = rows[rows["loss_bar"] > 0]
    add_connections(
        intake,
        "regulators",
        rows.assign(id=rows["id"].map(f"{kind.lower()} {{}}".format)),
        min_drop_bar=rows["loss_bar"],
        max_drop_bar=rows["loss_bar"],
        mode=rows["one_way"].map({True: "one_way", False: "bypass"}),
        can_shut=True,
    )
    intake.note_on(kind, rows["id"], "taken as a regulator whose drop is its fixed pressure loss.")
    intake.drop_limit(kind, rows.loc[~rows["one_way"], "id"], "gas that flows backwards loses no pressure here.")


def note_two_way(intake: Intake, kind: str, rows: pd.DataFrame, one_way: "pd.Series[bool]") -> None:
    intake.drop_limit(kind, rows.loc[one_way, "id"], "one-way in the file, two-way here.")


def is_tighter(intake: Intake, nodes: "pd.Series[str]", **limits: "pd.Series[float]") -> "pd.Series[bool]":
    """Whether another element's `min_bar` or `max_bar` rules out a pressure that its node allows."""
    own = intake.tables["gas_nodes"].set_index("node").reindex(nodes).set_axis(nodes.index)
    given = pd.DataFrame(limits).reindex(columns=["min_bar", "max_bar"])
    return (given["min_bar"] > own["min_bar"] + _ROUNDING) | (given["max_bar"] < own["max_bar"] - _ROUNDING)


def narrow_pressures(
    intake: Intake, owner: str, nodes: "pd.Series[str]", *, may_pin: bool = True, **limits: "pd.Series[float]"
) -> None:
    """Hold `nodes` also to another element's `min_bar` or `max_bar`. A blank limit changes nothing."""
    if nodes.empty:
        return
    table = intake.tables["gas_nodes"]
    own = table[["min_bar", "max_bar"]]
    given = pd.DataFrame(limits).reindex(columns=own.columns).groupby(nodes).agg({"min_bar": "max", "max_bar": "min"})
    given = given.reindex(table["node"]).set_axis(table.index)
    narrowed = own.assign(
        min_bar=np.fmax(own["min_bar"], given["min_bar"]), max_bar=np.fmin(own["max_bar"], given["max_bar"])
    )
    changed = (narrowed - own).abs().max(axis=1) > _ROUNDING
    possible = narrowed["max_bar"] - narrowed["min_bar"] >= (0 if may_pin else _ROUNDING)
    table.update(narrowed[changed & possible])
    intake.note_on("Node", table.loc[changed & possible, "node"], f"pressure limits narrowed to those of {owner}.")
    intake.drop_limit("Node", table.loc[changed & ~possible, "node"], f"contradictory limits of {owner} dropped.")


def add_valves(intake: Intake, valves: pd.DataFrame, closed: "pd.Series[bool]") -> None:
    """Add valves last, and choose a position for those that the file leaves switchable.

    They are open, unless that would tie together two pressure ranges that do not meet, or the two ends of a station
    that passes gas both ways by itself and could then no longer change the pressure.
    """
    if valves.empty:
        return
    nodes = intake.tables["gas_nodes"].set_index("node")
    low, high = nodes["min_bar"].to_dict(), nodes["max_bar"].to_dict()
    tied = DisjointSet(nodes.index)
    for ends in _ends(intake, "short_pipes"):
        tied.merge(*ends)
    stations = _ends(intake, "compressors", two_way=True) + _ends(intake, "regulators", two_way=True)

    shut = []
    for valve, start, end in valves.loc[~closed, ["id", "from", "to"]].itertuples(index=False):
        joined = tied.subset(start) | tied.subset(end)
        clash = max(low[node] for node in joined) > min(high[node] for node in joined)
        bypass = any({tied[a], tied[b]} == {tied[start], tied[end]} for a, b in stations if a in joined and b in joined)
        if not tied.connected(start, end) and (clash or bypass):
            shut.append(valve)
        else:
            tied.merge(start, end)

    is_open = ~closed & ~valves["id"].isin(shut)
    add_connections(intake, "valves", valves, open=is_open)
    intake.note_on("Valve", valves.loc[is_open, "id"], "open all day. The file leaves this free: set it in valves.csv.")
    intake.note_on("Valve", valves.loc[closed, "id"], "out of service, so closed.")
    intake.note_on(
        "Valve", shut, "closed, since it would bypass a two-way station or join pressure ranges that do not meet."
    )


def _ends(intake: Intake, table: str, *, two_way: bool = False) -> list[tuple[str, str]]:
    if (rows := intake.tables.get(table)) is None:
        return []
    if two_way:
        rows = rows[rows.reindex(columns=["mode"])["mode"].isin(["bypass", "reversible"])]
    return list(zip(rows["from_node"], rows["to_node"], strict=True))
