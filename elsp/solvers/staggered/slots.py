"""Where products sit in the cycle.

A product's slot is its level and its first period: it is made in periods first, first + k, … with
k = 2^level. `slots` is (products,) records of the two.
"""

import math

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.kernels import Figures, inlined, pick
from elsp.solvers.limits import ANY_PERIOD, Limits
from elsp.solvers.schedule import TIE, Schedule

SLOT = np.dtype([("level", "i8"), ("first", "i8")])
# What a plan's merit adds to its cost, as shares, so that the handier of two near ties wins:
# for a whole period between the fullest and the emptiest, and for each doubling of the cycle.
UNEVEN_SHARE = TIE / 2
DOUBLING_SHARE = TIE / 5


def new_slots(limits: Limits, levels: Array, firsts: Array) -> Array:
    """The nearest slots that the pins allow."""
    slots = np.zeros(len(levels), dtype=SLOT)
    slots["level"] = np.clip(levels, limits.lowest_level, limits.highest_level)
    free = firsts % 2 ** slots["level"]
    slots["first"] = np.where(limits.first_period == ANY_PERIOD, free, limits.first_period)
    return slots


def slots_of(limits: Limits, schedule: Schedule) -> Array:
    assert schedule.levels is not None
    return new_slots(limits, schedule.levels, schedule.period_numbers[schedule.first_runs])


@inlined
def assign(figures: Figures, slots: Array, place: int, level: int, first: int, depth: int) -> None:
    """Give a product this slot, or the nearest that its pins and the cycle's depth allow."""
    product = figures.products[place]
    level = max(product.lowest_level, min(level, product.highest_level, depth))
    pinned = product.first_period != ANY_PERIOD
    slots[place].level = level
    slots[place].first = product.first_period if pinned else first & ((1 << level) - 1)


@inlined
def nearby_level(level: int) -> int:
    """Half of the time the same, and otherwise one up or down."""
    draw = pick(4)
    return level + (draw == 0) - (draw == 1)


@inlined
def copy_slots(source: Array, target: Array) -> None:
    for place in range(len(source)):
        target[place].level, target[place].first = source[place].level, source[place].first


@inlined
def allowed_periods(figures: Figures, slots: Array) -> tuple[float, float]:
    """The range of period lengths that keeps every lot in its limits. Low may exceed high."""
    low, high = figures.period, figures.period or math.inf
    for place in range(len(slots)):
        product, per_period = figures.products[place], 1.0 / (1 << slots[place].level)
        low = max(low, product.shortest * per_period)
        high = min(high, product.longest * per_period)
    return low, high


@inlined
def handiness(slots: Array, spread: float) -> float:
    """The factor from a cost to its merit. `spread` is the fullest period less the emptiest."""
    lowest, highest = slots[0].level, slots[0].level
    for slot in slots:
        lowest, highest = min(lowest, slot.level), max(highest, slot.level)
    return 1 + UNEVEN_SHARE * spread + DOUBLING_SHARE * (highest - lowest)
