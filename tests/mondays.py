"""A wheel, a week and a stock count, for the tests of the Run list page and its files."""

import datetime as dt
import io
from dataclasses import replace
from functools import cache

import openpyxl

from elsp.model.facts import WHOLE_PLANT, Closures
from elsp.model.week import MachineWeek, WorkingWeek
from elsp.work import facts
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs, run
from tests.helpers import plant_inputs

WEEK = WorkingWeek(dt.date(2027, 1, 4))


def at(day, hour, minute=0):
    return dt.datetime(2027, 1, day, hour, minute)


@cache
def plant_result():
    """The plant example, with every product made every second week at top speed."""
    inputs = plant_inputs(period="2 weeks")
    return run(inputs.with_settings(policy="common-cycle", rates="full"))


def with_week(work, week=WEEK):
    """The work, with a week's calendar, demand and edits. Its batches are counted at the start."""
    closed = Closures(week.closed, week.closed_hours)
    work = replace(work, own=MachineWeek(**week.by_name())).with_facts(
        start=week.start,
        start_time=week.start_time,
        weeks=week.weeks,
        forecast=week.forecast,
        orders=week.orders,
        closures={WHOLE_PLANT: closed} if closed else {},
    )
    counted = {
        batch.product: facts.stock_of(work)[batch.product].quantity for batch in week.batches
    }
    return facts.record_count(work, counted, batches=week.batches) if counted else work


def plant_work(week=WEEK, inputs=None):
    """The plant example with its wheel, or with that wheel and other inputs."""
    return with_week(Scenario(inputs or plant_result().inputs, plant_result()), week)


def with_cell(inputs: Inputs, product, field, text):
    table = inputs.table.with_field(field)
    row, column = table.cells("product").index(product), table.index(field)
    rows = [list(cells) for cells in table.rows]
    rows[row][column] = text
    return replace(inputs, table=replace(table, rows=tuple(map(tuple, rows))))


def sheet_rows(data, name):
    return list(openpyxl.load_workbook(io.BytesIO(data))[name].values)


def sheet_text(data, name):
    return " ".join(str(cell) for row in sheet_rows(data, name) for cell in row if cell is not None)
