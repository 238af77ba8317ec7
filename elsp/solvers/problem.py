"""A line and its limits as arrays, in the form that every solver uses."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from elsp.model import ceilings
from elsp.model.line import Line
from elsp.model.policies import Rates
from elsp.model.search import Options

Array = NDArray[Any]
SLACK = 1e-9  # rounding error allowed where a limit is met exactly


@dataclass(frozen=True, eq=False)
class Problem:
    """A lot that covers T of demand runs for between load·T and (load + stretch)·T.

    So `full` rates are the case where every stretch is 0. T lies from `shortest` (the minimum
    lot) to `longest` (the maximum cover). A product's multiplier is 2^level.
    """

    load: Array
    setup_cost: Array
    setup_time: Array
    weight: Array  # d·h
    stretch: Array
    shortest: Array
    longest: Array
    safety_cost: float
    period: float | None
    max_level: int

    @classmethod
    def of(cls, line: Line, rates: Rates, options: Options | None = None) -> "Problem":
        def column(name: str, missing: float = 0.0) -> Array:
            return np.array([getattr(p, name) or missing for p in line.products], dtype=float)

        options = options or Options()
        demand, top, safety = column("demand"), column("production_rate"), column("safety_stock")
        slowest = np.maximum(column("min_rate"), demand) if rates == "fixed" else top
        stretch = demand / slowest - demand / top
        most = min(
            options.max_multiplier or ceilings.MULTIPLIER, ceilings.RUNS_IN_CYCLE // len(top)
        )
        return cls(
            load=demand / top,
            setup_cost=column("setup_cost"),
            setup_time=column("setup_time"),
            weight=demand * column("holding_cost"),
            stretch=np.where(slowest < top * (1 - SLACK), stretch, 0.0),
            shortest=column("min_lot") / demand,
            longest=column("max_cover", np.inf) - safety / demand,
            safety_cost=float(safety @ column("holding_cost")),
            period=options.period,
            max_level=int(most).bit_length() - 1,
        )

    @property
    def size(self) -> int:
        return len(self.load)

    @cached_property
    def slope(self) -> Array:
        """Holding cost per time unit is slope·T at top speed (eq. 1)."""
        return self.weight * (1 - self.load) / 2

    @cached_property
    def spare(self) -> float:
        """The share of time left for setups, slowing and standing idle."""
        return 1 - float(self.load.sum())

    @cached_property
    def slows(self) -> bool:
        return bool(self.stretch.any())

    @cached_property
    def speed_limited(self) -> bool:
        """Whether a slowed run can meet its minimum speed before the idle time is used up."""
        return bool(((self.stretch > 0) & (self.stretch < self.spare)).any())

    @cached_property
    def lot_limited(self) -> bool:
        return bool(self.period or self.shortest.any() or np.isfinite(self.longest).any())

    def period_range(self, multipliers: Array) -> tuple[Array, Array]:
        """The periods that the limits allow each row of multipliers. Low may exceed high."""
        low = (self.shortest / multipliers).max(axis=-1)
        high = (self.longest / multipliers).min(axis=-1)
        if self.period:
            return np.maximum(low, self.period), np.minimum(high, self.period)
        return low, high

    def lot_misfit(self, cover: Array) -> Array:
        """How far outside its limits a lot is, as a share. Products are on the last axis."""
        misfit = np.maximum(self.shortest / cover, cover / self.longest) - 1
        return np.where(misfit > SLACK, misfit, 0.0)
