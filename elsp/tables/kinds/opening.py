"""From one of Monday's files to the sheet that lists the table's products."""

import re
from collections.abc import Sequence
from dataclasses import replace

from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.tables import numbers
from elsp.tables.files import Data, encodings, naming, open_sheets
from elsp.tables.files.sheet import Sheet
from elsp.tables.kinds import joining
from elsp.tables.kinds.catalogue import Catalogue
from elsp.tables.questions import Answers
from elsp.tables.sheets import periods
from elsp.tables.sheets.block import Block, cut_out, shape_of
from elsp.tables.sheets.header import Header, find_header
from elsp.tables.table import Cell, cell_text, is_blank
from elsp.tables.vocabulary import words

_SHEET_MEANINGS: dict[str, set[words.Meaning]] = {
    "count": {"stock", "counted"},
    "forecast": {"forecast"},
    "orders": {"order"},
    "demand": {"forecast", "order"},
}
_ALL_SHEETS = "all sheets"


def product_sheets(
    data: Data,
    name: str,
    products: Catalogue,
    answers: Answers,
    encoding: str = "",
    surely: bool = True,
) -> list[Block]:
    """Each sheet that names products of the table, with that column marked as the product's.

    A file that is not `surely` one of Monday's must show it: it has no sheet of speeds.
    """
    sheets, blocks = open_sheets(data, name, encoding), list[Block]()
    if sheets and sheets[0].encoding and not "".join(products.names).isascii():
        # A name that the table has too bears the guess out. Without one, they may be misspelled.
        cells = [cell for row in sheets[0].rows[1:] for cell in row if not str(cell).isascii()]
        if not any(map(products.find, dict.fromkeys(cells))):
            sheets = open_sheets(data, name, encodings.confirmed(sheets[0], cells, answers))
    with naming(name):
        if problems := [sheet.problem for sheet in sheets if sheet.problem]:
            raise InputError(*problems)
        for sheet in sheets:
            if not (header := _header(sheet, products)):
                continue
            block = cut_out(header)
            if block.has_rate and not surely:
                return []
            # Any column of figures may hold a few numbers that look like codes.
            named = (
                surely or "product" in block.fields or products.find(next(iter(block.cells(0)), ""))
            )
            blocks += filter(None, [joining.keyed(block, products, surely=bool(named))])
    if not blocks:
        raise InputError(
            f"{shorten(name)} names none of the table's products, such as "
            f"{listing(products.names[:3])}. Give it a header row, and a column of them."
        )
    answers.shape = shape_of(blocks)
    return blocks


def _header(sheet: Sheet, products: Catalogue) -> Header | None:
    """The product table's finder does it, told which words are headers in Monday's files."""
    known: set[str] = set()
    for at in sheet.top_rows():
        row = [cell for cell in sheet.rows[at] if not is_blank(cell)]
        if _heads_products(row, products):
            titles = [cell_text(cell).strip() for cell in sheet.rows[at]]
            return Header(sheet, at, at + 1, titles, [""] * len(titles))
        named = {cell for cell in row if isinstance(cell, str) and words.meanings(cell)}
        listed = sum(bool(products.find(cell)) for cell in row)
        if listed and any(numbers.is_figure(cell) and not products.find(cell) for cell in row):
            if known or len(named) < 2:
                break
        elif not any(cell.endswith(":") for cell in named):  # as in the title 'Plant:', '1000'
            known |= named
    header = find_header(sheet, known)
    if header is None or header.row is None or header.sheet.turned:
        return header
    first, *rest = (cell for cell in sheet.rows[header.row] if not is_blank(cell))
    if products.by_code(first) and any(numbers.is_figure(c) and not products.find(c) for c in rest):
        blank = [""] * len(header.titles)  # there is no header: that row is the first product's
        return Header(sheet, None, header.row, blank, blank)
    return header


def _heads_products(row: list[Cell], products: Catalogue) -> bool:
    """Whether products run along the top, after a word such as 'Week'."""
    corner = cell_text(row[0])
    named = periods.kind_named(corner) or "date" in words.meanings(corner)
    named = named and not re.search(r"\d", corner)
    return bool(named) and len(set(map(products.find, row[1:])) - {None}) > 1


def chosen_sheet(blocks: Sequence[Block], kind: str, answers: Answers) -> Block:
    """Pick the sheet to read, and ask if several fit."""
    if len(blocks) == 1:
        return blocks[0]
    meaning = _SHEET_MEANINGS[kind]
    titles = [block.sheet.title for block in blocks]
    fitting = [title for title in titles if meaning & words.meanings(title)]
    choices = {f"Sheet '{shorten(title)}'": title for title in titles}
    if len({tuple(column.header for column in block.columns) for block in blocks}) == 1:
        choices["All of them, added up"] = _ALL_SHEETS
        fitting = []
    quoted = listing([f"'{shorten(title)}'" for title in titles], 10)
    question = f"Sheets {quoted} each list the products. Which is to be read?"
    chosen = answers.choose("sheet", question, choices, fitting[0] if len(fitting) == 1 else None)
    if chosen in titles:
        return blocks[titles.index(chosen)]
    rows: list[list[Cell]] = [row for block in blocks for row in block.rows]
    return replace(
        blocks[0],
        sheet=replace(blocks[0].sheet, name=", ".join(titles)),
        rows=rows,
        numbers=[number for block in blocks for number in block.numbers],
        hidden=[row for block in blocks for row in block.hidden],
    )
