"""Each main job through the library, the command line and the page, small and large."""

import datetime as dt
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from playwright.sync_api import Page

import elsp
from benchmarks import browser
from benchmarks.browser import Visitor, Wanted, click, until
from benchmarks.commands import seconds_for
from benchmarks.report import Row, timed
from elsp import tables
from elsp.analysis.comparison.policies import compare
from elsp.examples.made_up import made_up_plant
from elsp.exports import scenario
from elsp.scheduling import compile_searches
from elsp.work.scenario import Scenario
from elsp.work.study import Settings, run
from elsp.work.tables import begin
from tests.browser import driver

SIZES = {10: 2, 100: 7}  # products, and the machines that they are assigned to
JOBS = ("Plan a weekly wheel", "Schedule 13 weeks", "Compare the kinds of plan", "Assign machines")
_HOURS, _MONDAY = 80, dt.date(2027, 1, 4)
_STOCK = "Stock on hand (cases)"
_SETTINGS: dict[str, Any] = {
    "shifts": "Mon-Fri 06:00-22:00",
    "carrying_rate": "25%",
    "within_family": "5 min",
    "between_families": "60 min",
    "changeover_hour_cost": 200,
    "machine_demand": "repeated",
}


class _Plant:
    """The same made-up products as one line and on several machines, in files and as saved work."""

    def __init__(self, folder: Path, size: int, machines: int) -> None:
        self.folder = folder
        products, speeds = made_up_plant(size, machines)
        weekly = (products["demand"] * _HOURS).round()
        table = products[["product", "family"]].copy()
        table["Demand (cases/week)"], table["Unit cost"], table[_STOCK] = weekly, 8, 3 * weekly
        self.stock = dict(zip(table["product"], table[_STOCK], strict=True))
        speed = "Speed (cases/hour)"
        one_line = table.assign(**{speed: round(products["demand"].sum() / 0.6)})
        routes = speeds.melt("product", var_name="machine", value_name=speed).dropna()
        today = pd.MultiIndex.from_frame(products[["product", "machine"]])
        runs_today = pd.MultiIndex.from_frame(routes[["product", "machine"]]).isin(today)
        routes["Runs today"] = np.where(runs_today, "yes", "no")
        self.line = self._saved("line", one_line)
        self.machines = self._saved("machines", table.merge(routes))
        planned = replace(self.line, result=run(self.line.inputs))
        (folder / "planned.json").write_bytes(scenario.save(planned))

    def _saved(self, name: str, table: pd.DataFrame) -> Scenario:
        table.to_csv(file := self.folder / f"{name}.csv", index=False)
        read = tables.read_table(file, period="1 week", **_SETTINGS)
        work = begin(*read, Settings("staggered", "full")).with_facts(start=_MONDAY, weeks=13)
        file.with_suffix(".json").write_bytes(scenario.save(work))
        return work


def _through_the_library(plant: _Plant) -> Iterator[float]:
    read = partial(elsp.read_line, plant.folder / "line.csv", **_SETTINGS)
    seconds, plan = timed(lambda: elsp.solve(read(), "staggered", "full", period=_HOURS))
    yield seconds
    yield timed(lambda: elsp.schedule(plan, plant.stock, start=_MONDAY, weeks=13))[0]
    yield timed(lambda: list(compare(plan.line, plant.line.inputs.options)))[0]
    assign = partial(elsp.assign, plant.folder / "machines.csv", "staggered", "full", **_SETTINGS)
    yield timed(lambda: assign(period="1 week"))[0]


def _through_the_command_line(plant: _Plant) -> Iterator[float]:
    yield seconds_for(plant.folder, "solve", "line.json")
    yield seconds_for(plant.folder, "schedule", "planned.json")
    yield seconds_for(plant.folder, "compare", "line.json")
    yield seconds_for(plant.folder, "assign", "machines.json")


def _opened(page: Page, file: Path, wanted: Wanted) -> float:
    driver.press(page, "Open")
    picker = page.locator("[data-testid=stPopoverBody]:visible input[type=file]")
    return until(page, partial(picker.set_input_files, file), wanted)


def _through_the_pages(plant: _Plant, visitor: Visitor) -> Iterator[float]:
    browser.arrive(page := visitor(), browser.OPENING)
    shown = {".st-key-gantt": "full", ".st-key-standing button": "cheaper"}
    yield _opened(page, plant.folder / "line.json", shown)
    for name, answer in (("Run list", "Projected stock"), ("Compare", "Two plans side by side")):
        link = page.get_by_role("link", name=name, exact=True).first
        yield until(page, click(link), {"[data-testid=stMain]": answer})
    page.context.close()

    (page := visitor()).goto("/Line")
    driver.sees(page, "Upload files")
    _opened(page, plant.folder / "machines.json", {"[data-testid=stMain]": "Machines"})
    page.get_by_text("Machines", exact=True).filter(visible=True).last.click()
    driver.settle(page)
    find = click(page.get_by_role("button", name="Find the best moves"))
    yield until(page, find, {"button": "Take these moves"})
    page.context.close()


def measure() -> Iterator[Row]:
    compile_searches()
    with tempfile.TemporaryDirectory() as folder, browser.dashboard() as visitor:
        for number, (size, machines) in enumerate(SIZES.items()):
            plant = _Plant(Path(folder), size, machines)
            if not number:  # starts the workers, here and in the server, and loads their kernels
                _ = *_through_the_library(plant), *_through_the_pages(plant, visitor)
            ways = {
                "Library": list(_through_the_library(plant)),
                "Command line": list(_through_the_command_line(plant)),
                "Page": list(_through_the_pages(plant, visitor)),
            }
            for at, job in enumerate(JOBS):
                times = {way: f"{seconds[at]:.2f} s" for way, seconds in ways.items()}
                yield {"Job": job, "Products": str(size)} | times
