"""Small changes to a sequence. Each writes a child, and returns how many runs it has.

Positions count on round the cycle. The parent is timed and linked, and the child has room for
twice as many runs and one more. Runs take their slack with them.
"""

import math

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.changeovers import between, price_between
from elsp.solvers.kernels import Figures, inlined, pick

_PLACES_TRIED = 6  # where order matters, a block goes to the best place of up to this many


@inlined
def copy(parent: Array, begin: int, end: int, child: Array, size: int) -> int:
    """Add the parent's runs from `begin` until `end` to the child's first `size`."""
    at = begin % len(parent)
    for number in range(size, size + end - begin):
        source, run = parent[at], child[number]
        run.product, run.slack, run.cover = source.product, source.slack, source.cover
        run.by_gap, run.push = source.by_gap, 0.0
        at = at + 1 if at + 1 < len(parent) else 0
    return size + end - begin


@inlined
def changeover(figures: Figures, runs: Array, before: int, after: int, time_price: float) -> float:
    """What it costs, time included, to go from the product at one position to that at another."""
    one, other = runs[before % len(runs)].product, runs[after % len(runs)].product
    return price_between(figures.change_time, figures.change_cost, one, other, time_price)


@inlined
def pick_block(figures: Figures, runs: Array, time_price: float) -> tuple[int, int]:
    """Pick the runs to move: mostly just one.

    Where order matters, often all its neighbours up to a dear changeover.
    """
    size = len(runs)
    begin = size + pick(size)
    end = begin + 1
    if len(figures.change_time) > 1 and pick(2):
        dear = changeover(figures, runs, begin, pick(size), time_price) * np.random.random()
        while (
            end - begin < size // 2 and changeover(figures, runs, end - 1, end, time_price) <= dear
        ):
            end += 1
        while (
            end - begin < size // 2
            and changeover(figures, runs, begin - 1, begin, time_price) <= dear
        ):
            begin -= 1
    elif not pick(4):
        end = begin + int(max(size // 2, 1) ** (np.random.random() ** 2))
    return begin, end


@inlined
def pick_place(
    figures: Figures, runs: Array, begin: int, end: int, near: int, reach: int, time_price: float
) -> int:
    """A position near another, from `end` until `begin` comes round, for the block to go before."""
    rest, place, least = len(runs) - end + begin, end, math.inf
    for _ in range(1 + pick(_PLACES_TRIED) if len(figures.change_time) > 1 else 1):
        offset = (1 + pick(reach)) * (2 * pick(2) - 1)
        at = end + (near - end + offset) % max(rest, 1)
        added = changeover(figures, runs, at - 1, begin, time_price)
        added += changeover(figures, runs, end - 1, at, time_price)
        added -= changeover(figures, runs, at - 1, at, time_price)
        if added < least:
            place, least = at, added
    return place


@inlined
def shift(parent: Array, child: Array, begin: int, end: int, place: int) -> int:
    """Move a block of runs to another place."""
    size = copy(parent, end, place, child, 0)
    size = copy(parent, begin, end, child, size)
    return copy(parent, place, begin + len(parent), child, size)


@inlined
def repeat(parent: Array, child: Array, begin: int, end: int, place: int) -> int:
    """Make a block of runs once more, at another place."""
    size = copy(parent, begin, place, child, 0)
    size = copy(parent, begin, end, child, size)
    return copy(parent, place, begin + len(parent), child, size)


@inlined
def drop(parent: Array, child: Array, begin: int, end: int) -> int:
    """Leave a block of runs out."""
    return copy(parent, end, begin + len(parent), child, 0)


@inlined
def swap(parent: Array, child: Array, one: int, other: int, overwrite: bool) -> int:
    """Two runs trade products; or the first takes the other's, which keeps it."""
    size = copy(parent, 0, len(parent), child, 0)
    copy(parent, other, other + 1, child, one % size)
    if not overwrite:
        copy(parent, one, one + 1, child, other % size)
    return size


@inlined
def respace(parent: Array, child: Array, model: int, count: int, cycle: float) -> int:
    """Take out the product of one run, and put it back this many times at even intervals."""
    product, size = parent[model].product, 0
    due, left = np.random.random() * cycle / count, count
    for number in range(len(parent) + 1):
        while left and (number == len(parent) or parent[number].start >= due):
            size = copy(parent, model, model + 1, child, size)
            child[size - 1].cover, due, left = cycle / count, due + cycle / count, left - 1
        if number < len(parent) and parent[number].product != product:
            size = copy(parent, number, number + 1, child, size)
    return size


@inlined
def lay_starts(figures: Figures, runs: Array, cycle: float, keep_cycle: bool) -> float:
    """Rough starts for a new child, and its cycle: the parent's, if asked and there is slack."""
    slack = setups = 0.0
    for number in range(len(runs)):
        run = runs[number]
        run.changeover = between(figures.change_time, runs[number - 1].product, run.product)
        slack, setups = slack + run.slack, setups + run.changeover
    if setups == math.inf:
        return math.inf
    scale = (
        min(max(figures.spare * cycle - setups, 0.0) / slack, 2.0) if keep_cycle and slack else 1.0
    )
    cycle, time = (slack * scale + setups) / figures.spare, -runs[0].changeover
    for run in runs:
        run.slack *= scale
        run.start = time + run.changeover
        time = run.start + figures.products[run.product].load * run.cover + run.slack
    for run in runs:
        run.start *= cycle / (time + runs[0].changeover)
    return cycle
