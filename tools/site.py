"""MkDocs hooks. They let the pages stay Markdown as GitHub reads it, and the site work offline."""

import json
import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
_CASES_PAGE = "bundled-cases.md"
_BAR = "&#x0007C;"

# Code comes before inline mathematics, so that a dollar sign in it is left alone. No price begins with a letter.
SPANS = re.compile(
    r"^```math\n(?P<block>.*?)^```|^```.*?^```|`[^`\n]*`|(?<![\w\\])\$(?P<inline>[A-Za-z\\(\[][^$\n]*)\$",
    re.MULTILINE | re.DOTALL,
)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the page of the bundled cases, which ships with their data, and a page for each notebook."""
    cases = (ROOT / "data" / "README.md").read_text(encoding="utf-8").replace("../docs/", "")
    files.append(File.generated(config, _CASES_PAGE, content=cases))
    for path in sorted((ROOT / "docs" / "notebooks").glob("*.ipynb")):
        files.append(File.generated(config, f"notebooks/{path.stem}.md", content=_notebook_page(path)))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    return SPANS.sub(_typeset, markdown.replace("../data/README.md", _CASES_PAGE))


def _notebook_page(path: Path) -> str:
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    sources = ((cell["cell_type"], "".join(cell["source"])) for cell in cells)
    first, *rest = (f"```python\n{text}\n```" if kind == "code" else text for kind, text in sources)
    return "\n\n".join([first, f"[Download this notebook]({path.name}) to run it and see its charts.", *rest])


def _typeset(span: re.Match[str]) -> str:
    """MathML, which browsers show without a script. They cannot break its lines, so each line is a formula."""
    if span["inline"]:
        return f"<span>{_mathml(span['inline'], 'inline')}</span>"  # bare, it would begin a block
    if span["block"]:
        lines = re.sub(r"\\(begin|end)\{gathered\}", "", span["block"]).split("\\\\")
        return f'<div class="equation">{"".join(_mathml(line, "block") for line in lines)}</div>'
    return span[0]


def _mathml(latex: str, display: str) -> str:
    mathml = convert(" ".join(latex.split()), display=display)
    if "\\" in mathml:
        raise ValueError(f"This formula has a command that cannot be typeset: {latex}")
    # A bar is an absolute value here, and not a relation with space around it.
    return mathml.replace(f">{_BAR}<", f' lspace="0" rspace="0">{_BAR}<')
