"""The Plan page's other answers."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from statistics import median

from playwright.sync_api import Page

from benchmarks.browser import OPENING, Visitor, arrive, click, dashboard, planned, until
from benchmarks.report import Row
from elsp.examples.made_up import made_up_line
from elsp.reports.line.capacity import load_message
from tests.browser import driver

REPEATS = 3
EDITED_PRODUCTS = (5, 150, 2000)
_MORE_LOAD = (0.01, 0.02, 0.03)  # that each edit gives the line, enough to show in its message
# From the key's arrival in the browser to the end of the frame that shows what it did.
_TIME_THE_NEXT_KEY = """addEventListener("keydown", ({ timeStamp }) => requestAnimationFrame(
    () => setTimeout(() => (window.keyTook = performance.now() - timeStamp))),
    { capture: true, once: true })"""


def _first_visit(visitor: Visitor) -> Iterator[tuple[str, float]]:
    page = visitor()
    yield "Opening view, with an empty browser cache", arrive(page, OPENING)
    run = click(page.get_by_role("button", name="Run"))
    yield "Run, watched to its result", until(page, run, {".elsp-headline": "same"})
    page.context.close()


def _edits(page: Page, products: int) -> Iterator[tuple[str, float]]:
    """With a plan on show. The answer to an edit is the line's new load, under the table."""
    line = made_up_line(products)
    planned(page, line)
    size = f"{products:,} products"
    first, *others = line.products
    for typed in (round(first.demand + share * first.production_rate) for share in _MORE_LOAD):
        edited = replace(line, products=(replace(first, demand=typed), *others))
        driver.start_typing(page, 0, "Demand", str(typed))
        page.evaluate(_TIME_THE_NEXT_KEY)
        enter = partial(page.keyboard.press, "Enter")
        answered = until(page, enter, {".st-key-load-line": load_message(edited)})
        yield f"{size}: Enter, to the next cell", page.evaluate("keyTook") / 1000
        yield f"{size}: an edit, to its answer", answered
    page.context.close()


def measure() -> Iterator[Row]:
    with dashboard() as visitor:
        timings = [each for _ in range(REPEATS) for each in _first_visit(visitor)]
        timings += [each for size in EDITED_PRODUCTS for each in _edits(visitor(), size)]
    for action in dict(timings):
        seconds = median(taken for name, taken in timings if name == action)
        yield {"Action": action, "Time": f"{seconds:.2f} s"}
