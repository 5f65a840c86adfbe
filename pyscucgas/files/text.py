"""Turns a file's bytes into text, whatever program saved it."""

import codecs
import re
import unicodedata
from pathlib import Path

from pyscucgas.errors import InputError
from pyscucgas.files.problems import Findings, quoted

MAX_FILE_BYTES = 100_000_000

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# What other code pages, and UTF-8, look like when they are read as Windows-1252.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{4}|(?<![A-Za-zÀ-ÿ])[À-ÿ]{2,}(?![A-Za-zÀ-ÿ])|[ÂÃ][^\x00-\x7fÀ-ÿ]|[¡£¥³¹¿][A-Za-zÀ-ÿ]"
    r"|[^\x00-\x7fÀ-ÿŠšŽžŒœ€£¥°²³¹µªº§©®±·«»¡¿…–—„“”\u2018\u2019\xa0]"
)


def check_size(path: Path, unpacked: int = 0) -> None:
    size = max(unpacked, path.stat().st_size if path.is_file() else 0)
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{path.name}: holds {size / 1e6:,.0f} MB, and the limit is {MAX_FILE_BYTES / 1e6:,.0f} MB. "
            "Check that it is the right file."
        )


def read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError(f"{path.name}: is missing, or is not a file. Put the file in {path.parent}.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path.name}: cannot be read ({error.strerror}). Check its permissions.") from error


def read_text(path: Path, findings: Findings, code_page: str | None = None) -> str:
    """The file's text. `code_page` serves a file that is not Unicode."""
    return decode_text(path, read_bytes(path), findings, code_page)


def decode_text(path: Path, data: bytes, findings: Findings, code_page: str | None = None) -> str:
    if data.startswith(_WORKBOOK_SIGNATURES):
        raise InputError(f"{path.name}: is a workbook under another name. Open it and save it as CSV.")
    encoding = _unicode_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"{path.name}: starts as {encoding.upper()}, but byte {error.start:,} is not. Save it again as UTF-8."
            ) from error
        text = _decode_code_page(path.name, data, code_page, findings)
    if "\0" in text:
        raise InputError(f"{path.name}: is damaged, or is not text. Save it again as UTF-8 text.")
    return normal_text(text.lstrip("\ufeff"))


def normal_text(text: str) -> str:
    """One form for line ends and for accents, which macOS stores apart from their letters."""
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: the first letters are ASCII, so every other byte is zero.
    if re.match(rb"([^\0]\0){2}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){2}", data) else None


def _decode_code_page(file: str, data: bytes, code_page: str | None, findings: Findings) -> str:
    text = data.decode(code_page or "cp1252", errors="replace")
    doubt = re.search("\ufffd", text) if code_page else _NOT_WESTERN.search(text)
    remedy = "Save it as UTF-8"
    if file.lower().endswith(".csv"):
        remedy += ', or name its code page at the top of case.toml, as in encoding = "cp1251"'
    if doubt:
        line = text.count("\n", 0, doubt.start()) + 1
        cause = f"is neither UTF-8 nor {code_page}" if code_page else "is not UTF-8, and its encoding is ambiguous"
        raise InputError(f"{file}, line {line}: the text {cause}. {remedy}.")
    if not code_page and (word := re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)):
        findings.warnings.add(
            file, f"is not UTF-8, so it was read as Windows-1252. Is {quoted(word[0])} misread? {remedy}."
        )
    return text
