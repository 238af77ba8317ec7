"""From a sheet that may list a product many times to one row for each."""

import re

from elsp.model.attributes import ATTRIBUTES, kinds
from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables import numbers
from elsp.tables.fields import SIDE_FIELDS
from elsp.tables.shapes import demand, periods
from elsp.tables.shapes.block import Block
from elsp.tables.table import Cell, cell_text, is_blank, label_key

# With fewer rows a product than this, a product table's repeats are slips, not a history.
_ROWS_IN_A_LIST = 1.5
_LABELS = re.compile(
    "customer|region|plant|site|store|warehouse|location|channel|ship", re.IGNORECASE
)


def fold(block: Block, decimal: str) -> None:
    """Sums a history by period, and adds up rows that differ only in an amount and a label."""
    if block.index("product") is None:
        return
    groups = _groups(block)
    weekly = any(
        periods.kind_named(c.header) in ("week", "month") for c in block.columns if not c.field
    )
    repeats = len(block.rows) >= (len(groups) + 1 if weekly else len(groups) * _ROWS_IN_A_LIST)
    dated = demand.in_columns(block, decimal)
    if not dated and (repeats or not block.has_rate):
        dated = demand.in_list(block, decimal)
        if dated and len(groups) == len(block.rows) and dated.like.unit:
            dated = None  # a demand for each product, beside some date
    if dated:
        if not dated.listed:
            groups = [part for g in groups for part in _addable(block, g, dated.used)]
        width = len(block.columns)
        figures = demand.add_history(block, dated, groups)
        kept = [at for at in range(width) if at not in dated.used and _steady(block, groups, at)]
        _merge(block, groups, figures)
        block.keep_columns([*kept, width, width + 1])
        return
    summed = block.index("demand")
    if summed is None and not block.has_rate:
        summed = block.index("on_hand")
    if summed is not None and len(groups) < len(block.rows):
        _add_up(
            block, [part for g in groups for part in _addable(block, g, [summed])], summed, decimal
        )
    block.keep_columns(list(range(len(block.columns))))


def _groups(block: Block) -> list[list[int]]:
    """The rows of each product. On a sheet with speeds, each machine has its own."""
    product, machine = block.index("product"), block.index("machine") if block.has_rate else None
    assert product is not None
    groups: dict[object, list[int]] = {}
    spellings = {*block.cells(product), *([] if machine is None else block.cells(machine))}
    keys = {cell: label_key(cell) for cell in spellings}
    for at, row in enumerate(block.rows):
        name = keys[row[product]]
        key = (name, "" if machine is None else keys[row[machine]]) if name else at
        groups.setdefault(key, []).append(at)
    return list(groups.values())


def _values(block: Block, group: list[int], at: int) -> set[Cell]:
    return {cell for cell in {block.rows[row][at] for row in group} if not is_blank(cell)}


def _addable(block: Block, group: list[int], amounts: list[int]) -> list[list[int]]:
    """A product's rows as one group, if they differ only in amounts and a label such as a region.

    Otherwise each row is a group of its own, and is later refused as a double.
    """
    if len(group) == 1:
        return [group]
    others = [
        at for at, c in enumerate(block.columns) if at not in amounts and c.field != "product"
    ]
    differing = [at for at in others if len(_values(block, group, at)) > 1]
    labels = [at for at in differing if block.columns[at].field in (None, "machine")]
    told_apart = len({tuple(block.rows[row][at] for at in labels) for row in group}) > 1
    if not block.has_rate and block.index("demand") is None and len(amounts) == 1:
        return [group] if told_apart else [[row] for row in group]  # stock, by batch or place
    # Under an unknown header, numbers may count weeks, and those must not be added up.
    named = all(_is_label(block.columns[at].header, block.rows[group[0]][at]) for at in labels)
    whole = told_apart and named and labels == differing
    return [group] if whole else [[row] for row in group]


def _is_label(header: str, cell: Cell) -> bool:
    worded = not numbers.is_figure(cell) or _LABELS.search(header)
    return bool(worded) and not periods.kind_named(header)


def _add_up(block: Block, groups: list[list[int]], summed: int, decimal: str) -> None:
    if len(groups) == len(block.rows):
        return
    read = demand.amount_reader(block, [summed], decimal)
    totals: list[Cell] = [
        sum((read(row, summed) for row in group if not is_blank(block.rows[row][summed])), 0.0)
        if len(group) > 1
        else block.rows[group[0]][summed]
        for group in groups
    ]
    kept = [at for at in range(len(block.columns)) if at == summed or _steady(block, groups, at)]
    added = sum(len(group) for group in groups if len(group) > 1)
    _merge(block, groups, [[] for _ in groups])
    for row, total in zip(block.rows, totals, strict=True):
        row[summed] = total
    block.notes.append(
        f"{added:,} rows that share a product are added up in {block.columns[summed].name}."
    )
    block.keep_columns(kept)


def _steady(block: Block, groups: list[list[int]], at: int) -> bool:
    """Whether a column can be kept when rows are merged, as it has one value for each product.

    If it has not, and the plan needs it, it is refused.
    """
    group = next((g for g in groups if len(g) > 1 and len(_values(block, g, at)) > 1), None)
    column, product = block.columns[at], block.index("product")
    if group is None or at == product:
        return True
    is_label = column.field and ATTRIBUTES[column.field].kind is kinds.TEXT
    needed = column.field == "unit_of_measure" or (block.has_rate and not is_label)
    if column.field and column.field not in SIDE_FIELDS and needed:
        assert product is not None
        one, other = sorted(map(cell_text, _values(block, group, at)))[:2]
        raise InputError(
            f"{shorten(cell_text(block.rows[group[0]][product]))} has both '{shorten(one)}' and "
            f"'{shorten(other)}' in {column.name}. Give it the same in each of its rows."
        )
    if column.field == "description":
        return True
    if column.field:
        block.notes.append(f"Not used, as it differs from row to row: {column.name}.")
    return False


def _merge(block: Block, groups: list[list[int]], extra: list[list[Cell]]) -> None:
    """One row for each group: the first filled cell of every column, and then `extra`."""
    rows = [
        [
            next((cell for row in group if not is_blank(cell := block.rows[row][at])), "")
            for at in range(len(block.rows[group[0]]))
        ]
        + more
        for group, more in zip(groups, extra, strict=True)
    ]
    block.rows, block.numbers = rows, [block.numbers[group[0]] for group in groups]
