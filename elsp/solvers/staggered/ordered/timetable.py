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
_WORK_PER_PRODUCT = 3  # the passes over the products take about as long as this many runs each
# What does not fit has its cost raised by this share, and by this many times its misfit.
_UNFIT_SHARE, _FINE = 0.02, 3.0
_OVERLOADED = 0.01  # a period that runs alone overfill is timed as if this share were free

_PERIOD = np.dtype(
    [
        ("last", "i8"),  # the product that the line is set up for
        ("load", "f8"),
        ("setups", "f8"),
        ("end", "f8"),  # of the runs timed so far
        ("growth", "f8"),  # of that end, with the length of the period
        ("extra", "f8"),  # the time that slowing adds
        ("saved", "f8"),  # and what that saves
    ]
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


class Priced(NamedTuple):
    """`merit` has a fine in it if the draft does not fit. `work` counts the runs gone over."""

    merit: float
    fits: bool
    period: float
    work: int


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
def _changeovers(
    figures: Figures, draft: Draft, table: Timetable, count: int
) -> tuple[float, int, int]:
    """Fill in each run's changeover. Their cost per period, how many are forbidden, and all."""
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

    cost, forbidden, runs = 0.0, 0, 0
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
            number, runs = number + multiplier, runs + 1
    return cost / count, forbidden, runs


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


@inlined
def _top_speed_cost(figures: Figures, slots: Array, setup_cost: float, length: float) -> float:
    cost = setup_cost / length
    for place in range(len(slots)):
        product, cover = figures.products[place], length * (1 << slots[place].level)
        cost += product.slope * cover
        if figures.sized_safety:
            cost += costs.safety_cost(product.safety_floor, product.safety_factor, cover)
    return cost if figures.sized_safety else cost + figures.safety_floor


@inlined
def _most_saved(figures: Figures, slots: Array, periods: Array, length: float) -> float:
    """If all idle time could go to the lot that gains most."""
    gain = idle = 0.0
    for place in range(len(slots)):
        product, cover = figures.products[place], length * (1 << slots[place].level)
        if product.room:
            gain = max(gain, costs.slowing_gain(product.weight, cover, figures.running_cost))
    for period in periods:
        idle += max(figures.max_load - period.load - period.setups / length, 0.0)
    return gain * idle / len(periods)


@kernel
def price(figures: Figures, draft: Draft, table: Timetable, to_beat: float, fine: float) -> Priced:
    """A draft that is seen to cost more than `to_beat` is not timed, and counts as unfit.

    With a `fine`, the period need only be long enough on average, and the cost is raised by that
    many times the mean overrun. With none (0), the period grows until all fit, if it may.
    """
    slots, count, slope = draft.slots, 1, 0.0
    for place in range(len(slots)):
        count = max(count, 1 << slots[place].level)
        slope += figures.products[place].slope * (1 << slots[place].level)
    setup_cost, forbidden, runs = _changeovers(figures, draft, table, count)
    periods, work = table.periods[:count], runs + _WORK_PER_PRODUCT * len(slots)
    low, high = allowed_periods(figures, slots)
    misfit, setups, strict = float(forbidden), 0.0, not fine
    for period in periods:
        free, setups = figures.max_load - period.load, setups + period.setups / count
        if strict:
            misfit += (_OVERLOADED - free) * (free < ROUNDING)
            low = max(low, period.setups / (_OVERLOADED if free < ROUNDING else free))
    low = max(low, setups / (figures.spare - 1 + figures.max_load))
    length = min(max(draft.lean[0] * math.sqrt(setup_cost / slope), low), high)
    if not length > 0:
        return Priced(math.inf, False, length, work)
    misfit += low / length - 1 if low > length * (1 + ROUNDING) else 0.0
    least = _top_speed_cost(figures, slots, setup_cost, length) * (1 + _FINE * misfit)
    if least - (_most_saved(figures, slots, periods, length) if figures.slows else 0) > to_beat:
        return Priced(math.inf, False, length, work)

    end, growth = _earliest(figures, draft, table, count, length)
    for _ in range(_NEWTON_STEPS):
        work += runs
        if end <= length * (1 + ROUNDING) or length == high or growth >= 1 - ROUNDING or not strict:
            break
        length = min((end - growth * length) / (1 - growth), high)
        end, growth = _earliest(figures, draft, table, count, length)
    overrun = 0.0
    for period in periods:
        over = max(period.end / length - 1, period.load + period.setups / length - figures.max_load)
        overrun += over / count if over > ROUNDING else 0.0
    cost = _top_speed_cost(figures, slots, setup_cost, length)
    if misfit or (overrun and strict):
        factor = 1 + _UNFIT_SHARE + _FINE * misfit + (fine or _FINE * count) * overrun
        return Priced(cost * factor, False, length, work)
    if figures.slows:
        cost, work = cost - _slow_down(figures, draft, table, count, length), work + 3 * runs
    emptiest, fullest = math.inf, 0.0
    for period in periods:
        busy = period.load + period.setups / length
        emptiest, fullest = min(emptiest, busy), max(fullest, busy)
    merit = cost * handiness(slots, fullest - emptiest) * (1 + fine * overrun)
    return Priced(merit, not overrun, length, work)
