"""Where products sit in the cycle.

A product's slot is its multiplier k and its first period, from 0: it is made in periods first,
first + k, and so on. `slots` is (products,) records of the two.
"""

import math
from typing import NamedTuple

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.kernels import Figures, inlined, pick
from elsp.solvers.limits import ANY_PERIOD, Limits, longest_beyond_wheel
from elsp.solvers.schedule import TIE, Schedule

SLOT = np.dtype([("multiplier", "i8"), ("first", "i8")])
# What a plan's merit adds to its cost, as shares, so that the handier of two near ties wins:
# for a whole period between the fullest and the emptiest, and for each doubling of the cycle.
UNEVEN_SHARE = TIE / 2
DOUBLING_SHARE = TIE / 5


class Divisors(NamedTuple):
    """The multipliers that one round of a search may use: those that divide a cycle of its choice.

    `multipliers` is (levels,), rising. `level` is (cycle + 1,): for each number, the place in that
    list of the largest multiplier that is no larger.
    """

    multipliers: Array
    level: Array

    @classmethod
    def of(cls, limits: Limits, cycle: int) -> "Divisors":
        multipliers = limits.multipliers[cycle % limits.multipliers == 0]
        numbers = np.arange(np.lcm.reduce(multipliers) + 1)
        return cls(multipliers, (multipliers.searchsorted(numbers, side="right") - 1).clip(0))

    @property
    def cycle(self) -> int:
        return len(self.level) - 1


def new_slots(limits: Limits, multipliers: Array, firsts: Array) -> Array:
    """The nearest slots that the limits allow, with multipliers rounded up."""
    slots, allowed = np.zeros(len(multipliers), dtype=SLOT), limits.multipliers
    rounded = allowed.take(allowed.searchsorted(multipliers), mode="clip")
    slots["multiplier"] = np.clip(rounded, limits.lowest_multiplier, limits.highest_multiplier)
    free = firsts % slots["multiplier"]
    slots["first"] = np.where(limits.first_period == ANY_PERIOD, free, limits.first_period)
    return slots


def slots_of(limits: Limits, schedule: Schedule) -> Array:
    """The slots that a schedule's products are in."""
    assert schedule.multipliers is not None
    return new_slots(limits, schedule.multipliers, schedule.period_numbers[schedule.first_runs])


@inlined
def assign(
    figures: Figures, divisors: Divisors, slots: Array, place: int, level: int, first: int
) -> None:
    """Give a product the multiplier of this level and this first period, or the nearest allowed."""
    product = figures.products[place]
    highest = divisors.level[min(product.highest_multiplier, len(divisors.level) - 1)]
    multiplier = max(divisors.multipliers[max(min(level, highest), 0)], product.lowest_multiplier)
    pinned = product.first_period != ANY_PERIOD
    slots[place].multiplier = multiplier
    slots[place].first = product.first_period if pinned else first % multiplier


@inlined
def nearby_level(level: int) -> int:
    """Half of the time the same, and otherwise one up or down."""
    draw = pick(4)
    return level + (draw == 0) - (draw == 1)


@inlined
def copy_slots(source: Array, target: Array) -> None:
    """Copy every product's multiplier and first period."""
    for place in range(len(source)):
        target[place].multiplier = source[place].multiplier
        target[place].first = source[place].first


@inlined
def cycle_of(slots: Array) -> int:
    """The cycle in periods, which is the least common multiple of the multipliers."""
    cycle = 1
    for slot in slots:
        if cycle % slot.multiplier:
            cycle *= slot.multiplier // math.gcd(cycle, slot.multiplier)
    return cycle


@inlined
def longest_cover(figures: Figures, place: int, multiplier: int) -> float:
    """`Limits.longest_at`, for one product."""
    product = figures.products[place]
    if 0 < figures.wheel_length < multiplier:
        return longest_beyond_wheel(product.shortest, product.longest)
    return product.longest


@inlined
def allowed_periods(figures: Figures, slots: Array) -> tuple[float, float]:
    """The range of period lengths that keeps every lot in its limits. Low may exceed high."""
    low, high = figures.period, figures.period or math.inf
    for place in range(len(slots)):
        multiplier = slots[place].multiplier
        per_period = 1.0 / multiplier
        low = max(low, figures.products[place].shortest * per_period)
        high = min(high, longest_cover(figures, place, multiplier) * per_period)
    return low, high


@inlined
def handiness(slots: Array, cycle: int, spread: float) -> float:
    """The factor from a cost to its merit. `spread` is the fullest period less the emptiest."""
    least = cycle
    for slot in slots:
        least = min(least, slot.multiplier)
    return 1 + UNEVEN_SHARE * spread + DOUBLING_SHARE * math.log2(cycle / least)
