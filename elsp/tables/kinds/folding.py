"""From a sheet that may list a product many times to one row for each."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import replace

from elsp.model.attributes import ATTRIBUTES, kinds
from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables.fields import SIDE_FIELDS
from elsp.tables.kinds import counts, history
from elsp.tables.kinds.count_dates import Timing
from elsp.tables.questions import Answers
from elsp.tables.sheets import periods, totals
from elsp.tables.sheets.block import Block
from elsp.tables.sheets.ledger import Ledger, Products
from elsp.tables.sheets.sorting import settle_columns
from elsp.tables.table import Cell, Column, cell_text, is_blank, label_key
from elsp.tables.vocabulary import words

# With fewer rows a product than this, a product table's repeats are slips, not a history.
_ROWS_IN_A_LIST = 1.5


def fold(block: Block, answers: Answers, decimal: str) -> None:
    """Sums a history by period, and adds up rows that differ only in an amount and a label."""
    if (product := block.index("product")) is None:
        return
    groups, demand = _groups(block, range(len(block.rows))), block.index("demand")
    stock = block.index("on_hand") if demand is None and not block.has_rate else None
    across, when = history.period_columns(block)[0], _list_dates(block, len(groups))
    summed = stock if demand is None else demand
    if not across and when is None:
        parts = [] if summed is None else _parts(block, groups, [summed])
        if len(parts) in (0, len(block.rows)):
            block.keep_columns(list(range(len(block.columns))))
            return
    names = [cell_text(cell).strip() for cell in dict.fromkeys(block.cells(product))]
    ledger = Ledger(block, Products(totals.without_totals(names)), answers, decimal)
    ledger.roles |= {
        at: c.label.lower() for at, c in enumerate(block.columns) if c.field and at != product
    }
    if across:
        _sum_history(ledger, history.in_columns(ledger))
    elif when is not None and demand is not None:
        _sum_history(ledger, history.in_list(ledger, when, demand))
    elif summed is not None:
        _add_up(ledger, summed, is_stock=demand is None)


def _list_dates(block: Block, products: int) -> int | None:
    """The column that dates the rows, if the sheet is a list of demand."""
    demand, rows = block.index("demand"), len(block.rows)
    if demand is None or (products == rows and block.columns[demand].unit):
        return None  # a demand for each product, perhaps beside some date
    weekly = any(
        periods.kind_named(c.header) in ("week", "month") for c in block.columns if not c.field
    )
    repeats = rows >= (products + 1 if weekly else products * _ROWS_IN_A_LIST)
    return history.period_column(block) if repeats or not block.has_rate else None


def _live_groups(ledger: Ledger) -> list[list[int]]:
    for row in ledger.unnamed:
        ledger.block.rows[row][ledger.key] = ledger.names[row]
    return _groups(ledger.block, ledger.live)


def _sum_history(ledger: Ledger, dated: history.PeriodDemand) -> None:
    block, groups, width = ledger.block, _live_groups(ledger), len(ledger.block.columns)
    if not dated.listed:
        groups = _parts(block, groups, dated.used)
    _note_account(ledger)
    figures = history.add_history(ledger, dated, groups)
    kept = [at for at in range(width) if at not in dated.used and _steady(block, groups, at)]
    _merge(block, groups, figures)
    block.keep_columns([*kept, width, width + 1])


def _add_up(ledger: Ledger, summed: int, is_stock: bool) -> None:
    block, ledger.figure_columns = ledger.block, [summed]
    totals.keep_product_rows(ledger)
    listed = _live_groups(ledger)
    if is_stock:
        counts.keep_usable_stock(ledger, Timing(dt.date.today()))
    else:
        settle_columns(ledger, history.DEMAND, amounts=False)
    amounts, live = ledger.amounts(summed), set(ledger.live)
    # A product with no row left has been listed, and has none.
    counted = [[row for row in group if row in live] or group[:1] for group in listed]
    groups = _parts(block, counted, [summed])
    added = [ledger.owners[group[0]] for group in groups if len(group) > 1]
    _note_account(ledger, added)
    kept = [at for at in range(len(block.columns)) if at == summed or _steady(block, groups, at)]
    _merge(block, groups, [[] for _ in groups])
    for row, group in zip(block.rows, groups, strict=True):
        row[summed] = (
            row[summed] if is_blank(row[summed]) else sum(amounts.get(r, 0.0) for r in group)
        )
    block.keep_columns(kept)


def _note_account(ledger: Ledger, added: Sequence[str] = ()) -> None:
    """The table has its own words for hidden rows and for the encoding."""
    account = ledger.account(added)
    account = replace(
        account,
        left_out=tuple(each for each in account.left_out if each.reason != "hidden"),
        remarks=tuple(each for each in account.remarks if each.topic == "continued"),
    )
    for line in account.row_lines():
        ledger.block.notes.append(
            line.text if line.topic == "Note" else f"{line.topic}: {line.text}"
        )
    for at in (at for at in ledger.roles if not ledger.block.columns[at].field):
        ledger.block.columns[at] = replace(ledger.block.columns[at], settled=True)


def _groups(block: Block, rows: Iterable[int]) -> list[list[int]]:
    """The rows of each product. On a sheet with speeds, each machine has its own."""
    product, machine = block.index("product"), block.index("machine") if block.has_rate else None
    assert product is not None
    groups: dict[object, list[int]] = {}
    spellings = {*block.cells(product), *([] if machine is None else block.cells(machine))}
    keys = {cell: label_key(cell) for cell in spellings}
    for at in rows:
        name = keys[block.rows[at][product]]
        key = (name, "" if machine is None else keys[block.rows[at][machine]]) if name else at
        groups.setdefault(key, []).append(at)
    return list(groups.values())


def _values(block: Block, group: list[int], at: int) -> set[Cell]:
    return {cell for cell in {block.rows[row][at] for row in group} if not is_blank(cell)}


def _parts(block: Block, groups: list[list[int]], amounts: list[int]) -> list[list[int]]:
    """A product's rows stay one group if they differ only in amounts and a label such as a region.

    Otherwise each row is a group of its own, and is later refused as a double.
    """
    others = [
        at for at, c in enumerate(block.columns) if at not in amounts and c.field != "product"
    ]
    only_stock = not block.has_rate and block.index("demand") is None and len(amounts) == 1

    def adds_up(group: list[int]) -> bool:
        differing = [block.columns[at] for at in others if len(_values(block, group, at)) > 1]
        labels = [
            c
            for c in differing
            if c.field in (None, "machine") and (only_stock or _may_name_a_part(c))
        ]
        return bool(labels) and (only_stock or labels == differing)

    return [
        part for g in groups for part in ([g] if len(g) == 1 or adds_up(g) else [[r] for r in g])
    ]


def _may_name_a_part(column: Column) -> bool:
    figure = words.meanings(column.header) & {"money", "measure"}
    return not (figure or periods.kind_named(column.header))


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
