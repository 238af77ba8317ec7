"""The table and settings as sheets, and a template to fill in."""

import math

from elsp.examples import example_table
from elsp.exports.workbook.book import Book
from elsp.model.attributes import ATTRIBUTES
from elsp.model.facts import Facts
from elsp.reports.inputs import described
from elsp.tables import numbers
from elsp.tables.attachments import ChangeoverTable
from elsp.tables.fields import LIMIT_FIELDS
from elsp.tables.reading.cells import CellReader
from elsp.tables.table import Cell, Table
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs
from elsp.work.typed_stock import as_cells


def _typed_rows(table: Table) -> list[list[Cell]]:
    """The table as typed, but with real numbers where a cell holds a plain one."""
    cells = CellReader(table)

    def value(row: int, at: int) -> Cell:
        cell, field = table.rows[row][at], table.columns[at].field
        typed = numbers.parse(cell)
        if not field or field == "product" or not typed or typed.suffix or table.index(field) != at:
            return cell
        read = cells.peek(row, field)
        return read if read is not None and math.isfinite(read) else cell

    return [[value(row, at) for at in range(len(table.columns))] for row in range(len(table.rows))]


def _add_changeovers(book: Book, name: str, matrix: ChangeoverTable) -> None:
    """As a matrix; but as a list if it is for one machine, which only a list can say."""
    unit = matrix.unit or matrix.currency
    in_unit = f" ({unit})" * bool(unit)
    headers = [f"From \\ to{in_unit}", *matrix.after]
    rows = [[label, *row] for label, row in zip(matrix.before, matrix.cells, strict=True)]
    if matrix.machine:
        headers = ["Machine", "From", "To", matrix.kind.capitalize() + in_unit]
        rows = [
            [matrix.machine, before, after, cell]
            for before, *cells in rows
            for after, cell in zip(matrix.after, cells, strict=True)
            if cell != ""
        ]
    book.sheet(name, headers, rows, rounded=False)


def add_input_sheets(book: Book, facts: Facts, *machines: Inputs) -> None:
    """Add the table and the settings to the workbook.

    Machines share their table and its stock, and each has its own column of settings.
    """
    inputs = machines[0]
    table = as_cells(Scenario(inputs, facts=facts), inputs.table, by_row=True)
    book.sheet("Inputs", [c.title for c in table.columns], _typed_rows(table), rounded=False)
    for count, matrix in enumerate(inputs.table.changeovers, 1):
        _add_changeovers(book, f"Changeover {matrix.kind}s {count}", matrix)
    settings = [{"Table": each.table.source} | described(each) for each in machines]
    names = [each.plant.line for each in machines] if len(machines) > 1 else ["Value"]
    values = [[label, *(own[label] for own in settings)] for label in settings[0]]
    book.sheet("Settings", ["Setting", *names], [row for row in values if any(row[1:])])


def template() -> bytes:
    """A workbook to fill in: three made-up rows, and a sheet that explains the columns."""
    book, table = Book(), example_table("plant")
    for field in LIMIT_FIELDS:
        table = table.with_field(field)
    headers = [column.title for column in table.columns]
    sheet = book.sheet("Products", headers, _typed_rows(table)[:3], rounded=False)
    sheet.set_column(0, 0, 26, book.book.add_format({"num_format": "@"}))  # codes keep their zeros
    notes = [("The rows", "are made up: type over them. The last five columns are optional.")]
    notes += [("The units", "stand in the headers. Change them to the ones that you use.")]
    notes += [
        (ATTRIBUTES[c.field].label, ATTRIBUTES[c.field].help) for c in table.columns if c.field
    ]
    book.sheet("Notes", ["About", "Note"], notes, widest=100)
    return book.close()
