"""Brings each value of a remedy as near to the planner's own as a plan allows.

A remedy is first found with room to spare, such as a minimum lot of 340 in place of 21,000. Here it
becomes 2,900, if that works and the next round number, 3,000, does not.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from elsp.model.line import Line
from elsp.model.search import Options
from elsp.model.units import Measure, Rounding
from elsp.planning.conflicts.remedy import DIGITS, PERCENT, LimitChange, Remedy, as_typed

_NUDGE = 1e-6  # a share that takes a round number off itself, and never as far as the next one
_MOST_VALUES = 30  # of products, in one remedy. Each takes a search or more to bring nearer.
_PERIODS_TRIED = 12  # one by one, since a period may fit though those on both sides of it do not

Works = Callable[[Remedy], bool]


def round_numbers(
    start: float, end: float, measure_at: Callable[[float], Measure], digits: int = DIGITS
) -> Iterator[float]:
    """Those between two values, from `start` on, as they would be typed in their measure."""
    side: Rounding = "up" if end > start else "down"
    sign, value = (1 if side == "up" else -1), start
    while True:
        value *= 1 + sign * _NUDGE
        value = as_typed(measure_at(value), value, side, digits)
        if sign * (end - value) <= end * _NUDGE:
            return
        yield value


def last_that_works(remedy: Remedy, nearer: Sequence[Remedy], works: Works) -> Remedy:
    """Find the mildest of these remedies that still gives a plan.

    `remedy` works, and each of `nearer` eases less than the one before. Found by halving.
    """
    if not nearer or not works(nearer[0]):  # the usual case, settled by one search
        return remedy
    return nearer[bisect_left(nearer, True, lo=1, key=lambda each: not works(each)) - 1]


def nearest(remedy: Remedy, line: Line, options: Options, works: Works) -> Remedy:
    """Bring a remedy near to the planner's values: the settings first, then each product's limits.

    A change that is not needed is dropped.
    """
    if remedy.max_load and line.max_load:
        loads = round_numbers(remedy.max_load, line.max_load, lambda _: PERCENT)
        remedy = last_that_works(remedy, [replace(remedy, max_load=x) for x in loads], works)
    if remedy.period and options.period:
        periods = _periods(remedy.period, options.period, line)
        nearer = [replace(remedy, period=period) for period in periods]
        closest = next(filter(works, reversed(nearer[-_PERIODS_TRIED:])), None)
        remedy = closest or last_that_works(remedy, nearer[:-_PERIODS_TRIED], works)
    if len(remedy.changes) <= _MOST_VALUES:
        for change in remedy.changes:
            remedy = last_that_works(remedy, list(_nearer_limits(remedy, change, line)), works)
    return remedy


def _nearer_limits(remedy: Remedy, change: LimitChange, line: Line) -> Iterator[Remedy]:
    if change.value is None:
        return
    own = getattr(line.products[change.place or 0], change.limit)
    measure = line.units.cover if change.limit == "max_cover" else line.units.amount
    for value in round_numbers(change.value, own, lambda _: measure):
        changes = (replace(c, value=value) if c == change else c for c in remedy.changes)
        yield replace(remedy, changes=tuple(changes))
    without = replace(remedy, changes=tuple(c for c in remedy.changes if c != change))
    if without != Remedy():
        yield without


def _periods(start: float, end: float, line: Line) -> Iterator[float]:
    """A period in whole weeks or hours stays so, since nobody wants a wheel of 5.3 weeks."""

    def is_whole(period: float) -> bool:
        return round(period * line.units.time_scale(period).factor, 6).is_integer()

    periods = round_numbers(start, end, line.units.time_scale)
    return filter(is_whole, periods) if is_whole(start) else periods
