"""From an order of lots to their times. All of it is compiled.

A pass from the last lot back finds how late each may start, and a pass from the first on starts it.
Changeovers, start-up loss and both kinds of clean have their home in the search here.
"""

from elsp.scheduling.needs import after, last_at
from elsp.scheduling.search_data import BEGUN, HAIR, NEVER, OFF_WHEEL, ON_TIME, Records, SearchData
from elsp.solvers.arrays import Array
from elsp.solvers.kernels import inlined


@inlined
def _clean_before(cleans: Array, hour: float) -> float:
    """The last weekly clean up to that hour."""
    place = after(cleans, min(hour, NEVER / 2))
    return cleans[place - 1] if place else -NEVER


@inlined
def clean_after(cleans: Array, hour: float) -> float:
    """The first weekly clean from that hour on."""
    return cleans[min(after(cleans, hour - ON_TIME), len(cleans) - 1)]


@inlined
def _free_by(cleans: Array, start: float, setup: float, start_time: float) -> float:
    """When the line must be free, for a lot to start then. A weekly clean saves its changeover."""
    if len(cleans) == 1:
        return start - setup
    return max(start - setup, _clean_before(cleans, start - start_time + HAIR))


@inlined
def _start_by(cleans: Array, due: float, end: float, length: float, start_time: float) -> float:
    """The latest start by `due` of a run that ends by `end`, and crosses no weekly clean."""
    start = min(due, end - length)
    while len(cleans) > 1:
        clean = _clean_before(cleans, start + length - HAIR)
        if clean <= max(0.0, start - start_time + HAIR):
            break
        start = clean - length
    return start


@inlined
def look_back(data: SearchData, lot: Records, following: Records, is_last: bool) -> None:
    """How late the lot may start, given the one that follows it."""
    product, cleans = data.products[lot.product], data.cleans
    length = lot.quantity / (lot.rate if lot.firm else product.top_rate)
    latest = last_chance = target = NEVER
    to_run, limit = 0.0, NEVER
    lot.end_by = NEVER
    if not is_last:
        setup = data.setup_time[lot.product, following.product]
        start_time = data.products[following.product].start_time
        if data.terms[0].clean_time:
            loss = start_time * (lot.product != following.product)
            to_run, limit = following.to_run, following.to_run_limit
            end = min(following.latest, lot.safe_due + length)
            is_clean = setup - loss >= data.terms[0].clean_time - HAIR or (
                clean_after(cleans, end - setup) <= following.latest
            )
            if not following.firm:
                too_long = to_run + length > min(limit, product.running_limit) + HAIR
                following.clean_first = too_long and not is_clean
            if following.clean_first and not is_clean:
                setup = data.terms[0].clean_time + loss
            if is_clean or following.clean_first:
                to_run, limit = 0.0, NEVER
        latest = target = _free_by(cleans, following.latest, setup, start_time)
        aimed = min(following.target, following.aim + setup)
        if aimed < following.latest:
            target = _free_by(cleans, aimed, setup, start_time)
        if data.room.shape[1]:
            last_chance = _free_by(cleans, following.last_chance, setup, start_time)
        lot.end_by = target if following.aim > lot.aim else latest
    lot.to_run, lot.to_run_limit = to_run + length, min(limit, product.running_limit)
    if lot.firm:
        lot.latest = lot.last_chance = lot.target = lot.release
        return
    loss = product.start_time
    lot.latest = lot.target = max(
        lot.release, _start_by(cleans, lot.safe_due, latest, length, loss)
    )
    if target < latest and lot.turn == OFF_WHEEL:
        lot.target = max(lot.release, _start_by(cleans, lot.safe_due, target, length, loss))
    if data.room.shape[1]:
        lot.last_chance = max(lot.release, _start_by(cleans, lot.due, last_chance, length, loss))


@inlined
def _wished(lot: Records, ready: float, free_from: float, room_at: float) -> float:
    """When the lot starts after its changeover, if the line is ready then."""
    if lot.firm:
        return ready if ready > lot.release + ON_TIME else lot.release
    wished = min(lot.target, lot.aim + lot.setup)
    if wished >= NEVER / 2:  # nothing needs it, as with a bridge that is the last lot
        wished = 0.0
    return max(ready, lot.release, free_from + lot.setup, wished, min(room_at, lot.last_chance))


@inlined
def place(data: SearchData, before: Records, lot: Records) -> None:
    """Start the lot at its aim, or earlier if stock needs it, and slow it only into spare time.

    It waits for room in the warehouse, but only for as long as nothing runs out by it.
    """
    product, terms = data.products[lot.product], data.terms[0]
    length = lot.quantity / (lot.rate if lot.firm else product.top_rate)
    room_at, lot.pallets = -NEVER, before.pallets + lot.quantity * product.pallets
    if data.room.shape[1]:
        room_at = last_at(data.room[1], data.room[0], lot.pallets) - length
    lot.setup = data.setup_time[before.product, lot.product]
    lot.price = data.setup_price[before.product, lot.product]
    if lot.firm == BEGUN and before.product == lot.product:
        lot.setup = lot.price = 0.0
    slack = ON_TIME if lot.firm else HAIR
    running, limit = before.running, min(before.running_limit, product.running_limit)
    lot.cleaning, lot.after_clean = 0.0, False
    if terms.clean_time:
        washing = lot.setup - product.start_time * (before.product != lot.product)
        # The pass back has left time for its own cleans, so a lot that it times takes those.
        planned = lot.clean_first and (lot.firm or lot.target < lot.aim + terms.clean_time)
        is_due = running > 0 and (planned or running + length > limit + slack)
        if washing < terms.clean_time - HAIR and is_due and lot.firm != BEGUN:
            lot.cleaning = terms.clean_time
            lot.setup += terms.clean_time - washing
            lot.price += (terms.clean_time - washing) * terms.hour_cost
        if lot.cleaning or washing >= terms.clean_time - HAIR:
            running, limit = 0.0, product.running_limit
    lot.start = _wished(lot, before.end + lot.setup, terms.free_from, room_at)
    clean = NEVER
    if len(data.cleans) > 1:
        clean = clean_after(data.cleans, before.end)
        can_fit = lot.firm != BEGUN and length + product.start_time <= terms.longest_run + slack
        while lot.start + length > clean + slack and clean < NEVER:
            if not can_fit and (lot.firm == BEGUN or lot.start < clean):
                break
            lot.setup, lot.price = product.start_time, product.start_price
            lot.cleaning, lot.after_clean = 0.0, True
            lot.start = _wished(lot, clean + lot.setup, terms.free_from, room_at)
            running, limit = 0.0, product.running_limit
            clean = clean_after(data.cleans, clean + 2 * ON_TIME)
    if lot.rate < product.top_rate and not lot.firm and lot.start <= lot.slow_due:
        spare = min(
            min(lot.end_by, clean) - lot.start,
            limit - running - max(0.0, lot.to_run - length) * (limit < NEVER),
        )
        length = max(length, min(lot.quantity / lot.rate, spare))
    lot.end = clean if abs(lot.start + length - clean) <= slack else lot.start + length
    lot.running, lot.running_limit = (running + length) * (terms.clean_time > 0), limit
