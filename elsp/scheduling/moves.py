"""The changes that the search tries on an order of lots. All of it is compiled.

A move copies the stretch of `lots` that it changes to the same places in `trial`, and changes it
there. None changes how much of a product is made in all, or touches a firm lot. A lot's `start` is
that of the order before the move, and serves as a guess at its new one.
"""

import math

import numpy as np

from elsp.scheduling.needs import after, assess, knots, last_at
from elsp.scheduling.search_data import MADE_BY, NEED, NEVER, OFF_WHEEL, Records, SearchData
from elsp.scheduling.timing import clean_after
from elsp.solvers.kernels import inlined, pick

NONE = -1
# In a trial, `link` marks the lots that the move is about, and the one before its stretch.
MOVED, OUTSIDE = -2, -3
RELOCATE, SWAP, RESIZE, SHIFT, SPLIT, MERGE = range(6)
# The shares of the kinds of move, added up. Lots that are cut between orders are mostly only moved.
_SHARES = (0.42, 0.47, 0.59, 0.72, 0.86)
_SHARES_BY_ORDER = (0.72, 0.92, 0.92, 0.95, 0.98)
_REFIT_SHARE = 0.8  # of the moves after which the lots are sized to their new times
_REFIT_ALL_SHARE = 0.15  # after which every lot in the stretch is, which takes far longer
_SAFE_SHARE = 0.7  # of lots that are sized to keep the safety stock, and not only to last
_MARGIN_RUNS = 3.0  # half of the time a lot gets a margin, of up to so many runs' length
_MOST_SWEEPS = 8
_PLACES_TRIED = 5
_LONGEST_GROUP = 24


@inlined
def chance(share: float) -> bool:
    """True at random, in this share of calls."""
    return np.random.random() < share


@inlined
def spread(limit: int) -> int:
    """A random whole number from 1 to under the limit, as likely small as large on a log scale."""
    return int(math.exp(math.log(limit) * np.random.random()))


@inlined
def neighbour(lots: Records, k: int, product: int, stop: int) -> int:
    """The product's first lot that is not firm, from beside k to just before `stop`."""
    step = 1 if stop > k else -1
    for other in range(k + step, stop, step):
        if lots[other].product == product and not lots[other].firm:
            return other
    return NONE


@inlined
def _group(data: SearchData, lots: Records, k: int, first: int) -> tuple[int, int]:
    """The lot alone, or with those beside it that cheap changeovers join to it, as in a family."""
    low, high, kind = k, k + 1, np.random.random()
    if kind < 0.35:
        return low, high
    link = 1 + pick(len(lots) - 1)
    most = data.setup_price[lots[link - 1].product, lots[link].product] * (kind < 0.75)
    longest, sides = 2 + spread(_LONGEST_GROUP) if most else _LONGEST_GROUP, pick(4)
    while sides != 0 and high < len(lots) and high - low < longest and not lots[high].firm:
        if data.setup_price[lots[high - 1].product, lots[high].product] > most:
            break
        high += 1
    while sides != 1 and low > first and high - low < longest and not lots[low - 1].firm:
        if data.setup_price[lots[low - 1].product, lots[low].product] > most:
            break
        low -= 1
    return low, high


@inlined
def _destination(data: SearchData, lots: Records, low: int, high: int, first: int) -> int:
    """The place before which a group goes: a turn, beside its own product, or somewhere cheap."""
    product, last, count, kind = (
        lots[low].product,
        lots[high - 1].product,
        len(lots),
        np.random.random(),
    )
    if data.products[product].on_wheel and kind < 0.3:
        key = product * len(data.turns)
        found = after(data.turn_keys, float(key + lots[low].last_turn)) + 1 - pick(4)
        turn = int(data.turn_keys[min(max(0, found), len(data.turn_keys) - 1)]) - key
        to = low
        while to > first and lots[to - 1].last_turn > turn:
            to -= 1
        while to < count and lots[to].last_turn < turn:
            to += 1
        return to if 0 <= turn < len(data.turns) else NONE
    if data.products[product].by_order and kind < 0.3:
        other = (
            neighbour(lots, high - 1, last, count)
            if kind < 0.15
            else neighbour(lots, low, product, first - 1)
        )
        return other + (kind >= 0.15) if other != NONE else NONE
    best, least, reach = NONE, math.inf, min(count, 40 + 3 * len(data.products))
    for _ in range(1 + pick(_PLACES_TRIED)):
        to = min(count, high + spread(reach)) if chance(0.5) else max(first, low - spread(reach))
        one, prices = lots[to - 1].product, data.setup_price
        price = prices[one, product]
        if to < count:
            price += prices[last, lots[to].product] - prices[one, lots[to].product]
        if price < least and not low <= to <= high:
            best, least = to, price
    return best


@inlined
def _top_up(product: Records, earlier: Records, later: Records, lacking: float) -> None:
    """Move what is lacking from a product's later lot to its earlier, or what is over back."""
    more = np.ceil(lacking / product.multiple - 1e-9) * product.multiple
    more = max(more, product.smallest - earlier.quantity, later.quantity - product.largest)
    more = min(more, later.quantity - product.smallest, product.largest - earlier.quantity)
    earlier.quantity += more
    later.quantity -= more


@inlined
def _refit(
    data: SearchData,
    trial: Records,
    stretch: tuple[int, int],
    sweep: bool,
    margin: float,
    safe: bool,
    packed: bool,
) -> None:
    """Size lots to last until their product's next one starts, with a margin in hours.

    That is done around the lots that have moved. A `sweep` does it for all, and times them afresh,
    `packed` or as they were: that puts times and lots a step closer. The tally is left as it was.
    """
    first, end = stretch
    tally, free = data.tally, trial[first - 1].end
    for k in range(first, end):
        tally[trial[k].product].last = NONE
    for k in range(first, end):
        lot = trial[k]
        product, so_far = data.products[lot.product], tally[lot.product]
        if sweep:
            setup = data.setup_time[trial[k - 1].product, lot.product]
            wished = lot.aim + setup
            if not safe or lot.aim >= NEVER:
                wished = min(wished, lot.start) * (not packed)
            lot.start = max(free + setup, lot.release if lot.firm else wished)
            lot.end = lot.start + lot.quantity / product.top_rate
        free, made = lot.end, so_far.supply + lot.quantity
        if not lot.firm:
            if so_far.last != NONE and not product.by_order:
                earlier = trial[so_far.last]
                if sweep or lot.link == MOVED or earlier.link == MOVED:
                    hours = data.curves[MADE_BY][knots(product)]
                    need = data.curves[NEED][knots(product)]
                    needed = last_at(hours, need, lot.start + margin) + product.safety * safe
                    _top_up(product, earlier, lot, needed - so_far.supply)
            so_far.last = k
        so_far.supply = made
    for k in range(first, end):
        tally[trial[k].product].supply -= trial[k].quantity


@inlined
def _settle(data: SearchData, lots: Records, trial: Records, k: int, end: int, rest: int) -> None:
    """Give a lot that has moved the turn that fits its new place, if any, its aim, and a start.

    The stretch in `trial` ends at `end`, and `lots` go on from `rest`.
    """
    lot, before, product = trial[k], trial[k - 1], data.products[trial[k].product]
    following = trial[k + 1] if k + 1 < end else lots[min(rest, len(lots) - 1)]
    lot.aim = following.aim if (product.on_wheel or lot.booked) and chance(0.5) else NEVER
    if product.on_wheel:
        low, high = OFF_WHEEL, OFF_WHEEL
        for other in range(k - 1, -1, -1):
            low = trial[other].turn if trial[other].link != OUTSIDE else trial[other].last_turn
            if low != OFF_WHEEL or trial[other].link == OUTSIDE:
                break
        for other in range(k + 1, end + len(lots) - rest):
            high = trial[other].turn if other < end else lots[other - end + rest].turn
            if high != OFF_WHEEL:
                break
        high, key = (
            len(data.turns) - 1 if high == OFF_WHEEL else high,
            lot.product * len(data.turns),
        )
        found = after(data.turn_keys, key + max(0, low) - 0.5)
        fitting = after(data.turn_keys, key + high + 0.5) - found
        if fitting > 0:
            lot.turn = int(data.turn_keys[found + pick(fitting)]) - key
            lot.aim = data.turns[lot.turn].aim
    length, setup = lot.end - lot.start, data.setup_time[before.product, lot.product]
    last = following.start - length if following.link != MOVED else before.end
    wished = (
        min(lot.aim, last)
        if lot.aim < NEVER
        else before.end + (last - before.end) * np.random.random()
    )
    lot.start = max(before.end + setup, wished)
    lot.end, lot.upto = lot.start + length, -NEVER


@inlined
def _part(data: SearchData, lots: Records, k: int, earlier: bool) -> float:
    """A quantity to take from the beginning or the end of lot k: whole orders, or any amount.

    Or it is what does not fit before a clean, or what would fit into the time before one.
    """
    lot, product, kind = lots[k], data.products[lots[k].product], np.random.random()
    amount = spread(int(lot.quantity / product.multiple) + 1) * product.multiple
    if product.by_order and kind < 0.7:
        need = data.curves[NEED][knots(product)]
        inside = lot.supply - lot.floor + lot.quantity * np.random.random()
        cut = need[min(len(need) - 1, max(0, after(need, inside) - pick(2)))] + lot.floor
        head = np.ceil((cut - lot.supply) / product.multiple) * product.multiple
        if 0 < head < lot.quantity:
            amount = head if earlier else lot.quantity - head
    elif kind > 0.6 and (lot.after_clean or lot.cleaning):
        before = lots[k - 1]
        hours = min(before.running_limit, product.running_limit) - before.running
        if lot.after_clean:
            hours = min(hours, clean_after(data.cleans, before.end) - before.end)
            hours -= data.setup_time[before.product, lot.product]
        head = np.floor(hours * product.top_rate / product.multiple) * product.multiple
        if 0 < head < lot.quantity:
            amount = head if earlier else lot.quantity - head
    elif kind < 0.3:
        amount = (1 + pick(int(lot.quantity / product.multiple))) * product.multiple
    return min(amount, lot.quantity - product.smallest)


@inlined
def _append(source: Records, first: int, end: int, trial: Records, at: int, moved: bool) -> int:
    """Copy lots to the trial at that place, and give the place after them."""
    for k in range(first, end):
        trial[at] = source[k]
        trial[at].link = MOVED if moved else NONE
        at += 1
    return at


@inlined
def _keep_order(data: SearchData, lots: Records, trial: Records, first: int, end: int) -> None:
    """Each product's quantities stay in their order, so that its lots still fit its demand."""
    for k in range(end - 1, first - 1, -1):
        if not lots[k].firm:
            own = data.tally[lots[k].product]
            lots[k].link, own.last = own.last, k
    for k in range(first, end):
        if not trial[k].firm:
            own = data.tally[trial[k].product]
            trial[k].quantity, own.last = lots[own.last].quantity, lots[own.last].link


@inlined
def propose(
    data: SearchData, lots: Records, trial: Records, k: int, span: tuple[int, int]
) -> tuple[int, int, int]:
    """Make a random move with lot k, and assess what it changes. No lot goes beyond the `span`.

    The lots from the first place given up to the second are replaced by the trial's up to the
    third. All three are 0 if no move could be made.
    """
    count, first, product = len(lots), int(data.terms[0].first), data.products[lots[k].product]
    shares, draw, kind = _SHARES_BY_ORDER if product.by_order else _SHARES, np.random.random(), 0
    while kind < len(shares) and draw >= shares[kind]:
        kind += 1
    low, high = k, k + 1
    if kind <= SWAP or (kind >= SPLIT and not product.by_order and chance(0.3)):
        low, high = _group(data, lots, k, first)
    # The group changes places with the lots from `to` up to `to_end`, which are mostly none.
    to = to_end = high
    if kind <= SWAP or (kind == SPLIT and chance(0.7)):
        to = to_end = _destination(data, lots, low, high, first)
        if not span[0] <= to <= span[1] or low < to < high:
            return 0, 0, 0
        if kind == SWAP:
            to -= to > low
            if lots[to].firm or low <= to < high:
                return 0, 0, 0
            to, to_end = _group(data, lots, to, first)
            if to < high and low < to_end:
                return 0, 0, 0
    elif kind == SPLIT and chance(0.5):
        to = to_end = low
    begin, end = min(low, to), max(high, to_end)
    refits = not product.by_order and kind != SHIFT and (kind == RESIZE or chance(_REFIT_SHARE))
    if refits or kind in (SHIFT, MERGE):
        inner, inner_end = begin, end
        for step in range(high - low + to_end - to):
            own = lots[low + step if low + step < high else to + step - high + low].product
            other = neighbour(lots, inner, own, first - 1)
            if other != NONE:
                begin = min(begin, other)
            end = max(end, neighbour(lots, inner_end - 1, own, count) + 1)
    sweeps = refits and chance(_REFIT_ALL_SHARE)
    if sweeps:
        reach = 2 * len(data.products)
        begin, end = max(first, begin - pick(reach)), min(count, end + pick(reach))
    if count + high - low > len(trial):
        return 0, 0, 0
    for other in range(end - 1, begin - 1, -1):
        data.tally[lots[other].product].supply = lots[other].supply
    trial[begin - 1] = lots[begin - 1]
    trial[begin - 1].link = OUTSIDE

    # The stretch is five pieces: before, the earlier group, between, the later group, and after.
    one, one_end, two, two_end = (to, to_end, low, high) if to <= low else (low, high, to, to_end)
    at = begin
    for piece in range(5):
        bounds = ((begin, one), (two, two_end), (one_end, two), (one, one_end), (two_end, end))[
            piece
        ]
        moved = piece in (1, 3)
        if moved and kind == MERGE:
            continue
        if moved and kind == SPLIT:
            moved, bounds = bounds[1] > bounds[0], (low, high)
        at = _append(lots, bounds[0], bounds[1], trial, at, moved)
    if kind <= SWAP and chance(0.9):
        _keep_order(data, lots, trial, one, two_end)
    for member in range(high - low if kind >= SHIFT else 0):
        if not _share_out(data, lots, trial, kind, low + member, (begin, at), (to, low, high)):
            return 0, 0, 0
    if kind in (RELOCATE, SWAP, SPLIT):
        for other in range(begin, at):
            if trial[other].link == MOVED:
                trial[other].turn = OFF_WHEEL
        for other in range(begin, at):
            if trial[other].link == MOVED:
                _settle(data, lots, trial, other, at, end)
    if refits:
        safe = chance(_SAFE_SHARE)
        margin = data.terms[0].run_length * _MARGIN_RUNS * max(0.0, 2 * np.random.random() - 1) ** 2
        packed = sweeps and not safe and chance(0.5)
        for sweep in range(1 + sweeps * spread(_MOST_SWEEPS)):
            # Packed lots start from too little, so that they grow to the least that will do.
            spare = -margin * (packed and sweep == 0) if sweeps else margin
            _refit(data, trial, (begin, at), sweep > 0 or packed, spare, safe, packed)
    assess(data, trial, begin, at)
    return begin, end, at


@inlined
def _share_out(
    data: SearchData,
    lots: Records,
    trial: Records,
    kind: int,
    k: int,
    stretch: tuple[int, int],
    places: tuple[int, int, int],
) -> bool:
    """Give some or all of lot k to another lot of its product. False if that cannot be done."""
    (begin, end), (to, low, high) = stretch, places
    own, product, earlier = lots[k].product, data.products[lots[k].product], chance(0.5)
    giver, taker = k, NONE
    if kind == SPLIT:
        earlier = to <= low
        giver, taker = (k + high - low, k - low + to) if earlier else (k, k - low + to)
        trial[taker].quantity, trial[taker].booked = 0.0, 0
    elif kind == SHIFT:
        taker = neighbour(trial, k, own, begin - 1 if earlier else end)
    else:
        taker = (
            neighbour(trial, low, own, begin - 1)
            if earlier
            else neighbour(trial, low - 1, own, end)
        )
    if taker == NONE:
        return False
    if kind == MERGE and product.by_order and (lots[k] if earlier else trial[taker]).opens_order:
        return False  # whole orders stay apart, so that each can still be moved
    amount = lots[k].quantity if kind == MERGE else _part(data, lots, k, earlier)
    if kind == SPLIT:
        amount = max(amount, product.smallest)
    if kind != MERGE:
        trial[giver].quantity -= amount
        if amount <= 0 or trial[giver].quantity < product.smallest - 1e-9:
            return False
    trial[taker].quantity += amount
    trial[taker].link = MOVED
    return bool(trial[taker].quantity <= product.largest + 1e-9)
