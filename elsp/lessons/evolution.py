"""The genetic algorithm under a glass: one generation in detail, and trials over many seeds."""

import math
import statistics
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import Literal

import numpy as np

from elsp.analysis.summary import Rows
from elsp.examples.made_up import made_up_line
from elsp.model.line import Line
from elsp.model.search import GeneticSettings, Progress, Watcher, literal
from elsp.planning import solve
from elsp.solvers.basic_period.genetic import Outcome, evolve, generations
from elsp.solvers.basic_period.model import Model, cost_of
from elsp.solvers.basic_period.operators import Encoding, rank_chances
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem

SEEDS = 20
SIZES = (5, 10, 15, 20, 30)
SEEDS_BY_SIZE = 5


@dataclass(frozen=True)
class Chromosome:
    """One row of a generation, and the child that takes its place. Rows count from 1."""

    bits: str
    multipliers: tuple[int, ...]
    cost: float | None
    load: float
    rank: int
    chance: float
    parent: int
    parent_bits: str
    crossed_bits: str
    child_bits: str


def one_generation(line: Line, number: int, size: int) -> list[Chromosome]:
    """Straight from the solver, with the paper's operators. The tight range keeps the bits few."""
    settings = literal(GeneticSettings(population=size, mutation_rate=0.1))
    model = Model(Problem.of(line, "full"))
    encoding = Encoding(model.top_levels(tight=True))
    stream = generations(model, encoding, settings, np.random.default_rng(0))
    seen = next(islice(stream, number, None))
    ranks, chances = seen.order.argsort(), rank_chances(size, settings.selection_pressure)
    return [
        Chromosome(
            bits=encoding.text(seen.genes[row]),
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
        for row in range(size)
    ]


@dataclass(frozen=True)
class Trial:
    """How often, and how soon, one setting reached the proven optimum."""

    group: str
    setting: str
    reached: float
    median_generation: float | None


def variants(kind: Literal["paper", "grid"]) -> dict[tuple[str, str], GeneticSettings]:
    base = literal(GeneticSettings())
    if kind == "grid":
        return {
            (f"MR {mr}", f"CR {cr}"): replace(
                base, crossover_rate=cr, mutation_rate=mr, generations=200
            )
            for cr, mr in product((0.2, 0.6, 0.9), (0.005, 0.02, 0.1, 0.3))
        }
    crossovers: tuple[Literal["uniform", "two-point"], ...] = ("uniform", "two-point")
    return {
        (
            "Stop after 50 with no gain" if early else "1,000 generations",
            f"{crossover}, {'varying' if varying else 'constant'} rates",
        ): replace(base, crossover=crossover, varying_rates=varying, early_stop=early)
        for crossover, varying, early in product(crossovers, (False, True), (False, True))
    }


def _evolve(
    model: Model, settings: GeneticSettings, seed: int, target: float, watcher: Watcher | None
) -> Outcome | None:
    """The algorithm alone, with no fallback, until it meets the target. None if it was stopped."""
    stopped = False

    def watch(progress: Progress) -> bool:
        nonlocal stopped
        stopped = stopped or bool(watcher and watcher(progress))
        return stopped or (progress.best or math.inf) <= target

    outcome = evolve(model, settings, np.random.default_rng(seed), Monitor(watch))
    return None if stopped else outcome


def trials(
    line: Line,
    settings: dict[tuple[str, str], GeneticSettings],
    watcher: Watcher | None = None,
    seeds: int = SEEDS,
) -> Iterator[Trial]:
    model = Model(Problem.of(line, "full"))
    target = solve(line, rates="full", exact=True).cost.total * (1 + 1e-9)
    for (group, name), setting in settings.items():
        found = []
        for seed in range(seeds):
            if (outcome := _evolve(model, setting, seed, target, watcher)) is None:
                return
            found += [outcome.found_in] if outcome.cost <= target else []
        yield Trial(group, name, len(found) / seeds, statistics.median(found) if found else None)


def trial_rows(found: list[Trial]) -> Rows:
    return [
        {
            "Setting": f"{trial.setting}; {trial.group}",
            "Reached the optimum (%)": 100 * trial.reached,
            "Median generation": trial.median_generation,
        }
        for trial in found
    ]


@dataclass(frozen=True)
class Growth:
    """Mean cost above the best known, over the seeds that found any plan."""

    size: int
    proven: bool
    literal_fitted: float
    literal_excess: float | None
    our_excess: float


def growth(watcher: Watcher | None = None, sizes: tuple[int, ...] = SIZES) -> Iterator[Growth]:
    """The literal algorithm against ours, on made-up lines of growing size."""
    for size in sizes:
        line, seeds = made_up_line(size), range(SEEDS_BY_SIZE)
        best = solve(line, rates="full", exact=True, on_progress=watcher)
        ours = [solve(line, rates="full", seed=seed, on_progress=watcher) for seed in seeds]
        model = Model(Problem.of(line, "full"))
        outcomes = [_evolve(model, literal(GeneticSettings()), seed, 0, watcher) for seed in seeds]
        if None in outcomes:
            return
        least = min(plan.cost.total for plan in [best, *ours])
        fitted = [o.cost / least - 1 for o in outcomes if o and o.cost < math.inf]
        yield Growth(
            size=size,
            proven=best.proven,
            literal_fitted=len(fitted) / len(seeds),
            literal_excess=max(0.0, statistics.mean(fitted)) if fitted else None,
            our_excess=statistics.mean(plan.cost.total / least - 1 for plan in ours),
        )


def growth_rows(found: list[Growth]) -> Rows:
    return [
        {
            "Products": row.size,
            "Measured against": "proven optimum" if row.proven else "best found",
            "Literal: found a plan (%)": 100 * row.literal_fitted,
            "Literal: above it (%)": row.literal_excess and round(100 * row.literal_excess, 2),
            "Ours: above it (%)": round(100 * row.our_excess, 2),
        }
        for row in found
    ]
