"""An input file: its text, its format, and errors that point into it."""

import codecs
import gzip
import io
import re
import zlib
from bisect import bisect_left
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from pyscucgas.errors import InputError
from pyscucgas.files.problems import SHOWN_OF_A_KIND, Findings
from pyscucgas.files.text import MAX_FILE_BYTES, check_size, decode_text, read_bytes
from pyscucgas.importers.files import foreign

MATPOWER, PGLIB_UC, UCJL = "a MATPOWER case", "a PGLib-UC instance", "a UnitCommitment.jl instance"
PYPSA = "a PyPSA network"
MATGAS, GASLIB, NOMINATION = "a matgas network", "a GasLib network", "a GasLib nomination"
JSON_LINKS, MACHINES = "a GasPowerModels link file", "a GasLib compressor file"

_SIGNS = {
    GASLIB: r"\A\s*<(?s:.*?)(?<=<)(\w+:)?network\b",
    NOMINATION: r"\A\s*<(?s:.*?)(?<=<)(\w+:)?boundaryValue\b",
    MACHINES: r"\A\s*<(?s:.*?)(?<=<)(\w+:)?compressorStations\b",
    PGLIB_UC: r'"(thermal_generators|time_periods)"\s*:',
    UCJL: r'"Time( horizon)? \((h|min)\)"\s*:|"Load \(MW\)"\s*:',
    JSON_LINKS: r'"delivery_gen"\s*:',
    MATGAS: r"(?m)^[ \t]*(mgc\.\w+|\w+\.junction)[ \t]*=",
    MATPOWER: r"(?m)^[ \t]*(mpc\.\w+|(\w+\.)?(bus|baseMVA))[ \t]*=",
}


@dataclass(frozen=True)
class Source:
    """A file's name and text."""

    name: str
    text: str

    @cached_property
    def format(self) -> str | None:
        return next((name for name, sign in _SIGNS.items() if re.search(sign, self.text)), None)

    def line_of(self, keys: list[str]) -> int:
        """The line of the last of some JSON keys, each of which is sought from where the one before it stands."""
        line = 1
        for key in keys:
            lines = self._key_lines.get(key, [])
            if (found := bisect_left(lines, line)) < len(lines):
                line = lines[found]
        return line

    @cached_property
    def _key_lines(self) -> dict[str, list[int]]:
        lines: dict[str, list[int]] = {}
        for number, text in enumerate(self.text.split("\n"), start=1):
            for key in set(re.findall(r'"([^"]*)"\s*:', text)) if ":" in text else ():
                lines.setdefault(key, []).append(number)
        return lines

    def place(self, line: int) -> str:
        return f"{self.name}, line {line}"

    def error(self, line: int | None, problem: str) -> InputError:
        return InputError(f"{self.name if line is None else self.place(line)}: {problem}")


def open_source(path: Path, findings: Findings) -> Source:
    """Read a text file in any encoding that an editor saves, gzipped or not."""
    data = read_bytes(path)
    if data.startswith(b"\x1f\x8b"):
        data = _unzipped(path, data)
    if kind := foreign.binary_kind(data):
        raise InputError(f"{path.name}: {kind}")
    code_page = None
    if declared := re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", data, re.IGNORECASE):
        with suppress(LookupError):
            "".encode(declared[1].decode())
            code_page = codecs.lookup(declared[1].decode()).name
    elif re.search(rb"(?m)^\s*(mpc|mgc)\.", data):
        code_page = "latin-1"  # MATLAB saves in the system's code page, and only comments and labels depend on it
    text = decode_text(path, data, findings, code_page)
    if kind := foreign.lookalike(text):
        raise InputError(f"{path.name}: {kind}")
    return Source(path.name, text)


def _unzipped(path: Path, packed: bytes) -> bytes:
    try:
        with gzip.open(io.BytesIO(packed)) as file:
            data = file.read(2 * MAX_FILE_BYTES)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{path.name}: is a gzip file that is damaged or cut short. Fetch it again.") from None
    check_size(path, len(data))
    return data


def refuse(rows: pd.DataFrame, wrong: "pd.Series[bool]", problem: str) -> None:
    """Stop at the wrong rows, if there are any. `problem` may name their columns in braces."""
    if wrong.any():
        shown = rows[wrong].head(SHOWN_OF_A_KIND).to_dict("records")
        raise InputError(*(f"{row['place']}: {problem.format_map(row)}" for row in shown))
