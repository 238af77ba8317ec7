"""The genetic algorithm of Chang, Chen and Wong (2015), section III."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from elsp.model.search import GeneticSettings, Phase
from elsp.solvers.arrays import Array
from elsp.solvers.basic_period import operators
from elsp.solvers.basic_period.model import NOISE, UNFIT, Model, cost_of
from elsp.solvers.basic_period.operators import Encoding
from elsp.solvers.monitor import Monitor

PATIENCE = 50  # generations with no improvement, after which the paper's early stop comes
# Dice are rolled for a block of generations at once. Each divides operators.MR_HOLDS_FOR.
_BLOCKS = (50, 10, 1)
_GENES_IN_BLOCK = 200_000  # more would not stay in the processor's cache


class Generation(NamedTuple):
    """One generation, and each stage of breeding the next from it.

    `score`, `order` and `parents` are (chromosomes,), and the others (chromosomes, products).
    """

    genes: Array
    levels: Array
    score: Array
    order: Array  # rows, best first
    parents: Array  # the rows that were picked to breed
    crossed: Array
    children: Array
    rescued: bool


class Evolved(NamedTuple):
    """The best chromosome of a search, its cost, and the generation that found it."""

    levels: Array
    cost: float  # infinite if no chromosome ever fitted
    found_in: int


def generations(
    model: Model, encoding: Encoding, settings: GeneticSettings, rng: Generator
) -> Iterator[Generation]:
    """Breed one generation after another.

    Generation 0 is random; they go on for as long as they are asked for.
    """
    size = settings.population_for(model.problem.size)
    genes = encoding.random(rng, size)
    for ranks, exchanges, flips in _dice(encoding, settings, size, rng):
        levels = encoding.decode(genes)
        score = model.score(levels)
        order = score.argsort(kind="stable")
        rescued = settings.rescue and score.item(order[0]) > UNFIT / 2
        if rescued:
            genes[-1], levels[-1] = 0, model.lowest_levels
            score[-1] = model.score(levels[-1:])[0]
            order = score.argsort(kind="stable")
        parents = order.take(ranks)
        crossed = operators.cross(genes.take(parents, axis=0), exchanges)
        children = crossed ^ flips
        if settings.keep_best:
            children[0] = genes[order[0]]
        yield Generation(genes, levels, score, order, parents, crossed, children, rescued)
        genes = children


def _dice(
    encoding: Encoding, settings: GeneticSettings, size: int, rng: Generator
) -> Iterator[tuple[Array, Array, Array]]:
    """For each generation: the ranks of the parents, and the masks of crossover and mutation."""
    products = len(encoding.widths)
    block = next((b for b in _BLOCKS if b * size * products <= _GENES_IN_BLOCK), _BLOCKS[-1])
    first = 0
    while True:
        cr, mr = operators.rates_at(settings, products, np.arange(first, first + block))
        yield from zip(
            operators.select(rng, settings, size, block, size),
            operators.crossover_masks(rng, encoding, settings.crossover, cr, size // 2),
            operators.mutation_masks(rng, encoding, float(mr[0]), block, size),
            strict=True,
        )
        first += block


def spread(generation: Generation) -> tuple[float, float, tuple[float, float] | None]:
    """Of the chromosomes that fit: their mean cost, their share, and their two quartiles."""
    ranked = generation.score.take(generation.order)
    count = int(ranked.searchsorted(UNFIT / 2))
    if not count:
        return math.inf, 0.0, None
    quartiles = float(ranked[count // 4]), float(ranked[count - 1 - count // 4])
    return float(ranked[:count].sum()) / count, count / len(ranked), quartiles


def evolve(model: Model, settings: GeneticSettings, rng: Generator, monitor: Monitor) -> Evolved:
    """The best chromosome seen before a stop rule, or the watcher, ends the search."""
    best, levels, found_in = math.inf, model.lowest_levels, 0
    encoding = Encoding(model.top_levels(settings.tight_range), levels)
    for number, generation in enumerate(generations(model, encoding, settings, rng)):
        leader = generation.order[0]
        if (score := generation.score.item(leader)) < best * (1 - NOISE):
            best, levels, found_in = score, generation.levels[leader], number
        if monitor.watcher is not None:
            phase: Phase = "rescue" if generation.rescued else "generation"
            monitor.report(phase, number, settings.generations, cost_of(best), *spread(generation))
        # With no bits there is only one chromosome, and nothing to breed.
        stalled = (settings.early_stop and number - found_in >= PATIENCE) or not encoding.length
        if stalled or number >= settings.generations or monitor.stopped:
            break
    return Evolved(levels.astype(int), cost_of(best), found_in)
