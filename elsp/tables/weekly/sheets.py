"""The sheets of a file of new average demand, or of a new history."""

from collections.abc import Iterator, Sequence

from elsp.model.attributes import ATTRIBUTES, Field
from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.tables import layout
from elsp.tables.files import naming
from elsp.tables.files.sheet import Sheet
from elsp.tables.labels import Labels
from elsp.tables.shapes import blocks_of, demand, joining, table_of
from elsp.tables.shapes.block import Block
from elsp.tables.shapes.folding import fold
from elsp.tables.table import Table
from elsp.tables.weekly import words


def only_updates(block: Block) -> bool:
    """Whether it has stock or demand, and no unknown column that could be a speed."""
    dated = demand.period_columns(block)[0]
    has_figures = bool(dated or block.fields & {"on_hand", "demand"})
    return has_figures and not block.fields & {"setup_time", "setup_cost", "holding_cost"}


def tables_for(
    sheets: Sequence[Sheet], products: Labels, fields: Sequence[Field], decimal: str
) -> Iterator[Table]:
    """A table for each sheet that gives one of these fields for these products."""
    name = shorten(sheets[0].file if sheets else "The file")
    blocks = [own for block in blocks_of(sheets, {})[0] if (own := joining.keyed(block, products))]
    if not blocks:
        raise InputError(
            f"{name} names none of the table's products, such as {listing(products.names[:3])}. "
            "Give it a column of them."
        )
    for block in blocks:
        with naming(block.sheet.title):
            _release_what_may_be_a_count(block)
            fold(block, decimal)
            joining.settle_doubles(block)
            joining.require_few_rows(len(block.rows))
            for field in fields:
                if len(holders := [c.name for c in block.columns if c.field == field]) > 1:
                    what = ATTRIBUTES[field].label.lower()
                    raise InputError(f"Both {listing(holders)} fit as the {what}. Remove one.")
    if not any(block.fields & {"demand", "demand_sd"} for block in blocks):
        raise InputError(
            f"{name} has no column headed 'Demand'. Add one, or if it is a stock count, give it "
            "on the Run list page."
        )
    return (table_of([block]) for block in blocks if block.fields & set(fields))


def _release_what_may_be_a_count(block: Block) -> None:
    """A bare 'Qty' with no dates beside it is no demand."""
    for at, column in enumerate(block.columns):
        said = words.meanings(column.header)
        bare = "quantity" in said and not said & {"ordered", "forecast"} and not column.unit
        if column.field == "demand" and bare and demand.period_column(block) is None:
            block.columns[at] = layout.released(column)
