"""The second stage: from sheets of any shape to one table, with a row for each product."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables import layout
from elsp.tables.attachments import ChangeoverKind, ChangeoverTable, Offer, Source
from elsp.tables.errors import WhichSheetError
from elsp.tables.fields import RATES, Field
from elsp.tables.files import naming
from elsp.tables.files.encodings import ENCODINGS
from elsp.tables.files.sheet import Sheet
from elsp.tables.labels import Labels
from elsp.tables.shapes import choices, demand, joining, listed_settings, speeds
from elsp.tables.shapes.block import Block, cut_out
from elsp.tables.shapes.folding import fold
from elsp.tables.shapes.header import find_header
from elsp.tables.shapes.listed_settings import Listed, machine_named
from elsp.tables.shapes.matrices import take_matrices
from elsp.tables.shapes.pairs import read_pairs
from elsp.tables.table import Table, cell_text, several

_NAMES_COMPARED = 200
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


def with_speeds(table: Table, sheets: Sequence[Sheet]) -> Table:
    """From a file that is said to hold a matrix of speeds: the first of its sheets that fits."""
    blocks = [cut_out(header) for sheet in sheets if (header := find_header(sheet))]
    if not blocks:
        name = shorten(sheets[0].file if sheets else "The file")
        raise InputError(f"{name} is empty. Give a row for each product, and a column by machine.")
    for block in blocks:
        speeds.free_corner(block)
    known = Labels(map(cell_text, table.cells("machine")))
    block = max(blocks, key=lambda block: speeds.is_matrix(block, known, rated=False))
    with naming(_where(block.sheet)):
        return speeds.with_speeds(table, block)


def with_own_machines(table: Table) -> Table:
    """Fill in the machine of a product that has only speeds, and of a changeover table.

    A changeover table belongs to a machine that its heading, its sheet or its file names.
    """
    table = speeds.with_todays_machines(table)
    names = [cell_text(cell).strip() for cell in set(table.cells("machine"))]
    names += [
        n.strip()
        for cell in set(table.cells("alt_machine"))
        for n in several(str(cell).replace(",", ";"))
    ]
    names += [column.per for column in table.columns if column.field == "machine_speed"]
    matrices = []
    for matrix in table.changeovers:
        in_heading = machine_named(matrix.heading, names)
        if not matrix.machine and (machine := in_heading or machine_named(matrix.name, names)):
            name = (
                matrix.name
                if machine_named(matrix.name, [machine])
                else f"{matrix.name}, {machine}"
            )
            matrix = replace(matrix, machine=machine, name=name)
        matrices.append(matrix)
    return replace(table, changeovers=tuple(matrices))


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
    for block in blocks if len(blocks) > 1 else ():
        speeds.free_corner(block)
    machines, rated = speeds.machines_in(blocks), any(block.has_rate for block in blocks)
    matrices = [b for b in blocks if len(blocks) > 1 and speeds.is_matrix(b, machines, rated)]
    blocks = [block for block in blocks if block not in matrices] or blocks
    main, rivals = _main(blocks, wanted)
    speeds.name_own_columns(main, machines, rated or bool(matrices))
    with naming(_where(main.sheet)):
        choices.by_letter(main, {f: h for f, h in chosen.items() if h and f not in placed})
        fold(main, decimal)
        joining.require_few_rows(len(main.rows))
        joining.require_few_columns(len(main.columns))
    sources = [Source(main.sheet.title, joining.gave(main, main.columns))]
    # With one machine, its settings are the plant's.
    machines = machines if len(machines) > 1 else Labels(())
    offers = listed_settings.in_rows(_titles(main), machines).offers
    listed = Listed(offers + listed_settings.in_columns(main, machines).offers, [])
    joined = [main]
    for block in blocks:
        if block is not main:
            with naming(_where(block.sheet)):
                source = _join(main, block, block in rivals, decimal, joined)
                sources.append(_with_settings(source, block, machines, listed))
    speeds.mark_todays_rows(main)
    joining.settle_doubles(main)
    joining.require_few_columns(len(main.columns))
    first = min(joined, key=lambda block: blocks.index(block) if block in blocks else len(blocks))
    joining.in_order_of(main, first)
    sources += [Source(s.title, "", problem="it is too large") for s in sheets if s.problem]
    main.notes += problems
    table = table_of(joined, changeovers, sources, listed.offers)
    table = replace(table, unused_settings=tuple(dict.fromkeys(listed.unused)))
    for matrix in matrices:
        with naming(_where(matrix.sheet)):
            table = replace(table, sources=table.sources or tuple(sources))
            table = speeds.with_speeds(table, matrix)
    for field in (field for field, header in chosen.items() if not header):
        table = layout.without(table, field)
    return table


def _titles(block: Block) -> Sheet:
    return replace(block.sheet, rows=block.sheet.rows[: block.header_row or 0])


def _with_settings(source: Source, block: Block, machines: Labels, listed: Listed) -> Source:
    """Adds the settings of a sheet that lists no products to `listed`."""
    if "product" in block.fields or source.problem:
        return source
    found = listed_settings.in_columns(block, machines)
    if not found.offers and not source.gave:
        found = listed_settings.in_rows(block.sheet, machines)
    if not found.offers:
        return source
    listed.offers.extend(found.offers)
    listed.unused.extend(() if source.gave else found.unused)
    return replace(source, gave=source.gave or "settings, which are offered")


def _join(main: Block, block: Block, rival: bool, decimal: str, joined: list[Block]) -> Source:
    """Joins one more sheet to `main`, if it shares the products or a label with it."""
    product = main.index("product")
    if rival:
        return Source(block.sheet.title, "", problem="it is another product table")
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
    elif block.fields & _FIGURES and "product" in block.fields:
        return Source(block.sheet.title, "", problem="none of its products is in the table")
    return Source(block.sheet.title, "")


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


def _encoding_note(sheet: Sheet) -> str:
    """It quotes the cell with the most letters that depend on the guess."""
    texts = (cell for row in sheet.rows for cell in row if not str(cell).isascii())
    sample = max(
        map(str, islice(texts, _NAMES_COMPARED)),
        key=lambda text: len({c for c in text[:60] if c.isalpha() and not c.isascii()}),
        default="",
    )
    names = {code: name for name, code in ENCODINGS.items()}
    return (
        f"{shorten(sheet.file)} is not UTF-8, and was read as "
        f"{names.get(sheet.encoding, sheet.encoding)}, which gives '{shorten(sample)}'. If that "
        "is misspelled, choose the file's encoding (--encoding)."
    )


def table_of(
    joined: list[Block],
    changeovers: Sequence[ChangeoverTable] = (),
    sources: Sequence[Source] = (),
    offers: Sequence[Offer] = (),
) -> Table:
    main, sheet = joined[0], joined[0].sheet
    notes = [_encoding_note(block.sheet) for block in joined if block.sheet.encoding]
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
        rules=3,
        machine_demand="ask",
    )
