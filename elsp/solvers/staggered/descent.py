"""Finish a set of slots by steepest descent on its true cost."""

import numpy as np
from numpy.random import Generator

from elsp.solvers.arrays import Array
from elsp.solvers.problem import Problem
from elsp.solvers.staggered.slots import Periods, Tree

_STEPS = 12


def descend(problem: Problem, tree: Tree, slots: Array, rng: Generator) -> tuple[Array, Array]:
    """Rows of slots and their costs: the end of the descent, and all its neighbours."""
    cells = problem.size + tree.periods * (problem.size if problem.speed_limited else tree.depth)
    most = max(16, 150_000 // cells)
    for _ in range(_STEPS):
        rows = np.vstack([slots, _neighbours(tree, slots, most, rng)])
        costs = Periods(problem, tree, rows).best().cost
        if not costs.min() < costs[0] * (1 - 1e-9):
            break
        slots = rows[costs.argmin()]
    return rows, costs


def _neighbours(tree: Tree, slots: Array, most: int, rng: Generator) -> Array:
    """Move one product by up to one level; swap two products' periods; halve the cycle."""
    levels = tree.level[slots]
    product, slot = np.nonzero(abs(tree.level - levels[:, None]) <= 1)
    picks = rng.permutation(len(product))[:most]
    moved = np.tile(slots, (len(picks), 1))
    moved[np.arange(len(picks)), product[picks]] = slot[picks]

    first, second = np.nonzero(
        np.triu(slots[:, None] != slots) & (levels > 0) & (levels[:, None] > 0)
    )
    picks = rng.permutation(len(first))[:most]
    swapped = np.tile(slots, (len(picks), 1))
    for one, other in ((first[picks], second[picks]), (second[picks], first[picks])):
        period = tree.member[slots[other]].argmax(axis=1)
        swapped[np.arange(len(picks)), one] = tree.holder[levels[one], period]

    halved = np.where(levels == max(levels.max(), 1), (slots - 1) // 2, slots)
    return np.vstack([moved, swapped, halved])
