"""A later file of average demand, laid over the table by product; and the table's stock."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from elsp.model.attributes import ATTRIBUTES, Field
from elsp.model.errors import InputError
from elsp.model.units import listing, number, shorten
from elsp.tables import numbers
from elsp.tables.errors import DECIMAL_FLAG, DECIMAL_MARKS, LoadQuestion
from elsp.tables.fields import UNKNOWN_UNIT
from elsp.tables.files import Data, naming, open_sheets
from elsp.tables.labels import Labels
from elsp.tables.reading.cells import CellReader
from elsp.tables.reading.figures import TypedFigure
from elsp.tables.shapes import blocks_of
from elsp.tables.table import Cell, Column, Table, is_blank, with_unit
from elsp.tables.vocabulary import SUMMARY, quantity_of
from elsp.tables.weekly import sheets as later_sheets


@dataclass(frozen=True)
class CellChange:
    product: str
    what: str
    before: str
    after: str


@dataclass(frozen=True)
class Update:
    """`unknown` products are in the file only. `kept` ones are not in it, and stay as they were."""

    table: Table
    changes: tuple[CellChange, ...]
    unknown: tuple[str, ...]
    kept: tuple[str, ...]
    summary: str
    notes: tuple[str, ...]
    fields: tuple[Field, ...]


def is_update(data: Data, name: str) -> bool:
    """Whether a file has stock or demand by product, but no speeds to make it a table."""
    try:
        blocks = blocks_of(open_sheets(data, name), {})[0]
    except InputError:
        return False
    return not any(block.has_rate for block in blocks) and any(
        map(later_sheets.only_updates, blocks)
    )


def update(
    table: Table, data: Data, name: str, only: Sequence[Field] = ("demand",), decimal: str = ""
) -> Update:
    fields = (*only, "demand_sd") if "demand" in only else tuple(only)
    names = table.names()
    original, products = table, Labels(names)
    changes: list[CellChange] = []
    seen: set[str] = set()
    unknown: list[str] = []
    notes: list[str] = []
    done: list[Field] = []
    for new in later_sheets.tables_for(open_sheets(data, name), products, fields, decimal):
        with naming(name):
            cells = CellReader(replace(new, decimal=decimal))  # type: ignore[arg-type]
            rows = _rows_by_product(cells, products, unknown)
            for field in (f for f in fields if f in cells.columns and f not in done):
                table = _lay_over(table, names, cells, rows, field, changes, notes)
                done.append(field)
            if unclear := [fault for fault in cells.faults if fault.flag == DECIMAL_FLAG]:
                if original.decimal:
                    return update(original, data, name, only, original.decimal)
                raise LoadQuestion(unclear[0], "decimal", DECIMAL_MARKS)
            if cells.faults:
                raise InputError(*cells.faults)
        seen |= set(rows)
        notes += new.notes
        if new.history and "demand" in fields:
            known = tuple(products.find(each) or each for each in new.history.products)
            table = replace(table, histories=(replace(new.history, products=known),))
        table = replace(table, separator=table.separator or new.separator)
    kept = tuple(n for n in products.names if n not in seen and not SUMMARY.search(n))
    unknown = list(dict.fromkeys(unknown))
    what = listing([ATTRIBUTES[field].label.lower() for field in done])
    count, total = len({change.product for change in changes}), len(seen) + len(kept)
    summary = f"{shorten(name)} gives the {what} of {len(seen):,} of {total:,} products, "
    summary += f"and changed the table for {count:,}."
    title = dict(zip(names, table.titles(), strict=True))
    titles = [title[each] for each in kept]
    summary += f" Not in it, so unchanged there: {listing(titles)}." if kept else ""
    summary += f" Not in the table, and left out: {listing(unknown)}." if unknown else ""
    return Update(table, tuple(changes), tuple(unknown), kept, summary, tuple(notes), tuple(done))


def _rows_by_product(cells: CellReader, products: Labels, unknown: list[str]) -> dict[str, int]:
    rows: dict[str, int] = {}
    for row in range(len(cells.table.rows)):
        match = products.find(name := cells.name(row))
        if match is None:
            unknown += [name] * bool(name and not SUMMARY.search(name))
        elif rows.setdefault(match, row) != row:
            other = cells.table.row_numbers[rows[match]]
            cells.refuse(row, "product", f"is also in row {other}. Add the two up, or remove one.")
    return rows


def _lay_over(
    table: Table,
    names: list[str],
    cells: CellReader,
    rows: dict[str, int],
    field: Field,
    changes: list[CellChange],
    notes: list[str],
) -> Table:
    theirs = cells.columns[field]
    if theirs.unit == UNKNOWN_UNIT or (theirs.unit and not table.has_units):
        raise InputError(f"The unit of {theirs.name} does not go with the table's. Change it.")
    if not table.column(field):
        table = table.with_field(field)
        added = replace(table.columns[-1], unit=theirs.unit, quantity=theirs.quantity)
        table = table.with_column(len(table.columns) - 1, added)
    at, old = table.index(field), CellReader(table)
    assert at is not None
    ours = table.columns[at]
    if ours.unit and not theirs.unit:
        notes.append(f"With no unit, {theirs.name} is taken to be {ours.unit}, as in the table.")
    figures = {name: _figure(cells, row, field) for name, row in rows.items()}
    if field == "demand_sd" and cells.table.history:
        figures = _sound_deviations(figures, notes)
    updated = []
    for row, (name, typed) in enumerate(zip(names, table.rows, strict=True)):
        figure = figures.get(name)
        cell = typed[at] if figure is None else _cell(figure, ours, old.unit_cell(row, field))
        was = old.peek(row, field)
        same = isinstance(cell, float) and was is not None and math.isclose(cell, was)
        if cell != typed[at] and not (same and numbers.is_figure(typed[at])):
            change = CellChange(name, ours.title, _shown(typed[at]), _shown(cell))
            changes += [change] * (change not in changes[-1:])
            typed = (*typed[:at], cell, *typed[at + 1 :])
        updated.append(typed)
    return replace(table, rows=tuple(updated))


def _sound_deviations(
    figures: dict[str, TypedFigure | None], notes: list[str]
) -> dict[str, TypedFigure | None]:
    """A level forecast says nothing of how demand varies, and must not take the safety stock."""
    level = [name for name, figure in figures.items() if figure and not figure.value]
    if level:
        notes.append(
            f"Demand does not vary in it for {listing(level)}, so the old deviation stays."
        )
    if any(figure and figure.value for figure in figures.values()):
        notes.append("Safety stock follows the new deviation, which a forecast would understate.")
    return figures | dict.fromkeys(level)


def _figure(cells: CellReader, row: int, field: Field) -> TypedFigure | None:
    if field == "demand" and cells.peek(row, field) == 0:
        return TypedFigure(0.0)
    figure = cells.read(row, field)
    if figure and field == "demand_sd" and not figure.unit and "demand" in cells.columns:
        figure = figure._replace(unit=cells.columns["demand"].unit)
    return figure and figure._replace(
        quantity=figure.quantity or quantity_of(cells.unit_cell(row, ""))
    )


def _cell(figure: TypedFigure, ours: Column, row_unit: str) -> Cell:
    """A figure in another unit than the column's keeps its own."""
    differs = figure.unit not in ("", ours.unit) or figure.quantity not in ("", ours.quantity)
    if not figure.value or not (differs or (row_unit and (figure.unit or figure.quantity))):
        return figure.value
    return with_unit(figure.value, f"{figure.quantity} {figure.unit}".strip())


def _shown(cell: Cell) -> str:
    return "" if is_blank(cell) else number(cell, 6) if isinstance(cell, float) else cell
