"""Small made-up tables, and ways to read them and to answer their questions."""

import io

import pytest
import xlsxwriter

from elsp import InputError
from elsp.tables import load_table
from elsp.tables.questions import Question
from elsp.tables.reading.line import interpret
from elsp.tables.table import Plant

WEEK = Plant("80", "5")
HEADER = (
    "Product,Demand (pcs/week),Speed (pcs/h),Setup cost,Changeover (min),Holding cost (per year)"
)
ROWS = ["Lid,3200,400,90,30,1.2", "Tub,1600,260,140,60,2", "Tray,800,180,160,90,2.6"]
NAMES = ["Lid", "Tub", "Tray"]


def text(*lines):
    return "\n".join(lines)


def with_column(title, *cells):
    return text(*(f"{a},{b}" for a, b in zip([HEADER, *ROWS], [title, *cells], strict=True)))


def cells_of(*lines):
    def cell(typed):
        return float(typed) if typed.replace(".", "", 1).isdigit() else typed or None

    return [[cell(typed) for typed in line.split(",")] for line in lines]


def book(finish=None, **sheets):
    """An .xlsx file from each sheet's CSV lines. `finish` is given the workbook and its sheets."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        for name, lines in sheets.items():
            sheet = workbook.add_worksheet(name.replace("_", " "))
            for at, row in enumerate(cells_of(*lines)):
                sheet.write_row(at, 0, row)
        if finish:
            finish(workbook, *workbook.worksheets())
    return file.getvalue()


def load(data, **choices):
    return load_table(data, "plant", **choices)


def reading(data, plant=WEEK, **choices):
    return interpret(load(data, **choices), plant)


def figures(data, field, plant=WEEK, **choices):
    return [getattr(product, field) for product in reading(data, plant, **choices).line.products]


def refusal(data, plant=WEEK, **choices):
    with pytest.raises(InputError) as caught:
        reading(data, plant, **choices)
    return str(caught.value)


def answered(data, *replies, plant=WEEK, **choices):
    """The line, after each reply has picked an answer by its label, or else been typed."""
    table = load(data, **choices)
    for reply in replies:
        with pytest.raises(InputError) as caught:
            interpret(table, plant)
        question = next(fault for fault in caught.value.faults if isinstance(fault, Question))
        answer = next((a for a in question.answers if a.label == reply), None)
        table, plant = answer.apply(table, plant) if answer else question.typed(table, plant, reply)
    return interpret(table, plant).line


BASE = reading(text(HEADER, *ROWS)).line
