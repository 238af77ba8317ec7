"""A line as arrays, in the form that every solver uses."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from elsp.model.line import Line
from elsp.model.policies import Rates
from elsp.model.search import Options
from elsp.solvers import costs
from elsp.solvers.arrays import Array
from elsp.solvers.changeovers import Setups
from elsp.solvers.limits import Limits


@dataclass(frozen=True, eq=False)
class Problem:
    """The arrays are (products,), and `costs` has their meaning.

    A lot that covers T runs for between load·T and (load + limits.room)·T, so top speed is the
    case where all the room is 0.
    """

    load: Array
    weight: Array
    safety_floor: Array
    safety_factor: Array
    running_cost: float
    setups: Setups
    limits: Limits

    @classmethod
    def of(
        cls, line: Line, rates: Rates, options: Options | None = None, setups: Setups | None = None
    ) -> "Problem":
        """Problems of one line may share their `setups`, and with them what is known of tours."""
        products = line.products
        holding = np.array([p.holding_cost for p in products], dtype=float)
        return cls(
            load=np.array([p.load for p in products]),
            weight=holding * [p.demand for p in products],
            safety_floor=holding * [p.least_safety_stock for p in products],
            safety_factor=holding * [line.safety_factor(p) for p in products],
            running_cost=float(line.running_cost or 0),
            setups=setups or Setups.of(line),
            limits=Limits.of(line, rates, options or Options()),
        )

    @property
    def size(self) -> int:
        return len(self.load)

    @property
    def setup_time(self) -> Array:
        """Each product's setup. Where that depends on the product before, the least."""
        return self.setups.least_time

    @property
    def setup_cost(self) -> Array:
        return self.setups.least_cost

    @cached_property
    def slope(self) -> Array:
        """Holding cost per time unit is slope·cover at top speed."""
        return costs.holding_slope(self.weight, self.load)

    @cached_property
    def spare(self) -> float:
        """The share of time left for setups, slowing and standing idle."""
        return 1 - float(self.load.sum())

    @cached_property
    def usable(self) -> float:
        """The share of time that the maximum load leaves for setups and slowing."""
        return self.limits.max_load - float(self.load.sum())

    @cached_property
    def slows(self) -> bool:
        return bool(self.limits.room.any())

    @cached_property
    def speed_limited(self) -> bool:
        """Whether a slowed run can meet its minimum speed before the idle time is used up."""
        return bool(((self.limits.room > 0) & (self.limits.room < self.spare)).any())

    def safety_cost(self, longest_cover: Array) -> Array:
        """By product, for covers of shape (..., products)."""
        return costs.safety_cost(self.safety_floor, self.safety_factor, longest_cover)
