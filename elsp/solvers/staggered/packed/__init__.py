"""Staggered periods where a setup is the same whatever ran before: a packing problem."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.bounds import relax
from elsp.solvers.kernels import Figures, announce, new_seed
from elsp.solvers.schedule import Schedule
from elsp.solvers.staggered.finalists import Arrangement, Finalists
from elsp.solvers.staggered.guesses import guess_levels
from elsp.solvers.staggered.layout import lay_out_best
from elsp.solvers.staggered.packed.annealing import Chain, Cooling, anneal
from elsp.solvers.staggered.packed.periods import Periods, best_period, pack
from elsp.solvers.staggered.slots import new_slots, slots_of
from elsp.solvers.task import Task


@dataclass(frozen=True)
class Parameters:
    """Heats and fines are shares of the line's cost, drawn evenly on a log scale for each round."""

    guesses: int = 48  # periods for which levels are rounded and packed
    moves: int = 300_000  # in all, on a table of `usual_size`
    usual_size: int = 10
    growth: float = 0.5  # the moves grow with this power of the size
    moves_per_product: int = 1_500  # in one round, as far as `least_rounds` allows
    least_rounds: int = 4
    fresh_share: float = 0.5  # of the rounds start from a guess, and the others from a leader
    leaders: int = 4
    heat: tuple[float, float] = (0.003, 0.08)  # at the start, of one product's part of the cost
    cooling: float = 0.05  # the last heat over the first
    first_fine: tuple[float, float] = (0.15, 8.0)
    last_fine: float = 30.0
    fine_over_price: float = 4.0  # the last fine is also this many times the price of line time
    period_spread: float = 0.15  # a leader starts again from a period this far off, typically
    least_depth: int = 3  # the cycle always has room for 2^3 periods
    persistence: int = 10  # times the effort, for as long as nothing fits
    polish_heat: float = 1e-7  # of the last round, which only levels the periods


PARAMETERS = Parameters()


def search(task: Task) -> list[Schedule]:
    """Pack many guesses; anneal the best of them, and then the leaders; polish the winner."""
    if announce(task.monitor, anneal):
        return []
    packing = Packing(task, PARAMETERS)
    starts = packing.starts()
    rounds = 0 if task.options.polish_only and packing.finalists.leaders(1) else packing.rounds
    for number in range(rounds * PARAMETERS.persistence):
        leaders = packing.finalists.leaders(PARAMETERS.leaders)
        if task.monitor.report("search", min(number, rounds), rounds, packing.finalists.merit):
            break
        if leaders and number >= rounds:
            break
        if leaders and number >= rounds * PARAMETERS.fresh_share:
            packing.anneal(packing.shaken(leaders[number % len(leaders)]))
        else:
            packing.anneal(starts[number % len(starts)])
    for leader in packing.finalists.leaders(0 if task.monitor.stopped else 1):
        packing.polish(leader)
    return lay_out_best(task, packing.finalists)


class Packing:
    """The stages of the search. Each adds what it finds to `finalists`."""

    def __init__(self, task: Task, parameters: Parameters) -> None:
        self.task, self.parameters, self.finalists = task, parameters, Finalists()
        self.figures, self.relaxed = Figures.of(task.problem), relax(task.problem)
        self._periods = cache(lambda depth: Periods.empty(self.figures, depth))
        size = task.problem.size
        moves = parameters.moves * (size / parameters.usual_size) ** parameters.growth
        self.rounds = max(parameters.least_rounds, int(moves / parameters.moves_per_product / size))
        self.moves = int(moves / self.rounds)

    def priced(self, slots: Array, period: float) -> Arrangement:
        """At its best period, or at this one if it fits at none."""
        merit, best = best_period(self.figures, self._periods(int(slots["level"].max())), slots)
        found = Arrangement(merit, slots, best if merit < math.inf else period)
        self.finalists.add(found)
        return found

    def starts(self) -> list[Arrangement]:
        """The known plans and the packed guesses, the most promising first."""
        task, problem = self.task, self.task.problem
        starts = [
            self.priced(slots_of(problem.limits, known), known.period)
            for known in task.known
            if known.period and known.levels is not None
        ]
        guessed = guess_levels(problem, self.parameters.guesses, task.rng)
        for levels, period in zip(*guessed, strict=True):
            slots = new_slots(problem.limits, levels, np.zeros_like(levels))
            lengths = problem.load * 2.0**levels + problem.setup_time / period
            pinned = problem.limits.first_period >= 0
            order = np.lexsort((-lengths, ~pinned))
            pack(self.figures, self._periods(int(levels.max())), slots, order, period)
            starts.append(self.priced(slots, period)._replace(period=period))
        return sorted(starts, key=lambda start: start.merit)

    def shaken(self, leader: Arrangement) -> Arrangement:
        spread = 0 if self.figures.period else self.parameters.period_spread
        return leader._replace(period=leader.period * math.exp(self.task.rng.normal(0, spread)))

    def anneal(self, start: Arrangement) -> Arrangement:
        parameters, size = self.parameters, self.task.problem.size
        heat = self._drawn(parameters.heat) / size * min(1, parameters.usual_size / size)
        return self._round(start, heat, self._drawn(parameters.first_fine))

    def polish(self, leader: Arrangement) -> Arrangement:
        return self._round(leader, self.parameters.polish_heat * self.relaxed.bound, math.inf)

    def _drawn(self, shares: tuple[float, float]) -> float:
        return self.relaxed.bound * math.exp(self.task.rng.uniform(*np.log(shares)))

    def _round(self, start: Arrangement, heat: float, fine: float) -> Arrangement:
        parameters, scale, price = self.parameters, self.relaxed.bound, self.relaxed.price
        last_fine = max(parameters.last_fine * scale, parameters.fine_over_price * price)
        heats, fines = (heat, heat * parameters.cooling), (min(fine, last_fine), last_fine)
        cooling = Cooling(self.moves, *heats, *fines, float(price), float(scale))
        depth = max(int(start.slots["level"].max()) + 1, parameters.least_depth)
        periods = self._periods(min(depth, self.figures.max_level))
        period, seed = self.figures.period or float(start.period), new_seed(self.task.rng)
        chain = Chain.of(start.slots, periods)
        return self.priced(chain.best, anneal(self.figures, periods, chain, period, cooling, seed))
