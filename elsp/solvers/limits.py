"""The planner's limits, turned into the few rules that every search keeps.

A lot's cover lies in a range; a run may be slowed by so much; a product's multiplier is one of a
list and lies in a range, and its first period may be given; a period is at most so full.
The two limits on all stock together are in `stock`.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from elsp.model import ceilings, run_rules
from elsp.model.line import Line, Product
from elsp.model.policies import Rates
from elsp.model.search import Options
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.stock import StockLimit

ANY_PERIOD = -1
# An occasional product's cover stays under this share of twice its smallest lot's, so that half the
# multiplier is too small for that lot. Any lower would leave no multiplier for a lot that only just
# outlasts the wheel.
_JUST_UNDER = 1 - 2 * ROUNDING
_HALVINGS = 36  # which leave a longest cover to about eleven digits


def shortest_cover(product: Product) -> float:
    """How long the product's smallest lot lasts."""
    return product.smallest_lot / product.demand


def longest_cover(line: Line, product: Product) -> float:
    """The largest T with T + safety stock(T)/d within the usable cover. It may be below 0."""
    if not 0 < (usable := run_rules.usable_cover(product)) < math.inf:
        return usable
    beside_own = usable - product.least_safety_stock / product.demand
    if line.has_curved_safety(product):
        return min(beside_own, _longest_by_halving(line, product, usable))
    spread = line.safety_factor(product) / product.demand
    root = 2 * usable / (spread + math.sqrt(spread**2 + 4 * usable))
    return min(beside_own, root**2) if spread else beside_own


def _longest_by_halving(line: Line, product: Product, usable: float) -> float:
    low, high = 0.0, usable
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        lasts = middle + line.service_stock(product, middle) / product.demand
        low, high = (middle, high) if lasts <= usable else (low, middle)
    return low


def slowing_room(product: Product, rates: Rates) -> float:
    """How much longer than at top speed a run may take, as a share of its cover."""
    slowest = product.slow_rate
    if rates == "full" or slowest >= product.production_rate * (1 - ROUNDING):
        return 0.0
    return product.demand / slowest - product.load


def largest_multiplier(line: Line, options: Options) -> int:
    """The largest multiplier that the options and the limit on runs allow."""
    most = options.max_multiplier or ceilings.MULTIPLIER
    return int(min(most, ceilings.RUNS_IN_CYCLE // len(line.products)))


def takes_whole_multipliers(line: Line, options: Options) -> bool:
    """Whether any whole multiplier is allowed, because it is asked for or a pin needs it.

    A wheel length still has the last word.
    """
    pinned = not all(_doubles(product.multiplier or 1) for product in line.products)
    return bool(options.whole_multipliers or pinned)


def allowed_multipliers(line: Line, options: Options) -> list[int]:
    """All that any product may take, rising from 1."""
    if len(line.products) == 1 and not options.period and not line.products[0].multiplier:
        return [1]  # any other is the same plan with a shorter period
    every = range(1, largest_multiplier(line, options) + 1)
    if wheel := options.wheel_length:
        return [k for k in every if wheel % k == 0 or (k % wheel == 0 and _doubles(k // wheel))]
    if takes_whole_multipliers(line, options):
        return list(every)
    return [k for k in every if _doubles(k)]


def _doubles(number: int) -> bool:
    """Whether it is a power of two."""
    return number.bit_count() == 1


def multiplier_range(product: Product, allowed: list[int], wheel: int | None) -> tuple[int, int]:
    """Both ends are among those allowed, except that low exceeds high for a pin that is not."""
    if wheel and not product.smallest_lot:
        allowed = [k for k in allowed if k <= wheel]
    if pin := product.multiplier:
        return pin, max(k for k in allowed if k <= pin)
    return 1, allowed[-1]


def longest_beyond_wheel(shortest: Any, longest: Any) -> Any:
    """The longest cover at a multiplier above the wheel length: the least that holds the lot.

    It is next to 0 for a product with no smallest lot, and never 0, as it is divided by.
    """
    return np.minimum(longest, 2 * _JUST_UNDER * shortest + ROUNDING**8)


def cover_misfit(cover: Any, shortest: Any, longest: Any) -> Any:
    """How far outside its range a cover is, as a share. 0 inside it."""
    misfit = np.maximum(shortest / cover, cover / longest) - 1
    return misfit * (misfit > ROUNDING)


@dataclass(frozen=True, eq=False)
class Limits:
    """The limits that every search keeps, as arrays.

    The arrays are (products,). `first_period` counts from 0, or is ANY_PERIOD.

    Only `multipliers` is (choices,): all that any product may take, rising from 1. Free order
    has no multipliers: there no product runs over `largest_multiplier` times as often as another.
    """

    shortest: Array
    longest: Array
    room: Array
    multipliers: Array
    largest_multiplier: int
    lowest_multiplier: Array
    highest_multiplier: Array
    first_period: Array
    wheel_length: int | None
    whole_multipliers: bool
    max_load: float
    period: float | None
    value: StockLimit
    pallets: StockLimit

    @classmethod
    def of(cls, line: Line, rates: Rates, options: Options) -> "Limits":
        products, wheel = line.products, options.wheel_length
        allowed = allowed_multipliers(line, options)
        ranges = np.array([multiplier_range(product, allowed, wheel) for product in products])
        return cls(
            shortest=np.array([shortest_cover(p) for p in products], dtype=float),
            longest=np.array([longest_cover(line, p) for p in products], dtype=float),
            room=np.array([slowing_room(p, rates) for p in products]),
            multipliers=np.array(allowed),
            largest_multiplier=largest_multiplier(line, options),
            lowest_multiplier=ranges[:, 0],
            highest_multiplier=ranges[:, 1],
            first_period=np.array([(p.first_period or ANY_PERIOD + 1) - 1 for p in products]),
            wheel_length=wheel,
            whole_multipliers=takes_whole_multipliers(line, options),
            max_load=line.max_load or 1.0,
            period=options.period,
            value=StockLimit.on_value(line),
            pallets=StockLimit.on_pallets(line),
        )

    @cached_property
    def on_lots(self) -> bool:
        """Whether anything limits the covers or the period."""
        return bool(self.period or self.shortest.any() or np.isfinite(self.longest).any())

    @property
    def on_stock(self) -> bool:
        return self.value.given or self.pallets.given

    @cached_property
    def pinned(self) -> bool:
        only_one = (self.lowest_multiplier >= self.highest_multiplier).any()
        return bool(only_one and len(self.multipliers) > 1) or bool((self.first_period >= 0).any())

    def longest_at(self, multipliers: Array) -> Array:
        """The longest cover, for multipliers of shape (..., products)."""
        if not self.wheel_length:
            return self.longest
        occasional = longest_beyond_wheel(self.shortest, self.longest)
        return np.where(multipliers > self.wheel_length, occasional, self.longest)

    def period_range(self, multipliers: Array) -> tuple[Array, Array]:
        """The periods allowed for multipliers of shape (..., products). Low may exceed high."""
        low = (self.shortest / multipliers).max(axis=-1)
        high = (self.longest_at(multipliers) / multipliers).min(axis=-1)
        if self.period:
            return np.maximum(low, self.period), np.minimum(high, self.period)
        return low, high
