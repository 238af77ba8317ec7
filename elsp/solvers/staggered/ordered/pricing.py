"""A draft's period, and what the draft costs at that period.

The period starts as the cheapest one that the lots allow. The end of each period's last run is a
straight line in its length, so Newton's method lengthens it until all fit. A limit on stock then
shortens it.
"""

import math
from typing import NamedTuple

from elsp.solvers import costs
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.kernels import Figures, further_runs_cost, inlined, kernel
from elsp.solvers.schedule import TIE
from elsp.solvers.staggered.ordered import stock
from elsp.solvers.staggered.ordered.timetable import (
    Draft,
    Timetable,
    cleans_cost,
    fill_changeovers,
    find_latest_ends,
    slow_down,
    start_early,
    start_in_turn,
)
from elsp.solvers.staggered.slots import allowed_periods, cycle_of, handiness
from elsp.solvers.stock import stock_misfit

_NEWTON_STEPS = 12
_ECONOMIC_STEPS = 3  # towards the cheapest period with safety stock; each quarters the error
_WORK_PER_PRODUCT = 3  # the passes over the products take about as long as this many runs each
# What does not fit has its cost raised by this share, and by this many times its misfit.
_UNFIT_SHARE, _FINE = 0.02, 3.0
# The cost is multiplied by stock over its limit to this power. It is so high that if nothing fits,
# the least stock wins. The ratio is capped, which keeps the result finite.
_STOCK_FINE, _MOST_EXCESS = 20.0, 1e12
_OVERLOADED = 0.01  # a period that runs alone overfill is timed as if this share were free
# The period is shortened for stock at most this often. The peak is not quite in step with it, so
# each time after the first aims this share further inside the limit.
_SHORTENINGS, _MARGIN = 4, 2e-4
_LEAST_FACTOR = 0.1  # on the period in one shortening
# The merit rises by this share of how far the peak of pallets lies above their mean. Plans of one
# cost differ in that by a few percent, so this settles only near ties.
_PEAK_SHARE = 4 * TIE
# With a given period it also rises by this share of the time that is idle between runs. That is
# seldom over a tenth, so this too settles only near ties.
_SCATTER_SHARE = 10 * TIE


class Priced(NamedTuple):
    """`merit` has a fine in it if the draft does not fit. `work` counts the runs gone over.

    `runs` says that it keeps every limit but those on stock, and `fits` that it keeps those too.
    """

    merit: float
    fits: bool
    runs: bool
    period: float
    work: int


@inlined
def _economic_period(figures: Figures, slots: Array, setup_cost: float) -> float:
    """Eq. 13, and with a service level the period that is cheapest with its safety stock."""
    slope = factor = 0.0
    for place in range(len(slots)):
        product = figures.products[place]
        slope += product.slope * slots[place].multiplier
        if product.safety_factor and not product.safety_floor:
            factor += product.safety_factor * math.sqrt(slots[place].multiplier)
    period = math.sqrt(setup_cost / slope)
    for _ in range(_ECONOMIC_STEPS if factor and period else 0):
        period = math.sqrt(setup_cost / (slope + factor / (2 * math.sqrt(period))))
    return period


@inlined
def _top_speed_cost(figures: Figures, slots: Array, setup_cost: float, length: float) -> float:
    cost = setup_cost / length
    for place in range(len(slots)):
        product, cover = figures.products[place], length * slots[place].multiplier
        cost += product.slope * cover + further_runs_cost(product, cover)
        if figures.sized_safety:
            cost += costs.safety_cost(product.safety_floor, product.safety_factor, cover)
    return cost if figures.sized_safety else cost + figures.safety_floor


@inlined
def _most_saved(figures: Figures, slots: Array, periods: Array, length: float) -> float:
    """If all idle time could go to the lot that gains most."""
    gain = idle = 0.0
    for place in range(len(slots) if figures.slows else 0):
        product, cover = figures.products[place], length * slots[place].multiplier
        if product.room:
            gain = max(gain, costs.slowing_gain(product.weight, cover, figures.running_cost))
    for period in periods[: len(periods) if gain else 0]:
        idle += max(figures.max_load - period.load - period.setups / length, 0.0)
    return gain * idle / len(periods)


@inlined
def _shortest_period(figures: Figures, periods: Array, strict: bool) -> tuple[float, float]:
    """That holds each period's work, or their mean if not `strict`; and how overloaded they are."""
    shortest = overload = setups = 0.0
    for period in periods:
        free, setups = figures.max_load - period.load, setups + period.setups
        if strict:
            overload += (_OVERLOADED - free) * (free < ROUNDING)
            shortest = max(shortest, period.setups / (_OVERLOADED if free < ROUNDING else free))
    return max(shortest, setups / len(periods) / (figures.spare - 1 + figures.max_load)), overload


@inlined
def _overrun(figures: Figures, periods: Array, length: float) -> tuple[float, float]:
    """As shares of a period: the mean overrun, and the fullest period less the emptiest."""
    overrun, emptiest, fullest, per_length = 0.0, math.inf, 0.0, 1 / length
    for period in periods:
        busy = period.load + period.setups * per_length
        over = max(period.end * per_length - 1, busy - figures.max_load)
        overrun += over if over > ROUNDING else 0.0
        emptiest, fullest = min(emptiest, busy), max(fullest, busy)
    return overrun / len(periods), fullest - emptiest


@inlined
def _scattered(
    figures: Figures, draft: Draft, table: Timetable, count: int, length: float
) -> float:
    """The share of all time that is idle before the last run of its period, at top speed."""
    periods, idle = table.periods[:count], 0.0
    for period in periods:
        period.end = 0.0
    for place in draft.order:
        slot = draft.slots[place]
        end = table.products[place].start + figures.products[place].load * slot.multiplier * length
        for number in range(slot.first, count, slot.multiplier):
            periods[number].end = end
    for period in periods:
        idle += (period.end - period.setups) / length - period.load
    return idle / count


@inlined
def _excess(figures: Figures, value: stock.Parts, pallets: stock.Parts) -> float:
    by_value = stock_misfit(stock.total(value), figures.max_value)
    return min(by_value + stock_misfit(stock.total(pallets), figures.max_pallets), _MOST_EXCESS)


@kernel
def price(figures: Figures, draft: Draft, table: Timetable, to_beat: float, fine: float) -> Priced:
    """Find a draft's period, and its cost there.

    A draft that is seen to cost more than `to_beat` is not timed, and counts as unfit.

    With a `fine`, the period need only be long enough on average, and the cost is raised by that
    many times the mean overrun, and likewise for stock. With none (0), the period grows until all
    fit, if it may.
    """
    slots, count, strict = draft.slots, cycle_of(draft.slots), not fine
    setup_cost, forbidden, runs = fill_changeovers(figures, draft, table, count)
    periods, work = table.periods[:count], runs + _WORK_PER_PRODUCT * len(slots)
    low, high = allowed_periods(figures, slots)
    shortest, misfit = _shortest_period(figures, periods, strict)
    low, length = max(low, shortest), high
    if low < high:
        length = min(
            max(draft.stretch[0] * _economic_period(figures, slots, setup_cost), low), high
        )
    if not 0 < length < math.inf:
        return Priced(math.inf, False, False, length, work)
    misfit += forbidden + (low / length - 1 if low > length * (1 + ROUNDING) else 0.0)
    on_pallets = figures.max_pallets < math.inf
    on_stock, stock_fine = on_pallets or figures.max_value < math.inf, fine or _STOCK_FINE
    value = pallets = stock.Parts(0.0, 0.0, 0.0)

    for attempt in range(_SHORTENINGS + 1):
        cost = _top_speed_cost(figures, slots, setup_cost, length)
        least = cost * (1 + _FINE * misfit) - _most_saved(figures, slots, periods, length)
        if least > to_beat:
            return Priced(math.inf, False, False, length, work)

        timed_at = length
        end, growth = start_early(figures, draft, table, count, length)
        for _ in range(_NEWTON_STEPS):
            work += runs
            if end <= length * (1 + ROUNDING) or length == high or growth >= 1 - ROUNDING or fine:
                break
            low = length = min((end - growth * length) / (1 - growth), high)
            end, growth = start_early(figures, draft, table, count, length)
        if length != timed_at:
            cost = _top_speed_cost(figures, slots, setup_cost, length)
        if figures.clean_cost:
            cost, work = cost + cleans_cost(figures, draft, table, count, length), work + runs
        overrun, spread = _overrun(figures, periods, length)
        if on_stock:
            value, pallets = stock.mean_stock(figures, slots, length)
            work += _WORK_PER_PRODUCT * len(slots)
        if misfit or (overrun and strict):
            excess = _excess(figures, value, pallets)
            factor = 1 + _UNFIT_SHARE + _FINE * misfit + (fine or _FINE * count) * overrun
            return Priced(cost * factor * (1 + excess) ** stock_fine, False, False, length, work)

        if on_pallets or figures.slows:
            find_latest_ends(figures, draft, table, count, length)
        if on_pallets:
            if not attempt:
                stock.count_pallets(figures, draft, table, count)
            room = figures.max_pallets - pallets.fixed - pallets.safety
            for timed in table.products:
                timed.not_before = timed.extra = 0.0
            if stock.peak_sawtooths(figures, slots, table, length) > room:
                stock.hold_back(figures, draft, table, count, length, room)
                work += 2 * runs
            work += 2 * runs
        saved = 0.0
        if figures.slows:
            start_in_turn(figures, draft, table, count, length, True)
            saved, value_saved = slow_down(figures, draft, table, count, length)
            value = stock.with_sawtooths(value, value.sawtooths - value_saved)
            cost, work = cost - saved, work + 3 * runs
        factor = handiness(slots, count, spread)
        if figures.period and not saved:
            factor += _SCATTER_SHARE * _scattered(figures, draft, table, count, length)
            work += runs
        if on_pallets:
            mean = stock.total(pallets)
            peak = stock.peak_sawtooths(figures, slots, table, length)
            pallets = stock.with_sawtooths(pallets, peak)
            factor += _PEAK_SHARE * max(stock.total(pallets) / mean - 1, 0.0)
        excess = _excess(figures, value, pallets)
        if not excess or length <= low or attempt == _SHORTENINGS:
            break
        inside = 1 - _MARGIN * attempt**2
        shorter = min(
            stock.shortening(value, figures.max_value * inside),
            stock.shortening(pallets, figures.max_pallets * inside),
        )
        length = max(length * max(shorter, _LEAST_FACTOR), low)

    factor *= 1 + fine * overrun
    if excess:
        factor *= (1 + excess) ** stock_fine + _UNFIT_SHARE * strict
    return Priced(cost * factor, not (overrun or excess), not overrun, length, work)
