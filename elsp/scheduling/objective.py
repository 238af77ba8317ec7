"""What the search minimises. docs/schedule-method.md gives it as a formula. All of it is compiled.

A lot's *cost* is its changeover and its holding at their true prices, plus the preferences below.
Its *harm* is what runs short by it, and comes before any cost.
"""

import math

from elsp.scheduling.needs import after, assess, backlog, knots, last_at
from elsp.scheduling.search_data import (
    HAIR,
    MADE_BY,
    MADE_BY_USUAL,
    NEED,
    NEGLIGIBLE_PALLETS,
    NEVER,
    OFF_WHEEL,
    ON_TIME,
    Records,
    SearchData,
)
from elsp.scheduling.timing import look_back, place
from elsp.solvers.arrays import Array
from elsp.solvers.kernels import inlined, kernel

# The preferences, in typical changeovers.
DEPARTURE = 1.0  # a run off the wheel, a run that is cut in two for no reason, a run out of order
REBOOKED = 5.0  # a run that is added to the booked weeks, or leaves them
BUFFER = 12.0  # using up all of a product's safety stock
RESERVE = 40.0  # and on top of that, using up its reserve
OVERFLOW = 60.0  # a typical lot for which the warehouse has no room
_SLIGHT = 0.15  # of a departure: a run that begins before its beat, or an order made in two parts

# Harm is counted in typical lots that are late by a typical run's length. At this price in typical
# changeovers, no saving is worth a shortage that could be seen.
HARM_PRICE = 1e6
_SHORT_AT_ALL = 2e-4  # so that a shortage is spread over more runs only where that lessens it
_BROKEN_RULE = 1e5  # a forbidden changeover, or a frozen run that is put back


@inlined
def _preferences(data: SearchData, before: Records, lot: Records) -> float:
    """The price of where the lot stands on the wheel and in the booked weeks."""
    product, terms = data.products[lot.product], data.terms[0]
    lot.last_turn, lot.last_booked = max(before.last_turn, lot.turn), before.last_booked
    if lot.firm:
        return 0.0
    begins, units, worth = lot.start - lot.setup, 0.0, 0.0
    if lot.turn > before.last_turn:
        worth = data.turns[lot.turn].worth * min(1.0, lot.quantity / product.small)
        units += _SLIGHT * DEPARTURE * (begins < lot.aim - ON_TIME)
    elif product.on_wheel and (lot.turn == OFF_WHEEL or lot.turn < before.last_turn):
        units += DEPARTURE
    elif before.product == lot.product and not (lot.setup or lot.after_clean or lot.opens_order):
        units += DEPARTURE * (not before.firm)
    if lot.for_order and not lot.opens_order:
        units += _SLIGHT * DEPARTURE
    if begins < terms.booked_until - ON_TIME and (before.product != lot.product or lot.booked):
        # A token quantity does not honour a booking.
        units += -REBOOKED * min(1.0, lot.quantity / product.small) if lot.booked else REBOOKED
        units += 2 * DEPARTURE * (0 < lot.booked < before.last_booked)
        lot.last_booked = lot.booked or before.last_booked
    return units * terms.unit - worth


@inlined
def _lateness(data: SearchData, lot: Records) -> None:
    """Charge the lot for what it lets fall below the floor, and below 0."""
    product, terms = data.products[lot.product], data.terms[0]
    need, hours = data.curves[NEED][knots(product)], data.curves[MADE_BY][knots(product)]
    rate = lot.quantity / max(lot.end - lot.start, 1e-12)
    if lot.floor:
        dip = backlog(need, hours, lot.supply - lot.floor, lot.quantity, lot.start, rate)[1]
        lot.dip = min(dip, lot.floor)
        share = lot.dip / product.safety
        lot.cost += BUFFER * terms.unit * share * (1 + share) / 2
        if product.reserve:
            share = max(0.0, 1 - (lot.floor - lot.dip) / product.reserve)
            lot.cost += RESERVE * terms.unit * share * (1 + share) / 2
    if lot.start > lot.due + HAIR:
        area, lot.depth = backlog(need, hours, lot.supply, lot.quantity, lot.start, rate)
        if data.calendar.shape[1] > 3:
            # Line hours miss a closure, and usual hours an extra shift, so the worse one counts.
            usual = data.curves[MADE_BY_USUAL][knots(product)]
            start = last_at(data.calendar[0], data.calendar[1], lot.start)
            area = max(area, backlog(need, usual, lot.supply, lot.quantity, start, rate)[0])
        late = min(lot.start - lot.due, lot.start + terms.run_length) / terms.run_length
        lot.harm += product.urgency * area + _SHORT_AT_ALL * (1 + late)
        # On an overloaded line a longer run always eases the backlog to come, which would outweigh
        # running short now. So running out before the stock as a whole must is a harm of its own.
        lot.harm += (max(0.0, terms.stock_lasts - lot.due) / terms.run_length) ** 2


@inlined
def _excess(room: Array, pallets_before: float, lot: Records) -> float:
    """The most pallets that have no room, as the lot ends or where the room bends before that."""
    end = lot.end - ON_TIME
    most, knot = lot.pallets - last_at(room[0], room[1], end), after(room[0], lot.start)
    while knot < room.shape[1] and room[0, knot] < end:
        share = (room[0, knot] - lot.start) / (lot.end - lot.start)
        most = max(most, pallets_before + share * (lot.pallets - pallets_before) - room[1, knot])
        knot += 1
    return max(0.0, most)


@inlined
def judge(data: SearchData, before: Records, lot: Records) -> None:
    """Time the lot, and give it its cost and harm."""
    place(data, before, lot)
    product, terms = data.products[lot.product], data.terms[0]
    middle = (lot.start + lot.end) / 2
    if data.calendar.shape[1] > 3:
        middle = last_at(data.calendar[0], data.calendar[1], middle)
    # All that is made is held from then on, so a later lot costs less.
    lot.cost = _preferences(data, before, lot) - product.holding * lot.quantity * middle
    lot.harm = lot.depth = lot.dip = lot.excess = 0.0
    if lot.price < NEVER:
        lot.cost += lot.price
    else:
        lot.harm += 2 * _BROKEN_RULE
    if lot.firm and lot.start > lot.release + ON_TIME:
        lot.harm += _BROKEN_RULE * math.log(2 + (lot.start - lot.release) / terms.run_length)
    if lot.start > lot.safe_due + HAIR:
        _lateness(data, lot)
    if data.room.shape[1]:
        lot.excess = _excess(data.room, before.pallets, lot)
        units = OVERFLOW * lot.excess / terms.lot_pallets + (lot.excess > NEGLIGIBLE_PALLETS)
        lot.cost += units * terms.unit


@kernel
def evaluate(data: SearchData, lots: Records) -> float:
    """Work out all that follows from the order of the lots, and give their value."""
    for row in range(len(data.tally)):
        data.tally[row].supply = data.products[row].stock
    count, value = len(lots), 0.0
    for k in range(count):
        lots[k].upto = -NEVER
    assess(data, lots, 1, count)
    for k in range(count - 1, -1, -1):
        look_back(data, lots[k], lots[min(k + 1, count - 1)], k == count - 1)
    for k in range(1, count):
        judge(data, lots[k - 1], lots[k])
        value += lots[k].cost + HARM_PRICE * data.terms[0].unit * lots[k].harm
    return value
