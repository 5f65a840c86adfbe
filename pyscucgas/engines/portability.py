"""Shields the translators, which are C programs, from the machine's locale."""

import ctypes
import locale
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def c_locale() -> Iterator[None]:
    """Other locales make control codes and spaces of some bytes of UTF-8, and may want a decimal comma."""
    before = {category: locale.setlocale(category) for category in (locale.LC_CTYPE, locale.LC_NUMERIC)}
    try:
        for category in before:
            locale.setlocale(category, "C")
        yield
    finally:
        for category, name in before.items():
            locale.setlocale(category, name)


def scratch_folder() -> "tempfile.TemporaryDirectory[str]":
    """A private temporary folder whose path a translator can open. It gets the path in UTF-8, whatever the system's."""
    usual = tempfile.gettempdir()
    if not _opens_as_utf8(usual):
        for parent in filter(str.isascii, _other_parents(usual)):
            with suppress(OSError):
                return tempfile.TemporaryDirectory(prefix="pyscucgas-", dir=parent, ignore_cleanup_errors=True)
    return tempfile.TemporaryDirectory(prefix="pyscucgas-", ignore_cleanup_errors=True)


def _opens_as_utf8(path: str) -> bool:
    # Windows reads a C program's paths in its legacy code page.
    return path.isascii() or (sys.platform != "win32" and os.fsencode(path) == path.encode(errors="replace"))


def _other_parents(usual: str) -> list[str]:
    if sys.platform != "win32":
        return ["/tmp", "/var/tmp"]
    short = ctypes.create_unicode_buffer(1024)  # the folder's 8.3 name, where the volume keeps those
    ctypes.windll.kernel32.GetShortPathNameW(usual, short, len(short))
    return [path for path in (short.value, os.environ.get("PUBLIC"), os.environ.get("PROGRAMDATA")) if path]
