"""Sequences to start from."""

import math
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from elsp.solvers.arrays import GOLDEN, ROUNDING, Array, repeats
from elsp.solvers.bounds.plain import NEVER_ZERO, own_cycles, relax
from elsp.solvers.changeovers import price_between
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule

LONGEST_GUESS = 12_000  # runs
_PRICE_RANGE = (0.9, 1.2)  # factors on the bound's price of line time
_SELDOM = 0.8  # the cycle is a multiple of this quantile of the products' own cycles,
_DOUBLINGS = (-0.7, 2)  # by 2 to a power in this range
_PASSES = (2, 2, 3, 4, 4, 6)
_DEAR = (0.05, 0.7)  # a changeover parts two blocks from some share of the dearest, in this range
_NOISE = 0.2  # on the log of a block's own cycle, which knows nothing of the other blocks
_BOLDER = 1.5  # the other blocks' cycles are stretched by up to this, or a guess is mostly one pass
_NEARLY = 0.1  # of a visit: the timing can make up for a lot that is this much too small


class Guess(NamedTuple):
    """A sequence to start from. (runs,) products and start times, in any order.

    They need not fit.
    """

    product: Array
    start: Array
    cycle: float


def evenly_spaced(problem: Problem, rng: Generator) -> Iterator[Guess]:
    """Each product as often as suits its own best cycle, at even intervals from a random start."""
    limits = problem.limits
    while True:
        cycles = own_cycles(problem, rng.uniform(*_PRICE_RANGE))
        cycle = np.quantile(cycles, _SELDOM) * 2 ** rng.uniform(*_DOUBLINGS)
        cycle = min(max(cycle, limits.shortest.max()), LONGEST_GUESS / (1 / cycles).sum())
        cycle = _in_whole_periods(problem, cycle)
        counts = _counts(problem, cycle / cycles, cycle)
        product, turn = repeats(counts)
        # Golden-ratio steps spread the long runs of like frequency well apart.
        phase = np.empty(problem.size)
        steps = rng.random() + GOLDEN * np.arange(problem.size)
        phase[np.lexsort((-problem.load, counts))] = steps % 1
        yield Guess(product, (turn + phase[product]) * cycle / counts[product], float(cycle))


def in_passes(problem: Problem, tour: Array, rng: Generator) -> Iterator[Guess]:
    """Go round a good order several times, and leave out the slower blocks of it in some passes.

    A block is a stretch of the order between two dear changeovers, such as a family.
    """
    tour, links = _from_dearest(problem, tour)
    while True:
        block = (links >= rng.uniform(*_DEAR) * links[0]).cumsum() - 1
        cycles = np.sqrt(np.bincount(block, links) / np.bincount(block, problem.slope[tour]))
        cycles = np.maximum(cycles * np.exp(rng.normal(0, _NOISE, len(cycles))), ROUNDING)
        passes = int(rng.choice(_PASSES))
        strides = np.array([k for k in range(1, passes + 1) if not passes % k])
        wanted = cycles / cycles.min() * rng.uniform(1, _BOLDER)
        wanted[cycles.argmin()] = 1
        stride = strides[np.abs(np.log(wanted[:, None] / strides)).argmin(axis=1)]
        offset = rng.integers(stride)
        at = np.nonzero((np.arange(passes)[:, None] % stride == offset)[:, block])[1]
        lengths = problem.load[tour[at]] * stride[block[at]] + problem.spare / problem.size
        cycle = float(problem.limits.period or cycles.min()) * passes
        yield Guess(tour[at], (lengths.cumsum() - lengths) * cycle / lengths.sum(), cycle)


def in_blocks(problem: Problem, known: Schedule, rng: Generator) -> Iterator[Guess]:
    """Visit each block about as often as a known plan does, in a cycle of another length.

    A slow product joins only some of its block's visits, so that its lots are large enough.
    """
    limits, own = problem.limits, own_cycles(problem)
    tour, links = _from_dearest(problem, known.order)
    interval = (known.cycle / np.bincount(known.product))[tour]
    shortest = limits.shortest[tour]
    least = max(shortest.max(), 2 * interval.min())
    while True:
        block = (links >= rng.uniform(*_DEAR) * links[0]).cumsum() - 1
        heads = np.flatnonzero(np.diff(block, prepend=-1))
        cycle = least * (max(2 * known.cycle / least, 2) ** rng.random() ** 2)
        cycle = _in_whole_periods(problem, cycle, at_least=shortest.max())
        wanted = np.minimum.reduceat(interval, heads) * np.exp(rng.normal(0, _NOISE, len(heads)))
        visits = np.maximum(np.round(cycle / wanted), 1).astype(int)[block]
        apart = np.maximum(np.ceil(shortest * visits / cycle - _NEARLY), 1).astype(int)
        counts = np.minimum(_counts(problem, cycle / own, cycle)[tour], visits // apart).clip(1)
        place, turn = repeats(counts)
        first_visit = rng.integers(visits)[place]
        visit = (turn * visits[place] // counts[place] + first_visit) % visits[place]
        phase = (heads / problem.size + rng.normal(0, _NOISE / 2, len(heads)))[block]
        start = (visit + phase[place]) / visits[place] % 1
        order = np.lexsort((place, start))
        product, cover = tour[place[order]], (cycle / counts[place])[order]
        lengths = problem.load[product] * cover + problem.spare * cycle / len(product)
        yield Guess(product, lengths.cumsum() - lengths, float(cycle))


def _from_dearest(problem: Problem, tour: Array) -> tuple[Array, Array]:
    """The tour from its dearest changeover on, and the price of the changeover into each run."""
    setups, time_price = problem.setups, relax(problem).time_price
    links = price_between(setups.time, setups.cost, np.roll(tour, 1), tour, time_price)
    first = int(links.argmax())
    return np.roll(tour, -first), np.roll(links, -first)


def _in_whole_periods(problem: Problem, cycle: float, at_least: float = 0.0) -> float:
    """With a given period, the nearest cycle of 1, 2, 4… periods."""
    if not (period := problem.limits.period):
        return cycle
    needed = math.ceil(math.log2(max(at_least / period, 1)) - ROUNDING)
    return period * 2.0 ** max(needed, round(math.log2(cycle / period)))


def _counts(problem: Problem, wanted: Array, cycle: float) -> Array:
    """(products,): the whole number of runs that costs least, within the limits on lots."""
    limits, counts = problem.limits, np.floor(wanted)
    counts += wanted**2 > counts * (counts + 1)
    counts = np.minimum(counts, cycle // np.maximum(limits.shortest, NEVER_ZERO * cycle))
    counts = np.maximum(counts, np.ceil(cycle / limits.longest))
    return counts.clip(1, limits.largest_multiplier).astype(int)


def evened_out(runs: Array, cycle: float, rng: Generator) -> Guess:
    """Every run moved some way towards the middle between its product's last and next."""
    pull = (runs["cover"] - runs["cover"][runs["previous"]]) / 2 * rng.random(len(runs))
    return Guess(runs["product"], runs["start"] + pull * rng.random() ** 0.5, cycle)


def walk(problem: Problem) -> Guess | None:
    """A round of all products by allowed changeovers, which may pass some more than once."""
    allowed = np.isfinite(problem.setups.time)
    path, unseen = [0], set(range(1, problem.size))
    while unseen or path[-1] != 0:
        came_from, queue, goals = {path[-1]: -1}, deque(path[-1:]), unseen or {0}
        while queue and queue[0] not in goals:
            here = queue.popleft()
            for there in np.argsort(problem.setups.time[here], kind="stable").tolist():
                if allowed[here, there] and there not in came_from:
                    came_from[there] = here
                    queue.append(there)
        if not queue:
            return None
        steps = [queue[0]]
        while came_from[steps[-1]] != path[-1]:
            steps.append(came_from[steps[-1]])
        path += reversed(steps)
        unseen.difference_update(steps)
    cycle = float(relax(problem).cycles.max())
    return Guess(np.array(path[:-1]), np.linspace(0, cycle, len(path))[:-1], cycle)
