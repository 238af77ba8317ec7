"""Two speeds in a run, with the moment of the change or the sharing of idle time picked by hand."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from elsp.lessons import by_hand
from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.model.policies import Rates
from elsp.planning import checked

SHARED_CYCLE = 2.0  # of the made-up pair: more than half of it is idle at top speed


def latest_change(fast: Plan, product: Product) -> float:
    """How long the product's run can make only what is sold, before the idle time is used up."""
    return by_hand.idle_time(fast) / (1 - product.load)


def changing_after(fast: Plan, product: Product, slow_for: float) -> Plan:
    """A one-period plan at top speed, with this product moved to the end and begun slowly."""
    products = fast.line.products
    extra = np.array([slow_for * (1 - product.load) * (other == product) for other in products])
    once = [1] * len(products)
    return checked(by_hand.packed(fast.line, once, fast.cycle_length, extra, "flexible"))


@cache
def _pair_at_top_speed() -> Plan:
    """Made up: two products that differ only in what they cost to hold."""
    dearer = Product("1", 20, 100, 10, 0.05, 1.5)
    line = Line((dearer, replace(dearer, name="2", holding_cost=1.2)))
    return checked(by_hand.packed(line, (1, 1), SHARED_CYCLE))


@dataclass(frozen=True)
class Sharing:
    """The made-up pair, with `percent` of the idle time given to product 2, and the rest to 1."""

    percent: int
    plan: Plan
    saving: float


@cache
def sharing(percent: int, rates: Rates) -> Sharing:
    """The plan in which two products share the idle time in this proportion."""
    fast = _pair_at_top_speed()
    extra = by_hand.idle_time(fast) * np.array([100 - percent, percent]) / 100
    plan = checked(by_hand.packed(fast.line, (1, 1), SHARED_CYCLE, extra, rates))
    return Sharing(percent, plan, fast.cost.total - plan.cost.total)


def every_sharing(rates: Rates) -> list[Sharing]:
    """Every way of sharing the idle time, in whole percents."""
    return [sharing(percent, rates) for percent in range(101)]


def best_sharing(rates: Rates) -> Sharing:
    """The sharing of idle time that saves most."""
    return max(every_sharing(rates), key=lambda each: each.saving)
