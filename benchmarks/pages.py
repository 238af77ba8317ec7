"""The dashboard in Chromium, from a click to the answer on screen."""

from collections.abc import Callable, Iterator
from dataclasses import astuple
from functools import partial
from statistics import median

from playwright.sync_api import Browser, Locator, Page, sync_playwright

from benchmarks.report import Row, timed
from elsp.examples.made_up import made_up_line
from tests.browser import driver
from tests.helpers import PLAIN_HEADER

REPEATS = 3
PRODUCTS = 150
_DEMAND_COLUMN = 200  # pixels from the table's left edge
_ON_SCREEN = """(wanted) => Object.entries(wanted).every(([selector, text]) =>
    [...document.querySelectorAll(selector)].some(
        (node) => node.offsetParent !== null && node.textContent.includes(text)))"""
_OPENING = {
    ".elsp-cards": "67.198",
    ".st-key-frame-search": "Generation",
    ".st-key-gantt": "Time in the period",
    ".st-key-saving": "shaded",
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


def _opening(browser: Browser, address: str) -> Iterator[tuple[str, float]]:
    for server in ("a server just started", "a running server"):
        page = driver.new_page(browser, address, delay=0)
        arrive = partial(page.goto, "/", wait_until="commit")
        yield f"Opening view with its charts: empty cache, {server}", _until(page, arrive, _OPENING)
        page.wait_for_timeout(3000)  # the workers start now, and would be timed with the page
        if server == "a running server":
            page.goto("about:blank")
            yield "Opening view with its charts: warm cache", _until(page, arrive, _OPENING)
            run = _click(page.get_by_role("button", name="Run"))
            yield "Run, watched to its result", _until(page, run, {".elsp-headline": "same"})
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

    driver.start_typing(page, 0, _DEMAND_COLUMN, "123")
    enter = partial(page.keyboard.press, "Enter")
    yield f"{size}: edit a cell", _until(page, enter, {".elsp-warning": "Out of date"})
    page.context.close()


def measure() -> Iterator[Row]:
    if not driver.CHROMIUM:
        raise SystemExit("This part needs Chromium on the PATH.")
    found: dict[str, list[float]] = {}
    with sync_playwright() as playwright:
        browser = driver.launch(playwright)
        for _ in range(REPEATS):
            with driver.dashboard(precompile=True) as (address, _):
                for action, seconds in (
                    *_opening(browser, address),
                    *_large_table(browser, address),
                ):
                    found.setdefault(action, []).append(seconds)
    for action, times in found.items():
        yield {"Action": action, "Time": f"{median(times):.2f} s"}
