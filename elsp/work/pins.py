"""The planner's last word: how often a product is made, and in which period first."""

from dataclasses import replace

from elsp.model.attributes import Field
from elsp.model.line import Line, Product
from elsp.tables.table import Table
from elsp.work.study import Inputs


def pinned_products(line: Line) -> list[Product]:
    """The products whose multiplier or first period is pinned."""
    return [product for product in line.products if product.multiplier or product.first_period]


def without_pins(line: Line) -> Line:
    """The same line with no product pinned."""
    products = (replace(p, multiplier=None, first_period=None) for p in line.products)
    return replace(line, products=tuple(products))


def with_pin(inputs: Inputs, name: str, every: int | None, first: int | None) -> Table:
    """The table with this product's pin typed into it. None leaves that choice to the search."""
    reading, table = inputs.reading, inputs.table
    row = reading.rows[reading.line.index[name]]
    typed: dict[Field, int | None] = {"multiplier": every, "first_period": first}
    for field, value in typed.items():
        table = table.with_field(field) if value else table
        if table.column(field):
            table = table.with_cells([(row, field, str(value or ""))])
    return table
