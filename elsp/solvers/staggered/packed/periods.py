"""What each period holds, and what a packing costs at a given length of period."""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from elsp.solvers import costs
from elsp.solvers.arrays import GOLDEN, ROUNDING, Array
from elsp.solvers.kernels import Figures, further_runs_cost, inlined, kernel
from elsp.solvers.staggered.slots import Divisors, allowed_periods, handiness

_WORD = 64
_GOLDEN_STEPS = 30  # the period to a few parts in a million, and so its cost to rounding
_REACH = 30.0  # slowing and safety stock move the best period by less than this factor


class Periods(NamedTuple):
    """What each period of a packing holds.

    The first three are (periods,): Σρk and Σs of what is made in each, and a mark of change.

    Every lot that could be made has a `rank`, (products, levels), by what slowing it gains.
    `lot_weight` and `lot_room` are (ranks,): its k·d·h, and its room for slowing as a share of
    the period. `made` is (periods, words): a bit for each rank.
    """

    load: Array
    setups: Array
    changed: Array
    rank: Array
    lot_weight: Array
    lot_room: Array
    made: Array
    divisors: Divisors

    @classmethod
    def empty(cls, figures: Figures, divisors: Divisors) -> "Periods":
        multipliers, count = divisors.multipliers, divisors.cycle
        room = np.outer(figures.products["room"], multipliers)
        weight = np.outer(figures.products["weight"], multipliers) * (room > 0)
        order = np.argsort(-weight.ravel(), kind="stable")
        return cls(
            load=np.zeros(count),
            setups=np.zeros(count),
            changed=np.zeros(count, dtype=bool),
            rank=order.argsort().reshape(weight.shape),
            lot_weight=weight.ravel()[order],
            lot_room=room.ravel()[order],
            made=np.zeros((count, -(-len(order) // _WORD) * figures.slows), dtype=np.int64),
            divisors=divisors,
        )


@inlined
def book(figures: Figures, periods: Periods, slots: Array, place: int, sign: float) -> None:
    """Put a product into its periods (sign 1), or take it out of them (sign −1)."""
    product, slot = figures.products[place], slots[place]
    multiplier, rank = slot.multiplier, periods.rank[place, periods.divisors.level[slot.multiplier]]
    load, setup = sign * product.load * multiplier, sign * product.setup_time
    number = slot.first
    while number < len(periods.load):
        periods.load[number] += load
        periods.setups[number] += setup
        periods.changed[number] = True
        if figures.slows:
            periods.made[number, rank // _WORD] ^= 1 << (rank % _WORD)
        number += multiplier


@inlined
def book_all(figures: Figures, periods: Periods, slots: Array) -> None:
    """Empty the periods, and put every product into its own."""
    for number in range(len(periods.load)):
        periods.load[number] = periods.setups[number] = 0
        for word in range(periods.made.shape[1]):
            periods.made[number, word] = 0
    for place in range(len(slots)):
        book(figures, periods, slots, place, 1.0)


@inlined
def idle_share(figures: Figures, periods: Periods, number: int, period: float) -> float:
    """The idle share of one period, up to the maximum load. Below 0 if it is overfilled."""
    return figures.max_load - periods.load[number] - periods.setups[number] / period


@inlined
def saving(figures: Figures, periods: Periods, number: int, period: float, idle: float) -> float:
    """What slowing saves in one period.

    Per time unit: one period's idle share goes to the lots that gain most, while that pays.
    """
    saved = 0.0
    for word in range(periods.made.shape[1]):
        bits = periods.made[number, word]
        while bits and idle > 0:
            rank = word * _WORD + trailing_zeros(bits)
            gain = costs.slowing_gain(periods.lot_weight[rank], period, figures.running_cost)
            taken = min(idle, periods.lot_room[rank]) if gain > 0 else idle
            saved, idle = saved + max(gain, 0.0) * taken, idle - taken
            bits &= bits - 1
        if idle <= 0:
            break
    return saved


@inlined
def own_cost(figures: Figures, place: int, cover: float) -> float:
    """One product's cost per time unit at top speed."""
    product = figures.products[place]
    safety = product.safety_floor
    if product.safety_factor:
        safety = costs.safety_cost(product.safety_floor, product.safety_factor, cover)
    setups = product.setup_cost / cover + further_runs_cost(product, cover)
    return setups + product.slope * cover + safety


@inlined
def cost_at(figures: Figures, periods: Periods, slots: Array, period: float) -> float:
    cost, count = 0.0, len(periods.load)
    for place in range(len(slots)):
        cost += own_cost(figures, place, period * slots[place].multiplier)
    for number in range(count if figures.slows else 0):
        idle = idle_share(figures, periods, number, period)
        cost -= saving(figures, periods, number, period, idle) / count
    return cost


@inlined
def merit_at(figures: Figures, periods: Periods, slots: Array, period: float) -> float:
    """The merit of a packing at this length of period."""
    least, most = math.inf, -math.inf
    for number in range(len(periods.load)):
        idle = idle_share(figures, periods, number, period)
        least, most = min(least, idle), max(most, idle)
    cycle = 1
    for slot in slots:
        cycle = max(cycle, slot.multiplier)
    return cost_at(figures, periods, slots, period) * handiness(slots, cycle, most - least)


@inlined
def fitting_periods(figures: Figures, periods: Periods, slots: Array) -> tuple[float, float]:
    """The lengths of period at which the packing fits. With none, low is infinite."""
    low = 0.0
    for number in range(len(periods.load)):
        free = figures.max_load - periods.load[number]
        if free <= ROUNDING**2 or (free <= ROUNDING and periods.setups[number] > 0):
            return math.inf, math.inf
        low = max(low, periods.setups[number] / free)
    shortest, high = allowed_periods(figures, slots)
    low = max(low, shortest)
    return (min(low, high), high) if low <= high * (1 + ROUNDING) else (math.inf, math.inf)


@inlined
def plain_period(figures: Figures, slots: Array) -> float:
    """The best period at top speed, if it fits: the first term of eq. 13."""
    setup = slope = 0.0
    for place in range(len(slots)):
        setup += figures.products[place].setup_cost / slots[place].multiplier
        slope += figures.products[place].slope * slots[place].multiplier
    return math.sqrt(setup / slope)


@kernel
def best_period(figures: Figures, periods: Periods, slots: Array) -> tuple[float, float]:
    """The merit at the cheapest period, by golden-section search, and that. Infinite if unfit."""
    book_all(figures, periods, slots)
    low, high = fitting_periods(figures, periods, slots)
    if low == math.inf:
        return math.inf, math.inf
    plain = min(max(plain_period(figures, slots), low), high)
    low, high = max(low, plain / _REACH), min(high, plain * _REACH)
    left, right = low, high
    for _ in range(_GOLDEN_STEPS if low < high else 0):
        step = (right / left) ** GOLDEN
        shorter = cost_at(figures, periods, slots, right / step)
        if shorter < cost_at(figures, periods, slots, left * step):
            right = left * step
        else:
            left = right / step
    least, best = math.inf, plain
    for period in (plain, low, high, left):
        cost = cost_at(figures, periods, slots, period)
        if cost < least * (1 - ROUNDING**1.5):
            least, best = cost, period
    return merit_at(figures, periods, slots, best), best


@kernel
def pack(figures: Figures, periods: Periods, slots: Array, order: Array, period: float) -> None:
    """Choose first periods: each product in this order, where its fullest period is emptiest."""
    book_all(figures, periods, slots[:0])
    for place in order:
        multiplier, roomiest = slots[place].multiplier, -math.inf
        for first in range(multiplier if figures.products[place].first_period < 0 else 0):
            idle = math.inf
            for number in range(first, len(periods.load), multiplier):
                idle = min(idle, idle_share(figures, periods, number, period))
            if idle > roomiest:
                roomiest, slots[place].first = idle, first
        book(figures, periods, slots, place, 1.0)
