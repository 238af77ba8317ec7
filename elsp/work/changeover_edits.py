"""The planner's edits of a changeover table."""

from collections.abc import Iterable
from dataclasses import replace

from elsp.tables.attachments import ChangeoverTable
from elsp.tables.table import Table


def with_entries(matrix: ChangeoverTable, typed: Iterable[tuple[int, int, str]]) -> ChangeoverTable:
    """Type entries into a changeover table.

    Each entry is a row, a column and the text for that cell.
    """
    cells = [list(row) for row in matrix.cells]
    for row, column, text in typed:
        if 0 <= row < len(matrix.before) and 0 <= column < len(matrix.after):
            cells[row][column] = text
    return replace(matrix, cells=tuple(map(tuple, cells)))


def relabelled(matrix: ChangeoverTable, old: str, new: str) -> ChangeoverTable:
    """Rename a label on both sides of a changeover table."""
    before, after = (
        tuple(new if label == old else label for label in side)
        for side in (matrix.before, matrix.after)
    )
    return replace(matrix, before=before, after=after)


def unused_name(table: Table, name: str) -> str:
    """A name for a new changeover table, since a table of the same name would be replaced."""
    taken = {matrix.name for matrix in table.changeovers}
    choices = (name, *(f"{name} {count}" for count in range(2, len(taken) + 2)))
    return next(choice for choice in choices if choice not in taken)
