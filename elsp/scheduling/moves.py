"""The changes that the search tries on an order of lots. All of it is compiled.

No move changes how much of a product is made in all, or touches a firm lot. A lot's `start` is
that of the order before the move, and serves as a guess at its new one.
"""

import math

import numpy as np

from elsp.scheduling.search_data import Records, SearchData, WindowEdges
from elsp.scheduling.timing import ON_TIME, after, last_at
from elsp.solvers.arrays import Array
from elsp.solvers.kernels import inlined, pick

# The places, from and up to, of the lots whose products a move has changed. Empty if it failed.
Touched = tuple[int, int]
NONE = -1
_REFIT_SHARE = 0.8
_SAFE_SHARE = 0.7  # of lots that are sized to keep the safety stock, and not only to last
_MARGIN_RUNS = 3.0  # half of the time a lot gets a margin, of up to so many runs' length
_TO_TURN_SHARE = 0.35
_MOST_SWEEPS = 8
_PLACES_TRIED = 4
_ALONE_SHARE = 0.7
_LONGEST_GROUP = 8


@inlined
def spread(limit: int) -> int:
    """A random whole number from 1 to under the limit, as likely small as large on a log scale."""
    return int(math.exp(math.log(limit) * np.random.random()))


@inlined
def neighbour(lots: Records, k: int, later: bool) -> int:
    """The same product's next lot that is not firm, later or earlier."""
    step = 1 if later else -1
    for other in range(k + step, len(lots) if step > 0 else -1, step):
        if lots[other].product == lots[k].product and not lots[other].firm:
            return other
    return NONE


@inlined
def top_up(data: SearchData, earlier: Records, later: Records, lacking: float) -> None:
    """Move what is lacking from a product's later lot to its earlier, or what is over back."""
    product = data.products[later.product]
    more = np.ceil(lacking / product.multiple - 1e-9) * product.multiple
    more = min(max(more, product.smallest - earlier.quantity), later.quantity - product.smallest)
    earlier.quantity += more
    later.quantity -= more


@inlined
def fit(
    data: SearchData, edges: WindowEdges, lots: Records, k: int, margin: float, safe: bool
) -> None:
    """Size the product's lot before `k` to last until `margin` hours after k starts.

    It must also last until each of the product's firm lots that lie between the two.
    """
    earlier = neighbour(lots, k, False)
    if earlier == NONE:
        return
    place, lacking = lots[k].product, -math.inf
    usable = edges.supply[place] - data.products[place].safety * safe
    for other in range(k + 1):
        if lots[other].product == place:
            if other > earlier:
                used = last_at(data.line_hours, data.demand[place], lots[other].start + margin)
                lacking = max(lacking, used - usable)
            usable += lots[other].quantity
    top_up(data, lots[earlier], lots[k], lacking)


@inlined
def fit_all(
    data: SearchData, edges: WindowEdges, lots: Records, on_beat_from: int, safe: bool
) -> None:
    """Size every lot to last until its product's next, which puts times and lots a step closer.

    Lots from `on_beat_from` are timed on their beats, and the others no later than they were.
    """
    tally, before, free = edges.tally, edges.on_line, edges.free_from
    for place in range(len(tally)):
        tally[place].supply, tally[place].last = edges.supply[place], NONE
    for k in range(len(lots)):
        lot = lots[k]
        product, so_far = data.products[lot.product], tally[lot.product]
        setup, on_beat = data.setup_time[before, lot.product], k >= on_beat_from
        wished = data.beats[lot.beat] + setup
        if lot.firm:
            wished = lot.release
        elif not on_beat or so_far.last == NONE:
            wished = min(wished, lot.start)
        lot.start = max(free + setup, wished)
        free = lot.start + lot.quantity / (lot.rate if lot.firm else product.top_rate)
        before, made = lot.product, so_far.supply + lot.quantity
        if not lot.firm:
            if so_far.last != NONE:
                usable = so_far.supply - product.safety * (safe or on_beat)
                used = last_at(data.line_hours, data.demand[lot.product], lot.start)
                top_up(data, lots[so_far.last], lot, used - usable)
            so_far.last = k
        so_far.supply = made


@inlined
def carry(lots: Records, spare: Records, k: int, to: int) -> None:
    """Move one lot to another place in the order."""
    step = 1 if to > k else -1
    spare[0] = lots[k]
    for place in range(k, to, step):
        lots[place] = lots[place + step]
    lots[to] = spare[0]


@inlined
def settle(data: SearchData, edges: WindowEdges, lots: Records, moved: Touched, beat: int) -> None:
    """Give lots that have moved their beat: with none given, that of the lot before or after."""
    first, end = moved
    start = lots[first - 1].end if first else edges.free_from
    if beat == NONE:
        beside = first - 1 if first and (end == len(lots) or np.random.random() < 0.5) else end
        beat = lots[min(beside, len(lots) - 1)].beat
    start = max(start, min(data.beats[beat], lots[end].start if end < len(lots) else math.inf))
    for k in range(first, end):
        length = lots[k].end - lots[k].start
        lots[k].beat, lots[k].start, lots[k].end = beat, start, start + length
        start += length


@inlined
def refit(data: SearchData, edges: WindowEdges, lots: Records, k: int) -> None:
    """Mostly, size a lot and its product's one before to the times at which they seem to run."""
    if np.random.random() < _REFIT_SHARE:
        safe = np.random.random() < _SAFE_SHARE
        margin = data.run_length * _MARGIN_RUNS * max(0.0, 2 * np.random.random() - 1) ** 2
        for lot in (k, neighbour(lots, k, True)):
            if lot != NONE:
                fit(data, edges, lots, lot, margin, safe)


@inlined
def refit_all(data: SearchData, edges: WindowEdges, lots: Records) -> None:
    """One lot's change moves the runs after it, and so changes what the lots before them cover."""
    on_beat_from, safe = pick(2 * len(lots)), np.random.random() < _SAFE_SHARE
    for _ in range(1 + spread(_MOST_SWEEPS)):
        fit_all(data, edges, lots, on_beat_from, safe)


@inlined
def destination(data: SearchData, edges: WindowEdges, lots: Records, k: int) -> tuple[int, int]:
    """A place for lot k, and its beat if that is not simply a neighbour's.

    It is one of the product's nearest turns, or of a few places the cheapest to change over to.
    """
    keys, first_key = data.turn_keys, lots[k].product * len(data.beats)
    found = after(keys, float(first_key + lots[k].beat)) - pick(3)
    if np.random.random() < _TO_TURN_SHARE and 0 <= found < len(keys):
        beat, turn = int(keys[found]) - first_key, data.turn_numbers[found]
        if edges.first_beat <= beat < edges.following_beat:
            to = 0
            for other in range(len(lots)):
                lot = lots[other]
                if other != k and (lot.beat > beat or (lot.beat == beat and lot.turn > turn)):
                    break
                to += other != k
            return to, beat
    best, least = k, math.inf
    for _ in range(1 + pick(_PLACES_TRIED)):
        distance = spread(len(lots))
        to = min(len(lots) - 1, max(0, k + (distance if np.random.random() < 0.5 else -distance)))
        before = to if to > k else to - 1
        price = 0.0
        if 0 <= before < len(lots) - 1:
            one, mine, other = lots[before].product, lots[k].product, lots[before + 1].product
            prices = data.setup_price
            price = prices[one, mine] + prices[mine, other] - prices[one, other]
        if to != k and price < least:
            best, least = to, price
    return best, NONE


@inlined
def relocate(
    data: SearchData, edges: WindowEdges, lots: Records, spare: Records, k: int
) -> Touched:
    """Move the lot, and at times those that follow it, as a family is moved."""
    size = 1 if np.random.random() < _ALONE_SHARE else 1 + spread(_LONGEST_GROUP)
    size = min(size, len(lots) - k)
    to, beat = destination(data, edges, lots, k)
    to = to if to <= k else max(k, to - size + 1)
    for member in range(size):
        if lots[k + member].firm:
            return 0, 0
    for member in range(size if to != k else 0):
        source, target = (k + member, to + member) if to < k else (k, to + size - 1)
        carry(lots, spare, source, target)
    settle(data, edges, lots, (to, to + size), beat)
    return to, to + size


@inlined
def shift(data: SearchData, lots: Records, k: int) -> Touched:
    """Move some quantity between the lot and the product's one before or after."""
    other, product = neighbour(lots, k, np.random.random() < 0.5), data.products[lots[k].product]
    giver, taker = (k, other) if np.random.random() < 0.5 else (other, k)
    if other == NONE or lots[giver].quantity < product.smallest + product.multiple / 2:
        return 0, 0
    most = int((lots[giver].quantity - product.smallest) / product.multiple + 0.5)
    amount = spread(most + 1) * product.multiple
    lots[giver].quantity -= amount
    lots[taker].quantity += amount
    return k, k + 1


@inlined
def split(data: SearchData, edges: WindowEdges, lots: Records, spare: Records, k: int) -> Touched:
    """Make a new lot from part of this one. The last of `lots` is the room for it."""
    smallest, last = data.products[lots[k].product].smallest, len(lots) - 1
    if lots[k].quantity < 2 * smallest:
        return 0, 0
    to, beat = destination(data, edges, lots[:last], k)
    to += to >= k
    lots[last] = lots[k]
    lots[last].quantity, lots[last].booked = smallest, 0
    lots[k].quantity -= smallest
    carry(lots, spare, last, to)
    settle(data, edges, lots, (to, to + 1), beat)
    return to, to + 1


@inlined
def merge(lots: Records, spare: Records, k: int) -> Touched:
    """Give the lot to the product's one before or after. It is left last, to be cut off."""
    other = neighbour(lots, k, np.random.random() < 0.5)
    if other == NONE:
        return 0, 0
    lots[other].quantity += lots[k].quantity
    carry(lots, spare, k, len(lots) - 1)
    other -= other > k
    return other, other + 1


@inlined
def make_way(data: SearchData, lots: Records, spare: Records) -> int:
    """Take some or all of a lot out of the way of a firm one that it makes late.

    Gives the lot's product, or NONE if no firm lot is late. The lots must be timed.
    """
    free = NONE
    for k in range(len(lots)):
        if not lots[k].firm:
            free = k
        elif free != NONE and lots[k].start > lots[k].release + ON_TIME:
            place, later = lots[free].product, neighbour(lots, free, True)
            product = data.products[place]
            too_much = (lots[k].start - lots[k].release) * product.top_rate
            can_shrink = later != NONE and lots[free].quantity - too_much >= product.smallest
            if can_shrink and np.random.random() < 0.5:
                less = np.ceil(too_much / product.multiple) * product.multiple
                top_up(data, lots[free], lots[later], -less)
            else:
                carry(lots, spare, free, k)
            return place
    return NONE


@inlined
def culprit(harms: Array, count: int) -> int:
    """Any lot, or as often one that is late, or one that is made before a late one."""
    k = pick(count)
    if np.random.random() < 0.5:
        return k
    for step in range(count):
        late = (k + step) % count
        if harms[late] > 0:
            return late if np.random.random() < 0.5 else late + 1 - spread(late + 2)
    return k
