"""How AMPL and amplpy speak: each message is its length in bytes, a space and its text. AMPL's begin with a kind."""

import re
import sys
from functools import cache

_WORD = re.compile(r"[A-Za-z0-9_.+-]+")
_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?|Infinity)")


class Complaint(Exception):  # noqa: N818
    """An error or a warning of AMPL's. It ends the commands of the message that met it."""

    def __init__(self, text, kind="error_error", *, file=None, line=None):
        self.kind, self.text = kind, f"file {file}\nline {line} offset 0\n{text}\n" if file else f"{text}\n"


def hear():
    """The next commands, or None once amplpy has gone."""
    length = b""
    while (byte := sys.stdin.buffer.read(1)) not in (b" ", b""):
        length += byte
    return sys.stdin.buffer.read(int(length)).decode() if byte else None


def say(kind, text):
    message = f"{kind}\n{text}".encode()
    sys.stdout.buffer.write(b"%d %s" % (len(message), message))
    sys.stdout.buffer.flush()


def display(keys, columns):
    """A table, from its keys and the spelt values of each column, whose name has a line of its own."""
    if not keys:
        return say("display", "_display 0 0 0\n")  # an error to amplpy
    arity = len(keys[0])
    rows = map(",".join, zip(*([map(spelt_key, keys)] if arity else []), *columns.values(), strict=True))
    return say("display", "\n".join([f"_display {arity} {len(columns)} {len(keys)}", *columns, *rows, ""]))


@cache
def spelt_key(key):
    return ",".join(map(spelt, key))


def spelt(value):
    """A text is quoted only if AMPL itself would take it for something else. So `nan` and `0x10` are not."""
    if not isinstance(value, str):
        return repr(value).replace("inf", "Infinity")
    return value if _WORD.fullmatch(value) and not _NUMBER.fullmatch(value) else "'" + value.replace("'", "''") + "'"
