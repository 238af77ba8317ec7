"""The line with one figure changed, for the products whose names are `chosen`."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from elsp.model.changeovers import Changeovers, Matrix
from elsp.model.line import Line, Product


def _each(line: Line, chosen: Collection[str], new: Callable[[Product], dict[str, Any]]) -> Line:
    products = (replace(p, **new(p)) if p.name in chosen else p for p in line.products)
    return replace(line, products=tuple(products))


def demand(line: Line, chosen: Collection[str], share: float) -> Line:
    """Scale the chosen products' demand. Its scatter grows in proportion."""
    return _each(
        line,
        chosen,
        lambda p: {"demand": p.demand * share, "demand_sd": p.demand_sd and p.demand_sd * share},
    )


def changeover_time(line: Line, chosen: Collection[str], share: float) -> Line:
    """Scale the time of every changeover into a chosen product.

    What is paid by the hour follows.
    """
    line = _each(line, chosen, lambda p: {"setup_time": p.setup_time * share})
    return _scaled_into(line, chosen, time=share)


def changeover_cost(line: Line, chosen: Collection[str], share: float) -> Line:
    """Scale the whole cost of every changeover into a chosen product, with its cost by the hour."""
    line = _each(_hours_priced_in(line), chosen, lambda p: {"setup_cost": p.setup_cost * share})
    return _scaled_into(line, chosen, cost=share)


def holding_cost(line: Line, chosen: Collection[str], share: float) -> Line:
    """Scale the chosen products' holding cost."""
    return _each(line, chosen, lambda p: {"holding_cost": p.holding_cost * share})


def min_speed(line: Line, chosen: Collection[str], share: float) -> Line:
    """Set the chosen products' minimum speed to a share of their top speed."""
    return _each(line, chosen, lambda p: {"min_rate": p.production_rate * share})


def service_level(line: Line, chosen: Collection[str], level: float) -> Line:
    """Set the service level, in place of a product's own level too."""
    return _each(line, chosen, lambda _: {"service_level": level})


def running_cost(line: Line, _: Collection[str], price: float) -> Line:
    """Set the price of the time that slowing adds."""
    return replace(line, running_cost=price)


def max_load(line: Line, _: Collection[str], share: float) -> Line:
    """Set the share of a period that may be filled."""
    return replace(line, max_load=share)


def _scaled_into(line: Line, chosen: Collection[str], time: float = 1, cost: float = 1) -> Line:
    if line.changeovers is None:
        return line
    old, new = line.changeovers, line.changeovers.scaled(time, cost)
    picked = [name in chosen for name in line.names]

    def merged(kept: Matrix, scaled: Matrix) -> Matrix:
        rows = (zip(a, b, picked, strict=True) for a, b in zip(kept, scaled, strict=True))
        return tuple(tuple(now if pick else was for was, now, pick in row) for row in rows)

    return replace(
        line, changeovers=Changeovers(merged(old.time, new.time), merged(old.cost, new.cost))
    )


def _hours_priced_in(line: Line) -> Line:
    """The same line, with the price of changeover hours moved into each changeover's own cost."""
    places, table = range(len(line.products)), line.changeovers
    products = (replace(line.products[i], setup_cost=line.changeover(i, i).cost) for i in places)
    if table is not None:
        costs = tuple(tuple(line.changeover(i, j).cost for j in places) for i in places)
        table = Changeovers(table.time, costs)
    return replace(line, products=tuple(products), changeovers=table, changeover_hour_cost=0.0)
