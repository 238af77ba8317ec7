"""From an order of lots to their deadlines and times. All of it is compiled."""

from elsp.scheduling.search_data import NEVER, OFF_WHEEL, Records, SearchData, WindowEdges
from elsp.scheduling.search_data import ON_TIME as ON_TIME
from elsp.solvers.arrays import Array
from elsp.solvers.kernels import inlined

ALL = -1

# In typical changeovers, for a lot of next to nothing. It falls to 0 for one that is not small.
TINY = 1.5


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
def assess(data: SearchData, edges: WindowEdges, lots: Records, only: int) -> None:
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
    lot.floor = product.first_floor if supply <= product.first_supply + 1e-6 else product.safety
    lot.supply = supply
    lot.pace = last_at(usual, demand, last_at(demand, usual, supply) + 1) - max(0.0, supply)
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
def set_times(data: SearchData, edges: WindowEdges, lots: Records) -> None:
    """Each lot starts on its beat, or earlier if stock needs it, and slows only into spare time.

    It waits for room in the warehouse, but only for as long as nothing runs out by it.
    """
    products, setup_time, beats = data.products, data.setup_time, data.beats
    following, latest, last_chance = edges.following, edges.wished, edges.allowed
    for k in range(len(lots) - 1, -1, -1):
        lot = lots[k]
        if following != OFF_WHEEL:
            latest -= setup_time[lot.product, following]
            last_chance -= setup_time[lot.product, following]
        lot.end = latest
        if lot.firm:
            latest = last_chance = lot.release
        else:
            length = lot.quantity / products[lot.product].top_rate
            latest = max(lot.release, min(lot.safe_due, latest - length))
            last_chance = max(lot.release, min(lot.due, last_chance - length))
        lot.latest, lot.last_chance, following = latest, last_chance, lot.product
    before, free, pallets = edges.on_line, edges.free_from, edges.pallets
    for k in range(len(lots)):
        lot = lots[k]
        setup, top = setup_time[before, lot.product], products[lot.product].top_rate
        wished = lot.release if lot.firm else min(beats[lot.beat] + setup, lot.latest)
        length = lot.quantity / (lot.rate if lot.firm else top)
        if data.max_pallets < NEVER:
            pallets += lot.quantity * products[lot.product].pallets
            room = last_at(data.pallets_sold, data.line_hours, pallets - data.max_pallets)
            wished = max(wished, min(room - length, lot.last_chance))
        lot.start = max(free + setup, lot.release, wished)
        if lot.rate < top and not lot.firm and lot.start <= lot.slow_due:
            next_beat = lots[k + 1].beat if k + 1 < len(lots) else edges.following_beat
            limit = lot.end
            if lot.beat < next_beat < len(beats):
                limit = min(limit, beats[next_beat])
            length = max(length, min(lot.quantity / lot.rate, limit - lot.start))
        lot.end = free = lot.start + length
        before = lot.product
