"""One hour of 100 MW from units of 100 MW that were on, with moves for free. Gas costs 20 $/MWh at the well."""

from tests.builders import make_case
from tests.solver.systems import well

FREE_MOVES = {"redispatch_per_mwh": 0, "well_deviation_per_ksm3": 0}


def unit(name, cost, bus="B", **columns):
    return {"unit": name, "bus": bus, "max_mw": 100, "cost_per_mwh": cost, "initial_h": 5, **columns}


def gas_unit(name, **columns):
    return unit(name, 5, **{"gas_node": "N", "gas_ksm3_per_mwh": 0.2, **columns})


def line(name, limit=60, **columns):
    return {"line": name, "from_bus": "A", "to_bus": "B", "reactance_pu": 0.1, "limit_mw": limit, **columns}


def failure(kind, element, name="event", **columns):
    return {"contingency": name, "kind": kind, "element": element, **columns}


def system(*units, hours=1, supply=None, well_fails=False, **parts):
    """`supply` is the most that the one well gives, if there is a gas network."""
    if supply is not None:
        parts["gas_nodes"] = [{"node": "N", "min_bar": 40, "max_bar": 70, "initial_bar": 55}]
        parts["wells"] = [well("W", "N", max_ksm3_h=supply, contingency=well_fails)]
    return make_case(hours, **{"units": list(units), "power_demand": {"B": 100}, "penalties": FREE_MOVES, **parts})


A, B, C = unit("A", 10, contingency=True), unit("B", 30, min_mw=20), unit("C", 60, min_mw=10)
TWO_LINES = (unit("A", 10, "A"), unit("B", 30)), [line("L1"), line("L2")]


def unlikely(probability):
    return system(unit("A", 10), B, contingencies=[failure("unit", "A", probability=probability)])


# Each case with its cost, and that with --redispatch.
ON_PAPER = {
    "reserve": (lambda: system(A, B), 1400, 1400),
    "unlikely": (lambda: unlikely(0.0001), 1050, 1050),
    "short of gas": (lambda: system(A, gas_unit("B"), C, supply=10), 1500, 1500),
    "enough gas": (lambda: system(A, gas_unit("B"), C, supply=20), 1000, 1000),
    "trapped": (lambda: system(A, unit("B", 30, "A"), C, lines=[line("L", contingency=False)]), 1500, 1500),
    "two lines": (lambda: system(*TWO_LINES[0], lines=TWO_LINES[1]), 1800, 1000),
    "one well": (lambda: system(gas_unit("G"), C, supply=100, well_fails=True), 6000, 2850),
}
