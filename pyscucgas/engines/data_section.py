"""Sets and parameters as the statements of a data section, which AMPL and GLPK read alike."""

import re
from collections.abc import Callable
from functools import lru_cache
from hashlib import sha256
from itertools import product
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from pyscucgas.engines.interface import Index, Values

Symbol = TypeVar("Symbol")

# GLPK allows 100 bytes in a symbol and 255 in a name, which may hold three ids.
_LONGEST_SYMBOL = 64
# AMPL gives a backslash a meaning before the end of a line, and neither takes a control code.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f]|\\$")

_originals: dict[str, str] = {}
_keys: WeakKeyDictionary[Index, list[str]] = WeakKeyDictionary()


def data_statement(name: str, value: Index | Values | float | str, infinity: str) -> str:
    """One line, or nothing for a parameter without entries. `infinity` is the translator's word for it."""
    if isinstance(value, Index):
        return f"set {name} := {' '.join(_keys_of(value))};\n"
    if not isinstance(value, Values):
        value = Values(Index(), value)
    if value.array.dtype.kind in "OUT":
        texts = [literal(text) if text == text else "" for text in value.array.tolist()]
    else:
        numbers = value.array.astype(float)
        numbers[np.abs(numbers) < 1e-300] = 0.0
        texts = list(map(repr, numbers.tolist()))
        for position in np.flatnonzero(~np.isfinite(numbers)).tolist():
            texts[position] = {"inf": infinity, "-inf": f"-{infinity}", "nan": ""}[texts[position]]
    entries = [f"{key} {text}" for key, text in zip(_keys_of(value.index), texts, strict=True) if text]
    return f"param {name} := {' '.join(entries)};\n" if entries else ""


@lru_cache(maxsize=1 << 16, typed=True)
def literal(symbol: str | int) -> str:
    """Text is always quoted, so that an id stays text. One that a translator cannot hold gets an alias."""
    if not isinstance(symbol, str):
        return str(symbol)
    escaped = symbol.replace("'", "''")
    if len(escaped.encode()) > _LONGEST_SYMBOL or _UNSAFE.search(escaped):
        escaped = re.sub(r"[^A-Za-z0-9]", "_", symbol[:24]) + "~" + sha256(symbol.encode()).hexdigest()[:16]
        _originals[escaped] = symbol
    return f"'{escaped}'"


def original(symbol: Symbol) -> Symbol | str:
    """The id that a translator knows as this symbol."""
    return _originals.get(symbol, symbol) if isinstance(symbol, str) else symbol


def spell_keys(index: Index, spell: Callable[[str | int], str]) -> list[str]:
    """Each subscript, with commas between its parts."""
    axes = [[",".join(map(spell, item)) for item in axis] for axis in index.axes]
    return [",".join(parts) for parts in product(*axes)]


def _keys_of(index: Index) -> list[str]:
    if index not in _keys:
        _keys[index] = spell_keys(index, literal)
    return _keys[index]
