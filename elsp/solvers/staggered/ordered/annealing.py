"""One round of simulated annealing over the order and the slots together.

Products that change over cheaply stand side by side in the order, so most moves take a block of
neighbours.
"""

import math
from typing import NamedTuple

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.changeovers import price_between
from elsp.solvers.kernels import Figures, inlined, kernel, pick
from elsp.solvers.staggered.ordered.timetable import Draft, Timetable, price
from elsp.solvers.staggered.slots import assign, copy_slots, nearby_level

# A draw below each of these picks its move, in the order of `propose`.
_MOVE, _RESLOT, _BOTH, _TRADE, _REGROUP = 0.35, 0.65, 0.78, 0.88, 0.91
_PLACES_TRIED = 4  # a moved block goes to the place with the least changeover, of this many
_WORK_PER_MOVE = 60  # drawing a move takes about as long as going over this many runs
_STAGES = 50  # of a round, each with its own heat and fine
_LEAN_STEP = 0.2  # the widest change of the wanted period, as a share


@inlined
def copy_draft(source: Draft, target: Draft) -> None:
    copy_slots(source.slots, target.slots)
    for place in range(len(source.order)):
        target.order[place], target.eager[place] = source.order[place], source.eager[place]
    target.lean[0] = source.lean[0]


@inlined
def _link(figures: Figures, before: int, after: int, time_price: float) -> float:
    return price_between(figures.change_time, figures.change_cost, before, after, time_price)


@inlined
def pick_block(figures: Figures, order: Array, time_price: float) -> tuple[int, int]:
    """From and until a position. Half of the blocks grow outwards until a dear changeover."""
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
def regroup(figures: Figures, draft: Draft, trial: Draft, begin: int, end: int, depth: int) -> None:
    """Split every period in two, with the block in both halves; or join them in pairs."""
    size, split = len(draft.order), pick(3) > 0
    cut, arc = pick(size), size // 4 + pick(size // 2 + 1)
    for at in range(size):
        place = draft.order[at]
        level, first = draft.slots[place].level, draft.slots[place].first
        if not split:
            assign(figures, trial.slots, place, level - 1, first >> 1, depth)
        elif not begin <= at < end:
            half = 1 if (at + cut) % size < arc else 0
            assign(figures, trial.slots, place, level + 1, 2 * first + half, depth)


@inlined
def propose(figures: Figures, draft: Draft, trial: Draft, depth: int, time_price: float) -> None:
    """Make `trial`, which comes as a copy of `draft`, into a neighbour of it."""
    order, slots, draw = draft.order, draft.slots, np.random.random()
    begin, end = pick_block(figures, order, time_price)
    if draw < _MOVE or _RESLOT <= draw < _BOTH:
        move_block(figures, order, trial.order, begin, end, time_price)
    if _MOVE <= draw < _BOTH:
        level, first, together = slots[order[begin]].level, pick(1 << depth), pick(2)
        step = nearby_level(level) - level
        for place in order[begin:end]:
            own = slots[place]
            mirrored = first if together else own.first ^ first
            assign(
                figures,
                trial.slots,
                place,
                (level if together else own.level) + step,
                mirrored,
                depth,
            )
    elif _BOTH <= draw < _TRADE:
        at = pick(len(order))
        one, other = order[begin], order[at]
        trial.order[begin], trial.order[at] = other, one
        if pick(2):
            assign(figures, trial.slots, one, slots[one].level, slots[other].first, depth)
            assign(figures, trial.slots, other, slots[other].level, slots[one].first, depth)
    elif _TRADE <= draw < _REGROUP:
        regroup(figures, draft, trial, begin, end, depth)
    elif draw >= _REGROUP and figures.slows and pick(2):
        eager = not draft.eager[order[begin]]
        for at in range(0 if eager and pick(2) else end, end):
            trial.eager[order[at]] = False
        for place in order[begin:end]:
            trial.eager[place] = eager
    elif draw >= _REGROUP:
        trial.lean[0] *= math.exp(_LEAN_STEP * (2 * np.random.random() - 1) ** 3)


class Cooling(NamedTuple):
    """Heats are shares of the cost. The fine rises over the first `lenient` share of the work."""

    work: int
    first_heat: float
    last_heat: float
    first_fine: float
    last_fine: float
    lenient: float
    time_price: float


@kernel
def anneal(
    figures: Figures,
    drafts: tuple[Draft, Draft, Draft],
    table: Timetable,
    cooling: Cooling,
    seed: int,
) -> None:
    """From three copies of the start. Leaves in the first the best that fitted, or else the last.

    What fits while the fine is low does not count, or the start would seldom be left for good.
    """
    np.random.seed(seed)
    draft, trial, best = drafts
    depth, best_energy, spent = round(math.log2(len(table.periods))), math.inf, 0
    for stage in range(_STAGES):
        progress = stage / (_STAGES - 1)
        heat = cooling.first_heat * (cooling.last_heat / cooling.first_heat) ** progress
        fine = 0.0
        if progress < cooling.lenient:
            rise = (cooling.last_fine / cooling.first_fine) ** (progress / cooling.lenient)
            fine = cooling.first_fine * rise
        energy, fresh = math.inf, True
        while spent * _STAGES < cooling.work * (stage + 1) or fresh:
            to_beat = energy * (1 + heat * np.random.exponential())
            copy_draft(draft, trial)
            if not fresh:  # a stage begins by pricing the draft itself at its fine
                propose(figures, draft, trial, depth, cooling.time_price)
            found, fresh = price(figures, trial, table, to_beat, fine), False
            spent += found.work + _WORK_PER_MOVE
            if found.fits and found.merit < best_energy and not fine:
                best_energy = found.merit
                copy_draft(trial, best)
            if found.merit <= to_beat:
                energy = found.merit
                copy_draft(trial, draft)
    if best_energy < math.inf:
        copy_draft(best, draft)
