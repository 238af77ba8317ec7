"""A wheel, a week and a stock count, for the tests of the Run list page and its files."""

import datetime as dt
import io
from dataclasses import replace
from functools import cache

import openpyxl

from elsp.model.week import WorkingWeek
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
