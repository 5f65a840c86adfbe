"""The HTML with which a notebook shows an object."""

from collections.abc import Iterable, Sequence
from html import escape


def notebook_view(
    title: str, sentences: Iterable[str], header: Sequence[str] = (), rows: Iterable[Sequence[str]] = ()
) -> str:
    """A title, a line for each sentence, and a table. All text stays text, and "$" starts no mathematics."""
    lines = "<br>".join([f"<strong>{escape(title)}</strong>", *map(escape, sentences)])
    body = "".join(_row("td", row) for row in rows)
    table = f"<table><thead>{_row('th', header)}</thead><tbody>{body}</tbody></table>" if body else ""
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{lines}</p>{table}</div>'


def _row(tag: str, cells: Sequence[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"
