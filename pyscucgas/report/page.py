"""Fills a template, and writes it with its styles, scripts and data as one file."""

from functools import partial
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from pyscucgas import __version__
from pyscucgas.case import Case
from pyscucgas.files.staging import staged_file
from pyscucgas.results.charts.clock_axis import dated
from pyscucgas.results.charts.style import FOR_SCRIPTS
from pyscucgas.results.words.phrases import count, dollars, figure, hour_text, name_horizon, name_hours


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
    environment.filters.update(counted=count, dollars=dollars, figure=figure, hour_text=hour_text, horizon=name_horizon)
    environment.filters.update(hour_ranges=partial(name_hours, case), dated=partial(dated, case=case))
    page = environment.get_template(template).render(
        asset=_asset, style=FOR_SCRIPTS, plotly=Markup(get_plotlyjs()), version=__version__, case=case, **content
    )
    with staged_file(path) as staging:
        staging.write_text(page, encoding="utf-8", errors="replace", newline="\n")


def _asset(name: str) -> Markup:
    return Markup(files("pyscucgas.report").joinpath("assets", name).read_text(encoding="utf-8"))
