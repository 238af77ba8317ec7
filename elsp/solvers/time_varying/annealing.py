"""One round of simulated annealing over sequences. Each child is timed only while it has hope."""

import math
from typing import NamedTuple

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.kernels import Figures, inlined, kernel, pick
from elsp.solvers.schedule import TIE
from elsp.solvers.time_varying import moves
from elsp.solvers.time_varying.descent import Effort, descend
from elsp.solvers.time_varying.score import Strictness

# A draw below each of these picks its move, in the order of `propose`.
_SHIFT, _SWAP, _REPEAT, _DROP, _OVERWRITE, _RESPACE = 0.33, 0.48, 0.6, 0.7, 0.74, 0.92
_DOUBLING_SHARE = TIE / 2  # a cycle with twice the runs has to be this much cheaper
_CHILD_STEPS, _HEIR_STEPS = 21, 9
_ROUGH, _FINE = 0.02, 1e-4  # tolerances for start times: for a child, and before it takes over


class SequenceCooling(NamedTuple):
    """How one round of annealing cools.

    `work` is in the units of `descend`. Heats are shares of the cost.
    """

    work: int
    first_heat: float
    last_heat: float
    most_runs: int
    time_price: float
    seed: int


@inlined
def merit(score: float, runs: int) -> float:
    """A sequence's score, raised a little for a longer cycle."""
    return score * (1 + _DOUBLING_SHARE * math.log2(runs))


@inlined
def propose(
    figures: Figures, parent: Array, child: Array, tally: Array, cycle: float, time_price: float
) -> tuple[int, bool]:
    """Make a child of the sequence by one random move.

    The child's runs, and whether it should keep the parent's length of cycle.
    """
    size, draw = len(parent), np.random.random()
    begin, end = moves.pick_block(figures, parent, time_price)
    run = begin % size
    span = (parent[run].next - run - 1) % size + 1  # runs until the product comes again
    if draw < _SHIFT:
        reach = 3 if pick(2) else span // 2 + 1
        place = moves.pick_place(figures, parent, begin, end, end, reach, time_price)
        return moves.shift(parent, child, begin, end, place), True
    if draw < _SWAP:
        other = run + 1 + pick(4 if pick(2) else span)
        return moves.swap(parent, child, run, other, False), True
    if draw < _REPEAT:
        place = moves.pick_place(
            figures, parent, begin, end, begin + span // 2, span // 4 + 1, time_price
        )
        return moves.repeat(parent, child, begin, end, place), True
    if draw < _DROP:
        return moves.drop(parent, child, begin, end), True
    if draw < _OVERWRITE:
        return moves.swap(parent, child, run, pick(size), True), True
    if draw < _RESPACE:
        count, again = 1, parent[run].next
        while again != run:
            count, again = count + 1, parent[again].next
        return moves.respace(parent, child, run, max(count + pick(3) - 1, 1), cycle), True
    if pick(2) and span < size:  # cut out or repeat the stretch between two runs of one product
        return moves.drop(parent, child, run, run + span), False
    return moves.repeat(parent, child, run, run + span, run + span), False


@inlined
def _splits_for_nothing(figures: Figures, runs: Array) -> bool:
    """A product that follows itself at no cost could be split for ever."""
    for number in range(len(runs)):
        again = runs[number].product == runs[number - 1].product
        if again and not moves.changeover(figures, runs, number, number, 1.0):
            return True
    return False


@inlined
def _keep(source: Array, target: Array) -> int:
    for number in range(len(source)):
        target[number] = source[number]
    return len(source)


@kernel
def anneal(
    figures: Figures,
    room: Array,
    size: int,
    tally: Array,
    cycle: float,
    strictness: Strictness,
    cooling: SequenceCooling,
) -> tuple[int, float, float]:
    """Run one round of annealing on a sequence.

    `room` is (3, 2·most_runs + 1) runs, and its first row begins with the `size` to start from.

    The best sequence is left there. Returns its runs, its score and its cycle.
    """
    np.random.seed(cooling.seed)
    best, parent, child = room[0], room[1], room[2]
    confirm = Effort(_HEIR_STEPS, _FINE, math.inf)
    score, cycle, work = descend(figures, best[:size], tally, cycle, strictness, confirm)
    found = _keep(best[:size], parent), score, cycle
    while work < cooling.work:
        heat = cooling.first_heat * (cooling.last_heat / cooling.first_heat) ** (
            work / cooling.work
        )
        count, keep_cycle = propose(figures, parent[:size], child, tally, cycle, cooling.time_price)
        runs, work = child[:count], work + size
        if not len(tally) <= count <= cooling.most_runs or _splits_for_nothing(figures, runs):
            continue
        length = moves.lay_starts(figures, runs, cycle, keep_cycle)
        if not 0 < length < math.inf:
            continue
        to_beat = merit(score, size) * (1 + heat * np.random.exponential()) / merit(1.0, count)
        timed = descend(
            figures, runs, tally, length, strictness, Effort(_CHILD_STEPS, _ROUGH, to_beat)
        )
        work += timed.work
        if timed.score <= to_beat:
            timed = descend(figures, runs, tally, timed.cycle, strictness, confirm)
            work += timed.work
        if timed.score <= to_beat:
            parent, child, size, score, cycle = child, parent, count, timed.score, timed.cycle
            if merit(score, size) < merit(found[1], found[0]):
                found = _keep(parent[:size], best), score, cycle
    return found
