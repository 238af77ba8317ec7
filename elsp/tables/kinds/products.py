"""From sheets of any shape to one table, with a row for each product."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from elsp.model.attributes import Field
from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.tables import layout
from elsp.tables.attachments import ChangeoverKind, ChangeoverTable, Source
from elsp.tables.fields import RATES
from elsp.tables.files import encodings, naming
from elsp.tables.files.sheet import Sheet
from elsp.tables.kinds import history, joining, machines, speeds
from elsp.tables.kinds.folding import fold
from elsp.tables.kinds.listed_settings import ListedSettings
from elsp.tables.kinds.matrices import take_matrices
from elsp.tables.kinds.pairs import read_pairs
from elsp.tables.labels import Labels
from elsp.tables.questions import Answers
from elsp.tables.sheets import choices
from elsp.tables.sheets.block import Block, cut_out, shape_of
from elsp.tables.sheets.header import find_header
from elsp.tables.table import Table

Fold = Callable[[Block], None]
_FIGURES: set[Field] = {"demand", *RATES, "setup_time", "setup_cost", "holding_cost", "unit_cost"}


def find_changeovers(sheets: Sequence[Sheet], kind: ChangeoverKind) -> list[ChangeoverTable]:
    """Find the changeover tables in a file that is said to hold some."""
    found: list[ChangeoverTable] = []
    for sheet in sheets:
        with naming(sheet.where):
            said = kind if len(sheets) == 1 or kind == "cost" else None
            found += read_pairs(sheet, kind) or take_matrices(sheet, said)[0]
    if not found:
        raise InputError(
            f"{shorten(sheets[0].file if sheets else 'The file')} holds no changeovers. Give a "
            "matrix, with the labels in its first row and column, or a list headed From, To, Time."
        )
    return found


def blocks_of(
    sheets: Sequence[Sheet], chosen: Mapping[Field, str]
) -> tuple[list[Block], list[ChangeoverTable]]:
    """Sort sheets into tables under a header and changeover tables."""
    blocks, changeovers = [], []
    for sheet in sheets:
        with naming(sheet.where):
            if pairs := read_pairs(sheet):
                changeovers += pairs
                continue
            matrices, rest = take_matrices(sheet)
            changeovers += matrices
            if header := find_header(rest, [wanted for wanted in chosen.values() if wanted]):
                block = cut_out(header)
                if not matrices or block.fields:
                    blocks.append(block)
    return blocks, changeovers


def find_table(
    sheets: Sequence[Sheet],
    chosen: Mapping[Field, str],
    answers: Answers,
    wanted: str = "",
    decimal: str = "",
    products: Labels | None = None,
) -> Table:
    """Find the product table in the sheets, and join the other sheets to it.

    `chosen` maps a field to its header, or to '' for none. `wanted` names the main sheet.

    In a file with no speeds, a column that lists these `products` is the product's.
    """
    blocks, changeovers = blocks_of(sheets, chosen)
    answers.shape = shape_of(blocks)
    if (
        products
        and "product" not in chosen
        and not any("product" in b.fields or b.has_rate for b in blocks)
    ):
        blocks = [joining.keyed(block, products) or block for block in blocks]
    problems = [f"{sheet.where}: {sheet.problem}" for sheet in sheets if sheet.problem]
    if problems and not any(block.has_rate for block in blocks):
        raise InputError(*problems)
    if not blocks:
        what = "It has changeovers, but no product table" if changeovers else "It is empty"
        raise InputError(
            f"{shorten(sheets[0].file, 120) if sheets else 'The file'}: {what}. It needs a header "
            "row, and then one row for each product."
        )
    placed = {field for block in blocks for field in choices.by_header(block, chosen)}
    known = machines.known_machines(blocks)
    blocks, speed_sheets = speeds.set_aside(blocks, known)
    main, rivals = _main(blocks, wanted, answers)
    speeds.name_own_columns(main, known, bool(speed_sheets) or any(b.has_rate for b in blocks))
    with naming(main.sheet.where):
        choices.by_letter(main, {f: h for f, h in chosen.items() if h and f not in placed})
        machines.tidy(main)
        fold(main, answers, decimal)
        joining.require_few_rows(len(main.rows))
        joining.require_few_columns(len(main.columns))
    main.notes += problems
    folded = partial(fold, answers=answers, decimal=decimal)
    table = _joined_table(main, blocks, rivals, folded, ListedSettings(known))
    unread = [Source(s.title, "", problem="it is too large") for s in sheets if s.problem]
    table = replace(table, changeovers=tuple(changeovers), sources=(*table.sources, *unread))
    for block in speed_sheets:
        with naming(block.sheet.where):
            table = speeds.with_speeds(table, block)
    for field in (field for field, header in chosen.items() if not header):
        table = layout.without(table, field)
    return table if len(table.sources) > 1 else replace(table, sources=())


def _joined_table(
    main: Block, blocks: list[Block], rivals: list[Block], folded: Fold, settings: ListedSettings
) -> Table:
    """The main sheet, with what the other sheets add to its rows and to its settings."""
    joined, sources = [main], [Source(main.sheet.title, joining.gave(main, main.columns))]
    settings.take_from_table(main)
    for block in (block for block in blocks if block is not main):
        with naming(block.sheet.where):
            source = _join(main, block, block in rivals, folded, joined)
        if not source.problem and settings.take_from_sheet(block, joined=bool(source.gave)):
            source = replace(source, gave=source.gave or "settings, which are offered")
        sources.append(source)
    machines.mark_todays_rows(main)
    joining.settle_doubles(main)
    joining.require_few_columns(len(main.columns))
    first = min(joined, key=lambda block: blocks.index(block) if block in blocks else len(blocks))
    joining.in_order_of(main, first)
    return replace(
        table_of(joined),
        sources=tuple(sources),
        offers=tuple(settings.offers),
        unused_settings=tuple(dict.fromkeys(settings.unused)),
    )


def _join(main: Block, block: Block, rival: bool, folded: Fold, joined: list[Block]) -> Source:
    """Joins one more sheet to `main`, if it shares the products or a label with it."""
    product = main.index("product")
    if rival:
        return Source(block.sheet.title, "", problem="it is another product table")
    if product is not None and (
        own := joining.keyed(block, Labels(joining.names_in(main, product)))
    ):
        folded(own)
        key = own.index("product")
        assert key is not None
        once = len(set(own.cells(key))) == len(own.rows)
        if once or own.fields & _FIGURES:
            joined.append(own)
            return joining.join(main, own, product, key)
    elif link := joining.shared_label(main, block):
        if main.columns[link[0]].field == "machine" and block.fields & _FIGURES:
            machines.add_rows_for_other_machines(main)
        joined.append(block)
        return joining.join(main, block, *link)
    elif block.fields & _FIGURES and "product" in block.fields:
        return Source(block.sheet.title, "", problem="none of its products is in the table")
    return Source(block.sheet.title, "")


def _main(blocks: list[Block], wanted: str, answers: Answers) -> tuple[Block, list[Block]]:
    """The sheet that lists the line's products, and the others that could be it."""
    whole = [
        block
        for block in blocks
        if block.has_rate and ("demand" in block.fields or history.period_columns(block)[0])
    ]
    rated = [block for block in blocks if block.has_rate and "product" in block.fields]
    if not wanted and len(titles := [block.sheet.title for block in whole or rated]) > 1:
        quoted = listing([f"'{title}'" for title in titles], 10)
        question = f"Sheets {quoted} each hold a table. Choose one."
        wanted = answers.choose("sheet", question, {t: t for t in titles}, flag="--sheet NAME")
    if wanted:
        named = [b for b in blocks if b.sheet.title.strip().lower() == wanted.strip().lower()]
        if not named:
            raise InputError(f"Sheet '{shorten(wanted)}' holds no product table. Choose another.")
        return named[0], [b for b in blocks if b.has_rate and named[0].has_rate]

    def merit(block: Block) -> tuple[bool, bool, int, int]:
        named = len(block.fields) if len(block.fields) > 1 else 0
        return block in whole, block in rated, named, sum(bool(c.header) for c in block.columns)

    return max(blocks, key=merit), []


def table_of(joined: list[Block]) -> Table:
    """The first block as a table, with the notes and histories of those joined to it."""
    main, sheet = joined[0], joined[0].sheet
    notes = [
        encodings.note(each.file, each.encoding, each.rows)
        for each in (block.sheet for block in joined)
        if each.encoding
    ]
    if sheet.turned:
        notes.append("The header runs down the side, with a column for each product.")
    elif main.header_row:
        where = f"sheet '{sheet.name}', " if sheet.name else ""
        notes.append(f"The header is in {where}row {main.header_row + 1}.")
    notes += main.notes
    for block in joined[1:]:
        notes += [f"'{block.sheet.title}': {note}" for note in block.notes]
        if hidden := len(block.hidden_products):
            notes.append(
                f"'{block.sheet.title}': hidden or filtered rows are left out: {hidden:,}."
            )
    return Table(
        columns=tuple(main.columns),
        rows=tuple(map(tuple, main.rows)),
        row_numbers=tuple(main.numbers),
        notes=tuple(notes),
        comma_separated=sheet.separator == ",",
        separator=sheet.separator,
        encoding=next((block.sheet.encoding for block in joined if block.sheet.encoding), ""),
        histories=tuple(block.history for block in joined if block.history),
        left_out=tuple(main.hidden_products),
        machine_demand="ask",
    )
