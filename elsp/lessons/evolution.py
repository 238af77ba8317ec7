"""The genetic algorithm under a glass: one generation in detail."""

import math
from dataclasses import dataclass
from itertools import islice

import numpy as np

from elsp.model.line import Line
from elsp.model.search import GeneticSettings, literal
from elsp.solvers.basic_period.genetic import generations
from elsp.solvers.basic_period.model import Model, cost_of
from elsp.solvers.basic_period.operators import Encoding, rank_chances
from elsp.solvers.problem import Problem

POPULATION = 8
SETTINGS = literal(GeneticSettings(population=POPULATION, mutation_rate=0.1))


@dataclass(frozen=True)
class Chromosome:
    """One row of a generation, and the child that takes its place. Rows count from 1.

    `read_bits` are `bits` with each group flipped whose number is too large for its product.
    """

    row: int
    bits: str
    read_bits: str
    multipliers: tuple[int, ...]
    cost: float | None
    load: float
    rank: int
    chance: float
    parent: int
    parent_bits: str
    crossed_bits: str
    child_bits: str


@dataclass(frozen=True)
class Population:
    """One generation of the genetic algorithm, in detail.

    `top_levels` has each product's largest v. `best_before` is a cost, and its generation.
    """

    rows: list[Chromosome]
    top_levels: tuple[int, ...]
    best_before: tuple[float, int] | None

    @property
    def leader(self) -> Chromosome:
        return min(self.rows, key=lambda each: each.rank)


def one_generation(line: Line, number: int) -> Population:
    """Breed one generation with the real solver and the paper's operators.

    The tight range keeps the bits few.
    """
    model = Model(Problem.of(line, "full"))
    top_levels = model.top_levels(tight=True)
    encoding = Encoding(top_levels)
    stream = generations(model, encoding, SETTINGS, np.random.default_rng(0))
    *earlier, seen = islice(stream, number + 1)
    ranks, chances = seen.order.argsort(), rank_chances(POPULATION, SETTINGS.selection_pressure)
    rows = [
        Chromosome(
            row=row + 1,
            bits=encoding.text(seen.genes[row]),
            read_bits=encoding.text(seen.levels[row]),
            multipliers=tuple(2 ** int(level) for level in seen.levels[row]),
            cost=cost if (cost := cost_of(seen.score[row])) < math.inf else None,
            load=float(model.problem.load @ 2.0 ** seen.levels[row]),
            rank=int(ranks[row]) + 1,
            chance=float(chances[ranks[row]]),
            parent=int(seen.parents[row]) + 1,
            parent_bits=encoding.text(seen.genes[seen.parents[row]]),
            crossed_bits=encoding.text(seen.crossed[row]),
            child_bits=encoding.text(seen.children[row]),
        )
        for row in range(POPULATION)
    ]
    bests = [(cost_of(each.score.min()), at) for at, each in enumerate(earlier)]
    before = min((best for best in bests if best[0] < math.inf), default=None)
    return Population(rows, tuple(map(int, top_levels)), before)
