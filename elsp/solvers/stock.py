"""The two limits on all stock together: its mean value, and its peak in pallets.

Each weighs a product's stock by a figure of its own: the unit cost, or 1 / pallet size. So the
formulas of `costs` serve here too, with that figure in place of the holding cost.

Rounding stock is the same in every wheel. It is taken off the limit once, and no amount of stock
in the solvers includes it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from elsp.model.line import Line
from elsp.solvers import costs
from elsp.solvers.arrays import ROUNDING, Array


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
    """`most` is the limit less the rounding stock. It is infinite where no limit is given.

    The arrays are (products,), in money or in pallets: `weight` is demand, `floor` the table's own
    safety stock, and `factor` the z·σ of a service level. With no limit they are 0.
    """

    most: float
    rounding: float
    weight: Array
    floor: Array
    factor: Array

    @classmethod
    def on_value(cls, line: Line) -> "StockLimit":
        return cls._of(line, line.max_stock_value, [p.unit_cost or 0.0 for p in line.products])

    @classmethod
    def on_pallets(cls, line: Line) -> "StockLimit":
        per_unit = [1 / (p.pallet_size or math.inf) for p in line.products]
        return cls._of(line, line.max_pallets, per_unit)

    @classmethod
    def _of(cls, line: Line, limit: float | None, figures: Sequence[float]) -> "StockLimit":
        products, per_unit = line.products, np.array(figures) * (limit is not None)
        rounding = float(per_unit @ [p.rounding_stock for p in products])
        return cls(
            # Kept above 0, so that a limit which the rounding stock fills is missed by far.
            most=math.inf if limit is None else max(limit - rounding, ROUNDING * limit),
            rounding=rounding,
            weight=per_unit * [p.demand for p in products],
            floor=per_unit * [p.least_safety_stock for p in products],
            factor=per_unit * [line.safety_factor(p) for p in products],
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

    def longest_period(self, multipliers: Array, stock_per_period: Any) -> Array:
        """The longest period B that keeps the limit, for multipliers of shape (..., products).

        The sawtooths hold `stock_per_period`·B, of shape (...). The result is 0 if no B fits.
        """
        if not self.given:
            return np.full(np.shape(multipliers)[:-1], np.inf)
        growth = self.factor * np.sqrt(multipliers)
        grows = np.zeros(growth.shape, dtype=bool) | (self.floor == 0)
        # For a given choice between each product's own safety stock and its service level's, √B
        # solves a quadratic. Choosing the larger at that B can only lower B, until it settles.
        for _ in range(len(self.weight) + 2):
            linear = (growth * grows).sum(axis=-1)
            left = np.maximum(self.most - (self.floor * ~grows).sum(axis=-1), 0)
            with np.errstate(divide="ignore", invalid="ignore"):
                root = 2 * left / (linear + np.sqrt(linear**2 + 4 * stock_per_period * left))
                root = np.where(left > 0, root, 0)
                larger = (growth * root[..., None] > self.floor) | (self.floor == 0)
            if (larger == grows).all():
                break
            grows = larger
        return root**2
