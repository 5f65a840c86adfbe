"""The rules of renewables, batteries and gas storages."""

from functools import partial

import numpy as np

from pyscucgas.case import Case
from pyscucgas.verifier.checks import NOT_APPLICABLE, Check, largest, measure, outside
from pyscucgas.verifier.contingencies import has_begun, left_of
from pyscucgas.verifier.sheets import Sheet, before, column


def renewable_checks(case: Case, sheet: Sheet) -> list[Check]:
    output = sheet["output_mw"]
    least, most = case.hourly("renewable_min").to_numpy(), case.hourly("renewable_max").to_numpy()
    return [
        sheet.rule("renewable limits", outside(output, least, most), "MW"),
        sheet.rule("curtailment", abs(most - output - sheet["curtailed_mw"]), "MW"),
    ]


def battery_checks(case: Case, sheet: Sheet) -> list[Check]:
    battery = partial(column, case.batteries)
    charge, discharge, level = sheet["charge_mw"], sheet["discharge_mw"], sheet["level_mwh"]
    stored = battery("charge_efficiency") * charge - discharge / battery("discharge_efficiency")
    rates = largest(outside(charge, 0, battery("max_charge_mw")), outside(discharge, 0, battery("max_discharge_mw")))
    final = outside(level[-1], battery("min_final_mwh"), battery("max_final_mwh"))
    return [
        sheet.law("battery balance", abs(level - before(level, battery("initial_mwh")) - case.step_h * stored), "MWh"),
        sheet.rule("battery rates", rates, "MW"),
        sheet.rule("battery one way at a time", np.minimum(charge, discharge), "MW"),
        sheet.rule("battery levels", outside(level, battery("min_mwh"), battery("max_mwh")), "MWh"),
        measure("final battery level", "rule", final, "MWh", sheet.axes[1:]),
    ]


def storage_checks(case: Case, sheet: Sheet) -> list[Check]:
    storage = partial(column, case.storages)
    put, taken, level = sheet["in_ksm3_h"], sheet["out_ksm3_h"], sheet["level_ksm3"]
    rates = largest(outside(put, 0, storage("max_in_ksm3_h")), outside(taken, 0, storage("max_out_ksm3_h")))
    return [
        sheet.law(
            "storage balance", abs(level - before(level, storage("initial_ksm3")) - case.step_h * (put - taken)), "kSm³"
        ),
        sheet.rule("storage rates", rates, "kSm³/h"),
        sheet.rule("storage levels", outside(level, storage("min_ksm3"), storage("max_ksm3")), "kSm³"),
    ]


def cut_storage_checks(case: Case, sheet: Sheet, scheduled: Sheet) -> list[Check]:
    """A storage that an outage cuts back does no more than the schedule says, nor than is left of its rates."""
    storage, left = partial(column, case.storages), left_of(case, "storage", sheet.axes[0])
    is_cut, waiting = (left < 1).any(axis=1, keepdims=True), ~has_begun(case, sheet)
    put, taken, level = sheet["in_ksm3_h"], sheet["out_ksm3_h"], sheet["level_ksm3"]
    rates = [
        outside(
            sheet[way],
            waiting * scheduled[way],
            np.fmin(scheduled[way], left * np.where(left > 0, storage(f"max_{way}"), 0)),
        )
        for way in ("in_ksm3_h", "out_ksm3_h")
    ]
    previous = sheet.before(level, storage("initial_ksm3"), scheduled["level_ksm3"])
    unbalanced = abs(level - previous - case.step_h * (put - taken))
    beyond = outside(level, storage("min_ksm3"), storage("max_ksm3"))
    return [
        sheet.law("storage balance in outages", np.where(is_cut, unbalanced, NOT_APPLICABLE), "kSm³"),
        sheet.rule("storage rates in outages", np.where(is_cut, largest(*rates), NOT_APPLICABLE), "kSm³/h"),
        sheet.rule("storage levels in outages", np.where(is_cut, beyond, NOT_APPLICABLE), "kSm³"),
    ]
