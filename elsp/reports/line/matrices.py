"""Changeover tables as the Line page shows and edits them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from elsp.model.line import Line
from elsp.reports.plan.run_order import changeover_measure
from elsp.tables.attachments import ChangeoverKind, ChangeoverTable
from elsp.tables.reading import changeovers
from elsp.tables.table import Table, is_blank


@dataclass(frozen=True)
class Square:
    """`values[i][j]` is from `before[i]` to `after[j]`: infinite if forbidden, None if unknown."""

    before: tuple[str, ...]
    after: tuple[str, ...]
    values: list[list[float | None]]
    unit: str

    @property
    def largest(self) -> float:
        return max((v for row in self.values for v in row if v and v < math.inf), default=1.0)


def as_typed(table: Table, matrix: ChangeoverTable) -> Square:
    """A blank cell of a symmetric table has the value of its mirror image."""
    distinct = {cell for row in matrix.cells for cell in row}
    read = {cell: changeovers.entry(cell, table, matrix) for cell in distinct}
    values = [[read[cell] for cell in row] for row in matrix.cells]
    if matrix.symmetric:
        down = {label: at for at, label in enumerate(matrix.before)}
        across = {label: at for at, label in enumerate(matrix.after)}
        for i, before in enumerate(matrix.before):
            for j, after in enumerate(matrix.after):
                if is_blank(matrix.cells[i][j]) and after in down and before in across:
                    values[i][j] = read[matrix.cells[down[after]][across[before]]]
    return Square(matrix.before, matrix.after, values, matrix.unit or matrix.currency)


def in_force(line: Line, kind: ChangeoverKind) -> Square:
    """From each product to each other, as the search counts it, with families side by side."""
    families = list(dict.fromkeys(product.family for product in line.products))
    order = sorted(line.index.values(), key=lambda at: families.index(line.products[at].family))
    measure = changeover_measure(line.units)
    factor, unit = (measure.factor, measure.unit) if kind == "time" else (1, line.units.currency)
    values = [
        [None if i == j else getattr(line.changeover(i, j), kind) * factor for j in order]
        for i in order
    ]
    titles = tuple(line.products[at].title for at in order)
    return Square(titles, titles, values, unit)


def with_entries(matrix: ChangeoverTable, typed: Iterable[tuple[int, int, str]]) -> ChangeoverTable:
    """Each entry is a row, a column and the text for that cell."""
    cells = [list(row) for row in matrix.cells]
    for row, column, text in typed:
        if 0 <= row < len(matrix.before) and 0 <= column < len(matrix.after):
            cells[row][column] = text
    return replace(matrix, cells=tuple(map(tuple, cells)))


def relabelled(matrix: ChangeoverTable, old: str, new: str) -> ChangeoverTable:
    before, after = (
        tuple(new if label == old else label for label in side)
        for side in (matrix.before, matrix.after)
    )
    return replace(matrix, before=before, after=after)


def unused_name(table: Table, name: str) -> str:
    """A table of the same name would be replaced."""
    taken = {matrix.name for matrix in table.changeovers}
    choices = (name, *(f"{name} {count}" for count in range(2, len(taken) + 2)))
    return next(choice for choice in choices if choice not in taken)
