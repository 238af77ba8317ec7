"""Settling which column holds what, and in which unit."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from elsp.model.attributes import ATTRIBUTES, Field, kinds
from elsp.model.attributes.kinds import CLOCK, SHORT_CLOCK
from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables import numbers, vocabulary
from elsp.tables.attachments import ChangeoverTable
from elsp.tables.fields import ALTERNATIVES, REPEATABLE, UNKNOWN_UNIT
from elsp.tables.table import Cell, Column, Table, is_blank
from elsp.tables.vocabulary import headers

_SAMPLE = 2_000  # cells that are enough to tell a column's unit
_UNLIKELY_LOSS = 0.3  # few plants throw away this share of what they make


def unit_in_cells(cells: Sequence[Cell], kind: kinds.Kind) -> str:
    """The unit of time that cells show by themselves, as in 1:30 or '35 min'."""
    cells = [cell for cell in cells[:_SAMPLE] if not is_blank(cell)]
    if kind is kinds.DURATION and any(numbers.clock_hours(cell) is not None for cell in cells):
        return CLOCK
    units = []
    for cell in cells:
        typed = numbers.parse(cell)
        if kind.time > 0 and numbers.spelled_hours(cell) is not None:
            units.append("minutes" if "minutes" in kind.units else "days")
        elif typed and typed.value(".") != 0:
            units.append(vocabulary.unit_of(typed.suffix, kind).time)
    plain = not units or {"", UNKNOWN_UNIT, kinds.PERCENT} & set(units)
    return "" if plain or not kind.needs_unit else Counter(units).most_common(1)[0][0]


def _unit_of_loss(said: str, cells: Sequence[Cell]) -> str:
    """Percent or fraction, where the header and the size of the plain numbers leave no doubt."""
    typed = filter(None, map(numbers.parse, cells[:_SAMPLE]))
    largest = max((each.value(".") or 0 for each in typed if not each.suffix), default=0)
    if not largest or largest >= 1 or said == kinds.AS_FRACTION:
        return said or kinds.IN_PERCENT
    if said:
        return said if largest >= _UNLIKELY_LOSS else ""
    return kinds.AS_FRACTION if largest < _UNLIKELY_LOSS else ""


def with_unit_of_cells(column: Column, cells: Sequence[Cell]) -> Column:
    """The column with the unit that its cells show, where its header leaves that open."""
    if column.field == "scrap_rate":
        return replace(column, unit=_unit_of_loss(column.unit, cells))
    if column.unit or not column.field:
        return column
    return replace(column, unit=unit_in_cells(cells, ATTRIBUTES[column.field].kind))


def read_as(old: Column, field: Field, cells: Sequence[Cell]) -> Column:
    """The column, as the user says that it is to be read."""
    column = old if old.field == field else headers.column_for(old.header, field, old.letter)
    return with_unit_of_cells(replace(column, settled=True, sheet=old.sheet), cells)


def released(column: Column, settled: bool = True) -> Column:
    """The column with no field, so that it is not used."""
    return Column(column.header, letter=column.letter, settled=settled, sheet=column.sheet)


def rivals_of(field: Field) -> set[Field]:
    """The fields whose columns give way when one is chosen for this field."""
    return set() if field in REPEATABLE else {field, ALTERNATIVES.get(field, field)}


def assign(table: Table, index: int, field: Field) -> Table:
    """Read this column as this field, in place of any column that held it or its alternative."""
    column = read_as(table.columns[index], field, [row[index] for row in table.rows])
    table = _release(table, rivals_of(field)).with_column(index, column)
    if field == "demand" and len(table.histories) > 1:  # its deviation comes with it
        spreads = (i for i, c in enumerate(table.columns) if c.sheet == column.sheet)
        for at in spreads:
            if headers.recognise(table.columns[at].header)[0] == "demand_sd":
                table = assign(table, at, "demand_sd")
    return replace(table, absent=tuple(f for f in table.absent if f != field))


def _release(table: Table, fields: set[Field]) -> Table:
    columns = (released(c) if c.field in fields else c for c in table.columns)
    return replace(table, columns=tuple(columns))


def without(table: Table, field: Field) -> Table:
    """Settle that no column holds this field. What the unknown columns hold may still be asked."""
    return replace(_release(table, {field}), absent=tuple(dict.fromkeys((*table.absent, field))))


def set_unit(table: Table, field: Field, unit: str) -> Table:
    """Give a column the unit that its header lacks: 'per week', 'cases/week', 'min', '£'."""
    if field == "production_rate" and not table.column(field) and table.column("machine_speed"):
        field = "machine_speed"
    places = [at for at, column in enumerate(table.columns) if column.field == field]
    if not places:
        raise InputError(f"A unit is given for {field}, but the table has no such column.")
    for at in places if field == "machine_speed" else places[:1]:
        table = table.with_column(at, _with_unit(table.columns[at], field, unit))
    return table


def _with_unit(old: Column, field: Field, unit: str) -> Column:
    kind = ATTRIBUTES[field].kind
    read = vocabulary.unit_of(unit, kind)
    time = read.time or (old.unit if kind.needs_unit and any(read) else "")
    needed = kind.needs_unit or kind is kinds.LOSS
    if read.time == UNKNOWN_UNIT or (needed and time in ("", UNKNOWN_UNIT)):
        choices = ", ".join(kind.units) or "what it counts, such as cases"
        raise InputError(f"'{shorten(unit)}' is no unit for {field}. Use one of: {choices}.")
    if read.time in (CLOCK, SHORT_CLOCK) and old.unit == "minutes":
        return replace(old, clock=read.time)
    quantity, currency = read.quantity or old.quantity, read.currency or old.currency
    return replace(old, unit=time, quantity=quantity, currency=currency)


def with_value(table: Table, field: Field, text: str) -> Table:
    """Put this value in every empty cell of a field's column, which is added if there is none."""
    kind = ATTRIBUTES[field].kind
    is_number = numbers.parse(text) or numbers.clock_hours(text) or numbers.spelled_hours(text)
    if not text.strip() or not (is_number or kind in kinds.WORDED):
        raise InputError(
            f"{ATTRIBUTES[field].label} for all products is '{shorten(text)}'. Give a number, "
            "with its unit if it has one."
        )
    is_new = not table.column(field)
    table = table.with_field(field)
    index = table.index(field)
    assert index is not None
    if is_new and (unit := unit_in_cells([text], kind)):
        table = table.with_column(index, replace(table.columns[index], unit=unit))
    rows = tuple(
        (*row[:index], text.strip(), *row[index + 1 :])
        if is_blank(row[index]) and not all(map(is_blank, row))
        else row
        for row in table.rows
    )
    return replace(table, rows=rows)


def with_changeover_unit(matrix: ChangeoverTable, text: str) -> ChangeoverTable:
    """The unit goes to a table of times that has none. An empty one takes the unit away."""
    unit = vocabulary.unit_of(text, kinds.DURATION).time
    if text.strip() and unit in ("", UNKNOWN_UNIT):
        raise InputError(f"'{shorten(text)}' is no unit for changeovers. Use min, hours or h:mm.")
    if matrix.unit == "minutes" and unit in (CLOCK, SHORT_CLOCK):
        return replace(matrix, clock=unit)
    return matrix if matrix.kind == "cost" or (matrix.unit and unit) else replace(matrix, unit=unit)
