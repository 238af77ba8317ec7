"""The changeovers and start times that follow from slots and one order for all periods.

A product starts at the same time in each of its periods, so its earliest start is a longest path
through the order. `count` is the number of periods in the cycle, and `length` that of one period.
"""

import math
from typing import NamedTuple

import numpy as np

from elsp.model.turns import cleans_due
from elsp.solvers import costs
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.changeovers import between
from elsp.solvers.kernels import Figures, inlined

_NOBODY = -1

_PERIOD = np.dtype(
    [
        ("last", "i8"),  # the product that the line is set up for
        ("load", "f8"),
        ("setups", "f8"),
        ("end", "f8"),  # of the runs timed so far
        ("growth", "f8"),  # of that end, with the length of the period
        ("extra", "f8"),  # the time that slowing adds
        ("saved", "f8"),  # and what that saves,
        ("value_saved", "f8"),  # also in stock value
        ("pallets", "f8"),  # made less sold, by the runs counted so far
        ("wear", "f8"),  # since the last clean: see `cleans_cost`
        ("first_wear", "f8"),  # before the period's first clean, or below 0 while it has had none
    ]
)


_PRODUCT = np.dtype(
    [
        ("start", "f8"),
        ("not_before", "f8"),  # a start is held back to this, to keep the peak of pallets low
        ("latest_end", "f8"),
        ("extra", "f8"),  # the least time that slowing adds to any of its runs
        ("pallets", "f8"),  # see `stock.count_pallets`
    ]
)


class Timetable(NamedTuple):
    """Room to work in: (periods,) and (products,) records, and each run's changeover time.

    `setup` is (products, periods).
    """

    periods: Array
    products: Array
    setup: Array

    @classmethod
    def empty(cls, size: int, count: int) -> "Timetable":
        return cls(np.zeros(count, _PERIOD), np.zeros(size, _PRODUCT), np.zeros((size, count)))


class Draft(NamedTuple):
    """What the search changes. `order` lists the products.

    `eager` is (products,): whether each takes what idle time it can get. `stretch` is (1,): the
    wanted period over the one that is cheapest at top speed.
    """

    slots: Array
    order: Array
    eager: Array
    stretch: Array


@inlined
def _carry_over(draft: Draft, periods: Array, count: int) -> None:
    """Set each period up for the last product that was made before it. All begin with nobody."""
    slots, open_periods = draft.slots, count
    for place in draft.order[::-1]:
        for number in range(slots[place].first, count, slots[place].multiplier):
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


@inlined
def fill_changeovers(
    figures: Figures, draft: Draft, table: Timetable, count: int
) -> tuple[float, int, int]:
    """Fill in each run's changeover. Their cost per period, how many are forbidden, and all."""
    slots, periods = draft.slots, table.periods
    for number in range(count):
        periods[number].last, periods[number].load, periods[number].setups = _NOBODY, 0, 0
    if not figures.clean_periods:
        _carry_over(draft, periods, count)

    cost, forbidden, runs = 0.0, 0, 0
    for place in draft.order:
        multiplier, number = slots[place].multiplier, slots[place].first
        while number < count:
            period = periods[number]
            time = between(figures.change_time, period.last, place)
            if period.last == _NOBODY:
                time = figures.products[place].fresh_time
                cost += figures.products[place].fresh_cost
            elif time == math.inf:
                time, forbidden = 0.0, forbidden + 1
            else:
                cost += between(figures.change_cost, period.last, place)
            table.setup[place, number], period.last = time, place
            period.setups += time
            period.load += figures.products[place].load * multiplier
            number, runs = number + multiplier, runs + 1
    return cost / count, forbidden, runs


@inlined
def cleans_cost(
    figures: Figures, draft: Draft, table: Timetable, count: int, length: float
) -> float:
    """Per time unit, of the cleans that fall due between the changeovers that count as one."""
    periods, due = table.periods[:count], 0.0
    for period in periods:
        period.wear, period.first_wear = 0.0, 0.0 if figures.clean_periods else -1.0
    for place in draft.order:
        product, multiplier = figures.products[place], draft.slots[place].multiplier
        for number in range(draft.slots[place].first, count, multiplier):
            period = periods[number]
            if table.setup[place, number] >= product.counts_from:
                if period.first_wear < 0:
                    period.first_wear = period.wear
                else:
                    due += cleans_due(period.wear)
                period.wear = 0.0
            period.wear += product.wear * multiplier * length
    worn, cleaned = 0.0, False
    for period in periods:  # what the cycle's end leaves for its beginning
        cleaned |= period.first_wear >= 0
        worn = period.wear + worn * (period.first_wear < 0)
    for period in periods[: count * cleaned]:
        if period.first_wear >= 0:
            due, worn = due + cleans_due(worn + period.first_wear), 0.0
        worn += period.wear
    return figures.clean_cost * (due if cleaned else worn) / (count * length)


@inlined
def start_early(
    figures: Figures, draft: Draft, table: Timetable, count: int, length: float
) -> tuple[float, float]:
    """Start all as early as they can. The latest end, and how fast it grows with the period."""
    periods, longest, longest_growth = table.periods, 0.0, 0.0
    for number in range(count):
        periods[number].end = periods[number].growth = 0
    for place in draft.order:
        multiplier, first = draft.slots[place].multiplier, draft.slots[place].first
        start, growth, number = -1.0, 0.0, first
        while number < count:
            ready = periods[number].end + table.setup[place, number]
            if ready > start:
                start, growth = ready, periods[number].growth
            number += multiplier
        share, number = figures.products[place].load * multiplier, first
        table.products[place].start, end, growth = start, start + share * length, growth + share
        while number < count:
            periods[number].end, periods[number].growth = end, growth
            number += multiplier
        if end > longest:
            longest, longest_growth = end, growth
    return longest, longest_growth


@inlined
def find_latest_ends(
    figures: Figures, draft: Draft, table: Timetable, count: int, length: float
) -> None:
    """How late each product may end, with all after it at top speed."""
    slots, periods = draft.slots, table.periods
    for number in range(count):  # backwards, `end` is the latest end of the run before
        periods[number].end = length
    for place in draft.order[::-1]:
        multiplier, number, latest = slots[place].multiplier, slots[place].first, length
        while number < count:
            latest, number = min(latest, periods[number].end), number + multiplier
        table.products[place].latest_end, number = latest, slots[place].first
        latest -= figures.products[place].load * multiplier * length
        while number < count:
            periods[number].end, number = latest - table.setup[place, number], number + multiplier


@inlined
def start_in_turn(
    figures: Figures, draft: Draft, table: Timetable, count: int, length: float, slowing: bool
) -> None:
    """Start each at its `not_before`, or when the line is free. Eager ones put off what follows."""
    slots, periods = draft.slots, table.periods
    for number in range(count):
        periods[number].end = 0
    for place in draft.order:
        product, timed = figures.products[place], table.products[place]
        multiplier, number, start = slots[place].multiplier, slots[place].first, timed.not_before
        while number < count:
            start = max(start, periods[number].end + table.setup[place, number])
            number += multiplier
        timed.start, timed.extra, number = start, 0.0, slots[place].first
        end = start + product.load * multiplier * length
        if slowing and draft.eager[place]:
            end = max(end, min(end + product.room * multiplier * length, timed.latest_end))
        while number < count:
            periods[number].end, number = end, number + multiplier


@inlined
def slow_down(
    figures: Figures, draft: Draft, table: Timetable, count: int, length: float
) -> tuple[float, float]:
    """Slow each run into the gap after it. What that takes off the cost, and off the stock value.

    Where the maximum load cuts the slowing short, it is not known which runs get the time. No
    stock is then counted as saved.
    """
    slots, periods = draft.slots, table.periods
    for period in periods[:count]:
        period.end, period.extra, period.saved, period.value_saved = length, 0, 0, 0
    for place in draft.order[::-1]:
        product, timed = figures.products[place], table.products[place]
        multiplier, number = slots[place].multiplier, slots[place].first
        cover = multiplier * length
        gain = costs.slowing_gain(product.weight, cover, figures.running_cost)
        value_gain = costs.slowing_gain(product.value_weight, cover, 0.0)
        least = most = product.room * cover if gain > 0 else 0.0
        while number < count:
            period = periods[number]
            extra = max(min(period.end - timed.start - product.load * cover, most), 0.0)
            period.extra += extra
            period.saved += gain * extra
            period.value_saved += value_gain * extra
            period.end = timed.start - table.setup[place, number]
            least, number = min(least, extra), number + multiplier
        timed.extra = least if figures.max_load == 1 else 0.0
    saved = value_saved = 0.0
    for period in periods[:count]:
        allowed = max((figures.max_load - period.load) * length - period.setups, 0.0)
        cut_short = period.extra > allowed * (1 + ROUNDING)
        saved += period.saved * (allowed / period.extra if cut_short else 1.0)
        value_saved += 0.0 if cut_short else period.value_saved
    return saved / (count * length), value_saved / (count * length)
