"""Which field each column of a sheet holds, judged from its header and its cells."""

import re
from collections import Counter
from dataclasses import replace

from elsp.model.attributes import ATTRIBUTES, Field, kinds
from elsp.tables import layout, numbers, vocabulary
from elsp.tables.fields import ALTERNATIVES, RATES
from elsp.tables.files.formats import Marked
from elsp.tables.sheets import shown_units
from elsp.tables.table import Cell, Column, cell_text, is_blank, label_key
from elsp.tables.vocabulary import SWITCH_WORDS, headers
from elsp.tables.vocabulary.words import DISCONTINUED

_SAMPLE = 500  # rows that are enough to tell what a column holds
_DESCRIBES = re.compile("name|description")
_LOT_SIZE = re.compile(r"lot (size|qty|quantity)\b")
_STOCK_SHEET = re.compile("stock|inventory|on.?hand|count", re.IGNORECASE)


def name_columns(
    titles: list[str], letters: list[str], rows: list[list[Cell]], sheet: str
) -> list[Column]:
    """Judge which field each column holds.

    `sheet` is the sheet's name. The units that number formats show are settled in `rows`.
    """
    cells = [[r[at] for r in rows[:_SAMPLE] if not is_blank(r[at])] for at in range(len(titles))]
    named = [_named(title, own) for title, own in zip(titles, cells, strict=True)]
    strong = {field for field, weak in named if field and not weak}
    strong |= {ALTERNATIVES[field] for field in strong if field in ALTERNATIVES}
    fields = [None if weak and field in strong else field for field, weak in named]
    _product_and_description(titles, cells, named, fields)
    if "setup_time" not in fields:  # then a clean-down is the whole of a changeover
        fields = ["setup_time" if field == "teardown_time" else field for field in fields]
    if _STOCK_SHEET.search(sheet) and not strong & {"demand", *RATES} and "on_hand" not in fields:
        fields = ["on_hand" if field == "demand" else field for field in fields]  # a bare 'Qty'
    for at, field in enumerate(fields):
        if field in fields[:at] and (field in ("description", "family") or named[at][1]):
            fields[at] = field if field in ("product", "demand", *RATES, "machine") else None
    columns = [
        _with_units(headers.column_for(title, field, letter), at, rows)
        for at, (title, field, letter) in enumerate(zip(titles, fields, letters, strict=True))
    ]
    # Beside 'Demand (d)', the (s) of 'Setup time (s)' is the paper's symbol, and not seconds.
    if any(c.field == "demand" and c.header.endswith("(d)") and not c.unit for c in columns):
        columns = [replace(c, unit="") if c.header.endswith("(s)") else c for c in columns]
    return _with_unit_columns(_with_lot_size(columns), cells)


def _with_units(column: Column, at: int, rows: list[list[Cell]]) -> Column:
    """With the unit that its cells show, by their formats or their text."""
    cells = [row[at] for row in rows]
    if Marked in set(map(type, cells)):
        column, cells = shown_units.settled(column, cells)
        for row, cell in zip(rows, cells, strict=True):
            row[at] = cell
    return layout.with_unit_of_cells(column, cells)


def _with_lot_size(columns: list[Column]) -> list[Column]:
    """Beside a time per lot, a 'Lot size' says how many that time makes."""
    timed = any(c.field == "time_per_piece" and c.quantity == "batches" for c in columns)
    if not timed or any(column.field == "batch_size" for column in columns):
        return columns
    return [
        headers.column_for(c.header, "batch_size", c.letter)
        if not c.field and _LOT_SIZE.match(vocabulary.plain(c.header))
        else c
        for c in columns
    ]


def _named(title: str, cells: list[Cell]) -> tuple[Field | None, bool]:
    """A weak name counts only if the cells bear it out."""
    figures = sum(map(numbers.is_figure, cells))
    if cells and not figures and headers.unit_column(title) is not None:
        return "unit_of_measure", False
    field, weak = headers.recognise(title)
    if field == "unit_of_measure" or not (field and weak and cells):
        return (None, False) if field == "unit_of_measure" and figures else (field, weak)
    kind = ATTRIBUTES[field].kind
    if field == "discontinued":
        fits = any(DISCONTINUED.fullmatch(label_key(cell)) for cell in cells)
    elif kind is kinds.SWITCH:
        fits = all(label_key(cell) in SWITCH_WORDS for cell in cells)
    elif field == "machine":  # the 'Line' of an order or a report only numbers its rows
        fits = figures < len(cells) or len(set(cells)) < len(cells)
    else:
        fits = kind is kinds.TEXT or any(map(numbers.parse, cells))
    return (field, weak) if fits else (None, False)


def _product_and_description(
    titles: list[str],
    cells: list[list[Cell]],
    named: list[tuple[Field | None, bool]],
    fields: list[Field | None],
) -> None:
    """Of a code and a name, the code is the product. A running number is neither."""
    names = [
        at
        for at, found in enumerate(named)
        if found[0] == "product" and _DESCRIBES.search(vocabulary.plain(titles[at]))
    ]
    codes = [at for at, field in enumerate(fields) if field == "product" and at not in names]
    bare = [at for at in codes if vocabulary.plain(titles[at]) in ("product", "item", "part")]
    if len(codes) == 2 and len(bare) == 1 and not names:  # 'SKU' beside 'Product'
        names, codes = bare, [at for at in codes if at not in bare]
    running = [str(number) for number in range(1, len(cells[codes[0]]) + 1)] if codes else []
    for at in codes:
        if names and named[at][1] and list(map(cell_text, cells[at])) == running:
            fields[at] = None
    if not any(fields[at] for at in codes):
        names = sorted(names, key=lambda at: "name" not in vocabulary.plain(titles[at]))[1:]
    for at in names:
        fields[at] = "description"


def _with_unit_columns(columns: list[Column], cells: list[list[Cell]]) -> list[Column]:
    """A column of units gives its figure's column the time that the header lacks."""
    for at, column in enumerate(columns):
        if column.field != "unit_of_measure" or not cells[at]:
            continue
        left = columns[at - 1].field if at else None
        bare = sum(c.field == "unit_of_measure" and not c.per for c in columns)
        usual = cell_text(Counter(cells[at]).most_common(1)[0][0])
        timed = any(word in vocabulary.TIME_WORDS for word in vocabulary.split(usual)[0])
        repeated = bare > 1 or any(c.per and c.header == column.header for c in columns)
        if (
            not column.per
            and left
            and ATTRIBUTES[left].kind is not kinds.TEXT
            and (repeated or timed)
        ):
            column = columns[at] = replace(column, per=left)  # each follows its figure
        for other, figure in enumerate(columns):
            if figure.field and figure.field == column.per:
                unit = vocabulary.unit_of(usual, ATTRIBUTES[figure.field].kind)
                columns[other] = shown_units.filled_in(figure, unit._replace(quantity=""))
    return columns
