"""What a case holds, in one sentence."""

from pyscucgas.case import Case, in_service
from pyscucgas.cli.terminal import Terminal
from pyscucgas.results.words.phrases import count, name_horizon

_NOUNS = {
    "buses": "bus",
    "lines": "line",
    "dc_lines": "DC line",
    "units": "unit",
    "renewables": "renewable",
    "batteries": "battery",
    "gas_nodes": "gas node",
    "pipes": "pipe",
    "short_pipes": "short pipe",
    "valves": "valve",
    "regulators": "regulator",
    "compressors": "compressor",
    "wells": "well",
    "storages": "storage",
    "scenarios": "scenario",
}


def show_case(terminal: Terminal, case: Case) -> None:
    """The case's name and size, then its warnings."""
    seen = in_service(case)
    sizes = [count(len(seen.table(table)), noun) for table, noun in _NOUNS.items() if len(seen.table(table))]
    if idle := sum(len(case.table(table)) - len(seen.table(table)) for table in _NOUNS):
        sizes.append(f"and {count(idle, 'element')} out of service")
    terminal.say(f"Case {case.name}: {', '.join([name_horizon(case), *sizes])}.")
    terminal.warn(case.warnings)
