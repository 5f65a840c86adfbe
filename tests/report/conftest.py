import shutil
from dataclasses import dataclass, field

import pytest

from pyscucgas.report import write_report

FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


@dataclass
class Visit:
    """An open page, with all that it has complained of or asked for."""

    page: object
    troubles: list = field(default_factory=list)
    opened: set = field(default_factory=set)

    def open(self, path):
        self.opened.add(path.as_uri())
        self.page.goto(path.as_uri())

    def values(self, card):
        """The rows of a card's "Values as a table", which it opens by keyboard."""
        if self.page.locator(f"{card} details[open]").count() == 0:
            self.page.press(f"{card} summary", "Enter")
        rows = self.page.locator(f"{card} details tbody tr")
        rows.first.wait_for()
        return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")

    def text(self, selector):
        return self.page.locator(selector).text_content()

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    def charts(self):
        drawn = self.page.eval_on_selector_all(".chart:has(.main-svg)", "charts => charts.map(chart => chart.id)")
        return {name.removeprefix("chart-") for name in drawn}

    def hover(self, plot, target):
        """What plotly's hover label shows with the mouse on an element of a plot."""
        element = self.page.locator(f"#{plot} {target}").first
        element.hover(force=True)
        self.page.wait_for_selector(f"#{plot} .hoverlayer text", state="attached")
        return self.text(f"#{plot} .hoverlayer")


@pytest.fixture(scope="package")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("no Chromium on PATH (on Debian: apt-get install chromium)")
    with playwright.sync_playwright() as driver:
        try:
            chromium = driver.chromium.launch(executable_path=path, args=FLAGS)
        except playwright.Error as error:
            pytest.skip(f"{path} does not start: {error.message.splitlines()[0]}")
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser):
    """Opens a file. The test fails if the page logs an error, opens a dialog or asks for anything."""
    visits = []

    def open_file(path, **device):
        seen = Visit(browser.new_page(**{"viewport": {"width": 1300, "height": 900}} | device))
        visits.append(seen)
        page, note = seen.page, seen.troubles.append
        page.set_default_timeout(60_000)
        page.on("console", lambda message: message.type == "error" and note(message.text))
        page.on("pageerror", lambda error: note(str(error)))
        page.on("dialog", lambda dialog: (note(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url.partition("#")[0] not in seen.opened and note(request.url))
        seen.open(path)
        page.evaluate("chartsDrawn")
        return seen

    yield open_file
    for seen in visits:
        seen.page.close()
    assert [trouble for seen in visits for trouble in seen.troubles] == []


@pytest.fixture
def report(visit, tmp_path):
    def open_report(result):
        write_report(result, tmp_path / "report.html")
        return visit(tmp_path / "report.html")

    return open_report
