"""The extended basic period: a product may start in any of its first k periods."""

import math

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.bounds import relax
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import TIE, Schedule
from elsp.solvers.staggered import starts
from elsp.solvers.staggered.annealing import SWEEPS_PER_ROUND, anneal
from elsp.solvers.staggered.beam import beam
from elsp.solvers.staggered.descent import descend
from elsp.solvers.staggered.layout import lay_out
from elsp.solvers.staggered.slots import Periods, Tree, run_counts, slots_of
from elsp.solvers.task import Task

_GUESSES = 48
_BEAMS = 30
_BEAM_CELLS = 200_000
_BALANCES = (0.1, 0.5, 2.0)


def solve(task: Task) -> list[Schedule]:
    """The best plans found from fresh guesses and from the `known` ones."""
    problem, options, known, rng, monitor = vars(task).values()
    known = [
        s for s in known if s.levels is not None and s.levels.max() <= problem.limits.max_level
    ]
    levels, periods = starts.guess_levels(problem, _GUESSES, rng)
    deepest = max([levels.max(), *(s.levels.max() for s in known if s.levels is not None)])
    tree = Tree(min(problem.limits.max_level, max(int(deepest), 4)))
    packed = [*map(slots_of, known)]
    if not options.polish_only and not problem.slows:  # a slowed search starts from this one's plan
        packed += _beams(problem, tree, periods, monitor)
    slots = np.vstack([starts.pack(problem, tree, levels, periods), *packed])
    periods = np.append(periods, np.full(len(packed), np.median(periods)))
    costs, fitted = Periods(problem, tree, slots).best()
    periods = np.where(costs < 1.2 * costs.min(), fitted, periods)
    finalists = _Finalists(tree)
    finalists.add(slots, costs)

    if not options.polish_only and not monitor.stopped:
        chains, rounds = _effort(problem, tree)
        rows = np.resize(costs.argsort(kind="stable"), chains)
        search = anneal(problem, tree, slots[rows], periods[rows], rounds, rng)
        for sweep, found in enumerate(search):
            finalists.add(*found)
            if monitor.report("search", sweep + 1, rounds * SWEEPS_PER_ROUND, finalists.cost):
                break
    for leader in finalists.leaders(3):
        if not monitor.stopped:
            finalists.add(*descend(problem, tree, leader, rng))
    return [
        lay_out(problem, tree, row, float(Periods(problem, tree, row[None]).best().period[0]))
        for row in finalists.shortlist(problem)
    ]


def _beams(problem: Problem, tree: Tree, periods: Array, monitor: Monitor) -> list[Array]:
    """The best packing of one beam for each of several period lengths, the most promising first."""
    relaxed, best, least = relax(problem), [], math.inf
    count = len(_BALANCES) if problem.limits.period else _BEAMS
    width = _BEAM_CELLS // (problem.size * (tree.periods + 16))
    trials = np.geomspace(periods.min(), periods.max(), count)
    covers = np.outer(trials, tree.multipliers)[:, :, None]
    without_clashes = (problem.setup_cost / covers + problem.slope * covers).min(axis=1).sum(axis=1)
    for number in without_clashes.argsort(kind="stable"):
        if width < 8 or monitor.stopped or without_clashes[number] > least * (1 + 2 * TIE):
            break
        balance = _BALANCES[number % len(_BALANCES)]
        rows = beam(problem, tree, relaxed, trials[number], width, balance)
        if len(rows):
            costs = Periods(problem, tree, rows).best().cost
            best.append(rows[costs.argmin()])
            least = min(least, costs.min())
    return best


def _effort(problem: Problem, tree: Tree) -> tuple[int, int]:
    """Chains and rounds. Wide cycles get fewer chains, and long tables fewer rounds."""
    chains = int(np.clip(8_000 // (tree.periods * (tree.depth + 1)), 8, 64))
    return chains, int(np.clip(1_500 // problem.size, 2, 10 if problem.slows else 6))


class _Finalists:
    """The cheapest different sets of slots seen so far."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.cost = math.inf
        self.found: dict[tuple[float, int], Array] = {}

    def add(self, slots: Array, costs: Array) -> None:
        self.cost = min(self.cost, float(costs.min()))
        near = np.flatnonzero(costs < self.cost * 1.01)
        keys = zip(costs[near].tolist(), run_counts(self.tree, slots[near]).tolist(), strict=True)
        for row, (cost, runs) in zip(near.tolist(), keys, strict=True):
            if (key := (float(f"{cost:.9g}"), runs)) not in self.found:
                self.found[key] = slots[row].copy()

    def leaders(self, count: int) -> list[Array]:
        return [self.found[key] for key in sorted(self.found)[:count]]

    def shortlist(self, problem: Problem) -> list[Array]:
        """The cheapest, and the near tie with the fewest runs.

        Under minimum speeds the costs here are a little hopeful, so more get a full layout.
        """
        ties = [key for key in self.found if key[0] <= self.cost * (1 + TIE)]
        if not ties:
            return []
        simplest = min(ties, key=lambda key: key[::-1])
        count = int(np.clip(2_000 // simplest[1], 1, 10)) if problem.speed_limited else 1
        return [self.found[key] for key in sorted({*sorted(self.found)[:count], simplest})]
