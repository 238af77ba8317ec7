"""Units that a workbook shows through number formats, such as '0 "min"' or '€ 0.00'.

A format belongs to its own cell. Where it says something else than the column's header, or than
the other cells' formats, the cell is written out with its unit, as if that had been typed.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from elsp.model.attributes import ATTRIBUTES, kinds
from elsp.tables import vocabulary
from elsp.tables.fields import UNKNOWN_UNIT
from elsp.tables.files.formats import WHOLE, Marked, clock_text
from elsp.tables.table import Cell, Column, with_unit

_SECONDS_IN_DAY = 86_400


def _mark(cell: Cell) -> str:
    shown = cell.mark if isinstance(cell, Marked) else ""
    return shown if shown != WHOLE and vocabulary.is_unit(shown) else ""


def usual_mark(cells: Sequence[Cell]) -> str:
    """The commonest mark, if every number but 0 has one."""
    marks = Counter(_mark(cell) for cell in cells if isinstance(cell, float) and cell)
    return marks.most_common(1)[0][0] if marks and "" not in marks else ""


def written_out(cells: Sequence[Cell]) -> list[Cell]:
    """Write out the cells whose format shows a unit.

    As plain numbers if all show the same unit, or else each with its own.
    """
    marks = {_mark(cell) for cell in cells if isinstance(cell, float) and cell}
    return [_written(cell, len(marks) > 1) for cell in cells]


def _written(cell: Cell, with_mark: bool) -> Cell:
    if not isinstance(cell, Marked):
        return cell
    return with_unit(float(cell), _mark(cell)) if with_mark and _mark(cell) else float(cell)


def filled_in(column: Column, unit: vocabulary.Unit) -> Column:
    """The column with the parts of this unit that its header lacks."""
    if unit.time == UNKNOWN_UNIT:
        return column
    return replace(
        column,
        unit=column.unit or unit.time,
        quantity=column.quantity or unit.quantity,
        currency=column.currency or unit.currency,
    )


def settled(column: Column, cells: Sequence[Cell]) -> tuple[Column, list[Cell]]:
    """The column with the unit that its formats show, and its cells with no formats left."""
    marks = set(map(_mark, cells)) - {""}
    kind = ATTRIBUTES[column.field].kind if column.field else kinds.TEXT
    if kind is kinds.DURATION and _are_days(cells):
        return column, [
            clock_text(c * _SECONDS_IN_DAY) if isinstance(c, float) else c for c in cells
        ]
    if kind is kinds.TEXT or not marks:
        return column, [_written(cell, len(marks) > 1 and not column.field) for cell in cells]
    units = {mark: vocabulary.unit_of(mark, kind) for mark in marks}
    if usual := usual_mark(cells):
        column = filled_in(column, units[usual])
    elif len(marks) == 1:  # a time is not taken for granted for the cells that show none
        column = filled_in(column, units[min(marks)]._replace(time=""))
    currencies = {unit.currency for unit in units.values()} - {""}
    differing = {
        mark
        for mark, unit in units.items()
        if unit.time not in ("", UNKNOWN_UNIT, column.unit)
        or (unit.time != UNKNOWN_UNIT and unit.quantity not in ("", column.quantity))
        or (unit.currency and len(currencies) > 1)
    }
    return column, [_written(cell, _mark(cell) in differing) for cell in cells]


def _are_days(cells: Sequence[Cell]) -> bool:
    """pandas saves a duration as a fraction of a day, in a format that shows it as 0."""
    numbers = [cell for cell in cells if isinstance(cell, float) and cell]
    hidden = all(isinstance(n, Marked) and n.mark == WHOLE for n in numbers)
    seconds = [number * _SECONDS_IN_DAY for number in numbers]
    # Thirds and twelfths, which hours may well have, are whole multiples of two hours in days.
    return (
        hidden
        and all(abs(each - round(each)) < 1e-6 for each in seconds)
        and any(round(n, 4) != n and round(s) % 7200 for n, s in zip(numbers, seconds, strict=True))
    )
