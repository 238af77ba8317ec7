"""What the search minimises. docs/schedule-method.md gives it as a formula. All of it is compiled.

The value of some timed lots is  cost + HARM_WEIGHT × (harm + a charge for each shortage).
"""

import numpy as np

from elsp.scheduling.search_data import (
    NEGLIGIBLE_PALLETS,
    NEVER,
    OFF_WHEEL,
    Records,
    SearchData,
    WindowEdges,
)
from elsp.scheduling.timing import ALL, ON_TIME, after, assess, last_at, set_times
from elsp.solvers.arrays import Array
from elsp.solvers.kernels import inlined, kernel

# The parts of the cost, in typical changeovers.
OFF_TURN = 1.5  # a lot outside its turn
OUT_OF_ORDER = 1.5  # a lot that follows one whose turn is later
EARLY = 0.15  # a lot that begins before its beat at all, such as late on a Friday
AHEAD = 0.8  # on top of that, for a lot that is far ahead of its beat
HALF_AHEAD = 0.25  # the share of a week ahead that costs half of that
DIP = 6.0  # times (s + s²), for using the share s of the safety stock
DELAY = 3.0  # for each run's length by which the following lots are put back
REBOOKED = 5.0  # a lot that is added to the booked weeks, or leaves them
REORDERED = 2.0  # a booked lot that follows one which was booked after it
OVERFLOW = 20.0  # for each typical lot by which the warehouse is too full at the end of a run

# So high that no saving is worth a shortage.
HARM_WEIGHT = 300.0
# The parts of the harm, beside each product's `urgency` times the area of its shortages.
SHORTAGE = 0.5  # for being short at all, so that a shortage is spread only where that pays
LATE = 0.1  # for each run's length that a lot is late, which leads the search out of small ones
OVERRUN = 5.0  # for each run's length by which the following lots are made later than they were
# On an overloaded line a longer run always eases the backlog to come, which would outweigh running
# short now. So this is added, times the square of the weeks by which stock runs out before it must.
PREMATURE = 1e4
FIRM_MOVED = 1e7
FORBIDDEN_PAIR = 1e8


@inlined
def backlog(demand: Array, hours: Array, lot: Records, start: float) -> tuple[float, float]:
    """The unit-hours by which a lot's units are late, and the most that are missing at one time.

    Units are used in the order in which they are made, so the sum over a product's lots is the area
    of its shortages. Between two knots, each unit is later than the one before by the same amount.
    """
    rate, last = lot.quantity / max(lot.end - lot.start, 1e-12), lot.supply + lot.quantity
    unit, knot = lot.supply, after(demand, lot.supply)
    late, area = start - last_at(demand, hours, unit), 0.0
    depth = last_at(hours, demand, start) - unit
    while unit < last and knot < len(demand):
        if demand[knot] > unit:
            upto = min(demand[knot], last)
            first_due = last_at(demand, hours, unit)
            due = first_due + (hours[knot] - first_due) * (upto - unit) / (demand[knot] - unit)
            late = start + (unit - lot.supply) / rate - first_due
            then = start + (upto - lot.supply) / rate - due
            if min(late, then) >= 0:
                area += (upto - unit) * (late + then) / 2
            elif max(late, then) > 0:
                area += (upto - unit) * max(late, then) ** 2 / abs(late - then) / 2
            depth = max(depth, upto - lot.supply - max(0.0, due - start) * rate)
            unit = upto
        knot += 1
    return area, min(depth, lot.quantity)


@inlined
def _departure(data: SearchData, lot: Records, begins: float, last_turn: int) -> float:
    """The cost of where a lot that is not firm stands on the wheel."""
    if lot.turn == OFF_WHEEL:
        return OFF_TURN
    ahead = max(0.0, data.beats[lot.beat] - begins) / data.week
    early = EARLY * (ahead > 1e-8) + AHEAD * ahead / (ahead + HALF_AHEAD)
    return early + OUT_OF_ORDER * (lot.turn < last_turn)


@inlined
def judge(
    data: SearchData, edges: WindowEdges, lots: Records, harms: Array
) -> tuple[float, float, float]:
    """Cost, harm and the charge for shortages, of timed lots. `harms` gets each lot's share."""
    products, hours, usual = data.products, data.line_hours, data.usual_hours
    prices, before, last_turn, last_booked, knot = data.setup_price, edges.on_line, -1, 0, 0
    cost, harm, shortages, pallets = 0.0, 0.0, 0.0, edges.pallets
    for k in range(len(lots)):
        lot = lots[k]
        product, price, fault = products[lot.product], prices[before, lot.product], 0.0
        while knot < len(hours) - 2 and hours[knot + 1] <= lot.start:
            knot += 1
        now = usual[knot] + (lot.start - hours[knot]) * (usual[knot + 1] > usual[knot])
        # All that is made is held from then on, so a later lot costs less.
        cost -= product.holding * lot.quantity * (now + (lot.end - lot.start) / 2) + lot.keep
        if price < NEVER:
            cost += price
        else:
            fault += FORBIDDEN_PAIR
        if not lot.firm:
            begins = lot.start - data.setup_time[before, lot.product]
            cost += _departure(data, lot, begins, last_turn)
            last_turn = last_turn if lot.turn == OFF_WHEEL else lot.turn
            if begins < data.booked_until - ON_TIME:
                cost += -REBOOKED if lot.booked else REBOOKED
                cost += REORDERED * (0 < lot.booked < last_booked)
                last_booked = lot.booked or last_booked
        elif lot.start > lot.release + ON_TIME:
            fault += FIRM_MOVED * (1 + (lot.start - lot.release) / data.run_length)
        if lot.floor and lot.start > lot.safe_due:
            share = min(1.0, (lot.start - lot.safe_due) * lot.pace / product.safety)
            cost += DIP * share * (1 + share)
        lot.depth = lot.excess = 0.0
        if lot.start > lot.due + 1e-9:
            # Line hours miss a closure, and usual hours an extra shift, so the worse one counts.
            area, lot.depth = backlog(data.demand[lot.product], hours, lot, lot.start)
            if now != lot.start:
                area = max(area, backlog(data.demand[lot.product], usual, lot, now)[0])
            fault += product.urgency * area + LATE * (lot.start - lot.due) / data.run_length
            if lot.depth > product.grace:
                too_soon = max(0.0, data.stock_lasts - lot.due) / data.week
                shortages += SHORTAGE + PREMATURE * too_soon**2
        if data.max_pallets < NEVER:
            pallets += lot.quantity * product.pallets
            held = pallets - last_at(hours, data.pallets_sold, lot.end - ON_TIME)
            lot.excess = max(0.0, held - data.max_pallets)
            cost += OVERFLOW * lot.excess / data.lot_pallets + (lot.excess > NEGLIGIBLE_PALLETS)
        harms[k], harm, before = fault, harm + fault, lot.product
    if edges.following != OFF_WHEEL:
        price = prices[before, edges.following]
        ready = lots[len(lots) - 1].end + data.setup_time[before, edges.following]
        cost += price * (price < NEVER) + DELAY * max(0.0, ready - edges.wished) / data.run_length
        harm += FORBIDDEN_PAIR * (price >= NEVER)
        harm += OVERRUN * max(0.0, ready - edges.allowed) / data.run_length
    return cost, harm, shortages


@kernel
def evaluate(data: SearchData, edges: WindowEdges, lots: Records, harms: Array) -> float:
    """Assess and time the lots, and give their value."""
    assess(data, edges, lots, np.int64(ALL))  # type: ignore[arg-type]
    set_times(data, edges, lots)
    cost, harm, shortages = judge(data, edges, lots, harms)
    return cost + HARM_WEIGHT * (harm + shortages)
