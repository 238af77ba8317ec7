"""Costs that no plan of any policy can go below, found by putting a price on line time."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem

_TINY = 1e-100


@dataclass(frozen=True, eq=False)
class Relaxation:
    """Each product on its own best cycle, paying `price` for the share of the line it takes."""

    price: float
    cycles: Array
    bound: float
    share: float


def priced(problem: Problem, price: float) -> Relaxation:
    """Valid at any price. Cost is concave in speed, so only top and minimum speed can win."""
    running = np.stack([problem.load, problem.load + problem.limits.room])
    slope = np.maximum(problem.weight * (1 - running) / 2, _TINY)
    per_setup = problem.setup_cost + price * problem.setup_time
    cycles = np.clip(
        np.sqrt((per_setup + _TINY) / slope), problem.limits.shortest, problem.limits.longest
    )
    cost = per_setup / cycles + slope * cycles + price * running
    cheaper = cost.argmin(axis=0), np.arange(problem.size)
    return Relaxation(
        price=price,
        cycles=cycles[0],
        bound=float(cost[cheaper].sum() - price + problem.safety_floor.sum()),
        share=float((problem.setup_time / cycles + running)[cheaper].sum()),
    )


@lru_cache(maxsize=16)
def relax(problem: Problem) -> Relaxation:
    """The best such bound: bisect for the price at which the products just fill the line."""
    low, high = -200.0, 200.0
    for _ in range(60):
        middle = (low + high) / 2
        if priced(problem, 2**middle).share > 1 + 1e-9:
            low = middle
        else:
            high = middle
    return max(priced(problem, 2**low), priced(problem, 2**high), key=lambda found: found.bound)


def lower_bound(problem: Problem, monitor: Monitor, tight: bool) -> float:
    return relax(problem).bound
