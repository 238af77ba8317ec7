"""First guesses: round each product's own best cycle to a power of two, then pack the periods."""

import numpy as np
from numpy.random import Generator

from elsp.solvers.arrays import Array
from elsp.solvers.bounds import priced, relax
from elsp.solvers.problem import Problem
from elsp.solvers.staggered.slots import Tree


def guess_levels(problem: Problem, count: int, rng: Generator) -> tuple[Array, Array]:
    """Rows of levels, and the period that each was rounded for."""
    relaxed = relax(problem)
    # Slowing makes line time dearer, and dearer time lengthens every cycle.
    prices = relaxed.price * rng.uniform(0.7, 1.6, count)
    cycles = np.array([priced(problem, price).cycles for price in prices])
    if problem.limits.period:
        periods = np.full(count, problem.limits.period)
    else:
        longest_run = (problem.setup_time + problem.load * cycles).max(axis=1)
        high = 3 * np.maximum(cycles.min(axis=1), longest_run)
        low = np.maximum(0.7 * cycles.min(axis=1), 0.15 * longest_run)
        low = np.maximum(low, np.median(cycles, axis=1) / 8)
        low = np.maximum(low, np.quantile(cycles, 0.9, axis=1) / 2**problem.limits.max_level)
        periods = low * np.maximum(high / low, 4) ** ((np.arange(count) + rng.random()) / count)
        roomiest = problem.limits.longest.min()
        periods = np.where(periods > roomiest, roomiest * rng.uniform(0.5, 1, count), periods)
    covers = periods[:, None, None] * 2.0 ** np.arange(problem.limits.max_level + 1)[:, None]
    too_long = problem.setup_time + problem.load * covers > periods[:, None, None]
    too_long[:, 0] = False
    regret = np.abs(np.log(covers / cycles[:, None]))
    misfit = problem.limits.misfit(covers)
    return (regret + 50 * too_long + 100 * (misfit > 0) + misfit).argmin(axis=1), periods


def pack(problem: Problem, tree: Tree, levels: Array, periods: Array) -> Array:
    """The longest runs first, each into the slot whose fullest period is emptiest."""
    rows = np.arange(len(levels))
    shares = problem.load * 2.0**levels + problem.setup_time / periods[:, None]
    used, slots = np.zeros((len(levels), tree.periods)), np.zeros_like(levels)
    for product in np.argsort(-shares, axis=1, kind="stable").T:
        fullest = tree.fullest(used)
        slot = np.where(tree.level == levels[rows, product, None], fullest, np.inf).argmin(axis=1)
        slots[rows, product] = slot
        used += tree.member[slot] * shares[rows, product, None]
    return slots
