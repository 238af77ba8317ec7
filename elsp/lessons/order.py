"""A made-up paint line, on which a changeover depends on the paint before."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import permutations

from elsp.lessons.by_hand import by_the_rule
from elsp.model.changeovers import Changeovers
from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.model.units import Units

HOUR_COST = 150.0
DARKER, WASH_PER_SHADE, OTHER_FAMILY = 0.5, 1.5, 4.0  # hours
# Each paint's family, its shade from light to dark, and its demand in litres an hour.
_PAINTS = {
    "Navy": ("Blue", 2, 60),
    "Maroon": ("Red", 2, 40),
    "Blue": ("Blue", 1, 120),
    "Red": ("Red", 1, 100),
    "Sky": ("Blue", 0, 160),
    "Pink": ("Red", 0, 80),
}
_TOP_SPEED, _HOLDING_COST = 800.0, 0.0008  # litres an hour; $ for a litre and a working hour


def _hours(before: str, after: str) -> float:
    (family, shade, _), (next_family, next_shade, _) = _PAINTS[before], _PAINTS[after]
    if family != next_family:
        return OTHER_FAMILY
    return DARKER if next_shade >= shade else WASH_PER_SHADE * (shade - next_shade)


@cache
def paint_line() -> Line:
    """The made-up paint line. Its table is in a poor order, from which the student starts."""
    products = tuple(
        Product(name, demand, _TOP_SPEED, 0, DARKER, _HOLDING_COST, family=family)
        for name, (family, _, demand) in _PAINTS.items()
    )
    hours = tuple(tuple(_hours(before, after) for after in _PAINTS) for before in _PAINTS)
    free = ((0.0,) * len(_PAINTS),) * len(_PAINTS)
    units = Units(hours_per_week=80, quantity="litres", currency="$")
    return Line(products, units, Changeovers(hours, free), changeover_hour_cost=HOUR_COST)


def in_order(line: Line, order: Sequence[str]) -> Plan:
    """Everything once in the cheapest cycle for this order, at top speed.

    Once the order is given, each product has one changeover, so the paper's model applies.
    """
    places = [line.index[name] for name in order]
    products = []
    for turn, place in enumerate(places):
        time, cost = line.changeover(places[turn - 1], place)
        products.append(replace(line.products[place], setup_time=time, setup_cost=cost))
    return by_the_rule(Line(tuple(products), line.units), [1] * len(products), "full")


@cache
def every_order(line: Line) -> list[Plan]:
    """A plan for every order of the products, the cheapest first.

    A wheel has no beginning, so all of them start with the same product.
    """
    *others, first = line.names
    plans = (in_order(line, (first, *rest)) for rest in permutations(others))
    return sorted(plans, key=lambda plan: plan.cost.total)


def changeover_hours(plan: Plan) -> list[float]:
    """The time of each of a plan's changeovers."""
    return [changeover.time for changeover in plan.changeovers]


def cheaper_orders(line: Line, plan: Plan) -> int:
    """How many orders cost less than this plan."""
    return sum(other.cost.total < plan.cost.total * (1 - 1e-9) for other in every_order(line))


def moved(order: Sequence[str], name: str, places: int) -> list[str]:
    """The order with one product that many places later, or earlier if negative."""
    others = [other for other in order if other != name]
    others.insert(max(0, order.index(name) + places), name)
    return others
