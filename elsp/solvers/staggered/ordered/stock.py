"""A draft's stock value and peak of pallets, and the start times that keep that peak lowest.

With w a product's demand in pallets and W the sum of w, the sawtooths at the end of a run add up to

    Σ w·(first start) + (all that was made so far) − W·(the end of this run).

Starting every run later changes nothing. So the peak is lowest where each run is held back until
the stock has room for its lot, with that room as small as the ends of the periods allow.
"""

import math
from typing import NamedTuple

from elsp.solvers import costs
from elsp.solvers.arrays import Array
from elsp.solvers.kernels import Figures, inlined
from elsp.solvers.staggered.ordered.timetable import Draft, Timetable, start_in_turn


class Parts(NamedTuple):
    """Stock by how it changes with the period B: not at all, as √B, and as B."""

    fixed: float
    safety: float
    sawtooths: float


@inlined
def total(parts: Parts) -> float:
    """The sum of the parts of a stock."""
    return parts.fixed + parts.safety + parts.sawtooths


@inlined
def with_sawtooths(parts: Parts, sawtooths: float) -> Parts:
    """The same parts with other sawtooths."""
    return Parts(parts.fixed, parts.safety, sawtooths)


@inlined
def shortening(parts: Parts, most: float) -> float:
    """The factor on the period that brings this stock down to `most`. 1 if it is within that."""
    left = most - parts.fixed
    if total(parts) <= most or left <= 0:
        return 1.0 if left > 0 else 0.0
    return (
        2 * left / (parts.safety + math.sqrt(parts.safety**2 + 4 * parts.sawtooths * left))
    ) ** 2


@inlined
def _add(parts: Parts, floor: float, growing: float, sawtooth: float) -> Parts:
    if growing > floor:
        return Parts(parts.fixed, parts.safety + growing, parts.sawtooths + sawtooth)
    return Parts(parts.fixed + floor, parts.safety, parts.sawtooths + sawtooth)


@inlined
def mean_stock(figures: Figures, slots: Array, length: float) -> tuple[Parts, Parts]:
    """A draft's mean stock at top speed, as its value and its pallets."""
    value = pallets = Parts(0.0, 0.0, 0.0)
    for place in range(len(slots)):
        product, cover = figures.products[place], slots[place].multiplier * length
        root, held = math.sqrt(cover), costs.holding_slope(cover, product.load)
        value = _add(
            value, product.value_floor, product.value_factor * root, product.value_weight * held
        )
        pallets = _add(
            pallets,
            product.pallet_floor,
            product.pallet_factor * root,
            product.pallet_weight * held,
        )
    return value, pallets


@inlined
def count_pallets(figures: Figures, draft: Draft, table: Timetable, count: int) -> None:
    """For each product, the most that was made by the end of one of its runs, less what was sold
    before that run's period. It is for periods of length 1, and grows in step with the length.
    """
    slots, periods, sold = draft.slots, table.periods, 0.0
    for number in range(count):
        periods[number].pallets = 0
    for place in range(len(slots)):
        weight, multiplier = figures.products[place].pallet_weight, slots[place].multiplier
        sold, number = sold + weight, slots[place].first
        while number < count:
            periods[number].pallets += weight * multiplier
            number += multiplier
    before = 0.0
    for period in periods[:count]:
        period.pallets, before = before, before + period.pallets - sold
    for place in draft.order:
        multiplier, number, most = slots[place].multiplier, slots[place].first, -math.inf
        lot = figures.products[place].pallet_weight * multiplier
        while number < count:
            periods[number].pallets += lot
            most, number = max(most, periods[number].pallets), number + multiplier
        table.products[place].pallets = most


@inlined
def _sold(figures: Figures) -> float:
    sold = 0.0
    for product in figures.products:
        sold += product.pallet_weight
    return sold


@inlined
def peak_sawtooths(figures: Figures, slots: Array, table: Timetable, length: float) -> float:
    """The highest total of the sawtooths in pallets, at the start times in the table."""
    sold, opening, highest = _sold(figures), 0.0, -math.inf
    for place in range(len(slots)):
        product, timed, slot = figures.products[place], table.products[place], slots[place]
        opening += product.pallet_weight * (slot.first * length + timed.start)
        end = timed.start + product.load * slot.multiplier * length + timed.extra
        highest = max(highest, timed.pallets * length - sold * end)
    return opening + highest


@inlined
def hold_back(
    figures: Figures, draft: Draft, table: Timetable, count: int, length: float, room: float
) -> None:
    """Set the start times with the lowest peak at top speed, from the latest ends.

    With slowing, idle time is worth more elsewhere. So `not_before` is then left no later than is
    needed to keep the sawtooths within `room`.
    """
    slots, sold, shift = draft.slots, _sold(figures), math.inf
    for timed in table.products:
        shift = min(shift, timed.latest_end - timed.pallets * length / sold)
    for place in range(len(slots)):
        timed, share = table.products[place], figures.products[place].load * slots[place].multiplier
        timed.not_before = (timed.pallets / sold - share) * length + shift
    start_in_turn(figures, draft, table, count, length, False)
    if figures.slows:
        spare = max(room - peak_sawtooths(figures, slots, table, length), 0.0)
        for timed in table.products:
            timed.not_before -= spare / sold
