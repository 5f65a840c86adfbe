"""An input file: its text, its format, and errors that point into it."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from pyscucgas.errors import InputError
from pyscucgas.files.problems import SHOWN_OF_A_KIND, Findings
from pyscucgas.files.text import read_bytes, read_text

MATPOWER, PGLIB_UC = "a MATPOWER case", "a PGLib-UC instance"
MATGAS, GASLIB, NOMINATION = "a matgas network", "a GasLib network", "a GasLib nomination"
JSON_LINKS = "a GasPowerModels link file"

_SIGNS = {
    GASLIB: r"\A\s*<(?s:.*?)(?<=<)(\w+:)?network\b",
    NOMINATION: r"\A\s*<(?s:.*?)(?<=<)(\w+:)?boundaryValue\b",
    PGLIB_UC: r'"(thermal_generators|time_periods)"\s*:',
    JSON_LINKS: r'"delivery_gen"\s*:',
    MATGAS: r"(?m)^[ \t]*(mgc\.\w+|\w+\.junction)[ \t]*=",
    MATPOWER: r"(?m)^[ \t]*(mpc\.\w+|(\w+\.)?(bus|baseMVA))[ \t]*=",
}


@dataclass(frozen=True)
class Source:
    """A file's name and text."""

    name: str
    text: str

    @property
    def format(self) -> str | None:
        return next((name for name, sign in _SIGNS.items() if re.search(sign, self.text)), None)

    def place(self, line: int) -> str:
        return f"{self.name}, line {line}"

    def error(self, line: int | None, problem: str) -> InputError:
        return InputError(f"{self.name if line is None else self.place(line)}: {problem}")


def open_source(path: Path, findings: Findings) -> Source:
    """Read a text file in any encoding that an editor saves."""
    data = read_bytes(path)
    if data.startswith((b"PK\x03\x04", b"\x1f\x8b", b"MATLAB ")):
        raise InputError(f"{path.name}: is packed or binary. Unpack it, or save it as text (MATPOWER: savecase to .m).")
    code_page = None
    if declared := re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", data, re.IGNORECASE):
        with suppress(LookupError):
            "".encode(declared[1].decode())
            code_page = codecs.lookup(declared[1].decode()).name
    elif re.search(rb"(?m)^\s*(mpc|mgc)\.", data):
        code_page = "latin-1"  # MATLAB saves in the system's code page, and only comments and labels depend on it
    return Source(path.name, read_text(path, findings, code_page))


def refuse(rows: pd.DataFrame, wrong: "pd.Series[bool]", problem: str) -> None:
    """Stop at the wrong rows, if there are any. `problem` may name their columns in braces."""
    if wrong.any():
        shown = rows[wrong].head(SHOWN_OF_A_KIND).to_dict("records")
        raise InputError(*(f"{row['place']}: {problem.format_map(row)}" for row in shown))
