"""The two limits on all stock together: its mean value, and its peak in pallets.

Each weighs a product's stock by a figure of its own: the unit cost, or 1 / pallet size. So the
formulas of `costs` serve here too, with that figure in place of the holding cost.

Standing stock is the same in every wheel. It is taken off the limit once, and no amount of stock
in the solvers includes it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from elsp.model.line import Line, per_pallet
from elsp.solvers import costs
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.economic import TINY


def stock_misfit(stock: Any, most: Any) -> Any:
    """How far stock is above its limit, as a share. 0 within it."""
    misfit = stock / most - 1
    return np.maximum(misfit, 0.0) * (misfit > ROUNDING)


def peak_cycle_stock(
    weight: Array, product: Array, start: Array, duration: Array, cover: Array, cycle: float
) -> float:
    """The highest total of the sawtooths, in one pass, for kernels. Safety stock comes on top.

    `weight` is (products,). The rest are (runs,), in time order from 0 to `cycle`. The total can
    rise only during a run, so it is highest at the end of one.
    """
    sold = opening = made = highest = 0.0
    for each in weight:
        sold += each
    for run in range(len(product)):
        # What is left of a product's last lot when the cycle ends is its opening stock.
        opening += weight[product[run]] * max(start[run] + cover[run] - cycle, 0.0)
        made += weight[product[run]] * cover[run]
        highest = max(highest, made - sold * (start[run] + duration[run]))
    return opening + highest


@dataclass(frozen=True, eq=False)
class StockLimit:
    """One limit on all stock together.

    `most` is the limit less the standing stock. It is infinite where no limit is given.

    The arrays are (products,), in money or in pallets: `per_unit` is one unit, `weight` demand,
    `floor` the table's own
    safety stock, and `factor` the z·σ of a service level. With no limit they are 0.
    """

    most: float
    standing: float
    per_unit: Array
    weight: Array
    floor: Array
    factor: Array

    @classmethod
    def on_value(cls, line: Line) -> "StockLimit":
        return cls._of(line, line.max_stock_value, [p.unit_cost or 0.0 for p in line.products])

    @classmethod
    def on_pallets(cls, line: Line) -> "StockLimit":
        return cls._of(line, line.max_pallets, per_pallet(line))

    @classmethod
    def _of(cls, line: Line, limit: float | None, figures: Sequence[float]) -> "StockLimit":
        products, per_unit = line.products, np.array(figures) * (limit is not None)
        standing = float(per_unit @ [line.standing_stock(p) for p in products])
        return cls(
            # Kept above 0, so that a limit which the standing stock fills is missed by far.
            most=math.inf if limit is None else max(limit - standing, ROUNDING * limit),
            standing=standing,
            per_unit=per_unit,
            weight=per_unit * [p.demand for p in products],
            floor=per_unit * [p.least_safety_stock for p in products],
            factor=per_unit * [line.plain_safety_factor(p) for p in products],
        )

    @property
    def given(self) -> bool:
        return self.most < math.inf

    def safety(self, longest_cover: Array) -> Array:
        """All the safety stock, for covers of shape (..., products)."""
        return costs.safety_cost(self.floor, self.factor, longest_cover).sum(axis=-1)

    def mean(self, cover: Array, running_share: Array) -> Array:
        """The mean stock with equal lots. `running_share` is the load, at top speed."""
        sawtooths = costs.holding_slope(self.weight, running_share) * cover
        return sawtooths.sum(axis=-1) + self.safety(cover)

    def longest_period(self, multipliers: Array, growth: Any, fixed: Any = 0.0) -> Array:
        """The longest period B that keeps the limit, or 0, for multipliers (..., products).

        Without safety stock, the total is `fixed` + `growth`·B at each of some moments. Both are
        (..., moments), or one number.

        If it is known which safety stocks follow the service level, √B solves a quadratic for each
        moment. Choosing them again at the least of those can only lower it, until it settles.
        """
        if not self.given:
            return np.full(np.shape(multipliers)[:-1], np.inf)
        growth = np.maximum(np.atleast_1d(growth), TINY)
        if not self.factor.any():
            return (np.maximum(self.most - self.floor.sum() - fixed, 0) / growth).min(axis=-1)
        factors = self.factor * np.sqrt(multipliers)
        root = np.full(factors.shape[:-1], np.inf)
        grows = np.broadcast_to(self.floor == 0, factors.shape)
        while True:
            left = np.maximum(self.most - fixed - (~grows @ self.floor)[..., None], 0)
            linear = (factors * grows).sum(axis=-1, keepdims=True)
            divisor = linear + np.sqrt(linear**2 + 4 * growth * left)
            root = np.minimum(root, (2 * left / (divisor + TINY)).min(axis=-1))
            chosen, grows = grows, (factors * root[..., None] > self.floor) | (self.floor == 0)
            if (chosen == grows).all():
                return root**2
