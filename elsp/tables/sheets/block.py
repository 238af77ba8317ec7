"""One sheet's table, cut out from under its header. It may still be a long list."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from elsp.model.attributes import ATTRIBUTES, Field, kinds
from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables import numbers
from elsp.tables.attachments import History, LeftOut
from elsp.tables.fields import RATES
from elsp.tables.files.sheet import Sheet
from elsp.tables.sheets import periods
from elsp.tables.sheets.header import Header
from elsp.tables.sheets.naming import name_columns
from elsp.tables.table import Cell, Column, cell_text, column_letter, is_blank, with_unit
from elsp.tables.vocabulary import headers, words

_MOST_FAULTS = 20


@dataclass(eq=False)
class Block:
    """The second stage changes this in place. `numbers` are the rows' numbers in the sheet.

    `above` has, by column, the heading over its title, and `hidden` the hidden rows with their
    numbers.
    """

    sheet: Sheet
    columns: list[Column]
    rows: list[list[Cell]]
    numbers: list[int]
    above: list[str] = field(default_factory=list)
    header_row: int | None = None
    hidden: list[tuple[int, list[Cell]]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    history: History | None = None
    hidden_products: list[LeftOut] = field(default_factory=list)

    def index(self, *fields: Field) -> int | None:
        return next((at for at, column in enumerate(self.columns) if column.field in fields), None)

    def cells(self, at: int) -> list[Cell]:
        return [row[at] for row in self.rows]

    @property
    def fields(self) -> set[Field]:
        return {column.field for column in self.columns if column.field}

    @property
    def has_rate(self) -> bool:
        return self.index(*RATES, "machine_speed") is not None

    def keep_columns(self, kept: list[int]) -> None:
        """Drop the other columns. Hidden rows are kept from here on only by their names."""
        if (product := self.index("product")) is not None and self.hidden:
            about = self.index("description")
            self.hidden_products = [
                LeftOut(
                    number,
                    cell_text(row[product]),
                    "it is hidden or filtered",
                    "" if about is None else cell_text(row[about]),
                )
                for number, row in self.hidden
            ]
        self.hidden = []
        if len(kept) < len(self.columns):
            self.columns = [self.columns[at] for at in kept]
            self.above = [self.above[at] if at < len(self.above) else "" for at in kept]
            self.rows = [[row[at] for at in kept] for row in self.rows]


def cut_out(header: Header) -> Block:
    """Cut the table under a header out of its sheet."""
    sheet = header.sheet
    numbered_rows = enumerate(sheet.rows[header.body :], header.body + 1)
    body = {n: row for n, row in numbered_rows if not all(map(is_blank, row))}
    if sheet.separator and header.row is not None:
        _refuse_overflow(body, len(header.titles), sheet.separator)
    width = max([len(header.titles), *map(len, body.values())])
    titles = header.titles + [""] * (width - len(header.titles))
    above = header.above + [""] * (width - len(header.above))
    grid = [row + [""] * (width - len(row)) for row in body.values()]
    kept = [at for at in range(width) if titles[at] or any(row[at] != "" for row in grid)]
    if len(kept) < width:
        grid = [[row[at] for at in kept] for row in grid]
    numbered = list(zip(body, grid, strict=True))
    rows = [row for number, row in numbered if number - 1 not in sheet.hidden]
    letters = [str(at + 1) if sheet.turned else column_letter(at) for at in kept]
    block = Block(
        sheet,
        name_columns([titles[at] for at in kept], letters, rows, sheet.title),
        rows,
        [number for number in body if number - 1 not in sheet.hidden],
        [above[at] for at in kept],
        header.row,
        [(number, row) for number, row in numbered if number - 1 in sheet.hidden],
    )
    _follow_later_headers(block)
    return block


def _refuse_overflow(body: dict[int, list[Cell]], width: int, separator: str) -> None:
    """A stray separator shifts every later cell into the wrong column."""
    name = "tab" if separator == "\t" else f"'{separator}'"
    faults = [
        f"Row {number} ({shorten(cell_text(row[0]))}) has more cells than the header's {width}. "
        f"Put quotation marks around any cell with a {name} in it, or add the missing header."
        for number, row in body.items()
        if len(row) > width and not all(map(is_blank, row[width:]))
    ]
    if faults:
        raise InputError(*faults[:_MOST_FAULTS])


def _follow_later_headers(block: Block) -> None:
    """Below a second header, cells go to their field's column, and carry that header's unit."""
    product = block.index("product")
    if product is None:
        return
    figures = [
        at for at, c in enumerate(block.columns) if c.field and ATTRIBUTES[c.field].kind.needs_unit
    ]
    later: list[Column] | None = None
    rows, kept = [], []
    for number, row in zip(block.numbers, block.rows, strict=True):
        if figures and _is_header(row, figures):
            titles = [" ".join(cell_text(cell).split()) for cell in row]
            same = titles == [column.header for column in block.columns]
            later = (
                None if same else [headers.column_for(t, headers.recognise(t)[0]) for t in titles]
            )
            if later:
                block.notes.append(f"Row {number} is another header, for the rows below it.")
            continue
        rows.append(_under(later, block.columns, row, number) if later else row)
        kept.append(number)
    block.rows, block.numbers = rows, kept


def _is_header(row: list[Cell], figures: list[int]) -> bool:
    for at in figures:
        if not (isinstance(cell := row[at], str) and cell[:1].isalpha()):
            return False
    named = {headers.recognise(cell)[0] for cell in row if isinstance(cell, str)}
    return len(named - {None}) >= min(3, len(row)) and "product" in named


def _under(later: list[Column], first: list[Column], row: list[Cell], number: int) -> list[Cell]:
    places = {column.field or column.header: at for at, column in enumerate(later)}
    known = {column.field for column in first}
    if extra := [c for c in later if c.field not in (*known, None, "product")]:
        raise InputError(
            f"Row {number} stands under another header, with '{shorten(extra[0].header)}', which "
            "the first header lacks. Give all rows the same columns."
        )
    cells: list[Cell] = []
    for own, column in enumerate(first):
        in_place = later[own].field in (None, column.field) and column.field in (None, "product")
        at = places.get(column.field or column.header, own if in_place else None)
        if column.field == later[own].field:
            at = own
        cell = "" if at is None else row[at]
        if at is not None and column.field and numbers.is_figure(cell):
            theirs = replace(later[at], field=column.field)
            differs = any(
                getattr(theirs, part) not in ("", getattr(column, part))
                for part in ("unit", "quantity", "currency")
            )
            if differs and numbers.clock_hours(cell) is None:
                cell = with_unit(cell, theirs.unit_text)
            elif differs and theirs.unit == kinds.SHORT_CLOCK:
                cell = f"0:{cell}" if len(str(cell)) == 5 else f"0:0{cell}"
        cells.append(cell)
    return cells


def shape_of(blocks: Iterable[Block]) -> str:
    """The same for next week's export: its headers, without their dates and numbers."""
    titles = (words.bare(column.header) for block in blocks for column in block.columns)
    kept = (
        " ".join(word for word in re.findall(r"[^\W\d]+", title) if word not in periods.MONTHS)
        for title in titles
    )
    return ", ".join(sorted(set(filter(None, kept))))
