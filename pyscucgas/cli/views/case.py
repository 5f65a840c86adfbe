"""What a case holds, in one sentence."""

from pyscucgas.case import Case
from pyscucgas.cli.terminal import Terminal
from pyscucgas.results.wording import count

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
}


def show_case(terminal: Terminal, case: Case) -> None:
    """The case's name and size, then its warnings."""
    sizes = [count(len(case.table(table)), noun) for table, noun in _NOUNS.items() if len(case.table(table))]
    terminal.say(f"Case {case.name}: {', '.join([count(case.hours, 'hour'), *sizes])}.")
    terminal.warn(case.warnings)
