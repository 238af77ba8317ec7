"""Top speeds by product and machine. The table keeps them as a column for each machine."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from elsp.model import ceilings
from elsp.model.attributes import ATTRIBUTES, kinds
from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables import layout, numbers, vocabulary
from elsp.tables.attachments import Source
from elsp.tables.fields import RATES, UNKNOWN_UNIT
from elsp.tables.files import naming
from elsp.tables.files.sheet import Sheet
from elsp.tables.kinds import joining
from elsp.tables.kinds.machines import known_machines
from elsp.tables.labels import Labels
from elsp.tables.sheets.block import Block, cut_out
from elsp.tables.sheets.header import Header, find_header
from elsp.tables.table import Cell, Column, Table, cell_text, is_blank, label_key
from elsp.tables.vocabulary import headers
from elsp.tables.vocabulary.words import SUMMARY

_SPEED = re.compile(r"\b(speeds?|rates?|throughput|output)\b", re.IGNORECASE)
_OTHER_FIGURE = re.compile(r"\b(setup|changeover|cost|scrap|demand|time|lot|min\w* speed)\b")
# What may stand round a machine's name in a header: 'Top speed on Line 1 (pcs/h)'.
_AROUND = re.compile(
    r"^((top|max\w*|run|production)\s+)?(speed|rate)s?\b\W*((on|at|for)\s+)?|"
    r"\s*[(\[][^(\[]*[)\]]\s*$|\W+(speed|rate)s?(?=\s*([(\[]|$))",
    re.IGNORECASE,
)
_SPEED_ON = re.compile(r"(top )?speed on\b", re.IGNORECASE)
_NO_MACHINE = re.compile(r"notes?|remarks?|comments?|max(imum)?|min(imum)?|best", re.IGNORECASE)


def set_aside(blocks: list[Block], known: Labels) -> tuple[list[Block], list[Block]]:
    """A workbook's other sheets, and those that are matrices of speeds."""
    if len(blocks) < 2:
        return blocks, []
    blocks = [_headed_by_machines(block, known) for block in blocks]
    rated = any(block.has_rate for block in blocks)
    matrices = [block for block in blocks if _is_matrix(block, known, rated)]
    others = [block for block in blocks if block not in matrices]
    return (others, matrices) if others else (blocks, [])


def with_speeds_file(table: Table, sheets: Sequence[Sheet]) -> Table:
    """Add the speeds of a file that is said to hold some, from its first sheet that fits."""
    blocks = [cut_out(header) for sheet in sheets if (header := find_header(sheet))]
    if not blocks:
        name = shorten(sheets[0].file if sheets else "The file")
        raise InputError(f"{name} is empty. Give a row for each product, and a column by machine.")
    known = known_machines([table])
    blocks = [_headed_by_machines(block, known) for block in blocks]
    block = max(blocks, key=lambda block: _is_matrix(block, known, rated=False))
    with naming(block.sheet.where):
        return with_speeds(table, block)


def _headed_by_machines(block: Block, known: Labels) -> Block:
    """Undo what a matrix's header was mistaken for.

    Machines called 1 and 2 look like figures, and P and S like the paper's symbols. 'Speed' in the
    corner stands over the products, and not over speeds.
    """
    if block.rows and sum(bool(column.header) for column in block.columns) < 2:
        top = next(
            (n - 1 for n, row in zip(block.numbers, block.rows, strict=True) if row[-1] != ""), 0
        )
        titles = [cell_text(cell) for cell in block.sheet.rows[top]]
        numbered = _SPEED.search(titles[0]) or headers.recognise(titles[0])[0] == "product"
        numbered = (numbered or not titles[0]) and all(map(str.isdecimal, titles[1:]))
        if numbered or 2 * len(set(map(known.find, titles)) - {None}) >= len(titles):
            block = cut_out(Header(block.sheet, top, top + 1, titles, [""] * len(titles)))
    figures = [
        at
        for at, c in enumerate(block.columns)
        if c.field and ATTRIBUTES[c.field].kind is not kinds.TEXT
    ]
    corner = block.index(*RATES) == 0 and "product" not in block.fields
    if all(known.find(block.columns[at].header) or (corner and not at) for at in figures):
        for at in figures:
            block.columns[at] = layout.released(block.columns[at], settled=False)
    return block


def _machine(header: str, known: Labels) -> str:
    bare = _AROUND.sub("", header).strip()
    return known.find(header) or known.find(bare) or bare


def _headings(block: Block) -> list[str]:
    """The words over the columns: the corner, any titles, and the sheet's name."""
    titles = block.sheet.rows[: block.header_row or 0]
    above = [cell_text(cell) for row in titles for cell in row if not is_blank(cell)]
    return [block.columns[0].header, *above, block.sheet.title] if block.columns else []


def _unit(texts: Iterable[str]) -> vocabulary.Unit:
    for text in texts:
        outside, inside = vocabulary.split(text)
        words = [word for word in outside if vocabulary.is_unit_word(word) and len(word) > 1]
        slash = re.search(r"[^\W\d]+ ?(/|per) ?[^\W\d]+", text)
        for unit in (
            vocabulary.read_unit(kinds.SPEED, inside),
            vocabulary.unit_of(slash[0] if slash else "", kinds.SPEED),
            vocabulary.read_unit(kinds.SPEED, words),
        ):
            if unit.time not in ("", UNKNOWN_UNIT) and (slash or inside or "/" in words):
                return unit
    return vocabulary.Unit()


def _as_speeds(block: Block, at: int, machine: str, headings: Sequence[str]) -> Column:
    column = block.columns[at]
    first = block.numbers[0] - 1 if block.numbers else 0
    mark = block.sheet.mark(first, at)
    unit = _unit([column.header.replace(machine, ""), mark, *headings])
    found = replace(
        column, field="machine_speed", unit=unit.time, quantity=unit.quantity, per=machine
    )
    return layout.with_unit_of_cells(replace(found, settled=True), block.cells(at))


def _has_figures(block: Block, at: int) -> bool:
    return any(numbers.parse(cell) for cell in block.cells(at))


def name_own_columns(block: Block, known: Labels, rated: bool) -> None:
    """Find a product table's columns of speeds by machine.

    A bare machine name heads a speed only if the table has no other, which `rated` says.
    """
    for at, column in enumerate(block.columns):
        if column.field or column.settled or not _has_figures(block, at):
            continue
        machine, above = _machine(column.header, known), block.above[at]
        said = _SPEED.search(f"{above} {column.header}") or _unit([column.header]).time
        bare = not rated and not above and not numbers.is_figure(machine)
        if _SPEED_ON.match(column.header) or (known.find(machine) and (said or bare)):
            block.columns[at] = _as_speeds(block, at, machine, [above])


def _is_matrix(block: Block, known: Labels, rated: bool) -> bool:
    """Whether another sheet of a workbook holds speeds, with machines along one of its sides."""
    fields = {column.field for column in block.columns if not known.find(column.header)}
    if fields - {"product", "description", "family", "machine", None}:
        return False
    headings = vocabulary.plain(" ".join(_headings(block)))
    labels = [_machine(column.header, known) for column in block.columns]
    labels += joining.names_in(block, 0) if block.columns else []
    named = {known.find(label) for label in labels} - {None}
    said = _SPEED.search(headings) or _unit(_headings(block)).time in ("per hour", "per minute")
    figures = sum(_has_figures(block, at) for at in range(1, len(block.columns)))
    if _OTHER_FIGURE.search(headings) or not figures:
        return False
    return bool(said and (named or not (known or rated))) or (len(named) > 1 and not rated)


def with_speeds(table: Table, block: Block) -> Table:
    """Add a matrix's speeds, in place of any that the table had for the same machines."""
    headings, known = _headings(block), known_machines([table])
    for field in ("product", "family"):
        keys = [cell_text(cell).strip() for cell in table.cells(field)]
        if own := joining.keyed(block, labels := Labels(keys)):
            break
    else:
        raise InputError(
            "None of its products is in the product table. Give a row for each product, with its "
            "code in the first column, and a column for each machine."
        )
    speeds = _listed(own, known) if own.has_rate else _in_columns(own, known, headings)
    if not 0 < len(speeds) <= ceilings.MACHINES:
        raise InputError(
            f"It has speeds for {len(speeds):,} machines. Give a column of speeds for each "
            f"machine, {ceilings.MACHINES} at most, headed by its name."
        )
    title, names = block.sheet.title, joining.names_in(own, own.index("product"))
    found = [labels.find(name) for name in names]
    machines = {label_key(column.per) for column in speeds}
    kept = [
        at
        for at, column in enumerate(table.columns)
        if column.field != "machine_speed" or label_key(column.per) not in machines
    ]
    by_product = [_by_product(column, found, cells) for column, cells in speeds.items()]
    rows = (
        (*(row[at] for at in kept), *(cells.get(key, "") for cells in by_product))
        for key, row in zip(keys, table.rows, strict=True)
    )
    lacks = [key for key in keys if key and key not in found and not SUMMARY.search(key)]
    extra = [n for n, f in zip(names, found, strict=True) if n and not f and not SUMMARY.search(n)]
    source = Source(
        title, "speeds by machine", tuple(dict.fromkeys(lacks)), tuple(dict.fromkeys(extra))
    )
    sources = [each for each in table.sources if each.name != title]
    return replace(
        table,
        columns=(*(table.columns[at] for at in kept), *(replace(c, sheet=title) for c in speeds)),
        rows=tuple(rows),
        sources=(*(sources or [Source(table.source or "The table", "the products")]), source),
    )


def _in_columns(block: Block, known: Labels, headings: list[str]) -> dict[Column, list[Cell]]:
    speeds = {}
    for at, column in enumerate(block.columns):
        machine = _machine(column.header, known)
        other = column.field or SUMMARY.search(machine) or _NO_MACHINE.fullmatch(machine)
        if column.field != "product" and (
            known.find(machine) or (machine and not other and _has_figures(block, at))
        ):
            speeds[_as_speeds(block, at, machine, headings)] = _settled(block, block.cells(at))
    if doubles := [
        c for c in speeds if sum(label_key(c.per) == label_key(d.per) for d in speeds) > 1
    ]:
        raise InputError(f"Two columns are for {shorten(doubles[0].per)}. Keep one of them.")
    return speeds


def _listed(block: Block, known: Labels) -> dict[Column, list[Cell]]:
    """From a list with a product, a machine and a speed in each row."""
    at = block.index("production_rate")
    if at is None or block.index("machine") is None:
        return {}
    keys = list(map(label_key, names := joining.names_in(block, block.index("machine"))))
    machines = {key: known.find(name) or name for key, name in zip(keys, names, strict=True) if key}
    cells, like = _settled(block, block.cells(at)), block.columns[at]
    return {
        replace(like, field="machine_speed", per=machine, settled=True): [
            cell if own == key else "" for own, cell in zip(keys, cells, strict=True)
        ]
        for key, machine in machines.items()
    }


def _settled(block: Block, cells: list[Cell]) -> list[Cell]:
    """As numbers where the file shows its decimal mark, which may not be the product table's."""
    mark = numbers.mark_of(cell for row in block.rows[:200] for cell in row[1:])
    values = [t.value(mark) if t and not t.suffix else None for t in map(numbers.parse, cells)]
    return [value or cell for value, cell in zip(values, cells, strict=True)]


def _by_product(column: Column, products: list[str | None], cells: list[Cell]) -> dict[str, Cell]:
    speeds: dict[str, Cell] = {}
    for product, cell in zip(products, cells, strict=True):
        if product and not is_blank(cell) and speeds.setdefault(product, cell) != cell:
            raise InputError(
                f"{shorten(product)} has two speeds on {shorten(column.per)}. Keep one of them."
            )
    return speeds
