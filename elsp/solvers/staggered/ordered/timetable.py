"""The period and the start times that follow from slots and one order for all periods.

A product starts at the same time in each of its periods, so its earliest start is a longest path
through the order. Each path's length is a straight line in the period B, and the shortest B that
fits is found by Newton's method on the longest.
"""

import math
from typing import NamedTuple

import numpy as np

from elsp.solvers import costs
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.kernels import Figures, inlined, kernel
from elsp.solvers.staggered.slots import allowed_periods, handiness

_NEWTON_STEPS = 12
_NOBODY = -1
# What does not fit has its cost raised by this share, and by this many times its misfit.
_UNFIT_SHARE, _FINE = 0.02, 3.0
_OVERLOADED = 0.01  # a period that runs alone overfill is timed as if this share were free

_PERIOD = np.dtype(
    [("last", "i8"), ("load", "f8"), ("setups", "f8"), ("end", "f8"), ("growth", "f8")]
    + [("extra", "f8"), ("saved", "f8")]
)


class Timetable(NamedTuple):
    """Room to work in: (periods,) records, and (products, periods) changeover times into each run.

    `start` and `latest_end` are (products,).
    """

    periods: Array
    setup: Array
    start: Array
    latest_end: Array

    @classmethod
    def empty(cls, size: int, depth: int) -> "Timetable":
        count = 2**depth
        return cls(
            np.zeros(count, _PERIOD), np.zeros((size, count)), np.zeros(size), np.zeros(size)
        )


class Draft(NamedTuple):
    """What the search changes. `order` lists the products.

    `eager` is (products,): whether each takes what idle time it can get. `lean` is (1,): the
    wanted period over that of eq. 13, which knows nothing of slowing or safety stock.
    """

    slots: Array
    order: Array
    eager: Array
    lean: Array


@inlined
def _changeovers(figures: Figures, draft: Draft, table: Timetable, count: int) -> tuple[float, int]:
    """Fill in each run's changeover. The cost of a period's, on average, and the forbidden ones."""
    slots, periods = draft.slots, table.periods
    for number in range(count):
        periods[number].last, periods[number].load, periods[number].setups = _NOBODY, 0, 0
    open_periods = count
    for place in draft.order[::-1]:
        for number in range(slots[place].first, count, 1 << slots[place].level):
            if periods[number].last == _NOBODY:
                periods[number].last, open_periods = place, open_periods - 1
        if not open_periods:
            break
    before = _NOBODY
    for number in range(count):
        before = before if periods[number].last == _NOBODY else periods[number].last
    for number in range(count):  # from here on, `last` is the product that the line is set up for
        own, periods[number].last = periods[number].last, before
        before = before if own == _NOBODY else own

    cost, forbidden = 0.0, 0
    for place in draft.order:
        multiplier, number = 1 << slots[place].level, slots[place].first
        while number < count:
            period = periods[number]
            time = figures.change_time[period.last, place]
            if time == math.inf:
                time, forbidden = 0.0, forbidden + 1
            else:
                cost += figures.change_cost[period.last, place]
            table.setup[place, number], period.last = time, place
            period.setups += time
            period.load += figures.products[place].load * multiplier
            number += multiplier
    return cost / count, forbidden


@inlined
def _earliest(
    figures: Figures, draft: Draft, table: Timetable, count: int, length: float
) -> tuple[float, float]:
    """Start all as early as they can. The latest end, and how fast it grows with the period."""
    periods, longest, longest_growth = table.periods, 0.0, 0.0
    for number in range(count):
        periods[number].end = periods[number].growth = 0
    for place in draft.order:
        multiplier, first = 1 << draft.slots[place].level, draft.slots[place].first
        start, growth, number = -1.0, 0.0, first
        while number < count:
            ready = periods[number].end + table.setup[place, number]
            if ready > start:
                start, growth = ready, periods[number].growth
            number += multiplier
        share, number = figures.products[place].load * multiplier, first
        table.start[place], end, growth = start, start + share * length, growth + share
        while number < count:
            periods[number].end, periods[number].growth = end, growth
            number += multiplier
        if end > longest:
            longest, longest_growth = end, growth
    return longest, longest_growth


@inlined
def _slow_down(
    figures: Figures, draft: Draft, table: Timetable, count: int, length: float
) -> float:
    """Let each eager product put off what follows it. What slowing then saves per time unit."""
    slots, periods = draft.slots, table.periods
    for number in range(count):  # backwards, `end` is the latest end of the run before
        periods[number].end = length
    for place in draft.order[::-1]:
        multiplier, latest = 1 << slots[place].level, length
        for number in range(slots[place].first, count, multiplier):
            latest = min(latest, periods[number].end)
        table.latest_end[place] = latest
        latest -= figures.products[place].load * multiplier * length
        for number in range(slots[place].first, count, multiplier):
            periods[number].end = latest - table.setup[place, number]

    for number in range(count):
        periods[number].end = periods[number].extra = periods[number].saved = 0
    for place in draft.order:
        product, multiplier, start = figures.products[place], 1 << slots[place].level, 0.0
        for number in range(slots[place].first, count, multiplier):
            start = max(start, periods[number].end + table.setup[place, number])
        table.start[place] = start
        end = start + product.load * multiplier * length
        if draft.eager[place]:
            end = max(end, min(end + product.room * multiplier * length, table.latest_end[place]))
        for number in range(slots[place].first, count, multiplier):
            periods[number].end = end

    for number in range(count):
        periods[number].end = length
    for place in draft.order[::-1]:
        product, multiplier = figures.products[place], 1 << slots[place].level
        cover, start = multiplier * length, table.start[place]
        gain = costs.slowing_gain(product.weight, cover, figures.running_cost)
        for number in range(slots[place].first, count, multiplier):
            period = periods[number]
            extra = min(period.end - start - product.load * cover, product.room * cover)
            if gain > 0 and extra > 0:
                period.extra += extra
                period.saved += gain * extra
            period.end = start - table.setup[place, number]
    saved = 0.0
    for period in periods[:count]:
        allowed = max((figures.max_load - period.load) * length - period.setups, 0.0)
        saved += period.saved * (allowed / period.extra if period.extra > allowed else 1.0)
    return saved / (count * length)


@kernel
def price(figures: Figures, draft: Draft, table: Timetable) -> tuple[float, bool, float]:
    """The draft's merit (with a fine if it does not fit), whether it fits, and its period."""
    slots, count, slope = draft.slots, 1, 0.0
    for place in range(len(slots)):
        count = max(count, 1 << slots[place].level)
        slope += figures.products[place].slope * (1 << slots[place].level)
    setup_cost, forbidden = _changeovers(figures, draft, table, count)
    low, high = allowed_periods(figures, slots)
    misfit = float(forbidden)
    for period in table.periods[:count]:
        free = figures.max_load - period.load
        misfit += (_OVERLOADED - free) * (free < ROUNDING)
        low = max(low, period.setups / (_OVERLOADED if free < ROUNDING else free))
    length = min(max(draft.lean[0] * math.sqrt(setup_cost / slope), low), high)
    if not length > 0:
        return math.inf, False, 0.0
    misfit += low / length - 1 if low > length * (1 + ROUNDING) else 0.0
    end, growth = _earliest(figures, draft, table, count, length)
    for _ in range(_NEWTON_STEPS):
        if end <= length * (1 + ROUNDING) or length == high or growth >= 1 - ROUNDING:
            break
        length = min((end - growth * length) / (1 - growth), high)
        end, growth = _earliest(figures, draft, table, count, length)
    misfit += end / length - 1 if end > length * (1 + ROUNDING) else 0.0

    cost = setup_cost / length + slope * length
    for place in range(len(slots)):
        product, cover = figures.products[place], length * (1 << slots[place].level)
        safety = product.safety_floor
        if product.safety_factor:
            safety = costs.safety_cost(safety, product.safety_factor, cover)
        cost += safety
    if misfit:
        return cost * (1 + _UNFIT_SHARE + _FINE * misfit), False, length
    if figures.slows:
        cost -= _slow_down(figures, draft, table, count, length)
    least, most = math.inf, 0.0
    for period in table.periods[:count]:
        busy = period.load + period.setups / length
        least, most = min(least, busy), max(most, busy)
    return cost * handiness(slots, most - least), True, length
