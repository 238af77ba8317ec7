"""The second stage: from sheets of any shape to one table, with a row for each product."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables import layout
from elsp.tables.attachments import ChangeoverKind, ChangeoverTable, Offer, Source
from elsp.tables.errors import WhichSheetError
from elsp.tables.fields import RATES, Field
from elsp.tables.files import naming
from elsp.tables.files.sheet import Sheet
from elsp.tables.labels import Labels
from elsp.tables.shapes import choices, demand, joining
from elsp.tables.shapes.block import Block, cut_out
from elsp.tables.shapes.folding import fold
from elsp.tables.shapes.header import find_header
from elsp.tables.shapes.listed_settings import find_offers
from elsp.tables.shapes.matrices import take_matrices
from elsp.tables.shapes.pairs import read_pairs
from elsp.tables.table import Table

_FIGURES: set[Field] = {"demand", *RATES, "setup_time", "setup_cost", "holding_cost", "unit_cost"}


def _where(sheet: Sheet) -> str:
    return f"{sheet.file}, sheet '{sheet.name}'" if sheet.name else sheet.file


def find_changeovers(sheets: Sequence[Sheet], kind: ChangeoverKind) -> list[ChangeoverTable]:
    """From a file that is said to hold changeovers."""
    found: list[ChangeoverTable] = []
    for sheet in sheets:
        with naming(_where(sheet)):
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
    blocks, changeovers = [], []
    for sheet in sheets:
        with naming(_where(sheet)):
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
    sheets: Sequence[Sheet], chosen: Mapping[Field, str], wanted: str = "", decimal: str = ""
) -> Table:
    """`chosen` maps a field to its header, or to '' for none. `wanted` names the main sheet."""
    blocks, changeovers = blocks_of(sheets, chosen)
    problems = [f"{_where(sheet)}: {sheet.problem}" for sheet in sheets if sheet.problem]
    if problems and not any(block.has_rate for block in blocks):
        raise InputError(*problems)
    if not blocks:
        what = "It has changeovers, but no product table" if changeovers else "It is empty"
        raise InputError(
            f"{shorten(sheets[0].file, 120) if sheets else 'The file'}: {what}. It needs a header "
            "row, and then one row for each product."
        )
    placed = {field for block in blocks for field in choices.by_header(block, chosen)}
    main, rivals = _main(blocks, wanted)
    with naming(_where(main.sheet)):
        choices.by_letter(main, {f: h for f, h in chosen.items() if h and f not in placed})
        fold(main, decimal)
        joining.require_few_rows(len(main.rows))
    sources = [Source(main.sheet.title, joining.gave(main, main.columns))]
    joined, offers = [main], find_offers(_titles(main))
    for block in blocks:
        if block is not main:
            with naming(_where(block.sheet)):
                sources.append(_add(main, block, block in rivals, decimal, joined, offers))
    joining.settle_doubles(main)
    first = min(joined, key=lambda block: blocks.index(block) if block in blocks else len(blocks))
    joining.in_order_of(main, first)
    sources += [Source(s.title, "nothing: it is too large") for s in sheets if s.problem]
    main.notes += problems
    table = table_of(joined, changeovers, sources, offers)
    for field in (field for field, header in chosen.items() if not header):
        table = layout.without(table, field)
    return table


def _titles(block: Block) -> Sheet:
    return replace(block.sheet, rows=block.sheet.rows[: block.header_row or 0])


def _add(
    main: Block, block: Block, rival: bool, decimal: str, joined: list[Block], offers: list[Offer]
) -> Source:
    """Joins one more sheet, or takes the settings that it lists."""
    product = main.index("product")
    if rival:
        return Source(block.sheet.title, "nothing: it is another product table")
    if product is not None and (
        own := joining.keyed(block, Labels(joining.names_in(main, product)))
    ):
        fold(own, decimal)
        key = own.index("product")
        assert key is not None
        once = len(set(own.cells(key))) == len(own.rows)
        if once or own.fields & _FIGURES:
            joined.append(own)
            return joining.join(main, own, product, key)
    elif link := joining.shared_label(main, block):
        joined.append(block)
        return joining.join(main, block, *link)
    elif found := find_offers(block.sheet):
        offers += found
        return Source(block.sheet.title, "settings, which are offered")
    elif block.fields & _FIGURES and "product" in block.fields:
        return Source(block.sheet.title, "nothing: none of its products is in the table")
    return Source(block.sheet.title, "nothing")


def _main(blocks: list[Block], wanted: str) -> tuple[Block, list[Block]]:
    """The sheet that lists the line's products, and the others that could be it."""
    whole = [
        block
        for block in blocks
        if block.has_rate and ("demand" in block.fields or demand.period_columns(block)[0])
    ]
    if wanted:
        named = [b for b in blocks if b.sheet.title.strip().lower() == wanted.strip().lower()]
        if not named:
            raise InputError(f"Sheet '{shorten(wanted)}' holds no product table. Choose another.")
        return named[0], [b for b in blocks if b.has_rate and named[0].has_rate]
    rated = [block for block in blocks if block.has_rate and "product" in block.fields]
    if len(rivals := whole or rated) > 1:
        raise WhichSheetError([block.sheet.title for block in rivals])

    def merit(block: Block) -> tuple[bool, bool, int, int]:
        named = len(block.fields) if len(block.fields) > 1 else 0
        return block in whole, block in rated, named, sum(bool(c.header) for c in block.columns)

    return max(blocks, key=merit), []


def table_of(
    joined: list[Block],
    changeovers: Sequence[ChangeoverTable] = (),
    sources: Sequence[Source] = (),
    offers: Sequence[Offer] = (),
) -> Table:
    main, sheet = joined[0], joined[0].sheet
    notes = [
        f"{shorten(block.sheet.file)} is not UTF-8, and was read as {block.sheet.encoding}. "
        "Check that the names look right."
        for block in joined
        if block.sheet.encoding
    ]
    if main.header_row is not None and (main.header_row or sheet.name or sheet.turned):
        where = f"sheet '{sheet.name}', " if sheet.name else ""
        place = "down the side, with a column for each product"
        notes.append(f"The header is in {where}row {main.header_row + 1}.")
        notes[-1] = f"The header runs {place}." if sheet.turned else notes[-1]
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
        changeovers=tuple(changeovers),
        histories=tuple(block.history for block in joined if block.history),
        sources=tuple(sources) if len(sources) > 1 else (),
        offers=tuple(offers),
        left_out=tuple(main.hidden_products),
    )
