"""What a product's demand asks of each lot: when it may and must start, and how late it is.

All of it is compiled. Shelf life and release time have their home in the search here.
"""

from elsp.scheduling.search_data import (
    MADE_BY,
    NEED,
    NEVER,
    OFF_WHEEL,
    SOLD_AT,
    Records,
    SearchData,
)
from elsp.solvers.arrays import Array
from elsp.solvers.kernels import inlined

# Orders that are due further apart than this many hours are different orders.
_APART = 1e-3


@inlined
def after(rising: Array, value: float) -> int:
    """The place of the first entry above the value."""
    low, high = 0, len(rising)
    while low < high:
        middle = (low + high) >> 1
        low, high = (low, middle) if rising[middle] > value else (middle + 1, high)
    return low


@inlined
def last_at(known: Array, wanted: Array, value: float) -> float:
    """Interpolate between knots. Where `known` is level, take the last. Before it, the first."""
    knot = after(known, value) - 1
    if knot < 0:
        return wanted[0]
    if knot == len(known) - 1:
        return wanted[knot]
    share = (value - known[knot]) / (known[knot + 1] - known[knot])
    return wanted[knot] + share * (wanted[knot + 1] - wanted[knot])


@inlined
def knots(product: Records) -> slice:
    """The product's part of each row of the curves."""
    return slice(product.first_knot, product.end_knot)


@inlined
def latest_start(need: Array, hours: Array, supply: float, quantity: float, rate: float) -> float:
    """The last start from which a lot keeps ahead of the need, which goes on through closures."""
    latest, knot = last_at(need, hours, supply), after(need, supply)
    while knot < len(need) and need[knot] < supply + quantity:
        latest = min(latest, hours[knot] - (need[knot] - supply) / rate)
        knot += 1
    return min(latest, last_at(need, hours, supply + quantity) - quantity / rate)


@inlined
def backlog(
    need: Array, hours: Array, supply: float, quantity: float, start: float, rate: float
) -> tuple[float, float]:
    """The unit-hours by which a lot's units are late, and the most that are missing at one time.

    Units are used in the order in which they are made, so the sum over a product's lots is the area
    of its shortages. Between two knots, each unit is later than the one before by the same amount.
    """
    unit, last, knot = supply, supply + quantity, after(need, supply)
    area, depth = 0.0, last_at(hours, need, start) - supply
    while unit < last and knot < len(need):
        if need[knot] > unit:
            upto, first_due = min(need[knot], last), hours[knot]
            if knot:
                share = (need[knot] - unit) / (need[knot] - need[knot - 1])
                first_due -= share * (hours[knot] - hours[knot - 1])
            due = first_due + (hours[knot] - first_due) * (upto - unit) / (need[knot] - unit)
            late = start + (unit - supply) / rate - first_due
            then = start + (upto - supply) / rate - due
            if min(late, then) >= 0:
                area += (upto - unit) * (late + then) / 2
            elif max(late, then) > 0:
                area += (upto - unit) * max(late, then) ** 2 / abs(late - then) / 2
            depth = max(depth, upto - supply - max(0.0, due - start) * rate)
            unit = upto
        knot += 1
    return area, min(depth, quantity)


@inlined
def assess(data: SearchData, lots: Records, first: int, end: int) -> None:
    """Renew the deadlines of those lots whose supply or quantity has changed.

    The tally must have each product's supply before the first of them.
    """
    for k in range(first, end):
        lot = lots[k]
        so_far = data.tally[lot.product]
        supply, so_far.supply = so_far.supply, so_far.supply + lot.quantity
        if abs(supply - lot.supply) + abs(so_far.supply - lot.upto) > 1e-9:
            lot.supply, lot.upto = supply, so_far.supply
            product = data.products[lot.product]
            if not lot.firm:
                lot.rate = product.top_rate if lot.turn == OFF_WHEEL else data.turns[lot.turn].rate
                lot.release = max(
                    product.held_until, _fresh_from(data.curves, data.calendar, product, lot)
                )
            _set_deadlines(data.curves, product, lot)


@inlined
def _set_deadlines(curves: Array, product: Records, lot: Records) -> None:
    need, hours = curves[NEED][knots(product)], curves[MADE_BY][knots(product)]
    lot.floor = product.first_floor if lot.supply <= product.first_supply + 1e-6 else product.safety
    rate, supply = lot.rate if lot.firm else product.top_rate, lot.supply + product.grace
    lot.due = latest_start(need, hours, supply, lot.quantity, rate)
    # It aims at its floor exactly, though being short by too little to matter does no harm.
    usable = lot.supply - lot.floor + 1e-4
    lot.safe_due = min(lot.due, latest_start(need, hours, usable, lot.quantity, rate))
    if lot.rate < rate:
        lot.slow_due = latest_start(need, hours, usable + product.grace, lot.quantity, lot.rate)
    if product.by_order:
        before = last_at(need, hours, lot.supply - lot.floor - product.multiple + 1e-3)
        is_apart = last_at(need, hours, lot.supply - lot.floor) > before + _APART
        lot.for_order = _has_order(need, curves[SOLD_AT][knots(product)], usable, lot.quantity)
        lot.opens_order = lot.for_order and is_apart


@inlined
def _has_order(need: Array, sold: Array, supply: float, quantity: float) -> bool:
    """Whether any of the quantity that follows this supply is for an order, which leaves whole."""
    knot = max(1, after(need, supply))
    while knot < len(need) and need[knot - 1] < supply + quantity - 1e-3:
        if need[knot] > need[knot - 1] + 1e-3 and sold[knot] - sold[knot - 1] < _APART:
            return True
        knot += 1
    return False


@inlined
def _fresh_from(curves: Array, calendar: Array, product: Records, lot: Records) -> float:
    """The earliest start from which the lot is sold within its life."""
    if product.life >= NEVER:
        return 0.0
    need, sold = curves[NEED][knots(product)], curves[SOLD_AT][knots(product)]
    made_from = last_at(need, sold, lot.upto - max(product.grace, 1e-3)) - product.life
    usable = lot.supply - product.safety
    in_time = last_at(need, curves[MADE_BY][knots(product)], usable)
    fresh = last_at(calendar[1], calendar[0], made_from)
    is_least = product.by_order or lot.quantity <= product.smallest
    if (fresh > in_time and is_least) or fresh >= NEVER / 2:
        # The smallest lot cannot be smaller, so only its first unit has to be fresh.
        needed = lot.supply + max(0.0, lot.quantity - product.smallest)
        fresh = last_at(calendar[1], calendar[0], last_at(need, sold, needed) - product.life)
    return fresh if fresh < NEVER / 2 else 0.0
