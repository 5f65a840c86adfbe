"""Keeps texts whole on their way back from AMPL.

AMPL lists a plain word without quotes, and amplpy then reads `nan`, `inf` or `0x10` as a number. So AMPL knows each
such text with a mark at its end, in the model as in the data. amplpy also reads an empty text as None.
"""

import re
from functools import lru_cache

from pyscucgas.engines.data_section import original

_MARK = "~"
_NUMERAL = rf"(?i:[+-]?(?:nan|inf|infinity|0x[0-9a-f.p+-]+)){_MARK}*"
_IS_NUMERAL, _QUOTED_NUMERAL = re.compile(_NUMERAL), re.compile(rf"""(['"]){_NUMERAL}\1""")
# Comments are matched only to be passed over.
_TEXT = re.compile(r"""\#[^\n]*|/\*.*?\*/|'(?:[^'\n]|'')*'|"(?:[^"\n]|"")*\"""", re.DOTALL)


def marked(statements: str) -> str:
    """Model, data or commands as AMPL is to get them."""

    def mark(text: re.Match[str]) -> str:
        return text[0][:-1] + _MARK + text[0][-1] if _QUOTED_NUMERAL.fullmatch(text[0]) else text[0]

    return _TEXT.sub(mark, statements) if _QUOTED_NUMERAL.search(statements) else statements


@lru_cache(maxsize=1 << 16)
def unmarked(symbol: str | int | None) -> str | int:
    """One subscript as amplpy gives it, as it was sent."""
    if isinstance(symbol, str) and _IS_NUMERAL.fullmatch(symbol):
        return symbol.removesuffix(_MARK)
    return "" if symbol is None else original(symbol)
