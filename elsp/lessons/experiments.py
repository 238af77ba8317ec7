"""Trials of the genetic algorithm over many seeds."""

import math
import statistics
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

import numpy as np

from elsp.examples.made_up import made_up_line
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.policies import Rates
from elsp.model.search import GeneticSettings, Options, Progress, StopLatch, Watcher, literal
from elsp.planning import Planner
from elsp.reports.rows import Rows
from elsp.solvers.basic_period.genetic import Evolved, evolve
from elsp.solvers.basic_period.model import Model
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem

SEEDS = 20
SIZES = (5, 10, 15, 20, 30)
SEEDS_BY_SIZE = 5
GROWTH_LOAD = 0.7
MOST_PRODUCTS = 30  # of a visitor's own table: with more, a proof takes too long


@dataclass(frozen=True)
class Trial:
    """How often, and how soon, one setting reached the optimum: `proven`, or the best found."""

    group: str
    setting: str
    reached: float
    median_generation: float | None
    proven: bool


def variants(kind: Literal["paper", "grid"]) -> dict[tuple[str, str], GeneticSettings]:
    """The settings that one experiment compares, by their labels."""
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
) -> Evolved | None:
    """The algorithm alone, with no fallback, until it meets the target. None if it was stopped."""
    visitor = StopLatch(watcher)

    def watch(progress: Progress) -> bool:
        return visitor(progress) or (progress.best or math.inf) <= target

    outcome = evolve(model, settings, np.random.default_rng(seed), Monitor(watch))
    return None if visitor.stopped else outcome


def trials(
    line: Line,
    settings: dict[tuple[str, str], GeneticSettings],
    rates: Rates = "full",
    watcher: Watcher | None = None,
    seeds: int = SEEDS,
) -> Iterator[Trial]:
    """Run each setting over many seeds, and see how often it finds the optimum."""
    best = _ours(line, Options(exact=True, tight_bound=False), watcher, rates)
    if best.ended != "finished":
        return
    # The algorithm only picks multipliers, so it is given the best order of the products.
    order = list(dict.fromkeys(line.index[run.product] for run in best.runs))
    model = Model(Problem.of(line, rates), np.array(order))
    target = (best.cost.total - line.rounding_cost) * (1 + 1e-9)
    for (group, name), setting in settings.items():
        found = []
        for seed in range(seeds):
            if (outcome := _evolve(model, setting, seed, target, watcher)) is None:
                return
            found += [outcome.found_in] if outcome.cost <= target else []
        median = statistics.median(found) if found else None
        yield Trial(group, name, len(found) / seeds, median, best.proven)


def trial_rows(found: list[Trial]) -> Rows:
    """The trials as the rows of a table."""
    return [
        {
            "Setting": f"{trial.setting}; {trial.group}",
            f"Reached the {'optimum' if trial.proven else 'best found'} (%)": 100 * trial.reached,
            "Generations that took (median)": trial.median_generation
            and round(trial.median_generation),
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


def _ours(line: Line, options: Options, watcher: Watcher | None, rates: Rates) -> Plan:
    return Planner(line, options, watcher).plan("basic-period", rates)


def growth(
    rates: Rates = "full", watcher: Watcher | None = None, sizes: tuple[int, ...] = SIZES
) -> Iterator[Growth]:
    """The literal algorithm against ours, on made-up lines of growing size."""
    for size in sizes:
        line, seeds = made_up_line(size, load=GROWTH_LOAD), range(SEEDS_BY_SIZE)
        best = _ours(line, Options(exact=True, tight_bound=False), watcher, rates)
        ours = [_ours(line, Options(seed, tight_bound=False), watcher, rates) for seed in seeds]
        model = Model(Problem.of(line, rates))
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
    """The results on lines of growing size, as the rows of a table."""
    return [
        {
            "Products": row.size,
            "Measured against": "proven optimum" if row.proven else "best found",
            "Paper's algorithm: runs that found a plan (%)": 100 * row.literal_fitted,
            "Paper's algorithm: extra cost (%)": row.literal_excess
            and round(100 * row.literal_excess, 2),
            "With the additions: extra cost (%)": round(100 * row.our_excess, 2),
        }
        for row in found
    ]


@dataclass(frozen=True)
class WholeOrPowers:
    """One line's best plan in the paper's model, with powers of two and with any whole numbers."""

    name: str
    powers: Plan
    whole: Plan

    @property
    def saving(self) -> float:
        return max(0.0, 1 - self.whole.cost.total / self.powers.cost.total)


def whole_or_powers(
    lines: dict[str, Line], rates: Rates, watcher: Watcher | None = None
) -> Iterator[WholeOrPowers]:
    """Solve each line with powers of two, and with any whole multipliers."""
    for name, line in lines.items():
        powers, whole = (
            _ours(
                line, Options(exact=True, tight_bound=False, whole_multipliers=any_), watcher, rates
            )
            for any_ in (False, True)
        )
        if {powers.ended, whole.ended} != {"finished"}:
            return
        yield WholeOrPowers(name, powers, whole)


def whole_or_powers_rows(found: list[WholeOrPowers]) -> Rows:
    """Both plans of each line, as the rows of a table."""
    return [
        {
            "Line": each.name,
            "Powers of two": each.powers.line.units.cost_figure(each.powers.cost.total),
            "Whole numbers": each.whole.line.units.cost_figure(each.whole.cost.total),
            "Their multipliers": ", ".join(map(str, each.whole.multipliers or ())),
            "Both are": "proven optima"
            if each.powers.proven and each.whole.proven
            else "the best found",
        }
        for each in found
    ]
