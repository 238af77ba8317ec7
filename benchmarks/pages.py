"""The dashboard in Chromium, from a click to the answer on screen."""

from collections.abc import Callable, Iterator
from dataclasses import astuple
from functools import partial
from statistics import median

from playwright.sync_api import Browser, Locator, Page, sync_playwright

from benchmarks.report import Row, against, timed
from elsp.examples.made_up import made_up_line
from tests.browser import driver
from tests.helpers import PLAIN_HEADER

REPEATS = 3
PRODUCTS = 150
_DEMAND_COLUMN = 450  # pixels from the table's left edge
_ON_SCREEN = """([selector, text]) => [...document.querySelectorAll(selector)].some(
    (node) => node.offsetParent !== null && node.textContent.includes(text))"""


def _until(page: Page, action: Callable[[], object], selector: str, text: str) -> float:
    """Checked at every frame, as Playwright's own waits back off to half a second."""

    def work() -> None:
        action()
        page.wait_for_function(_ON_SCREEN, arg=[selector, text])

    seconds = timed(work)[0]
    driver.settle(page)
    return seconds


def _click(target: Locator) -> Callable[[], None]:
    target.hover()
    return partial(target.click, force=True)


def _opening(browser: Browser, address: str) -> float:
    page = driver.new_page(browser, address)
    seconds = _until(page, lambda: page.goto("/", wait_until="commit"), ".elsp-cards", "67.198")
    page.context.close()
    return seconds


def _large_table(browser: Browser, address: str) -> Iterator[tuple[str, float, int]]:
    lines = [PLAIN_HEADER]
    lines += [",".join(map(str, astuple(p)[:6])) for p in made_up_line(PRODUCTS).products]
    page, size = driver.new_page(browser, address), f"{PRODUCTS} products"
    page.goto("/")
    driver.sees(page, "67.198")
    driver.upload(page, "line.csv", "\n".join(lines).encode())
    driver.pick(page, "Kind of plan", "Staggered")
    driver.press(page, "Run")
    driver.sees(page, "Both plans passed", "What slowing saves")

    switch = _click(page.get_by_role("radio", name="Traditional"))
    yield f"{size}: show the other plan", _until(page, switch, ".elsp-cards", "traditional plan"), 1

    search = page.get_by_role("combobox", name="Find products")
    search.click()
    search.fill("P0150")
    choose = _click(page.get_by_role("option", name="P0150"))
    yield f"{size}: chart one product", _until(page, choose, ".st-key-stock", "P0150"), 1
    page.keyboard.press("Escape")

    for name, selector, text in (
        ("Run list", ".st-key-timeline", "Time along the row"),
        ("Plan", ".st-key-gantt", "Time in the period"),
    ):
        follow = _click(page.get_by_role("link", name=name, exact=True))
        yield f"{size}: go to {name}", _until(page, follow, selector, text), 1

    driver.start_typing(page, 0, _DEMAND_COLUMN, "123")
    enter = partial(page.keyboard.press, "Enter")
    yield f"{size}: edit a cell", _until(page, enter, ".elsp-warning", "Out of date"), 1
    page.context.close()


def measure() -> Iterator[Row]:
    if not driver.CHROMIUM:
        raise SystemExit("This part needs Chromium on the PATH.")
    found: dict[tuple[str, int], list[float]] = {}
    with sync_playwright() as playwright:
        browser = driver.launch(playwright)
        for _ in range(REPEATS):
            with driver.dashboard() as (address, _):
                for action, seconds, most in (
                    ("First result, on a server just started", _opening(browser, address), 3),
                    ("First result, for the next visitor", _opening(browser, address), 3),
                    *_large_table(browser, address),
                ):
                    found.setdefault((action, most), []).append(seconds)
    for (action, most), times in found.items():
        yield {
            "Action": action,
            "Time": f"{median(times):.2f} s",
            "Target": against(f"{most} s", median(times) <= most),
        }
