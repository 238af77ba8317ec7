"""The forecast and the orders as tables, in shapes that can be read back."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from elsp.model.errors import InputError
from elsp.model.line import Line, Product
from elsp.model.moments import day_text
from elsp.model.units import Units, shorten
from elsp.model.week import Forecast, Order
from elsp.reports.rows import Rows
from elsp.work.machines import at_work
from elsp.work.scenario import Scenario


class OnSale(NamedTuple):
    """A product, with its usual demand on all machines together."""

    product: Product
    units: Units
    weekly_demand: float


Products = Mapping[str, OnSale]


def on_sale(lines: Iterable[Line]) -> dict[str, OnSale]:
    """The products that these lines sell, by name."""
    found: dict[str, OnSale] = {}
    for line in lines:
        for product in line.with_launches().products:
            own = (
                0.0 if product.make_to_order else product.demand * (line.units.hours_per_week or 0)
            )
            first = found.get(product.name, OnSale(product, line.units, 0.0))
            found[product.name] = first._replace(weekly_demand=first.weekly_demand + own)
    return found


def products_of(work: Scenario) -> dict[str, OnSale]:
    """The products of every machine whose part of the table can be read."""
    lines = []
    for own in at_work(work).values():
        with suppress(InputError):
            lines.append(own.basis.line if own.has_schedule else own.inputs.reading.line)
    return on_sale(lines)


def ahead(forecast: Sequence[Forecast], start: dt.date) -> list[Forecast]:
    """The forecast without the weeks that are over."""
    return [entry for entry in forecast if (start - entry.week).days < 7]


def _named(products: Products, name: str, described: bool) -> dict[str, object]:
    about = {"Description": products[name].product.description} if described else {}
    return {"Product": name, **about}


def forecast_rows(products: Products, forecast: Iterable[Forecast]) -> Rows:
    """A row for each of these products that has a forecast, and a column for each week."""
    forecast = [entry for entry in forecast if entry.product in products]
    weeks = dict.fromkeys(str(week) for week in sorted({entry.week for entry in forecast}))
    described = any(each.product.description for each in products.values())
    rows: dict[str, dict[str, object]] = {}
    for entry in forecast:
        blank = _named(products, entry.product, described) | weeks
        rows.setdefault(entry.product, blank)[str(entry.week)] = entry.quantity
    return list(rows.values())


def order_rows(products: Products, orders: Sequence[Order]) -> Rows:
    """The open orders as the rows of a table."""
    described = any(each.product.description for each in products.values())
    quantity = next(iter(products.values())).units.amount.title("Quantity")
    return [
        {
            "Order": order.number,
            **_named(products, order.product, described),
            "Due date": str(order.due),
            quantity: order.quantity,
            "Extra": "yes" if order.extra else "",
        }
        for order in orders
    ]


def order_text(products: Products, order: Order) -> str:
    """Describe one order in a line."""
    product, units, _ = products[order.product]
    what = f"{units.quantity_text(order.quantity)} of {shorten(product.title, 30)}"
    return f"{order.number}: " * bool(order.number) + f"{what}, due {day_text(order.due)}"
