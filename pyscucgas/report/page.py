"""Fills a template, and writes it with its styles, scripts and data as one file."""

import re
from functools import partial
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape
from plotly.offline import get_plotlyjs

from pyscucgas import __version__
from pyscucgas.case import Case
from pyscucgas.files.staging import staged_file
from pyscucgas.report.overview import COMMAND
from pyscucgas.results.charts.clock_axis import dated
from pyscucgas.results.charts.style import FOR_SCRIPTS
from pyscucgas.results.words.phrases import count, dollars, figure, name_horizon, name_hours

_TIME = re.compile(r"(?:\d+ [A-Z][a-z]{2} )?\d\d:\d\d(?:–\d\d:\d\d)?")


def write_page(template: str, path: Path, case: Case | None = None, **content: object) -> None:
    """Write the page whole or not at all. Everything in `content` is escaped."""
    environment = Environment(
        loader=PackageLoader("pyscucgas.report", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"allow_nan": False, "separators": (",", ":")}
    environment.filters.update(counted=count, dollars=dollars, figure=figure, horizon=name_horizon)
    environment.filters.update(hour_ranges=partial(name_hours, case), dated=partial(dated, case=case), prose=_prose)
    environment.filters["step_name"] = lambda hour: name_hours(case, hour).partition("hour ")[2]
    page = environment.get_template(template).render(
        asset=_asset, style=FOR_SCRIPTS, plotly=Markup(get_plotlyjs()), version=__version__, case=case, **content
    )
    with staged_file(path) as staging:
        staging.write_text(page, encoding="utf-8", errors="replace", newline="\n")


def _prose(text: str) -> Markup:
    """Escaped, with its commands set as code, and its clock times kept on one line."""
    marked = COMMAND.sub(r"<code>\1</code>", str(escape(text)))
    return Markup(_TIME.sub(r'<span class="whole">\g<0></span>', marked))


def _asset(name: str) -> Markup:
    return Markup(files("pyscucgas.report").joinpath("assets", name).read_text(encoding="utf-8"))
