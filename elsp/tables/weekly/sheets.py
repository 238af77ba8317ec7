"""Files that come after the table, and speak of its products: a stock count, new demand."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.tables import headers, layout, numbers
from elsp.tables.fields import SPECS, Field
from elsp.tables.files import naming
from elsp.tables.files.sheet import Sheet
from elsp.tables.labels import Labels
from elsp.tables.shapes import blocks_of, demand, joining, table_of
from elsp.tables.shapes.block import Block
from elsp.tables.shapes.folding import fold
from elsp.tables.table import Table


def only_updates(block: Block) -> bool:
    """Whether it has stock or demand, and no unknown column that could be a speed."""
    dated = demand.period_columns(block)[0]
    has_figures = bool(dated or block.fields & {"on_hand", "demand"})
    return has_figures and not block.fields & {"setup_time", "setup_cost", "holding_cost"}


def blocks_for(sheets: Sequence[Sheet], products: Labels) -> list[Block]:
    """The sheets that list these products."""
    blocks = [own for block in blocks_of(sheets, {})[0] if (own := joining.keyed(block, products))]
    if not blocks:
        raise InputError(
            f"{shorten(sheets[0].file if sheets else 'The file')} names none of the table's "
            f"products, such as {listing(products.names[:3])}. Give it a column of them."
        )
    return blocks


def tables_for(
    sheets: Sequence[Sheet], products: Labels, fields: Sequence[Field], decimal: str
) -> Iterator[Table]:
    found = False
    for block in blocks_for(sheets, products):
        with naming(block.sheet.title):
            if len(fields) == 1:
                _only_figure(block, fields[0])
            if "demand" not in fields:
                block.columns = [
                    layout.released(c) if c.field == "demand" else c for c in block.columns
                ]
            fold(block, decimal)
            joining.settle_doubles(block)
            joining.require_few_rows(len(block.rows))
            for field in fields:
                if len(holders := [c.name for c in block.columns if c.field == field]) > 1:
                    what = SPECS[field].label.lower()
                    raise InputError(f"Both {listing(holders)} fit as the {what}. Remove one.")
        if block.fields & set(fields):
            found = True
            yield table_of([block])
    if not found:
        wanted = " or ".join(f"'{SPECS[f].label}'" for f in fields if f != "demand_sd")
        raise InputError(f"{shorten(sheets[0].file)} has no column headed {wanted}. Add one.")


def _only_figure(block: Block, field: Field) -> None:
    """A file given as a stock count needs no telling header, if it has one column of numbers."""
    figures = [
        at
        for at, column in enumerate(block.columns)
        if (column.field is None or headers.recognise(column.header) == ("demand", True))
        and any(map(numbers.is_figure, block.cells(at)))
    ]
    if field not in block.fields and len(figures) == 1:
        at = figures[0]
        block.columns[at] = layout.read_as(replace(block.columns[at], field=None), field, [])
