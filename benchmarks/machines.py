"""Assigning made-up plants whose families are scattered, and one Monday for all machines."""

import datetime as dt
from collections.abc import Iterator
from functools import partial

from benchmarks.report import Row, peak_megabytes, timed
from elsp import assign, tables
from elsp.examples.made_up import made_up_plant
from elsp.exports.workbook import orders_workbook, schedule_workbook
from elsp.reports.week.machines import PlantBriefing
from elsp.work import assignment
from elsp.work.plant_schedule import plant_schedule
from elsp.work.scenario import Scenario
from elsp.work.study import Settings
from elsp.work.tables import begin

_HOURS = 80


def _assigned(size: int, count: int) -> Row:
    products, speeds = made_up_plant(size, count)
    search = partial(assign, within_family=0.25, between_families=2.5, changeover_hour_cost=200)
    seconds, plant = timed(lambda: search(products, "staggered", "full", speeds=speeds))
    saving = 1 - plant.cost / (plant.cost_today or plant.cost)
    return {
        "Work": f"Assign {size} products to {count} machines",
        "Result": f"{len(plant.moves)} moves save {saving:.0%}",
        "Time": f"{seconds:.1f} s",
        "Memory, without the workers": f"{peak_megabytes():.0f} MB",
    }


def _plant_with_wheels(size: int, count: int) -> Scenario:
    products, speeds = made_up_plant(size, count)
    today = speeds.set_index("product").stack()
    table = products[["product", "machine", "family"]].copy()
    table["Demand (cases/week)"] = (products["demand"] * _HOURS).round()
    table["Speed (cases/hour)"] = [
        today[pair] for pair in zip(table["product"], table["machine"], strict=True)
    ]
    table["Unit cost"] = 8
    table["Stock on hand (cases)"] = 3 * table["Demand (cases/week)"]
    read = tables.read_table(
        table,
        shifts="Mon-Fri 06:00-22:00",
        carrying_rate="25%",
        period="1 week",
        within_family="15 min",
        between_families="90 min",
        changeover_hour_cost=200,
    )
    work = begin(*read, Settings("staggered", "full"))
    work = work.with_facts(start=dt.date(2027, 1, 4), weeks=13)
    return assignment.with_missing_wheels(work)


def _monday(work: Scenario) -> int:
    briefings = PlantBriefing(plant_schedule(work)).briefings
    schedule_workbook(*briefings)
    orders_workbook(*briefings)
    return sum(len(briefing.schedule.runs) for briefing in briefings)


def measure() -> Iterator[Row]:
    _assigned(8, 2)  # loads the compiled searches
    for size, count in ((40, 3), (105, 7), (500, 20)):
        yield _assigned(size, count)
    seconds, runs = timed(partial(_monday, _plant_with_wheels(105, 7)))
    yield {
        "Work": "13 weeks for 7 machines, with the workbook and the production orders",
        "Result": f"{runs:,} runs",
        "Time": f"{seconds:.1f} s",
        "Memory, without the workers": f"{peak_megabytes():.0f} MB",
    }
