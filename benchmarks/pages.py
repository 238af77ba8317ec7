"""The dashboard in Chromium, from a click to the answer on screen."""

import sys
import tempfile
from collections.abc import Callable, Generator, Iterator
from dataclasses import astuple, replace
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Locator, Page, sync_playwright
from streamlit.testing.v1 import AppTest

from benchmarks.report import Row, timed
from elsp.cli.dashboard import app_script
from elsp.examples.made_up import made_up_line
from elsp.model.line import Line
from elsp.reports.line.capacity import load_message
from tests.browser import driver
from tests.helpers import PLAIN_HEADER

REPEATS = 3
PRODUCTS = 150
EDITED_PRODUCTS = (5, 150, 2000)
_MORE_LOAD = (0.01, 0.02, 0.03)  # that each edit gives the line, enough to show in its message
# From the key's arrival in the browser to the end of the frame that shows what it did.
_TIME_THE_NEXT_KEY = """addEventListener("keydown", ({ timeStamp }) => requestAnimationFrame(
    () => setTimeout(() => (window.keyTook = performance.now() - timeStamp))),
    { capture: true, once: true })"""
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


def _planned(browser: Browser, address: str, line: Line) -> Page:
    rows = [",".join(map(str, astuple(product)[:6])) for product in line.products]
    page = driver.new_page(browser, address, delay=0)
    page.goto("/")
    driver.sees(page, "67.198")
    driver.pick(page, "Kind of plan", "Staggered")
    driver.upload(page, "line.csv", "\n".join([PLAIN_HEADER, *rows]).encode())
    _until(page, lambda: None, {".st-key-standing button": "cheaper", ".st-key-gantt": "Period"})
    return page


def _large_table(browser: Browser, address: str) -> Iterator[tuple[str, float]]:
    page, size = _planned(browser, address, made_up_line(PRODUCTS)), f"{PRODUCTS} products"
    switch = _click(page.get_by_role("radio", name="None"))
    yield f"{size}: show the other plan", _until(page, switch, {".elsp-cards": "Average stock"})

    search = page.get_by_role("combobox", name="Find a product")
    search.click()
    search.fill("P0150")
    choose = _click(page.get_by_role("option", name="P0150"))
    yield f"{size}: pick a product", _until(page, choose, {".st-key-saving": "P0150"})

    wheel = _click(page.get_by_role("radio", name="Wheel"))
    yield f"{size}: show the wheel", _until(page, wheel, {".st-key-wheel": "One ring"})
    page.context.close()


def _edits(browser: Browser, address: str, products: int) -> Iterator[tuple[str, float]]:
    """With a plan on show. The answer to an edit is the line's new load, under the table."""
    line = made_up_line(products)
    page, size = _planned(browser, address, line), f"{products:,} products"
    first, *others = line.products
    for typed in (round(first.demand + share * first.production_rate) for share in _MORE_LOAD):
        edited = replace(line, products=(replace(first, demand=typed), *others))
        driver.start_typing(page, 0, "Demand", str(typed))
        page.evaluate(_TIME_THE_NEXT_KEY)
        enter = partial(page.keyboard.press, "Enter")
        answered = _until(page, enter, {".st-key-load-line": load_message(edited)})
        yield f"{size}: Enter, to the next cell", page.evaluate("keyTook") / 1000
        yield f"{size}: an edit, to its answer", answered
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
                timings += [t for size in EDITED_PRODUCTS for t in _edits(browser, address, size)]
            for action, seconds in (*timings, *_bare_opening(browser, charts)):
                found.setdefault(action, []).append(seconds)
    ours, bare = found["Opening view: warm cache"], found["Streamlit alone: warm cache"]
    found["Opening view, warm, over Streamlit alone"] = [median(ours) - median(bare)]
    for action, times in found.items():
        yield {"Action": action, "Time": f"{median(times):.2f} s"}
