"""Changeover tables as the Line page shows and edits them."""

import math
from dataclasses import dataclass

from elsp.model.line import Line, by_family
from elsp.reports.plan.run_order import changeover_measure
from elsp.tables.attachments import ChangeoverKind, ChangeoverTable
from elsp.tables.reading import changeovers
from elsp.tables.table import Table, is_blank


@dataclass(frozen=True)
class ChangeoverGrid:
    """A changeover table as it is drawn.

    `values[i][j]` is from `before[i]` to `after[j]`: infinite if forbidden, None if unknown.
    """

    before: tuple[str, ...]
    after: tuple[str, ...]
    values: list[list[float | None]]
    unit: str

    @property
    def largest(self) -> float:
        return max((v for row in self.values for v in row if v and v < math.inf), default=1.0)


def as_typed(table: Table, matrix: ChangeoverTable) -> ChangeoverGrid:
    """A changeover table for drawing, as it was typed.

    A blank cell of a symmetric table has the value of its mirror image.
    """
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
    return ChangeoverGrid(matrix.before, matrix.after, values, matrix.unit or matrix.currency)


def in_force(line: Line, kind: ChangeoverKind) -> ChangeoverGrid:
    """The changeovers that the search counts, between products, with families side by side."""
    order = [line.index[product.name] for product in by_family(line)]
    measure = changeover_measure(line.units)
    factor, unit = (measure.factor, measure.unit) if kind == "time" else (1, line.units.currency)
    values = [
        [None if i == j else getattr(line.changeover(i, j), kind) * factor for j in order]
        for i in order
    ]
    titles = tuple(line.products[at].title for at in order)
    return ChangeoverGrid(titles, titles, values, unit)
