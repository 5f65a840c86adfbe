"""Compressors, regulators, short pipes and open valves, which differ only in their ranges of flow and of pressure."""

from math import inf

import pandas as pd

from pyscucgas.case import Case

# A plain connection. Each kind of device has its own columns in place of some of these.
_PLAIN: dict[str, float | str] = {
    "mode": "bypass",
    "min_ratio": 1.0,
    "max_ratio": 1.0,
    "min_drop_bar": 0.0,
    "max_drop_bar": inf,
    "can_shut": 0.0,
    "cost_per_bar_h": 0.0,
}
_OWN_COLUMNS = {
    "compressor": ("mode", "max_ratio", "can_shut", "cost_per_bar_h"),
    "regulator": ("mode", "min_ratio", "max_ratio", "min_drop_bar", "max_drop_bar", "can_shut"),
    "short_pipe": (),
    "valve": (),
}
_AS_GIVEN = [name for name in _PLAIN if name != "mode"]
_DERIVED = ("inlet", "outlet", "device_min_ksm3_h", "device_max_ksm3_h", "back_min_ratio", "back_max_ratio")


def device_table(case: Case) -> pd.DataFrame:
    """By (kind, id), with the device parameters of subproblem.mod."""
    devices = {}
    for kind, own in _OWN_COLUMNS.items():
        table = case.valves[case.valves["open"]] if kind == "valve" else case.table(f"{kind}s")
        for element, row in table.to_dict("index").items():
            given = _PLAIN | {name: row[name] for name in own}
            mode, low, high = str(given["mode"]), float(given["min_ratio"]), float(given["max_ratio"])
            backwards = {"one_way": (low, high), "bypass": (1.0, 1.0), "reversible": (1 / high, 1.0)}[mode]
            flows = (0.0 if mode == "one_way" else -row["max_ksm3_h"], row["max_ksm3_h"])
            numbers = (float(given[name]) for name in _AS_GIVEN)
            devices[kind, element] = (row["from_node"], row["to_node"], *flows, *backwards, *numbers)
    return pd.DataFrame(list(devices.values()), pd.Index(list(devices), tupleize_cols=False), [*_DERIVED, *_AS_GIVEN])
