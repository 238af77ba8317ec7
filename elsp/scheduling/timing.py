"""From an order of lots to their times, and how good the result is. All of it is compiled."""

import numpy as np

from elsp.scheduling.search_data import NEVER, OFF_WHEEL, Array, Edges, Records, SearchData
from elsp.solvers.kernels import inlined, kernel

# Firm runs are saved to the second, so two seconds late is on time.
ON_TIME = 2 / 3600
ALL = -1

# The weights of `judge`, in typical changeovers.
OFF_TURN = 1.5  # a lot outside its turn
OUT_OF_ORDER = 1.5  # a lot that follows one whose turn is later
EARLY = 0.15  # a lot that begins before its beat at all, such as late on a Friday
AHEAD = 0.8  # on top of that, for a lot that is far ahead of its beat
HALF_AHEAD = 0.25  # the share of a week ahead that costs half of that
TINY = 1.5  # a lot of next to nothing, falling to 0 for one that is no longer small
DIP = 6.0  # times (s + s²), for using the share s of the safety stock
DELAY = 3.0  # for each run's length by which the following lots are put back
# Its other weights are in lateness: a typical product short for a typical run's length.
SHORTAGE = 5.0  # for being short at all, so that a shortage is not spread to further products
LEAST_PACE = 0.1  # added to every product's weight, so that a slow mover is not left for ever
OVERRUN = 0.5  # for each run's length by which the following lots are made later than they were
FIRM_MOVED = 1e3
FORBIDDEN_PAIR = 1e4


@inlined
def after(rising: Array, value: float) -> int:
    """The place of the first entry above the value."""
    low, high = 0, len(rising)
    while low < high:
        middle = (low + high) // 2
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
def latest_start(
    demand: Array, hours: Array, usual_pace: float, supply: float, quantity: float, rate: float
) -> float:
    """The last start from which a lot keeps ahead of demand, which goes on through closures."""
    latest = last_at(demand, hours, supply) + min(0.0, supply) / usual_pace
    knot = after(demand, supply)
    while knot < len(demand) and demand[knot] < supply + quantity:
        latest = min(latest, hours[knot] - (demand[knot] - supply) / rate)
        knot += 1
    if supply + quantity > 0:
        latest = min(latest, last_at(demand, hours, supply + quantity) - quantity / rate)
    return latest


@inlined
def assess(data: SearchData, edges: Edges, lots: Records, only: int) -> None:
    """Work out what follows from their quantities and beats, for one product's lots or for ALL."""
    keys, tally = data.turn_keys, edges.tally
    for place in range(max(0, only), len(tally) if only == ALL else only + 1):
        tally[place].supply, tally[place].last = edges.supply[place], -1
    for k in range(len(lots)):
        lot = lots[k]
        if only != ALL and lot.product != only:
            continue
        product, so_far = data.products[lot.product], tally[lot.product]
        key = float(lot.product * len(data.beats) + lot.beat)
        found = max(0, after(keys, key) - 1)
        on_turn = keys[found] == key
        lot.turn = data.turn_numbers[found] if on_turn else OFF_WHEEL
        if on_turn and so_far.last >= 0 and lots[so_far.last].turn == lot.turn:
            extra = lots[so_far.last]  # of two lots in one beat, the later has the turn
            extra.turn, extra.keep = OFF_WHEEL, extra.keep - data.turns[lot.turn].keep
            extra.rate = extra.rate if extra.firm else product.top_rate
        lot.keep = data.turns[lot.turn].keep if on_turn else 0.0
        lot.keep -= TINY * max(0.0, 1 - lot.quantity / product.small)
        if not lot.firm:
            lot.rate = data.turns[lot.turn].rate if on_turn else product.top_rate
        _set_deadlines(data, lot, so_far.supply)
        so_far.supply, so_far.last = so_far.supply + lot.quantity, k


@inlined
def _set_deadlines(data: SearchData, lot: Records, supply: float) -> None:
    product, demand = data.products[lot.product], data.demand[lot.product]
    hours, usual, quantity = data.line_hours, data.usual_hours, lot.quantity
    lot.floor = product.first_floor if supply <= product.stock + 1e-6 else product.safety
    lot.runs_out = last_at(demand, usual, supply) + min(0.0, supply) / product.demand
    lot.pace = last_at(usual, demand, lot.runs_out + 1) - max(0.0, supply)
    lot.pace = lot.pace if lot.pace > 0 else product.demand
    top, usable = lot.rate if lot.firm else product.top_rate, supply - lot.floor
    lot.due = lot.safe_due = latest_start(demand, hours, product.demand, supply, quantity, top)
    if lot.floor:
        lot.safe_due = latest_start(demand, hours, product.demand, usable, quantity, top)
    if lot.rate < top:
        enough = usable + product.grace
        lot.slow_due = latest_start(demand, hours, product.demand, enough, quantity, lot.rate)
    if not lot.firm:
        lot.release = product.held_until
    if product.life < NEVER and not lot.firm:
        used_up = last_at(demand, usual, supply + quantity - product.grace)
        fresh = last_at(usual, hours, used_up - product.life)
        if product.to_order or (fresh > lot.safe_due and quantity <= product.smallest):
            # The smallest lot cannot be smaller, so only its first unit has to be fresh.
            needed = supply + max(0.0, quantity - product.smallest)
            fresh = last_at(usual, hours, last_at(demand, usual, needed) - product.life)
        if fresh < NEVER / 2:
            lot.release = max(lot.release, fresh)


@inlined
def set_times(data: SearchData, edges: Edges, lots: Records) -> None:
    """Each lot starts on its beat, or earlier if stock needs it, and slows only into spare time."""
    products, setup_time, beats = data.products, data.setup_time, data.beats
    following, latest = edges.following, edges.wished
    for k in range(len(lots) - 1, -1, -1):
        lot = lots[k]
        if following != OFF_WHEEL:
            latest -= setup_time[lot.product, following]
        lot.end = latest
        if lot.firm:
            latest = lot.release
        else:
            latest -= lot.quantity / products[lot.product].top_rate
            latest = max(lot.release, min(lot.safe_due, latest))
        lot.latest, following = latest, lot.product
    before, free = edges.on_line, edges.free_from
    for k in range(len(lots)):
        lot = lots[k]
        setup, top = setup_time[before, lot.product], products[lot.product].top_rate
        wished = lot.release if lot.firm else min(beats[lot.beat] + setup, lot.latest)
        lot.start = max(free + setup, lot.release, wished)
        length = lot.quantity / (lot.rate if lot.firm else top)
        if lot.rate < top and not lot.firm and lot.start <= lot.slow_due:
            next_beat = lots[k + 1].beat if k + 1 < len(lots) else edges.following_beat
            limit = lot.end
            if lot.beat < next_beat < len(beats):
                limit = min(limit, beats[next_beat])
            length = max(length, min(lot.quantity / lot.rate, limit - lot.start))
        lot.end = free = lot.start + length
        before = lot.product


@inlined
def judge(
    data: SearchData, edges: Edges, lots: Records, short: Array
) -> tuple[float, float, float]:
    """Cost, lateness and the charge for shortages, of timed lots. `short` gets each one's share."""
    products, hours, usual = data.products, data.line_hours, data.usual_hours
    prices, before, last_turn, knot = data.setup_price, edges.on_line, -1, 0
    cost = lateness = shortages = 0.0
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
        if lot.firm:
            if lot.start > lot.release + ON_TIME:
                fault += FIRM_MOVED * (1 + (lot.start - lot.release) / data.run_length)
        elif lot.turn == OFF_WHEEL:
            cost += OFF_TURN
        else:
            begins = lot.start - data.setup_time[before, lot.product]
            ahead = max(0.0, data.beats[lot.beat] - begins) / data.week
            cost += EARLY * (begins < data.beats[lot.beat] - 1e-6)
            cost += OUT_OF_ORDER * (lot.turn < last_turn) + AHEAD * ahead / (ahead + HALF_AHEAD)
            last_turn = lot.turn
        if lot.floor and lot.start > lot.safe_due:
            share = min(1.0, (lot.start - lot.safe_due) * lot.pace / product.safety)
            cost += DIP * share * (1 + share)
        if lot.start > lot.due:
            late = max(lot.start - lot.due, now - lot.runs_out)
            weight = lot.pace / data.typical_pace + LEAST_PACE
            fault += weight * late / data.run_length * (1 + late / data.week)
            shortages += SHORTAGE * (late * lot.pace > product.grace)
        short[k], lateness, before = fault, lateness + fault, lot.product
    if edges.following != OFF_WHEEL:
        price = prices[before, edges.following]
        ready = lots[len(lots) - 1].end + data.setup_time[before, edges.following]
        cost += price * (price < NEVER) + DELAY * max(0.0, ready - edges.wished) / data.run_length
        lateness += FORBIDDEN_PAIR * (price >= NEVER)
        lateness += OVERRUN * max(0.0, ready - edges.allowed) / data.run_length
    return cost, lateness, shortages


@kernel
def evaluate(
    data: SearchData, edges: Edges, lots: Records, short: Array
) -> tuple[float, float, float]:
    """Assess, time and judge them."""
    assess(data, edges, lots, np.int64(ALL))  # type: ignore[arg-type]
    set_times(data, edges, lots)
    return judge(data, edges, lots, short)
