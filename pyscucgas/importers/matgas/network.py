"""A GasModels network in the matgas format."""

from functools import partial

import pandas as pd

from pyscucgas.importers.common import gas_network
from pyscucgas.importers.common.gas_supply import ASSUMED_PRICE_PER_KSM3
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.files.matlab import read_matlab, texts
from pyscucgas.importers.files.source import Source, refuse
from pyscucgas.importers.matgas import stations
from pyscucgas.importers.matgas.tables import IDLE_FIELDS, Scales, read_gas, read_table


def read_matgas(source: Source, intake: Intake) -> None:
    file = read_matlab(source)
    scales = read_gas(file, intake)
    junctions = read_table(file, "junction", intake)
    if not (junctions["status"] != 0).any():
        raise source.error(None, "no junction is in service. Add mgc.junction = [...];")
    intake.add_by_service("Junction", junctions, junctions["status"] != 0, partial(_add_nodes, scales=scales))
    idle_junctions = junctions.loc[junctions["status"] == 0, "id"].tolist()

    def table(name: str) -> pd.DataFrame:
        """With a column that says whether each row is `stranded` at a junction that is out of service."""
        rows = read_table(file, name, intake)
        ends = [end for end in ("node", "from", "to") if end in rows]
        for end in ends:
            unknown = ~rows[end].isin(junctions["id"])
            refuse(rows, unknown, f"{name} {{id}}: junction {{{end}}} is not in the junction table.")
        return rows.assign(stranded=rows[ends].isin(idle_junctions).any(axis=1))

    for name, add in (
        ("pipe", _add_pipes),
        ("compressor", stations.add_compressors),
        ("regulator", stations.add_regulators),
        ("short_pipe", _add_short_pipes),
        ("resistor", _add_resistors),
        ("loss_resistor", _add_loss_resistors),
        ("storage", _add_storages),
    ):
        rows, kind = table(name), name.replace("_", " ").capitalize()
        intake.add_by_service(kind, rows, (rows["status"] != 0) & ~rows["stranded"], partial(add, scales=scales))
    stations.weigh_compressor_power(intake, file)
    valves = table("valve")
    valves = intake.keep("Valve", valves, valves["stranded"], "at a junction that is out of service")
    gas_network.add_valves(intake, valves, valves["status"] == 0)
    gas_network.note_two_way(intake, "Valve", valves, (valves["is_bidirectional"] == 0) & (valves["status"] != 0))

    exchanges = []
    for name in ("receipt", "delivery", "transfer"):
        rows = table(name)
        working = (rows["status"] != 0) & ~rows["stranded"]
        if name == "receipt":
            intake.add_by_service("Receipt", rows[~working], working[~working], partial(_add_idle_wells, scales=scales))
        else:
            intake.keep(name.capitalize(), rows, ~working, "out of service")
        exchanges.append(_exchanges(name, rows[working], scales))
    intake.exchanges = pd.concat(exchanges, ignore_index=True)
    file.report_unread(intake, IDLE_FIELDS)


def _add_nodes(intake: Intake, nodes: pd.DataFrame, scales: Scales) -> None:
    slack = nodes["junction_type"] == 1
    held = slack & (nodes["p_nominal"] > 0)
    intake.add(
        "gas_nodes",
        nodes,
        node=nodes["id"],
        min_bar=nodes["p_min"].mask(held, nodes["p_nominal"]) * scales.bar,
        max_bar=nodes["p_max"].mask(held, nodes["p_nominal"]) * scales.bar,
        height_m=nodes["elevation"] * scales.height_m,
        x=nodes["lon"],
        y=nodes["lat"],
        note=texts(nodes["pipeline_name"].dropna()),
    )
    intake.note_on("Junction", nodes.loc[held, "id"], "a slack junction, held at its p_nominal.")
    intake.note_on("Junction", nodes.loc[slack & ~held, "id"], "a slack junction with no p_nominal, so it is not held.")
    if nodes["elevation"].nunique() > 1:
        intake.note("Elevations are in metres, and count on every pipe. GasModels ignores slopes of 5° or less.")


def _add_pipes(intake: Intake, pipes: pd.DataFrame, scales: Scales) -> None:
    geometry = pipes.assign(
        length_km=pipes["length"] * scales.km,
        diameter_mm=pipes["diameter"] * scales.diameter_mm,
        friction=pipes["friction_factor"],
    )
    gas_network.add_pipes(intake, geometry)
    limits = {"min_bar": pipes["p_min"] * scales.bar, "max_bar": pipes["p_max"] * scales.bar}
    tighter = gas_network.is_tighter(intake, pipes["from"], **limits)
    tighter |= gas_network.is_tighter(intake, pipes["to"], **limits)
    intake.drop_limit(
        "Pipe", pipes.loc[tighter, "id"], "as in GasModels, only its junctions' pressure limits are held."
    )
    gas_network.note_two_way(intake, "Pipe", pipes, pipes["is_bidirectional"] == 0)


def _add_short_pipes(intake: Intake, rows: pd.DataFrame, scales: Scales) -> None:
    gas_network.add_short_pipes(intake, rows, rows["is_bidirectional"] == 0)


def _add_resistors(intake: Intake, rows: pd.DataFrame, scales: Scales) -> None:
    gas_network.add_resistors(intake, rows.assign(diameter_mm=rows["diameter"] * scales.diameter_mm))
    gas_network.note_two_way(intake, "Resistor", rows, rows["is_bidirectional"] == 0)


def _add_loss_resistors(intake: Intake, rows: pd.DataFrame, scales: Scales) -> None:
    rows = rows.assign(loss_bar=rows["p_loss"] * scales.bar, one_way=rows["is_bidirectional"] == 0)
    gas_network.add_fixed_losses(intake, "Loss resistor", rows)


def _add_idle_wells(intake: Intake, receipts: pd.DataFrame, scales: Scales) -> None:
    """Those in service are added last, when the demand that they must meet is known."""
    wells = _exchanges("receipt", receipts, scales)
    limits = {"min_ksm3_h": -wells["high"], "max_ksm3_h": -wells["low"]}
    price = wells["offer"].fillna(ASSUMED_PRICE_PER_KSM3)
    intake.add("wells", wells, well=wells["id"], node=wells["node"], **limits, cost_per_ksm3=price)


def _add_storages(intake: Intake, rows: pd.DataFrame, scales: Scales) -> None:
    share = rows["initial_field_capacity_percent"]  # a fraction in GasModels, despite its name
    initial = rows["total_field_capacity"] * scales.ksm3 * share.where(share <= 1, share / 100)
    intake.add(
        "storages",
        rows,
        storage=rows["id"],
        node=rows["node"],
        min_ksm3=rows["base_gas_capacity"] * scales.ksm3,
        max_ksm3=rows["total_field_capacity"] * scales.ksm3,
        initial_ksm3=initial,
        min_final_ksm3=initial,
        max_in_ksm3_h=rows["flow_injection_rate_max"] * scales.ksm3_h,
        max_out_ksm3_h=rows["flow_withdrawal_rate_max"] * scales.ksm3_h,
    )
    intake.note_on("Storage", rows["id"], "must end as full as it starts.")
    intake.drop_limit("Storage", rows["id"], "the limits of its well, its pressures and its least rates are dropped.")


def _exchanges(kind: str, rows: pd.DataFrame, scales: Scales) -> pd.DataFrame:
    if kind == "receipt":
        flows = -rows[["injection_max", "injection_min", "injection_nominal"]]
    else:
        flows = rows[["withdrawal_min", "withdrawal_max", "withdrawal_nominal"]]
    flows = flows.set_axis(["low", "high", "nominal"], axis=1) * scales.ksm3_h
    fixed = rows["is_dispatchable"] == 0
    refuse(rows, ~fixed & (flows["low"] > flows["high"]), f"{kind} {{id}}: its minimum is above its maximum.")
    prices = rows.reindex(columns=["offer_price", "bid_price"]) * 3600 / scales.ksm3_h
    return rows[["id", "node", "place"]].assign(
        kind=kind,
        low=flows["low"].mask(fixed, flows["nominal"]),
        high=flows["high"].mask(fixed, flows["nominal"]),
        nominal=flows["nominal"],
        offer=prices["offer_price"],
        bid=prices["bid_price"],
    )
