"""The planner's limits, turned into the few rules that every search keeps.

A lot's cover lies in a range; a run may be slowed by so much; a product's level (its multiplier is
2^level) lies in a range, and its first period may be given; a period is at most so full.
The two limits on all stock together are in `stock`.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from elsp.model import ceilings
from elsp.model.line import Line, Product
from elsp.model.policies import Rates
from elsp.model.search import Options
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.stock import StockLimit

ANY_PERIOD = -1


def shortest_cover(product: Product) -> float:
    return product.smallest_lot / product.demand


def longest_cover(line: Line, product: Product) -> float:
    """The largest T with T + safety stock(T)/d within the maximum cover. It may be below 0."""
    if product.max_cover is None:
        return math.inf
    spread = line.safety_factor(product) / product.demand
    root = 2 * product.max_cover / (spread + math.sqrt(spread**2 + 4 * product.max_cover))
    beside_own = product.max_cover - product.least_safety_stock / product.demand
    return min(beside_own, root**2) if spread else beside_own


def slowing_room(product: Product, rates: Rates) -> float:
    """How much longer than at top speed a run may take, as a share of its cover."""
    slowest = max(product.min_rate or 0, product.demand)
    if rates == "full" or slowest >= product.production_rate * (1 - ROUNDING):
        return 0.0
    return product.demand / slowest - product.load


def level_range(product: Product, max_level: int) -> tuple[int, int]:
    """Low exceeds high where a pin is beyond the largest multiplier allowed."""
    if product.multiplier:
        level = product.multiplier.bit_length() - 1
        return level, min(level, max_level)
    return ((product.first_period or 1) - 1).bit_length(), max_level


def cover_misfit(cover: Any, shortest: Any, longest: Any) -> Any:
    """How far outside its range a cover is, as a share. 0 inside it."""
    misfit = np.maximum(shortest / cover, cover / longest) - 1
    return misfit * (misfit > ROUNDING)


@dataclass(frozen=True, eq=False)
class Limits:
    """The arrays are (products,). `first_period` counts from 0, or is ANY_PERIOD."""

    shortest: Array
    longest: Array
    room: Array
    lowest_level: Array
    highest_level: Array
    first_period: Array
    max_level: int
    max_load: float
    period: float | None
    value: StockLimit
    pallets: StockLimit

    @classmethod
    def of(cls, line: Line, rates: Rates, options: Options) -> "Limits":
        products = line.products
        most = options.max_multiplier or ceilings.MULTIPLIER
        max_level = int(min(most, ceilings.RUNS_IN_CYCLE // len(products))).bit_length() - 1
        levels = np.array([level_range(product, max_level) for product in products])
        return cls(
            shortest=np.array([shortest_cover(p) for p in products], dtype=float),
            longest=np.array([longest_cover(line, p) for p in products], dtype=float),
            room=np.array([slowing_room(p, rates) for p in products]),
            lowest_level=levels[:, 0],
            highest_level=levels[:, 1],
            first_period=np.array([(p.first_period or ANY_PERIOD + 1) - 1 for p in products]),
            max_level=max_level,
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
        by_level = self.lowest_level.any() or (self.highest_level < self.max_level).any()
        return bool(by_level or (self.first_period != ANY_PERIOD).any())

    def period_range(self, multipliers: Array) -> tuple[Array, Array]:
        """The periods allowed for multipliers of shape (..., products). Low may exceed high."""
        low = (self.shortest / multipliers).max(axis=-1)
        high = (self.longest / multipliers).min(axis=-1)
        if self.period:
            return np.maximum(low, self.period), np.minimum(high, self.period)
        return low, high

    def misfit(self, cover: Array) -> Array:
        """`cover_misfit` for covers of shape (..., products)."""
        return cover_misfit(cover, self.shortest, self.longest)
