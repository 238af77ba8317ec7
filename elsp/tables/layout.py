"""Find the product table in a file's sheets: its header row, its columns and its rows."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.tables import headers, numbers
from elsp.tables.errors import WhichSheetError as WhichSheetError
from elsp.tables.fields import ALTERNATIVES, CLOCK, SPECS, Field
from elsp.tables.sheet import Sheet
from elsp.tables.table import Cell, Column, Table, cell_text, column_letter, is_blank

_HEADER_WITHIN = 60  # filled rows from the top


@dataclass(frozen=True)
class _Header:
    sheet: Sheet
    row: int
    known: int  # different fields that it names
    words: int


def find_table(sheets: list[Sheet], chosen: Mapping[Field, str]) -> Table:
    """`chosen` maps a field to its header, or to '' for 'there is no such column'."""
    found = [header for sheet in sheets if (header := _best_header(sheet, chosen))]
    if not found:
        raise InputError("It is empty. It needs a header row, and then one row for each product.")
    header = max(found, key=lambda h: (h.known, h.words))
    rivals = [h.sheet.name for h in found if h.known >= min(4, header.known) and h.sheet.name]
    if len(rivals) > 1 and header.known >= 3:
        raise WhichSheetError(rivals)
    table = _cut_out(header)
    for field, wanted in chosen.items():
        matches = [i for i, c in enumerate(table.columns) if headers.same_header(c.header, wanted)]
        matches = matches or [i for i, c in enumerate(table.columns) if c.letter == wanted]
        if wanted and len(matches) != 1:
            names = listing([f"{c.letter} '{shorten(c.header)}'" for c in table.columns], 30)
            raise InputError(
                f"'{wanted}' does not pick out one column for {field}. "
                f"Give a header or a letter from these: {names}."
            )
        table = assign(table, matches[0], field) if wanted else without(table, field)
    return table


def _best_header(sheet: Sheet, chosen: Mapping[Field, str]) -> _Header | None:
    filled = [(i, row) for i, row in enumerate(sheet.rows) if not all(map(is_blank, row))]
    candidates = []
    for index, row in filled[:_HEADER_WITHIN]:
        words = [c for c in row if isinstance(c, str) and c and not numbers.parse(c)]
        known = {headers.recognise(word)[0] for word in words} - {None}
        known |= {f for f, h in chosen.items() if any(headers.same_header(h, w) for w in words)}
        candidates.append(_Header(sheet, index, len(known) if len(known) > 1 else 0, len(words)))
    return max(candidates, key=lambda h: (h.known, h.words), default=None)


def _cut_out(header: _Header) -> Table:
    sheet, first = header.sheet, header.row + 1
    titles = [" ".join(cell_text(cell).split()) for cell in sheet.rows[header.row]]
    below = sheet.rows[first] if first < len(sheet.rows) else []
    if sum(not is_blank(c) for c in below) > 1 and all(
        headers.is_unit(cell_text(c)) for c in below
    ):
        units = [cell_text(cell) for cell in below] + [""] * len(titles)
        titles = [f"{t} ({u})" if u else t for t, u in zip(titles, units, strict=False)]
        first += 1
    body = {n: r for n, r in enumerate(sheet.rows[first:], first + 1) if not all(map(is_blank, r))}
    if sheet.separator:
        _refuse_overflow(body, len(titles), sheet.separator)
    width = max([len(titles), *map(len, body.values())])
    lines: list[list[Cell]] = [[*titles], *body.values()]
    grid: list[list[Cell]] = [[*row, *[""] * (width - len(row))] for row in lines]
    kept = [i for i in range(width) if any(row[i] != "" for row in grid)]
    columns = _columns([(str(grid[0][i]), column_letter(i)) for i in kept])
    where = f"sheet '{sheet.name}', " if sheet.name else ""
    notes = [f"The header is in {where}row {header.row + 1}."] if header.row or sheet.name else []
    table = Table(
        columns=tuple(columns),
        rows=tuple(tuple(row[i] for i in kept) for row in grid[1:]),
        row_numbers=tuple(body),
        notes=(*sheet.notes, *notes),
        comma_separated=sheet.separator == ",",
    )
    return _with_clock_unit(table)


def _refuse_overflow(body: dict[int, list[Cell]], width: int, separator: str) -> None:
    """A stray separator shifts every later cell into the wrong column."""
    name = "tab" if separator == "\t" else f"'{separator}'"
    faults = [
        f"Row {number} ({shorten(cell_text(row[0]))}) has more cells than the header's {width}. "
        f"Put quotation marks around any cell with a {name} in it, or add the missing header."
        for number, row in body.items()
        if not all(map(is_blank, row[width:]))
    ]
    if faults:
        raise InputError(*faults)


def _columns(titled: list[tuple[str, str]]) -> list[Column]:
    named = [headers.recognise(title) for title, _ in titled]
    strong = {field for field, weak in named if field and not weak}
    strong |= {ALTERNATIVES[field] for field in strong if field in ALTERNATIVES}
    columns = [
        headers.column_for(title, None if weak and field in strong else field, letter)
        for (title, letter), (field, weak) in zip(titled, named, strict=True)
    ]
    # Beside 'Demand (d)', the (s) of 'Setup time (s)' is the paper's symbol, and not seconds.
    if any(c.field == "demand" and c.header.endswith("(d)") and not c.unit for c in columns):
        columns = [replace(c, unit="") if c.header.endswith("(s)") else c for c in columns]
    return columns


def _with_clock_unit(table: Table) -> Table:
    index = table.index("setup_time")
    clocks = any(numbers.clock_hours(cell) is not None for cell in table.cells("setup_time"))
    if index is None or table.columns[index].unit or not clocks:
        return table
    return table.with_column(index, replace(table.columns[index], unit=CLOCK))


def assign(table: Table, index: int, field: Field) -> Table:
    """Read this column as this field, in place of any column that held it or its alternative."""
    old = table.columns[index]
    column = old if old.field == field else headers.column_for(old.header, field, old.letter)
    table = _release(table, {field, ALTERNATIVES.get(field, field)})
    return _with_clock_unit(table.with_column(index, replace(column, settled=True)))


def _release(table: Table, fields: set[Field | None]) -> Table:
    columns = (
        Column(c.header, letter=c.letter, settled=True) if c.field in fields else c
        for c in table.columns
    )
    return replace(table, columns=tuple(columns))


def without(table: Table, field: Field) -> Table:
    """No column holds this field, so the unknown ones need no asking about."""
    return _release(table, {field, None})


def set_unit(table: Table, field: Field, unit: str) -> Table:
    """Give a column the unit that its header lacks: 'per week', 'cases/week', 'min'."""
    index, options = table.index(field), SPECS[field].units
    if index is None:
        raise InputError(f"A unit is given for {field}, but the table has no such column.")
    read = headers.column_for(f"({unit})", field)
    if read.unit not in (options or ("",)):
        raise InputError(f"'{unit}' is no unit for {field}. Use one of: {', '.join(options)}.")
    return table.with_column(
        index, replace(table.columns[index], unit=read.unit, quantity=read.quantity)
    )
