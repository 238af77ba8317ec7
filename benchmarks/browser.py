"""Timing the dashboard in Chromium, from a click to the answer on screen."""

import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import astuple
from functools import partial
from pathlib import Path

from playwright.sync_api import Locator, Page, sync_playwright
from streamlit.testing.v1 import AppTest

from benchmarks.report import timed
from elsp.cli.dashboard import app_script
from elsp.model.line import Line
from tests.browser import driver
from tests.helpers import PLAIN_HEADER

Visitor = Callable[[], Page]
Wanted = dict[str, str]  # the text that each selector is to show
_ON_SCREEN = """(wanted) => Object.entries(wanted).every(([selector, text]) =>
    [...document.querySelectorAll(selector)].some(
        (node) => node.offsetParent !== null && node.textContent.includes(text)))"""
OPENING = {
    ".elsp-cards": "67.198",
    ".st-key-frame-search": "Generation",
    ".st-key-gantt": "Time in the period",
    ".st-key-saving": "shaded",
}
BARE_OPENING = {
    ".st-key-chart-0": "Generation",
    ".st-key-chart-1": "Time in the period",
    ".st-key-chart-2": "shaded",
}
_BARE_SETTINGS = {
    "STREAMLIT_SERVER_ADDRESS": "localhost",
    "STREAMLIT_SERVER_HEADLESS": "true",
    "STREAMLIT_SERVER_FILE_WATCHER_TYPE": "none",
    "STREAMLIT_BROWSER_GATHER_USAGE_STATS": "false",
}
_WORKERS_START = 8_000  # milliseconds after a server's first visit, in which nothing is timed


@contextmanager
def _visitors(address: str) -> Iterator[Visitor]:
    """Each has a browser profile of their own, and so an empty cache."""
    if not driver.CHROMIUM:
        raise SystemExit("This part needs Chromium on the PATH.")
    with sync_playwright() as playwright:
        yield partial(driver.new_page, driver.launch(playwright), address, delay=0)


@contextmanager
def dashboard() -> Iterator[Visitor]:
    """Visitors to a server that has been visited before."""
    with driver.dashboard() as (address, _), _visitors(address) as visitor:
        page = visitor()
        arrive(page, OPENING)
        page.wait_for_timeout(_WORKERS_START)
        page.context.close()
        yield visitor


@contextmanager
def streamlit_alone() -> Iterator[Visitor]:
    """The same, for a page that has the opening view's charts and nothing of elsp."""
    drawn = AppTest.from_file(str(app_script()), default_timeout=60).run().get("plotly_chart")
    port, script = driver.spare_port(), Path(__file__).with_name("bare_page.py")
    with tempfile.TemporaryDirectory() as folder:
        charts = Path(folder, "charts.json")
        charts.write_text(f"[{','.join(chart.proto.spec for chart in drawn)}]", encoding="utf-8")
        serve = [sys.executable, "-m", "streamlit", "run", script, f"--server.port={port}", charts]
        with driver.server(serve, port, _BARE_SETTINGS) as (address, _), _visitors(address) as new:
            arrive(page := new(), BARE_OPENING)
            page.context.close()
            yield new


def until(page: Page, action: Callable[[], object], wanted: Wanted) -> float:
    """Until each selector shows its text. Playwright's own waits back off to half a second."""

    def work() -> None:
        action()
        page.wait_for_function(_ON_SCREEN, arg=wanted, timeout=300_000)

    seconds = timed(work)[0]
    driver.settle(page)
    return seconds


def click(target: Locator) -> Callable[[], None]:
    """A click that is ready to be timed."""
    target.hover()
    return partial(target.click, force=True)


def arrive(page: Page, wanted: Wanted) -> float:
    page.goto("about:blank")
    return until(page, partial(page.goto, "/", wait_until="commit"), wanted)


def planned(page: Page, line: Line) -> Page:
    """The page, with a staggered plan for this line on show."""
    rows = [",".join(map(str, astuple(product)[:6])) for product in line.products]
    page.goto("/")
    driver.sees(page, "67.198")
    driver.pick(page, "Kind of plan", "Staggered")
    driver.upload(page, "line.csv", "\n".join([PLAIN_HEADER, *rows]).encode())
    until(page, lambda: None, {".st-key-standing button": "cheaper", ".st-key-gantt": "Period"})
    return page
