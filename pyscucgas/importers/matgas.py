"""A GasModels network in the matgas format."""

import pandas as pd

from pyscucgas.importers import gas_network, matgas_stations
from pyscucgas.importers.intake import Intake
from pyscucgas.importers.matgas_file import FIELDS, Scales, read_gas, read_table
from pyscucgas.importers.matlab import read_matlab, texts
from pyscucgas.importers.source import Source, refuse


def read_matgas(source: Source, intake: Intake) -> None:
    file = read_matlab(source)
    scales = read_gas(file, intake)
    junctions = read_table(file, "junction", intake)
    if not (junctions["status"] != 0).any():
        raise source.error(None, "no junction is in service. Add mgc.junction = [...];")
    _add_nodes(intake, junctions, scales)

    def working(name: str) -> pd.DataFrame:
        rows, kind = read_table(file, name, intake), name.replace("_", " ").capitalize()
        ends = [end for end in ("node", "from", "to") if end in rows]
        for end in ends:
            unknown = ~rows[end].isin(junctions["id"])
            refuse(rows, unknown, f"{name} {{id}}: junction {{{end}}} is not in the junction table.")
        if name != "valve":
            rows = intake.keep(kind, rows, rows["status"] == 0, "out of service")
        stranded = rows[ends].isin(junctions.loc[junctions["status"] == 0, "id"].tolist()).any(axis=1)
        return intake.keep(kind, rows, stranded, "at a junction that is out of service")

    _add_pipes(intake, working("pipe"), scales)
    matgas_stations.add_compressors(intake, working("compressor"), scales)
    matgas_stations.weigh_compressor_power(intake, file)
    matgas_stations.add_regulators(intake, working("regulator"), scales)
    short_pipes = working("short_pipe")
    gas_network.add_short_pipes(intake, short_pipes, short_pipes["is_bidirectional"] == 0)
    resistors = working("resistor")
    gas_network.add_resistors(intake, resistors.assign(diameter_mm=resistors["diameter"] * scales.diameter_mm))
    gas_network.note_two_way(intake, "Resistor", resistors, resistors["is_bidirectional"] == 0)
    losses = working("loss_resistor")
    losses = losses.assign(loss_bar=losses["p_loss"] * scales.bar, one_way=losses["is_bidirectional"] == 0)
    gas_network.add_fixed_losses(intake, "Loss resistor", losses)
    valves = working("valve")
    gas_network.add_valves(intake, valves, valves["status"] == 0)
    _add_storages(intake, working("storage"), scales)
    exchanges = [_exchanges(name, working(name), scales) for name in ("receipt", "delivery", "transfer")]
    intake.exchanges = pd.concat(exchanges, ignore_index=True)
    file.note_unread(intake, FIELDS)


def _add_nodes(intake: Intake, junctions: pd.DataFrame, scales: Scales) -> None:
    nodes = intake.keep("Junction", junctions, junctions["status"] == 0, "out of service")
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
