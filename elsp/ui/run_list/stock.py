"""The stock at the start, as a table in which a figure can be typed over."""

from collections.abc import Sequence

from elsp.reports.week.projected_stock import source_text
from elsp.tables.table import cell_text
from elsp.ui import grid, state
from elsp.work import facts, moving, typed_stock

_MOST_ROWS = 10
_PRODUCT, _STOCK, _SOURCE = range(3)


def show(name: str, products: Sequence[str]) -> None:
    """Draw the stock at the start, as a table to type in.

    Each figure is the whole plant's. Whatever is typed is a count, even the same figure.
    """
    work = state.work()
    table = typed_stock.as_cells(
        moving.with_stock_dated(work), work.inputs.table.with_field("on_hand")
    )
    stock, titles = facts.stock_of(work), table.titles_by_name()
    cells = dict(zip(table.names(), table.cells("on_hand"), strict=True))
    rows = [
        (titles[each], cell_text(cells[each], table.decimal), source_text(stock.get(each)))
        for each in products
    ]

    def typed(changed: list[grid.Typed]) -> None:
        texts = {products[row]: text for row, _, text in changed}
        state.take_step("stock count", typed_stock.record(state.work(), texts))

    (column,) = (each for each in table.columns if each.field == "on_hand")
    headers = "Product", column.title, "Source of that figure"
    grid.show(name, headers, rows, typed, read_only=(_PRODUCT, _SOURCE), most_rows=_MOST_ROWS)
