"""Join the other sheets to the product table: on the product, or on a label such as the family."""

from collections.abc import Iterable
from dataclasses import replace

from elsp.model import ceilings
from elsp.model.attributes import ATTRIBUTES, Field, kinds
from elsp.model.errors import InputError
from elsp.model.units import listing
from elsp.tables import layout, numbers, vocabulary
from elsp.tables.attachments import Source
from elsp.tables.fields import ALTERNATIVES, RATES, REPEATABLE
from elsp.tables.labels import Labels
from elsp.tables.sheets.block import Block, cut_out
from elsp.tables.sheets.columns import sample
from elsp.tables.sheets.header import Header
from elsp.tables.table import Cell, Column, cell_text, is_blank, label_key
from elsp.tables.vocabulary import headers, words
from elsp.tables.vocabulary.words import SUMMARY

_MOST_LABELS = 3_000  # different cells of a column that are tried as products


def names_in(block: Block, at: int | None) -> list[str]:
    """The text of each cell of a column. Empty if there is no such column."""
    return [] if at is None else [cell_text(cell).strip() for cell in block.cells(at)]


def keyed(block: Block, products: Labels, surely: bool = False) -> Block | None:
    """The block with the column that lists these products as its product column, if it has one.

    Under an unknown header it takes many of them, unless the sheet is `surely` about them.
    """

    def merit(at: int) -> tuple[bool, int, int]:
        column, said = block.columns[at], words.meanings(block.columns[at].header)
        named = column.field == "product" or "product" in said
        figure = column.field and ATTRIBUTES[column.field].kind is not kinds.TEXT
        if not named and (figure or said & {"quantity", "stock", "forecast", "money", "date"}):
            return False, 0, 0
        cells = sample(block, at, _MOST_LABELS)
        listed = [cell for cell in cells if products.find(cell)]
        found = len(set(map(products.find, listed)))
        few = 2 * found < min(len(products), len(cells) - 2 * surely) or (found < 2 and not surely)
        if few and not named and (not surely or all(map(numbers.is_figure, listed))):
            return False, 0, 0
        return named and bool(found), found, any(map(products.by_code, listed))

    merits = [merit(at) for at in range(len(block.columns))]
    found = any(count for _, count, _ in merits)
    across = len({products.find(column.header) for column in block.columns} - {None}) > 1
    if not found or (across and surely and not max(merits)[0]):
        return _turned(block, products) if across else None
    best = merits.index(max(merits))
    for at, column in enumerate(block.columns):
        if column.field == "product" or at == best:
            field: Field | None = "product" if at == best else None
            block.columns[at] = Column(column.header, field, letter=column.letter)
    return block


def _turned(block: Block, products: Labels) -> Block | None:
    """Products along the top, and periods or figures down the side."""
    top = block.header_row
    if top is None or block.sheet.turned or len(block.rows) > ceilings.LIST_COLUMNS:
        return None
    side = next(at for at, cell in enumerate(block.sheet.rows[top + 1]) if cell != "")
    sheet = block.sheet.turn()
    titles = ["" if at < top else cell_text(cell) for at, cell in enumerate(sheet.rows[side])]
    above, titles[top] = [titles[top]] * len(titles), "Product"
    return keyed(cut_out(Header(sheet, side, side + 1, titles, above)), products)


def shared_label(main: Block, block: Block) -> tuple[int, int] | None:
    """The columns that link a sheet by family, or by machine, to the product table."""
    for theirs, column in enumerate(block.columns[:2]):
        for ours, own in enumerate(main.columns):
            same = column.header and headers.same_header(own.header, column.header)
            if own.field in (None, "family", "machine") and (
                same or (own.field and own.field == column.field)
            ):
                labels = [label_key(cell) for cell in block.cells(theirs)]
                linked = set(labels) & set(map(label_key, main.cells(ours)))
                if linked and len(set(labels)) == len(labels) and block.fields - {column.field}:
                    return ours, theirs
    return None


def gave(block: Block, columns: Iterable[Column]) -> str:
    """Name what a sheet gave to the product table."""
    labels = [
        ATTRIBUTES[c.field].label.lower() for c in columns if c.field and c.field != "product"
    ]
    if block.history:
        labels = [label for label in labels if not label.startswith("demand")]
        labels.insert(0, f"demand in {len(block.history.periods)} periods")
    return listing(list(dict.fromkeys(labels)), len(ATTRIBUTES)) or "labels"


def join(main: Block, block: Block, ours: int, theirs: int) -> Source:
    """Adds the block's columns to `main`. A product that it lists twice gets two rows."""
    names = Labels(names_in(main, ours))
    found: dict[str, list[list[Cell]]] = {}
    extra = []
    for name, row in zip(names_in(block, theirs), block.rows, strict=True):
        if (match := names.find(name)) is not None:
            if row not in (rows := found.setdefault(match, [])):
                rows.append(row)
            if len(rows) > ceilings.SHEET_COLUMNS:
                raise InputError(
                    f"'{block.sheet.title}' lists {name} many times, with no date, week or month "
                    "that is understood. Head that column 'Date', or leave the sheet out."
                )
        elif name and not SUMMARY.search(name):
            extra.append(name)
    machines = main.index("machine"), block.index("machine")
    added = [at for at in range(len(block.columns)) if at != theirs]
    joined, numbers, lacks = [], [], []
    for name, number, row in zip(names_in(main, ours), main.numbers, main.rows, strict=True):
        others = found.get(name, [])
        if machines[0] is not None and machines[1] is not None:
            wanted = label_key(row[machines[0]])
            own = [other for other in others if label_key(other[machines[1]]) == wanted]
            others = own if own or len(others) > 1 else others
        if not others and name and not SUMMARY.search(name):
            lacks.append(name)
        for other in others or [[""] * len(block.columns)]:
            joined.append(row + [other[at] for at in added])
            numbers.append(number)
        require_few_rows(len(joined))
    main.rows, main.numbers = joined, numbers
    main.columns += [replace(block.columns[at], sheet=block.sheet.title) for at in added]
    if block.history:
        known = (names.find(name) or name for name in block.history.products)
        block.history = replace(block.history, products=tuple(known))
    gives = gave(block, (block.columns[at] for at in added))
    return Source(
        block.sheet.title, gives, tuple(dict.fromkeys(lacks)), tuple(dict.fromkeys(extra))
    )


def in_order_of(main: Block, first: Block) -> None:
    """The table's own order is that of the first sheet that lists its products."""
    names = names_in(main, main.index("product"))
    known = Labels(names)
    listed = [known.find(name) for name in names_in(first, first.index("product"))]
    if first is not main and listed:
        places = {name: at for at, name in reversed(list(enumerate(listed)))}
        order = sorted(range(len(names)), key=lambda row: places.get(names[row], len(listed)))
        main.rows = [main.rows[row] for row in order]
        main.numbers = [main.numbers[row] for row in order]


def require_few_rows(count: int) -> None:
    """Refuse a product table with more rows than the limit."""
    if count > ceilings.SHEET_ROWS:
        raise InputError(
            f"The product table goes past the limit of {ceilings.SHEET_ROWS:,} rows. If it is a "
            "list of orders, it needs a column of dates, weeks or months."
        )


def require_few_columns(count: int) -> None:
    """Refuse a product table with more columns than the limit."""
    if count > ceilings.SHEET_COLUMNS:
        raise InputError(
            f"The product table has {count:,} columns, and the limit is {ceilings.SHEET_COLUMNS}. "
            "Delete those that are not needed."
        )


def _rank(column: Column) -> int:
    """How surely a column holds its field. Of two, the surer is used; equals are asked about."""
    if column.settled:
        return 4
    if column.per == "history":
        return 2
    timeless = column.field == "demand" and not column.unit
    return 1 if timeless or headers.recognise(column.header)[1] else 3


def settle_doubles(main: Block) -> None:
    """Where sheets give the same field, keep the surest column, or the first of equal ones."""
    dropped = set()
    for field in main.fields - set(REPEATABLE):
        rivals: set[Field] = {field, *(RATES if field in RATES else ())}
        holders = [at for at, column in enumerate(main.columns) if column.field in rivals]
        chosen = [
            c for c in main.columns if c.settled and c.field == ALTERNATIVES.get(field, field)
        ]
        sources = {(main.columns[at].sheet, main.columns[at].per) for at in holders}
        if len(sources) < 2 and not chosen:
            continue
        best = max(map(_rank, chosen + [main.columns[at] for at in holders]))
        first = next((at for at in holders if _rank(main.columns[at]) == best), None)
        for at in holders:
            column = main.columns[at]
            if first is not None and at != first and _repeats(main, first, at):
                dropped.add(at)
            elif _rank(column) < best or (at != first and field in ("description", "family")):
                main.columns[at] = layout.released(column)
                if column.per == "history" and first is not None:
                    used = main.columns[first].name
                    main.notes.append(f"{ATTRIBUTES[field].label} is from {used}, not the history.")
    main.keep_columns([at for at in range(len(main.columns)) if at not in dropped])
    _resolve_initials(main.columns)


def _repeats(main: Block, first: int, at: int) -> bool:
    one, other = main.columns[first], main.columns[at]
    same = all(is_blank(r[at]) or label_key(r[at]) == label_key(r[first]) for r in main.rows)
    return same and (one.field, one.unit, one.quantity) == (other.field, other.unit, other.quantity)


def _resolve_initials(columns: list[Column]) -> None:
    """Beside a demand in cans, 'cpm' is cans a minute."""
    counted = next((c.quantity for c in columns if c.field == "demand"), "")
    for at, column in enumerate(columns):
        short = vocabulary.RUN_TOGETHER.search(vocabulary.plain(column.header))
        if column.field and short and short[1] == counted[:1] and counted != "pallets":
            columns[at] = replace(column, quantity=counted)
