"""A common cycle whose best length or order would break a limit on stock.

For a given order and length, the slowing is a linear programme, and `pallets` gives the idle time.
The length is found by golden section. Under a limit on pallets, other orders are tried as well.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from elsp.solvers import costs
from elsp.solvers.arrays import GOLDEN, Array
from elsp.solvers.common_cycle import pallets
from elsp.solvers.common_cycle.length import Lengths
from elsp.solvers.common_cycle.order import priced
from elsp.solvers.programme import Programme
from elsp.solvers.stock import stock_misfit
from elsp.solvers.task import Task

_SECTIONS = 36  # golden sections, which leave the length to about seven digits
_SLOWED_SECTIONS = 18  # and to about four, where each one is a linear programme
_RANGE = (1e-4, 2.0)  # the lengths that are searched, as multiples of the best one with no limit
_PALLET_PRICES = (1.0, 4.0, 16.0, 1e6)  # shares of the cost for the same share of the peak
_ORDER_STEPS = 40
_CELLS_PER_STEP = 12_000  # orders times products that are tried in one step
_FINE = 1e4  # in the programme: the cost of breaking a limit by a share, over that share
_INSIDE = 1e-8  # the programme aims this share inside each limit, for its own rounding


class Cycle(NamedTuple):
    """They sort by misfit, then by cost. `extra` is (products,): the time that slowing adds."""

    misfit: float
    cost: float
    length: float
    order: Array
    extra: Array


def _best(*cycles: Cycle) -> Cycle:
    return min(cycles, key=lambda cycle: cycle[:2])


def search(task: Task, lengths: Lengths, orders: list[Array]) -> Cycle:
    """The cheapest found within the limits, or else the nearest to them. All `orders` must run."""
    problem = task.problem
    # With slowing, the last of `orders` is that of the plan at top speed, if there is one.
    refining = problem.slows and len(orders) > 1
    orders = orders[-1:] if refining and not problem.setups.depend_on_order else orders
    best = _best(*(_best_length(task, lengths, order) for order in orders))
    if not problem.limits.pallets.given or problem.size < 3:
        return best
    prices = _PALLET_PRICES if problem.setups.depend_on_order else _PALLET_PRICES[-1:] * 2
    if not (refining or problem.setups.depend_on_order):
        best = _best(best, _best_length(task, lengths, pallets.interleaved(problem, best.length)))
    for price in prices[:1] if refining else prices:
        order = _reordered(task, lengths, best, price)
        if order is not best.order:
            best = _best(best, _best_length(task, lengths, order))
    return best


def _best_length(task: Task, lengths: Lengths, order: Array) -> Cycle:
    round_ = priced(lengths, order)
    free = lengths.best(round_.cost, round_.time).cycle
    high = min(lengths.high, _RANGE[1] * free)
    low = min(max(lengths.low, round_.time / task.problem.usable) or _RANGE[0] * free, high)

    def at(length: float) -> Cycle:
        return _timed(task, order, length)

    if low == high:
        return at(low)
    best = _best(at(low), at(free), at(high))
    left, right = at(low * (high / low) ** (1 - GOLDEN)), at(low * (high / low) ** GOLDEN)
    for _ in range(_SLOWED_SECTIONS if task.problem.slows else _SECTIONS):
        if task.monitor.stopped:
            break
        if _best(left, right) is left:
            high, right = right.length, left
            left = at(low * (high / low) ** (1 - GOLDEN))
        else:
            low, left = left.length, right
            right = at(low * (high / low) ** GOLDEN)
    return _best(best, left, right)


def _timed(task: Task, order: Array, length: float) -> Cycle:
    problem, limits = task.problem, task.problem.limits
    extra = _slowing(task, order, length) if problem.slows else np.zeros(problem.size)
    cover, duration = np.full(problem.size, length), problem.load * length + extra
    misfit = stock_misfit(limits.value.mean(cover, duration / length), limits.value.most)
    if limits.pallets.given:
        peak = pallets.least_peak(problem, order, length, duration)
        misfit += stock_misfit(peak, limits.pallets.most)
    in_a_cycle = (
        problem.setups.costs_along(order).sum()
        + costs.stock_cost(problem.weight, cover, duration).sum()
        + problem.running_cost * extra.sum()
    )
    cost = in_a_cycle / length + problem.safety_cost(cover).sum()
    return Cycle(float(misfit), float(cost), length, order, extra)


def _slowing(task: Task, order: Array, length: float) -> Array:
    """(products,): the cheapest slowing within the limits. Times here are shares of the cycle."""
    problem, size = task.problem, task.problem.size
    value, limit = problem.limits.value, problem.limits.pallets
    cover, run_time = np.full(size, length), problem.load * length
    gain = costs.slowing_gain(problem.weight, length, problem.running_cost)
    programme = Programme(task.monitor, presolve="off", primal_feasibility_tolerance=_INSIDE / 10)
    extra = programme.add_columns(-gain / (np.abs(gain).max() or 1), 0, problem.limits.room)
    over = programme.add_columns(np.full(2, _FINE))
    idle = max(problem.usable - problem.setups.times_along(order).sum() / length, 0)
    programme.add_rows(1, 0, idle, (0, extra, 1))
    if value.given:
        left = 1 - _INSIDE - value.mean(cover, problem.load) / value.most
        less = -value.weight * length / 2 / value.most
        programme.add_rows(1, -np.inf, left, (0, extra, less), (0, over[0], -1))
    if limit.given:
        weight, sold, place = (
            limit.weight * length / limit.most,
            limit.weight.sum(),
            np.arange(size),
        )
        dip = programme.add_columns(np.zeros(size))
        rise = pallets.rises(problem, order, length, run_time) / limit.most
        steps = (place, dip, 1), (place, np.roll(dip, 1), -1), (place, extra[order], -weight.sum())
        programme.add_rows(size, -rise, np.inf, *steps)
        level = pallets.level_peak(limit.weight, length, run_time) + limit.safety(cover)
        terms = (0, extra, -weight), (0, dip, limit.weight[order] / sold), (0, over[1], -1)
        programme.add_rows(1, -np.inf, 1 - _INSIDE - level / limit.most, *terms)
    if (found := programme.solve()) is None:
        return np.zeros(size)
    return found.values[extra].clip(0, problem.limits.room) * length


def _reordered(task: Task, lengths: Lengths, start: Cycle, price: float) -> Array:
    """Swap neighbouring stretches of the order to lower the changeovers plus the priced peak."""
    problem, order, length = task.problem, start.order, start.length
    setups, duration = problem.setups, problem.load * length + start.extra
    most_time = min(lengths.most_time, problem.usable * length * _RANGE[1])

    def merits(orders: Array) -> Array:
        time = setups.times_along(orders).sum(axis=-1)
        with np.errstate(invalid="ignore"):  # a forbidden pair
            peak = pallets.least_peak(problem, orders, length, duration)
            merit = setups.costs_along(orders).sum(axis=-1) / length / start.cost
            merit += price * peak / problem.limits.pallets.most
        return np.where(time <= most_time, merit, np.inf)

    least = now = merits(order[None])[0]
    best = order
    for places in _swaps(task):
        if task.monitor.still_busy():
            break
        tried = merits(order[places])
        # Where no swap helps, take the first that is allowed, to get away from this order.
        taken = tried.argmin() if tried.min() < now * (1 - _INSIDE) else np.isfinite(tried).argmax()
        if tried[taken] < np.inf:
            order, now = order[places[taken]], tried[taken]
        if now < least * (1 - _INSIDE):
            best, least = order, now
    return best


def _swaps(task: Task) -> Iterator[Array]:
    """Batches of shape (orders, products). Half of them move a single run."""
    size, rng = task.problem.size, task.rng
    count, place = min(size**2, max(_CELLS_PER_STEP // size, 1)), np.arange(size)
    for _ in range(_ORDER_STEPS):
        first, span = rng.integers(size, size=(count, 1)), rng.integers(2, size, (count, 1))
        single = np.where(rng.random((count, 1)) < 0.5, 1, span - 1)
        turn = np.where(rng.random((count, 1)) < 0.5, single, rng.integers(1, span))
        yield (first + np.where(place < span, (place + turn) % span, place)) % size
