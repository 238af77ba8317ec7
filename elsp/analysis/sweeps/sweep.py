"""One sweep as it is asked for: a figure, its range, and the values to try."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from elsp.analysis.sweeps.quantities import QUANTITIES, Quantity, QuantitySpec
from elsp.model.line import Line
from elsp.model.policies import Policy
from elsp.model.units import round_number_above

POINTS = 15
HALF = 0.5
Range = tuple[float, float]


@dataclass(frozen=True)
class Sweep:
    """One figure of a line, and the range over which it is to be varied.

    No `products` means all of them.
    """

    line: Line
    quantity: Quantity
    low: float = 0.0
    high: float = 0.0
    policy: Policy = "staggered"
    products: tuple[str, ...] = ()

    @property
    def spec(self) -> QuantitySpec:
        return QUANTITIES[self.quantity]

    @property
    def today(self) -> float | None:
        return self.spec.today(self.line)

    @property
    def step(self) -> float:
        """A price has no natural step, so it takes a round one, near a hundredth of its range."""
        if self.spec.scale != "price":
            return self.spec.step
        return 10.0 ** math.floor(math.log10(self.widest_range[1] / 100))

    @property
    def values(self) -> list[float]:
        """Evenly spaced, but the nearest points move to today's value, and to half of today's."""
        values = np.linspace(self.low, self.high, POINTS)
        if self.quantity == "service_level":  # evenly in safety stock, which soars near 100%
            normal = NormalDist()
            ends = normal.inv_cdf(self.low), normal.inv_cdf(self.high)
            values = np.array([normal.cdf(z) for z in np.linspace(*ends, POINTS)])
        values = (values / self.step).round() * self.step
        for wanted in (HALF if self.spec.scale == "of_today" else None, self.today):
            if wanted is not None and self.low < wanted < self.high:
                values[1 + abs(values[1:-1] - wanted).argmin()] = wanted
        return sorted({tidy(value) for value in values})

    def line_at(self, value: float) -> Line:
        return self.spec.change(self.line, set(self.products or self.line.names), value)

    @property
    def overload_at(self) -> float | None:
        """The value at which runs alone take all the time that there is."""
        if self.quantity == "max_load":
            return self.line.load
        if self.quantity != "demand":
            return None
        chosen = set(self.products or self.line.names)
        swept = sum(product.load for product in self.line.products if product.name in chosen)
        return ((self.line.max_load or 1) - self.line.load + swept) / swept

    @property
    def usual_range(self) -> Range:
        match self.quantity:
            case "demand":  # to just past an overloaded line, in steps of 5%
                full = math.floor((self.overload_at or 0) * 20 + 1) / 20
                return HALF, min(5.0, max(1.1, full))
            case "min_speed":
                return 0.3, 1.0
            case "service_level":
                return min(0.8, self.today or 1), max(0.999, self.today or 0)
            case "running_cost":
                return 0.0, self.widest_range[1] / 2
            case "max_load":
                return self.widest_range
        return 0.25, 2.0

    @property
    def widest_range(self) -> Range:
        match self.quantity:
            case "min_speed":
                return 0.05, 1.0
            case "service_level":
                return HALF, self.usual_range[1]
            case "running_cost":
                return 0.0, 2 * round_number_above(
                    max(_prohibitive_price(self.line), self.today or 0)
                )
            case "max_load":
                return min(0.95, math.floor(self.line.load * 100 + 1) / 100), 1.0
        return 0.05, max(3.0, self.usual_range[1])


def tidy(value: float) -> float:
    """Round off the last digits' noise, so that 29 steps of 1% are 0.29."""
    return float(f"{value:.10g}")


def _prohibitive_price(line: Line) -> float:
    """Roughly the running cost at which no run is worth slowing. It only sets a chart's range.

    Each hour added to a lot that covers T saves d·h·T/2. T is taken as twice a rough common
    cycle, since slowing lengthens the cycle.
    """
    count = len(line.products)
    changeovers = [c for i in range(count) if (c := line.changeover(i - 1, i)).allowed]
    weights = [product.demand * product.holding_cost for product in line.products]
    cheapest = math.sqrt(2 * sum(c.cost for c in changeovers) / sum(weights))
    shortest = sum(c.time for c in changeovers) / max(1 - line.load, 0.01)
    cycle = max(cheapest, shortest) or line.units.hours_per_week or 1.0
    return max(weights) * cycle
