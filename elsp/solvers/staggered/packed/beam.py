"""Beam search for slots that fill the periods evenly.

On a nearly full line the periods must balance to a fraction of a percent. No single move keeps
them so, and annealing seldom gets from one good packing to another. A beam builds many packings
side by side instead, longest runs first, so that ever shorter runs even out what is left.

Here a slot is one number, 2^level + first. So slot s has the periods of slots s + 2^level and
s + 2^(level + 1) together, and the slots of the deepest level are single periods.
"""

import math
from typing import NamedTuple

import numpy as np

from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.kernels import Figures, inlined, kernel
from elsp.solvers.staggered.packed.periods import (
    Periods,
    book_all,
    fitting_periods,
    merit_at,
    plain_period,
)
from elsp.solvers.staggered.slots import copy_slots

_CHOICE = np.dtype(
    [("score", "f8"), ("regret", "f8"), ("parent", "i8"), ("level", "i8"), ("first", "i8")]
)
_SLOT = np.dtype([("sum", "f8"), ("fullest", "f8"), ("mirrored", "i8")])


class Steps(NamedTuple):
    """What the beam does for each product in turn: `order`, `weight` and `ceiling` are (steps,).

    `regret` and `share` are (steps, levels): what a level costs above the product's best (infinite
    if it is not tried), and how much of a period its run takes. A packing's score is its regret
    plus `weight` times the variance of its periods' loads, none of which may pass `ceiling`.
    """

    order: Array
    regret: Array
    share: Array
    weight: Array
    ceiling: Array


class Room(NamedTuple):
    """`choices` is (steps, width), `loads` (2, width, periods), and `slots` (2·periods,)."""

    choices: Array
    loads: Array
    slots: Array

    @classmethod
    def empty(cls, steps: int, width: int, depth: int) -> "Room":
        loads = np.zeros((2, width, 2**depth))
        return cls(np.zeros((steps, width), _CHOICE), loads, np.zeros(2 ** (depth + 1), _SLOT))


@inlined
def offer(heap: Array, count: int, score: float) -> int:
    """Make a place for this score in a heap of the least, with the greatest on top.

    Returns the place, for the caller to fill. A full heap loses its top.
    """
    if count < len(heap):
        place = count
        while place and heap[(place - 1) // 2].score < score:
            heap[place] = heap[(place - 1) // 2]
            place = (place - 1) // 2
        return place
    place, child = 0, 1
    while child < count:
        child += child + 1 < count and heap[child + 1].score > heap[child].score
        if heap[child].score <= score:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    return place


@inlined
def _survey(loads: Array, slots: Array) -> float:
    """Each slot's summed and fullest load, and whether it mirrors an earlier one. Gives Σload²."""
    count, squares = len(loads), 0.0
    for number in range(count):
        slots[count + number].sum = slots[count + number].fullest = loads[number]
        squares += loads[number] ** 2
    size = count // 2
    while size:
        for slot in range(size, 2 * size):
            one, other = slots[slot + size], slots[slot + 2 * size]
            slots[slot].sum, slots[slot].fullest = (
                one.sum + other.sum,
                max(one.fullest, other.fullest),
            )
        size //= 2
    size = 1
    while size < count:
        for slot in range(size, 2 * size):
            one, other = slots[slot + size], slots[slot + 2 * size]
            one.mirrored = slots[slot].mirrored
            other.mirrored = one.mirrored or one.sum == other.sum
        size *= 2
    return squares


@inlined
def _extend(steps: Steps, room: Room, step: int, packings: int, pinned: int) -> int:
    """Keep the best ways to add this step's product to the packings so far. Gives their number."""
    heap, kept, count = room.choices[step], 0, room.loads.shape[2]
    for parent in range(packings):
        squares = _survey(room.loads[step % 2, parent], room.slots)
        before = room.choices[step - 1, parent].regret if step else 0.0
        for level in range(steps.regret.shape[1]):
            regret, share = before + steps.regret[step, level], steps.share[step, level]
            if regret == math.inf or (kept == len(heap) and regret >= heap[0].score):
                continue
            mean = (room.slots[1].sum + share * (count >> level)) / count
            variance = (squares + share**2 * (count >> level)) / count - mean**2
            for first in range(1 << level):
                slot = room.slots[(1 << level) + first]
                if first != pinned if pinned >= 0 else slot.mirrored:
                    continue
                score = regret + steps.weight[step] * (variance + 2 * share * slot.sum / count)
                fits = slot.fullest + share <= steps.ceiling[step] + ROUNDING
                if fits and (kept < len(heap) or score < heap[0].score):
                    choice = heap[offer(heap, kept, score)]
                    choice.score, choice.regret, choice.parent = score, regret, parent
                    choice.level, choice.first, kept = level, first, min(kept + 1, len(heap))
    for number in range(kept):
        choice, loads = heap[number], room.loads[(step + 1) % 2, number]
        for period in range(count):
            made = period & ((1 << choice.level) - 1) == choice.first
            loads[period] = (
                room.loads[step % 2, choice.parent, period] + made * steps.share[step, choice.level]
            )
    return kept


@kernel
def beam(
    figures: Figures, periods: Periods, steps: Steps, room: Room, trial: Array, best: Array
) -> bool:
    """Leave in `best` the slots of the cheapest packing that it ends with. False if none fits."""
    packings, least = 1, math.inf
    for step in range(len(steps.order)):
        packings = _extend(
            steps, room, step, packings, figures.products[steps.order[step]].first_period
        )
    for number in range(packings):
        for step in range(len(steps.order) - 1, -1, -1):
            choice, slot = room.choices[step, number], trial[steps.order[step]]
            slot.level, slot.first, number = choice.level, choice.first, choice.parent
        book_all(figures, periods, trial)
        low, high = fitting_periods(figures, periods, trial)
        if low < math.inf:
            merit = merit_at(
                figures, periods, trial, min(max(plain_period(figures, trial), low), high)
            )
            if merit < least:
                least = merit
                copy_slots(trial, best)
    return least < math.inf
