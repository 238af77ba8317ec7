"""The least peak of pallets that a common cycle can have, and the idle time that gives it.

Let w be each product's demand in pallets, and W their sum. Total stock is highest at the end of
some run. However the runs are ordered and timed, the mean of the totals at their ends, weighted by
w, is the same:

    Σ w·(T − duration) − T·(W² − Σw²)/(2W)

So the peak is least when all those totals are equal, with idle time before each run to let stock
fall. A slow run may end lower than the one before it even with no idle time. That *dip* below the
peak raises the peak by w·dip/W, and only another order can avoid it.
"""

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.problem import Problem


def level_peak(weight: Array, cycle: float, duration: Array) -> float:
    """The peak of the sawtooths if no run dips. The arrays are (products,)."""
    total = weight.sum()
    return float(weight @ (cycle - duration) - cycle * (total - weight @ weight / total) / 2)


def rises(problem: Problem, order: Array, cycle: float, duration: Array) -> Array:
    """What each changeover and run adds to total stock, for orders of shape (..., products)."""
    weight = problem.limits.pallets.weight
    busy = problem.setups.times_along(order) + duration[order]
    return weight[order] * cycle - weight.sum() * busy


def dips(rise: Array) -> Array:
    """How far below the peak each run must end: dip = max(0, the dip before − rise)."""
    level = np.concatenate([rise, rise], axis=-1).cumsum(axis=-1)  # twice round, as it is a cycle
    return (np.maximum.accumulate(level, axis=-1) - level)[..., rise.shape[-1] :]


def least_peak(problem: Problem, order: Array, cycle: float, duration: Array) -> Array:
    """The least peak of pallets, with safety stock, for orders of shape (..., products)."""
    limit = problem.limits.pallets
    dipped = (limit.weight[order] * dips(rises(problem, order, cycle, duration))).sum(axis=-1)
    level = level_peak(limit.weight, cycle, duration) + limit.safety(np.full(problem.size, cycle))
    return level + dipped / limit.weight.sum()


def idle_before(problem: Problem, order: Array, cycle: float, duration: Array) -> Array:
    """The idle time before each changeover at the least peak, along the order."""
    rise = rises(problem, order, cycle, duration)
    return np.maximum(rise - np.roll(dips(rise), 1), 0) / problem.limits.pallets.weight.sum()


def interleaved(problem: Problem, cycle: float) -> Array:
    """An order in which runs that lower total stock take turns with runs that raise it."""
    rise = rises(problem, np.arange(problem.size), cycle, problem.load * cycle)
    place = np.empty(problem.size)
    for group in (np.flatnonzero(rise < 0), np.flatnonzero(rise >= 0)):
        ranked = group[np.argsort(-np.abs(rise[group]), kind="stable")]
        sizes = np.abs(rise[ranked])
        place[ranked] = (sizes.cumsum() - sizes / 2) / (sizes.sum() or 1)
    return np.argsort(place, kind="stable")
