"""The forecast and the orders as tables, in shapes that can be read back."""

from collections.abc import Sequence

from elsp.model.line import Line, title_of
from elsp.model.moments import day_text
from elsp.model.units import shorten
from elsp.model.week import Forecast, Order
from elsp.reports.rows import Rows


def forecast_rows(line: Line, forecast: Sequence[Forecast]) -> Rows:
    """A row for each product, and a column for each week."""
    weeks = [str(week) for week in sorted({entry.week for entry in forecast})]
    descriptions = {p.name: p.description for p in line.products if p.description}
    rows: dict[str, dict[str, object]] = {}
    for entry in forecast:
        about = {"Description": descriptions.get(entry.product, "")} if descriptions else {}
        blank = {"Product": entry.product, **about, **dict.fromkeys(weeks)}
        rows.setdefault(entry.product, blank)[str(entry.week)] = entry.quantity
    return list(rows.values())


def order_rows(line: Line, orders: Sequence[Order]) -> Rows:
    descriptions = {p.name: p.description for p in line.products if p.description}
    return [
        {
            "Order": order.number,
            "Product": order.product,
            **({"Description": descriptions.get(order.product, "")} if descriptions else {}),
            "Due date": str(order.due),
            line.units.amount.title("Quantity"): order.quantity,
            "Extra": "yes" if order.extra else "",
        }
        for order in orders
    ]


def order_text(line: Line, order: Order) -> str:
    title = shorten(title_of(line, order.product), 30)
    what = f"{line.units.quantity_text(order.quantity)} of {title}"
    return f"{order.number}: " * bool(order.number) + f"{what}, due {day_text(order.due)}"
