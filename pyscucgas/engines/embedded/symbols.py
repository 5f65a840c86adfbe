"""How data is spelled for GLPK, and how GLPK spells ids back in the names of rows and columns."""

import re
import sys
from weakref import WeakKeyDictionary

from pyscucgas.engines import data_section
from pyscucgas.engines.interface import Index, Values

_BARE = re.compile(r"[A-Za-z_][A-Za-z0-9_+.-]*")

_subscripts: WeakKeyDictionary[Index, list[str]] = WeakKeyDictionary()


def data_statement(name: str, value: Index | Values | float | str) -> str:
    """One statement of a data section. GLPK's Infinity is the largest float."""
    return data_section.data_statement(name, value, infinity=repr(sys.float_info.max))


def subscripts(index: Index) -> list[str]:
    """What follows an entity's name in the name of each of its rows or columns."""
    if index not in _subscripts:
        _subscripts[index] = [f"[{key}]" if key else "" for key in data_section.spell_keys(index, _in_name)]
    return _subscripts[index]


def _in_name(symbol: str | int) -> str:
    quoted = data_section.literal(symbol)
    return quoted[1:-1] if isinstance(symbol, str) and _BARE.fullmatch(quoted[1:-1]) else quoted
