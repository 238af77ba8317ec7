"""New sequences: from scratch, or by one small change to another."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from elsp.solvers.arrays import Array
from elsp.solvers.problem import Problem
from elsp.solvers.time_varying.wheel import Wheel


def _sorted(product: Array, start: Array, cycle: float) -> Wheel:
    start = start % cycle
    order = start.argsort(kind="stable")
    return Wheel(product[order], start[order], cycle)


def evenly_spaced(problem: Problem, cycles: Array, cycle: float, rng: Generator) -> Wheel:
    """Each product as often as suits its own best cycle, at even intervals from a random start."""
    wanted = cycle / cycles
    counts = np.floor(wanted)
    counts += wanted**2 > counts * (counts + 1)
    counts = np.minimum(counts, np.floor(cycle / np.maximum(problem.limits.shortest, 1e-9 * cycle)))
    counts = np.maximum(counts, np.ceil(cycle / problem.limits.longest)).clip(
        1, 2**problem.limits.max_level
    )
    counts = counts.astype(int)
    product = np.repeat(np.arange(problem.size), counts)
    turn = np.arange(len(product)) - np.repeat(counts.cumsum() - counts, counts)
    # Golden-ratio steps spread the long runs of like frequency well apart.
    phase = np.empty(problem.size)
    order = np.lexsort((-problem.load, counts))
    phase[order] = (rng.random() + 0.6180339887 * np.arange(problem.size)) % 1
    return _sorted(product, (turn + phase[product]) * cycle / counts[product], cycle)


def even_out(wheel: Wheel, rng: Generator) -> Wheel:
    """Move runs towards the midpoint between their product's last and next run."""
    before = np.empty(len(wheel))
    before[wheel.successor % len(wheel)] = wheel.cover
    pull = rng.random(len(wheel)) * (wheel.cover - before) / 2
    return _sorted(wheel.product, wheel.start + pull, wheel.cycle)


def shift(wheel: Wheel, rng: Generator) -> Wheel:
    run, start = rng.integers(len(wheel)), wheel.start.copy()
    reach = wheel.cover[run] / 3 if rng.integers(2) else 2 * wheel.cycle / len(wheel)
    start[run] += rng.normal() * reach
    return _sorted(wheel.product, start, wheel.cycle)


def swap(wheel: Wheel, rng: Generator) -> Wheel:
    one = rng.integers(len(wheel))
    other = (one + rng.geometric(0.3)) % len(wheel)
    product = wheel.product.copy()
    product[one], product[other] = product[other], product[one]
    return Wheel(product, wheel.start, wheel.cycle)


def add(wheel: Wheel, rng: Generator) -> Wheel:
    run = rng.integers(len(wheel))
    start = wheel.start[run] + wheel.cover[run] * rng.uniform(0.3, 0.7)
    product = np.append(wheel.product, wheel.product[run])
    return _sorted(product, np.append(wheel.start, start), wheel.cycle)


def drop(wheel: Wheel, rng: Generator) -> Wheel:
    keep = np.arange(len(wheel)) != rng.integers(len(wheel))
    return Wheel(wheel.product[keep], wheel.start[keep], wheel.cycle)


def respace(wheel: Wheel, rng: Generator) -> Wheel:
    """Take one product out, and put it back evenly: once more, once less, or as often."""
    product = rng.integers(wheel.product.max() + 1)
    others = wheel.product != product
    count = max(1, len(wheel) - others.sum() + rng.integers(-1, 2))
    start = (np.arange(count) + rng.random()) * wheel.cycle / count
    products = np.append(wheel.product[others], np.full(count, product))
    return _sorted(products, np.append(wheel.start[others], start), wheel.cycle)


def splice(wheel: Wheel, rng: Generator) -> Wheel:
    """Cut out or repeat the stretch between two runs of one product."""
    run = rng.integers(len(wheel))
    length = wheel.cover[run]
    start = (wheel.start - wheel.start[run]) % wheel.cycle
    inside = start < length * (1 - 1e-9)
    if rng.random() < 0.5 and length < 0.999 * wheel.cycle:
        return _sorted(wheel.product[~inside], start[~inside] - length, wheel.cycle - length)
    product = np.append(wheel.product, wheel.product[inside])
    return _sorted(product, np.append(start, start[inside] + wheel.cycle), wheel.cycle + length)


def join(first: Wheel, second: Wheel, rng: Generator) -> Wheel:
    """One cycle after the other, each from a run of the same product."""
    run = rng.integers(len(first))
    other = rng.choice(np.flatnonzero(second.product == first.product[run]))
    start = np.append(
        (first.start - first.start[run]) % first.cycle,
        (second.start - second.start[other]) % second.cycle + first.cycle,
    )
    return _sorted(np.append(first.product, second.product), start, first.cycle + second.cycle)


Move = Callable[[Wheel, Generator], Wheel]
MOVES: tuple[Move, ...] = (shift, shift, swap, swap, add, drop, respace, respace, splice, even_out)
