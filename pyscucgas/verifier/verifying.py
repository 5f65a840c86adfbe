"""Runs every check, and tells a user's edit from a fault."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from pyscucgas.results import Costs, Result, load_result
from pyscucgas.results.as_solved import as_solved
from pyscucgas.results.scenarios import ScenarioResult
from pyscucgas.verifier.checks import NOT_APPLICABLE, Check, Verification, judge
from pyscucgas.verifier.compressors import power_checks
from pyscucgas.verifier.connections import connection_checks
from pyscucgas.verifier.costs import add_up, find_violations
from pyscucgas.verifier.fuel import backup_checks, delivery_checks, gas_asked
from pyscucgas.verifier.grid import circle_check, grid_checks, net_injections
from pyscucgas.verifier.nodes import foresight_checks, node_checks, well_checks
from pyscucgas.verifier.outages import outage_checks, with_plain_outages
from pyscucgas.verifier.pipes import pipe_checks
from pyscucgas.verifier.powerflow import PowerFlow
from pyscucgas.verifier.prices import price_checks
from pyscucgas.verifier.reserves import product_checks
from pyscucgas.verifier.resources import battery_checks, cut_storage_checks, renewable_checks, storage_checks
from pyscucgas.verifier.responses import response_checks
from pyscucgas.verifier.scenarios import scenario_checks
from pyscucgas.verifier.sheets import Sheets, numbers, read_sheets
from pyscucgas.verifier.summary import cost_checks, secure_check
from pyscucgas.verifier.ties import contract_checks, electrolyser_checks
from pyscucgas.verifier.units import fuel_burnt, read_commitment, unit_checks


def verify(result: Result | str | PathLike[str]) -> Verification:
    """Check a result against its case, with no code of the solver's, and return a `Verification`.

    Args:
        result: A result, or the folder that holds one.

    Raises:
        InputError: The folder cannot be read. A fault in the result raises nothing.
    """
    if not isinstance(result, Result):
        result = load_result(Path(result))
    if isinstance(result, ScenarioResult):
        each = {name: verify(one) for name, one in result.scenarios.items()}
        return Verification(tuple(check for check in scenario_checks(result, each) if check.residual != NOT_APPLICABLE))
    result = as_solved(result)
    sheets, incomplete = read_sheets(result)
    if incomplete:  # the other checks would only repeat the holes
        return Verification(tuple(incomplete))
    edits = set(result.model_edits.values())
    with np.errstate(over="ignore", invalid="ignore"):  # an absurd value ends as a fault, not as a warning
        checks = [
            judge("complete tables", "law", 0, "rows", 0, ""),
            *_excuse(_schedule_checks(result, sheets), bool(edits - {"added"})),
            # Even an added constraint, such as one that forbids shedding, can lift a price above its penalty.
            *_excuse(price_checks(result, sheets), bool(edits)),
        ]
    return Verification(tuple(check for check in checks if check.residual != NOT_APPLICABLE))


def shipped_costs(result: Result) -> Costs:
    """What the tables of a whole result cost under the shipped objectives."""
    result = as_solved(result)
    case, (sheets, _) = result.case, read_sheets(result)
    overloads = numbers(with_plain_outages(result, sheets).overloads["overload_mw"])
    commitment = read_commitment(case, sheets["dispatch"]["on"])
    return add_up(case, sheets, commitment, find_violations(case, sheets, overloads, result.rules))


def _schedule_checks(result: Result, sheets: Sheets) -> list[Check]:
    case, dispatch = result.case, sheets["dispatch"]
    commitment = read_commitment(case, dispatch["on"])
    grid, injections = PowerFlow(case), net_injections(case, sheets)
    after_outages, overloads = outage_checks(with_plain_outages(result, sheets), sheets["line_flows"], grid, injections)
    pressures = sheets["node_pressures"]["pressure_bar"]
    violations = find_violations(case, sheets, overloads, result.rules)
    asked = gas_asked(case, sheets, fuel_burnt(case, dispatch, commitment))
    return [
        *unit_checks(case, dispatch, commitment),
        *product_checks(case, sheets, commitment),
        *renewable_checks(case, sheets["renewable_output"]),
        *battery_checks(case, sheets["battery_levels"]),
        *grid_checks(case, sheets, injections, grid.flows(injections)),
        circle_check(case, sheets["dc_line_flows"], result.rules),
        *after_outages,
        *response_checks(case, sheets, commitment, injections),
        *node_checks(case, sheets, asked),
        *backup_checks(case, sheets, asked),
        *delivery_checks(result, sheets, asked),
        *contract_checks(case, sheets, asked),
        *electrolyser_checks(case, sheets),
        *foresight_checks(case, sheets),
        *pipe_checks(case, sheets["pipe_flows"], pressures, result.options.initial_linepack_ksm3),
        *connection_checks(case, sheets),
        *power_checks(case, sheets),
        *well_checks(case, sheets["well_production"]),
        *storage_checks(case, sheets["storage_levels"]),
        *cut_storage_checks(case, sheets["outage_storage_levels"], sheets["storage_levels"]),
        *cost_checks(result, add_up(case, sheets, commitment, violations)),
        secure_check(result, violations),
    ]


def _excuse(checks: list[Check], edited: bool) -> list[Check]:
    """Under an edited model, only a broken law is a fault."""
    return [
        replace(check, status="edited") if edited and check.status == "fault" and check.kind != "law" else check
        for check in checks
    ]
