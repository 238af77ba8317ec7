"""The answers that have a time to keep, beside that aim."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import Page

from benchmarks import browser, growth
from benchmarks.browser import Visitor, Wanted, click, until
from benchmarks.commands import seconds_for, seconds_to_file
from benchmarks.report import Row, peak_megabytes, timed
from elsp import assign
from elsp.examples.made_up import made_up_line, made_up_plant
from elsp.scheduling import compile_searches
from tests.browser import driver
from tests.helpers import DATA
from tests.sauce import WORKBOOK

REPEATS = 5  # of what takes about a second or less
_FREE_ORDER = {
    "25 in 5 families": "2 s",
    "200 in 12 families": "7 s, gap 6%",
    "100": "1 s",
    "1,000": "3 s",
}
_ASSIGNING = {(40, 3): "6 s", (105, 7): "15 s", (500, 20): "120 s"}
_PICKED_FROM = 150


def _row(work: str, aim: str, seconds: float, more: str = "") -> Row:
    taken = f"{seconds:.{2 if seconds < 3 else 1}f} s"
    return {"Work": work, "Aim": aim, "Measured": f"{taken}, {more}" if more else taken}


def _middle(work: Callable[[], float]) -> float:
    return median(work() for _ in range(REPEATS))


def _free_order() -> Iterator[Row]:
    for name, aim in _FREE_ORDER.items():
        found = growth.solved(name, "time-varying")
        more = f"gap {found.gap_percent}%, {found.peak_megabytes:.0f} MB"
        yield _row(f"Free order, {name}", aim, found.seconds, more)


def _assigned(size: int, machines: int) -> tuple[float, str]:
    products, speeds = made_up_plant(size, machines)
    search = partial(assign, within_family=0.25, between_families=2.5, changeover_hour_cost=200)
    seconds, plant = timed(lambda: search(products, "staggered", "full", speeds=speeds))
    saving = 1 - plant.cost / (plant.cost_today or plant.cost)
    return seconds, f"saves {saving:.0%}, {peak_megabytes():.0f} MB"


def _assigning() -> Iterator[Row]:
    _assigned(8, 2)  # loads the compiled searches
    for (size, machines), aim in _ASSIGNING.items():
        yield _row(
            f"Assign {size} products to {machines} machines", aim, *_assigned(size, machines)
        )


def _commands(folder: Path) -> Iterator[Row]:
    elsp = partial(seconds_for, folder)
    elsp("schedule", DATA / "sauce-frozen-3.json", "--save", "saved.json")
    page = folder / "page.html"
    first, whole = seconds_to_file(page, "solve", WORKBOOK, "--period", "1 week", "--report", page)
    simulated = f"and {whole:.1f} s with both plans simulated"
    yield _row("The sauce manager's page, by command", "5 s", first, simulated)
    yield _row("`elsp --version`", "0.2 s", _middle(partial(elsp, "--version")))
    move_on = partial(elsp, "schedule", "saved.json", "--start", "2027-01-11")
    yield _row("A saved Monday, moved on by command", "1.2 s", _middle(move_on))


def _warm_opening(server: AbstractContextManager[Visitor], wanted: Wanted) -> float:
    with server as visitor:
        arrive = partial(browser.arrive, visitor(), wanted)
        for _ in range(3):  # Chromium keeps a script's compiled code only from its third visit on
            arrive()
        return _middle(arrive)


def _pick_and_show(page: Page, product: str) -> tuple[float, float]:
    """Each time another product, so that no chart is one that the server remembers."""
    search = page.get_by_role("combobox", name="Find a product")
    search.click()
    search.fill(product)
    choose = click(page.get_by_role("option", name=product))
    picking = until(page, choose, {".st-key-saving": product})
    wheel = click(page.get_by_role("radio", name="Wheel"))
    showing = until(page, wheel, {".st-key-wheel": "One ring"})
    page.locator(".st-key-views").get_by_role("radio").first.click()
    driver.settle(page)
    return picking, showing


def _pages() -> Iterator[Row]:
    ours = _warm_opening(browser.dashboard(), browser.OPENING)
    alone = _warm_opening(browser.streamlit_alone(), browser.BARE_OPENING)
    both = f"{ours:.2f} against {alone:.2f} s"
    yield _row("Opening view, warm, over Streamlit alone", "0.2 s", ours - alone, both)
    line = made_up_line(_PICKED_FROM)
    with browser.dashboard() as visitor:
        page = browser.planned(visitor(), line)
        times = [_pick_and_show(page, product) for product in line.names[-REPEATS:]]
    picking, showing = map(median, zip(*times, strict=True))
    yield _row(f"{_PICKED_FROM} products: pick one", "0.4 s", picking)
    yield _row(f"{_PICKED_FROM} products: show the wheel", "0.4 s", showing)


def measure() -> Iterator[Row]:
    compile_searches()
    yield from _free_order()
    yield from _assigning()
    with tempfile.TemporaryDirectory() as folder:
        yield from _commands(Path(folder))
    yield from _pages()
