"""The changes that annealing tries on a draft.

Products that change over cheaply stand side by side in the order, so most moves take a block of
neighbours, which is often a family. A block is given by its positions, from `begin` up to `end`.
"""

import math
from typing import NamedTuple

import numpy as np

from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.changeovers import price_between
from elsp.solvers.kernels import Figures, inlined, pick
from elsp.solvers.staggered.ordered.timetable import Draft
from elsp.solvers.staggered.slots import Divisors, assign, longest_cover, nearby_level

# The moves, and how often each is drawn. One that does not apply to a line changes nothing.
_ORDER, _RESLOT, _BOTH, _SWAP, _JOIN, _RHYTHM, _TRADE, _REGROUP, _SHORTEN, _TIMING = range(10)
_DRAWS = tuple(np.cumsum([0.2, 0.12, 0.08, 0.06, 0.22, 0.18, 0.05, 0.02, 0.02, 0.05]).tolist())
_PLACES_TRIED = 4  # a moved block goes to the place with the least changeover, of this many
_STRETCH_STEP = 0.2  # the widest change of the wanted period, as a share
_SHORTER = 0.4  # the most that a move shortens the period by, in its logarithm
_COVER_SPREAD = 0.5  # a block aims for its own best covers times up to e to the ± this
_UNCHECKED = 0.15  # of the moves leave it to a free period to make the lots large enough


class Guide(NamedTuple):
    """What the moves go by.

    `own_cycles` is (products,): each one's best cover, if it had only its cheapest changeover.
    `time_price` weighs a changeover's time against its cost.
    """

    divisors: Divisors
    own_cycles: Array
    time_price: float


@inlined
def _link(figures: Figures, before: int, after: int, time_price: float) -> float:
    return price_between(figures.change_time, figures.change_cost, before, after, time_price)


@inlined
def pick_block(figures: Figures, order: Array, time_price: float) -> tuple[int, int]:
    """Pick a block of neighbours in the order, from one position until another.

    Half of the blocks grow outwards until a dear changeover.
    """
    size = len(order)
    begin = pick(size)
    if pick(2):
        return begin, min(size, begin + int(size ** (np.random.random() ** 2)))
    other, end = pick(size), begin + 1
    dear = _link(figures, order[begin], order[other], time_price) * np.random.random()
    while end < size and _link(figures, order[end - 1], order[end], time_price) <= dear:
        end += 1
    while begin and _link(figures, order[begin - 1], order[begin], time_price) <= dear:
        begin -= 1
    return begin, end


@inlined
def move_block(
    figures: Figures, order: Array, trial: Array, begin: int, end: int, time_price: float
) -> None:
    length, rest = end - begin, len(order) - end + begin
    target, least = begin, math.inf
    for _ in range(1 + pick(_PLACES_TRIED) if rest else 0):
        at = pick(rest + 1)
        left, right = (at - 1) % rest, at % rest
        before = order[left if left < begin else left + length]
        after = order[right if right < begin else right + length]
        added = _link(figures, before, order[begin], time_price)
        added += _link(figures, order[end - 1], after, time_price)
        added -= _link(figures, before, after, time_price)
        if added < least and at != begin:
            target, least = at, added
    for at in range(rest):
        trial[at if at < target else at + length] = order[at if at < begin else at + length]
    for at in range(length):
        trial[target + at] = order[begin + at]


@inlined
def _holds_lot(figures: Figures, place: int, multiplier: int, period: float) -> bool:
    return not period or multiplier * period * (1 + ROUNDING) >= figures.products[place].shortest


@inlined
def _put(
    figures: Figures, guide: Guide, slots: Array, place: int, level: int, first: int, period: float
) -> None:
    """As `assign`, at the nearest level whose lot keeps its limits. A period of 0 checks none."""
    multipliers = guide.divisors.multipliers
    level = max(min(level, len(multipliers) - 1), 0)
    while level and multipliers[level] * period > longest_cover(figures, place, multipliers[level]):
        level -= 1
    while level + 1 < len(multipliers) and not _holds_lot(
        figures, place, multipliers[level], period
    ):
        level += 1
    assign(figures, guide.divisors, slots, place, level, first)


@inlined
def _level(guide: Guide, slots: Array, place: int) -> int:
    return guide.divisors.level[slots[place].multiplier]


@inlined
def _any_period(guide: Guide) -> int:
    return pick(len(guide.divisors.level) - 1)


@inlined
def _any_turn(guide: Guide, slots: Array, place: int) -> int:
    """A period in which this product is made."""
    return slots[place].first + slots[place].multiplier * _any_period(guide)


@inlined
def reslot(figures: Figures, guide: Guide, slots: Array, block: Array, period: float) -> None:
    """Move a block some periods on, perhaps a level up or down; or put all of it in one slot."""
    level, shift, together = _level(guide, slots, block[0]), _any_period(guide), not pick(3)
    step = nearby_level(level) - level
    for place in block:
        if together:
            _put(figures, guide, slots, place, level + step, shift, period)
        else:
            own = _level(guide, slots, place)
            _put(figures, guide, slots, place, own + step, slots[place].first + shift, period)


@inlined
def join_neighbour(figures: Figures, guide: Guide, draft: Draft, at: int, period: float) -> None:
    """Put one product on a turn of one near it in the order, perhaps at another level."""
    size, place = len(draft.order), draft.order[at]
    other = draft.order[(at + size * 2 + (1 + pick(2)) * (2 * pick(2) - 1)) % size]
    level = _level(guide, draft.slots, place) + pick(3) - 1
    if not pick(4):
        level = _level(guide, draft.slots, other)
    _put(figures, guide, draft.slots, place, level, _any_turn(guide, draft.slots, other), period)


@inlined
def give_rhythm(figures: Figures, guide: Guide, slots: Array, block: Array, period: float) -> None:
    """Give a block a new multiplier and first period, with its slower members on those turns.

    Each member takes the multiple that is nearest to its own best cover, or to the one it has.
    """
    multipliers, lead = guide.divisors.multipliers, block[0]
    for place in block:
        lead = place if slots[place].multiplier < slots[lead].multiplier else lead
    level = _level(guide, slots, lead) + (pick(3) - 1 if pick(4) else pick(5) - 2)
    level = max(min(level, len(multipliers) - 1), 0)
    rhythm, turn = (
        multipliers[level],
        _any_turn(guide, slots, lead) if pick(2) else _any_period(guide),
    )
    scale = math.exp(_COVER_SPREAD * (np.random.random() - np.random.random())) / period
    keep, together = not pick(3), pick(3)
    for place in block:
        wanted = slots[place].multiplier if keep else guide.own_cycles[place] * scale
        chosen = level
        for higher in range(level + 1, len(multipliers)):
            now, then = multipliers[chosen], multipliers[higher]
            if now * then >= wanted**2 and _holds_lot(figures, place, now, period):
                break
            chosen = chosen if then % rhythm else higher
        first = turn if together else turn + rhythm * _any_period(guide)
        _put(figures, guide, slots, place, chosen, first, period)


@inlined
def trade_periods(figures: Figures, guide: Guide, slots: Array, block: Array, other: Array) -> None:
    """Two blocks move to each other's periods, each keeping its own pattern."""
    cycle = len(guide.divisors.level) - 1
    shift = (_any_turn(guide, slots, other[0]) - slots[block[0]].first) % cycle
    for members, by in ((block, shift), (other, cycle - shift)):
        for place in members:
            level = _level(guide, slots, place)
            assign(figures, guide.divisors, slots, place, level, slots[place].first + by)


@inlined
def regroup(figures: Figures, guide: Guide, draft: Draft, begin: int, end: int) -> None:
    """Split every period in two, with the block in both halves; or join them in pairs."""
    size, split, divisors = len(draft.order), pick(3) > 0, guide.divisors
    cut, arc = pick(size), size // 4 + pick(size // 2 + 1)
    for at in range(size):
        place = draft.order[at]
        multiplier, first = draft.slots[place].multiplier, draft.slots[place].first
        if not split:
            assign(
                figures, divisors, draft.slots, place, divisors.level[multiplier // 2], first // 2
            )
        elif not begin <= at < end:
            level = divisors.level[min(2 * multiplier, len(divisors.level) - 1)]
            half = 1 if (at + cut) % size < arc else 0
            assign(figures, divisors, draft.slots, place, level, 2 * first + half)


@inlined
def shorten_period(figures: Figures, guide: Guide, slots: Array, period: float) -> None:
    """Make those less often whose smallest lot stands in the way of a shorter period."""
    period *= math.exp(-_SHORTER * np.random.random())
    for place in range(len(slots)):
        level = _level(guide, slots, place)
        _put(figures, guide, slots, place, level, _any_turn(guide, slots, place), period)


@inlined
def propose(figures: Figures, guide: Guide, draft: Draft, trial: Draft, period: float) -> None:
    """Make `trial`, which comes as a copy of `draft` at this period, into a neighbour of it."""
    order, slots, draw, move = draft.order, trial.slots, np.random.random(), 0
    while move < _TIMING and draw > _DRAWS[move]:
        move += 1
    begin, end = pick_block(figures, order, guide.time_price)
    block = order[begin:end]
    checked = period if figures.period or np.random.random() > _UNCHECKED else 0.0
    if move in (_ORDER, _BOTH):
        move_block(figures, order, trial.order, begin, end, guide.time_price)
    if move in (_RESLOT, _BOTH):
        reslot(figures, guide, slots, block, checked)
    elif move == _SWAP:
        at = pick(len(order))
        trial.order[begin], trial.order[at] = order[at], order[begin]
        if pick(2):
            trade_periods(figures, guide, slots, block[:1], order[at : at + 1])
    elif move == _JOIN:
        join_neighbour(figures, guide, trial, pick(len(order)), checked)
    elif move == _RHYTHM:
        give_rhythm(figures, guide, slots, block, period)
    elif move == _TRADE:
        begin, end = pick_block(figures, order, guide.time_price)
        trade_periods(figures, guide, slots, block, order[begin:end])
    elif move == _REGROUP and not figures.period:
        regroup(figures, guide, trial, begin, end)
    elif move == _SHORTEN and not figures.period:
        shorten_period(figures, guide, slots, period)
    elif move == _TIMING and figures.slows and (figures.period or pick(2)):
        eager = not draft.eager[order[begin]]
        for at in range(0 if eager and pick(2) else end, end):
            trial.eager[order[at]] = False
        for place in block:
            trial.eager[place] = eager
    elif move == _TIMING and not figures.period:
        trial.stretch[0] *= math.exp(_STRETCH_STEP * (2 * np.random.random() - 1) ** 3)
