"""Beam search for slots that fill the periods evenly.

On a nearly full line the periods must balance to a fraction of a percent. No single move keeps
them so, and annealing seldom gets from one good packing to another. A beam builds many packings
side by side instead, longest runs first, so that ever shorter runs even out what is left.

Here a slot is one number: its first period, plus the number of slots with smaller multipliers. Each
multiplier divides the next, so a slot's periods are those of a few slots of the next level, and
the slots of the last level are single periods.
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


class BeamScratch(NamedTuple):
    """Room for a beam search to work in.

    `choices` is (steps, width), `loads` (2, width, periods), and `slots` has every slot.
    """

    choices: Array
    loads: Array
    slots: Array

    @classmethod
    def empty(cls, steps: int, width: int, multipliers: Array) -> "BeamScratch":
        loads = np.zeros((2, width, multipliers[-1]))
        return cls(np.zeros((steps, width), _CHOICE), loads, np.zeros(multipliers.sum(), _SLOT))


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
def _survey(multipliers: Array, loads: Array, slots: Array) -> float:
    """Each slot's summed and fullest load, and whether it mirrors an earlier one. Gives Σload²."""
    finer, squares = len(slots) - len(loads), 0.0
    for number in range(len(loads)):
        slots[finer + number].sum = slots[finer + number].fullest = loads[number]
        squares += loads[number] ** 2
    for level in range(len(multipliers) - 2, -1, -1):
        size = multipliers[level]
        for slot in range(finer - size, finer):
            total, fullest, part = 0.0, 0.0, slot + size
            while part < finer + multipliers[level + 1]:
                total, fullest = total + slots[part].sum, max(fullest, slots[part].fullest)
                part += size
            slots[slot].sum, slots[slot].fullest = total, fullest
        finer -= size
    for level in range(len(multipliers) - 1):
        size = multipliers[level]
        finer += size
        for part in range(finer, finer + multipliers[level + 1]):
            # The slot before it by `size` is the whole that it is part of, or an earlier part.
            before = slots[part - size]
            if part < finer + size:
                slots[part].mirrored = before.mirrored
            else:
                whole = slots[finer - size + (part - finer) % size]
                slots[part].mirrored = whole.mirrored or before.sum == slots[part].sum
    return squares


@inlined
def _extend(
    multipliers: Array, steps: Steps, room: BeamScratch, step: int, packings: int, pinned: int
) -> int:
    """Keep the best ways to add this step's product to the packings so far. Gives their number."""
    heap, kept, count = room.choices[step], 0, room.loads.shape[2]
    for parent in range(packings):
        squares = _survey(multipliers, room.loads[step % 2, parent], room.slots)
        before = room.choices[step - 1, parent].regret if step else 0.0
        end = 0
        for level in range(len(multipliers)):
            multiplier = multipliers[level]
            end += multiplier
            regret, share = before + steps.regret[step, level], steps.share[step, level]
            if regret == math.inf or (kept == len(heap) and regret >= heap[0].score):
                continue
            mean = room.slots[0].sum / count + share / multiplier
            variance = squares / count + share**2 / multiplier - mean**2
            for first in range(multiplier):
                slot = room.slots[end - multiplier + first]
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
            loads[period] = room.loads[step % 2, choice.parent, period]
        for period in range(choice.first, count, multipliers[choice.level]):
            loads[period] += steps.share[step, choice.level]
    return kept


@kernel
def beam(
    figures: Figures, periods: Periods, steps: Steps, room: BeamScratch, trial: Array, best: Array
) -> bool:
    """Leave in `best` the slots of the cheapest packing that it ends with. False if none fits."""
    multipliers, packings, least = periods.divisors.multipliers, 1, math.inf
    for step in range(len(steps.order)):
        pinned = figures.products[steps.order[step]].first_period
        packings = _extend(multipliers, steps, room, step, packings, pinned)
    for number in range(packings):
        for step in range(len(steps.order) - 1, -1, -1):
            choice, slot = room.choices[step, number], trial[steps.order[step]]
            slot.multiplier, slot.first = multipliers[choice.level], choice.first
            number = choice.parent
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
