"""The plain bound: each product on its own best cycle, paying a price for the line's time."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from elsp.solvers import costs, paper
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.economic import TINY, economic_cover
from elsp.solvers.problem import Problem

_EXPONENTS = 200.0  # the price is sought between 2 to the minus and 2 to the plus this
_HALVINGS = 48  # of that range, which leaves twelve digits
NEVER_ZERO = 1e-6  # of the longest cycle: a free changeover has an own cycle of 0


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The plain bound at one price for the line's time.

    `cycles` is (products,), at top speed. `share` is the line time that all want at `price`.

    `spared` is what the cleans have taken off the bound.
    """

    price: float
    cycles: Array
    bound: float
    share: float
    spared: float = 0.0

    @property
    def time_price(self) -> float:
        """For weighing changeovers. It is above 0 even where the line has time to spare."""
        return float(self.price + self.bound + self.spared)


def priced(problem: Problem, price: float) -> Relaxation:
    """The bound at this price for time, which is valid at any price.

    At one speed cost is linear in run time, so only the two ends can win.
    """
    limits = problem.limits
    running = np.stack([problem.load, problem.load + limits.room])  # (2 speeds, products)
    slope = np.maximum(costs.holding_slope(problem.weight, running), 0)
    per_lot = problem.setup_cost + price * problem.setup_time
    cycles = economic_cover(per_lot + TINY, slope, problem.safety_factor, problem.safety_floor)
    cycles = cycles.clip(limits.shortest, limits.longest)
    cost = paper.cost_rate(per_lot, slope, cycles) + problem.safety_cost(cycles) + price * running
    cost[1] += problem.running_cost * limits.room
    if problem.two_speeds:
        cycles[1], running[1], cost[1] = _in_two_speeds(problem, price, per_lot, slope[1])
    cheaper = cost.argmin(axis=0), np.arange(problem.size)
    spared, spared_share = _spared_by_cleans(problem, price)
    return Relaxation(
        price=price,
        cycles=cycles[0],
        bound=float(cost[cheaper].sum() - price * limits.max_load - spared),
        share=float((problem.setup_time / cycles + running)[cheaper].sum() - spared_share),
        spared=spared,
    )


def _in_two_speeds(
    problem: Problem, price: float, per_lot: Array, slowest_slope: Array
) -> tuple[Array, Array, Array]:
    """Each product's best slowed lot: its cover, its share of the time, and its priced cost.

    A lot is slowed once its cover passes (price + running cost)/weight, and then until the gain
    has fallen to that price. So its cost has the slope of the slowest speed, and less per lot.
    """
    limits, weight, paid = problem.limits, problem.weight, price + problem.running_cost
    net_per_lot = per_lot - limits.room * paid**2 / (2 * weight)
    cover = economic_cover(net_per_lot, slowest_slope, problem.safety_factor, problem.safety_floor)
    cover = np.maximum(cover, paid / weight).clip(limits.shortest, limits.longest)
    top_share = np.minimum(paid / (weight * cover), 1)  # of the lot, which is made at top speed
    slowing = limits.room * (1 - top_share)
    slope = slowest_slope + weight * limits.room * top_share**2 / 2
    cost = paper.cost_rate(per_lot, slope, cover) + problem.safety_cost(cover)
    return cover, problem.load + slowing, cost + price * problem.load + paid * slowing


def _spared_by_cleans(problem: Problem, price: float) -> tuple[float, float]:
    """The worth and the time, per time unit, if each period begins with who gains most."""
    if (fresh := problem.setups.after_clean) is None:
        return 0.0, 0.0
    time = problem.setup_time - fresh.least_time
    worth = problem.setup_cost - fresh.least_cost + price * time
    period = problem.setups.clean_every * (problem.limits.period or np.inf)
    return float(worth.max() / period), float(time[worth.argmax()] / period)


@lru_cache(maxsize=16)
def relax(problem: Problem) -> Relaxation:
    """The best such bound: bisect for the price at which the products just fill the line."""
    low, high = -_EXPONENTS, _EXPONENTS
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if priced(problem, 2**middle).share > problem.limits.max_load + ROUNDING:
            low = middle
        else:
            high = middle
    return max(priced(problem, 2**low), priced(problem, 2**high), key=lambda found: found.bound)


def own_cycles(problem: Problem, factor: float = 1.0) -> Array:
    """Each product's best cycle at this many times the bound's price, for guesses."""
    cycles = priced(problem, relax(problem).price * factor).cycles
    return np.maximum(cycles, NEVER_ZERO * cycles.max())
