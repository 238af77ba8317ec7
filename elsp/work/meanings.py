"""Keeps an edit of one cell from changing what another means.

A number such as 1,500 is read by the decimal mark that other cells show, and an edit can change
that mark. The number is then written anew, in a way that has one reading.
"""

from dataclasses import replace

from elsp.model.attributes import ATTRIBUTES, kinds
from elsp.tables import numbers
from elsp.tables.reading.cells import CellReader
from elsp.tables.table import Cell, Table


def settled(table: Table, edited: Table) -> Table:
    """`table`, with each number spelled out that would be read differently in `edited`."""
    matrices = [matrix for matrix in table.changeovers if not matrix.decimal]
    sheets = [table.rows, *(matrix.cells for matrix in matrices)]
    cells = {cell for sheet in sheets for row in sheet for cell in row}
    doubtful = set(filter(numbers.has_two_readings, cells))
    if table.decimal or not doubtful:
        return table
    before, after = CellReader(table), CellReader(edited)

    def kept(cell: Cell, column_at: int | None = None) -> Cell:
        if cell not in doubtful:
            return cell
        if column_at is None:
            was, now = before.decimal(), after.decimal()
        elif (field := table.columns[column_at].field) and (
            ATTRIBUTES[field].kind not in kinds.WORDED
        ):
            was, now = before.decimal(field, cell), after.decimal(field, cell)
        else:
            return cell
        return numbers.with_one_reading(str(cell), was) if was and was != now else cell

    return replace(
        table,
        rows=tuple(tuple(map(kept, row, range(len(row)))) for row in table.rows),
        changeovers=tuple(
            matrix
            if matrix.decimal
            else replace(matrix, cells=tuple(tuple(map(kept, row)) for row in matrix.cells))
            for matrix in table.changeovers
        ),
    )
