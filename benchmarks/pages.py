"""The dashboard in Chromium, from a click to the answer on screen."""

import sys
import tempfile
from collections.abc import Callable, Generator, Iterator
from dataclasses import astuple
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Locator, Page, sync_playwright
from streamlit.testing.v1 import AppTest

from benchmarks.report import Row, timed
from elsp.cli.dashboard import app_script
from elsp.examples.made_up import made_up_line
from tests.browser import driver
from tests.helpers import PLAIN_HEADER

REPEATS = 3
PRODUCTS = 150
_ON_SCREEN = """(wanted) => Object.entries(wanted).every(([selector, text]) =>
    [...document.querySelectorAll(selector)].some(
        (node) => node.offsetParent !== null && node.textContent.includes(text)))"""
_OPENING = {
    ".elsp-cards": "67.198",
    ".st-key-frame-search": "Generation",
    ".st-key-gantt": "Time in the period",
    ".st-key-saving": "shaded",
}
_BARE_OPENING = {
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


def _until(page: Page, action: Callable[[], object], wanted: dict[str, str]) -> float:
    """Until each selector shows its text. Playwright's own waits back off to half a second."""

    def work() -> None:
        action()
        page.wait_for_function(_ON_SCREEN, arg=wanted, timeout=120_000)

    seconds = timed(work)[0]
    driver.settle(page)
    return seconds


def _click(target: Locator) -> Callable[[], None]:
    target.hover()
    return partial(target.click, force=True)


def _arrivals(
    browser: Browser, address: str, name: str, wanted: dict[str, str]
) -> Generator[tuple[str, float], None, Page]:
    """Three first visits. The page of the last one is left open."""
    for server in ("a server just started", "a running server"):
        page = driver.new_page(browser, address, delay=0)
        arrive = partial(page.goto, "/", wait_until="commit")
        yield f"{name}: empty cache, {server}", _until(page, arrive, wanted)
        page.wait_for_timeout(3000)  # or the start of the first worker would be timed too
        if server == "a server just started":
            page.context.close()
    page.goto("about:blank")
    yield f"{name}: warm cache", _until(page, arrive, wanted)
    return page


def _opening(browser: Browser, address: str) -> Iterator[tuple[str, float]]:
    page = yield from _arrivals(browser, address, "Opening view", _OPENING)
    run = _click(page.get_by_role("button", name="Run"))
    yield "Run, watched to its result", _until(page, run, {".elsp-headline": "same"})
    page.context.close()


def _opening_charts() -> str:
    """As a JSON list, from left to right."""
    drawn = AppTest.from_file(str(app_script()), default_timeout=60).run().get("plotly_chart")
    return f"[{','.join(chart.proto.spec for chart in drawn)}]"


def _bare_opening(browser: Browser, charts: Path) -> Iterator[tuple[str, float]]:
    port, script = driver.spare_port(), Path(__file__).with_name("bare_page.py")
    command = [sys.executable, "-m", "streamlit", "run", script, f"--server.port={port}", charts]
    with driver.server(command, port, _BARE_SETTINGS) as (address, _):
        page = yield from _arrivals(browser, address, "Streamlit alone", _BARE_OPENING)
        page.context.close()


def _large_table(browser: Browser, address: str) -> Iterator[tuple[str, float]]:
    lines = [PLAIN_HEADER]
    lines += [",".join(map(str, astuple(p)[:6])) for p in made_up_line(PRODUCTS).products]
    page, size = driver.new_page(browser, address, delay=0), f"{PRODUCTS} products"
    page.goto("/")
    driver.sees(page, "67.198")
    driver.pick(page, "Kind of plan", "Staggered")
    driver.upload(page, "line.csv", "\n".join(lines).encode())
    _until(page, lambda: None, {".st-key-standing button": "cheaper", ".st-key-gantt": "Period"})

    switch = _click(page.get_by_text("Slowing", exact=True).first)
    yield f"{size}: show the other plan", _until(page, switch, {".elsp-cards": "Average stock"})

    search = page.get_by_role("combobox", name="Find a product")
    search.click()
    search.fill("P0150")
    choose = _click(page.get_by_role("option", name="P0150"))
    yield f"{size}: pick a product", _until(page, choose, {".st-key-saving": "P0150"})

    wheel = _click(page.get_by_role("radio", name="Wheel"))
    yield f"{size}: show the wheel", _until(page, wheel, {".st-key-wheel": "One ring"})
    _until(page, _click(page.get_by_role("radio", name="Schedule")), {".st-key-gantt": "Period"})

    driver.start_typing(page, 0, "Demand", "123")
    enter = partial(page.keyboard.press, "Enter")
    yield f"{size}: edit a cell", _until(page, enter, {".elsp-warning": "Out of date"})
    page.context.close()


def measure() -> Iterator[Row]:
    if not driver.CHROMIUM:
        raise SystemExit("This part needs Chromium on the PATH.")
    found: dict[str, list[float]] = {}
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser, charts = driver.launch(playwright), Path(folder, "charts.json")
        charts.write_text(_opening_charts(), encoding="utf-8")
        for _ in range(REPEATS):
            with driver.dashboard(precompile=True) as (address, _):
                timings = [*_opening(browser, address), *_large_table(browser, address)]
            for action, seconds in (*timings, *_bare_opening(browser, charts)):
                found.setdefault(action, []).append(seconds)
    for action, times in found.items():
        yield {"Action": action, "Time": f"{median(times):.2f} s"}
