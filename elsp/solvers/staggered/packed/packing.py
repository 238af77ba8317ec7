"""The stages of the search. Each adds what it finds to the finalists."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.bounds import relax
from elsp.solvers.kernels import Figures, new_seed
from elsp.solvers.staggered.finalists import Arrangement, Finalists
from elsp.solvers.staggered.guesses import drawn, guess_multipliers, period_range
from elsp.solvers.staggered.packed import aims
from elsp.solvers.staggered.packed.aims import Aim
from elsp.solvers.staggered.packed.annealing import Chain, PackingCooling, anneal
from elsp.solvers.staggered.packed.beam import BeamScratch, beam
from elsp.solvers.staggered.packed.periods import Periods, best_period, pack
from elsp.solvers.staggered.slots import SLOT, Divisors, new_slots, slots_of
from elsp.solvers.task import Task


@dataclass(frozen=True)
class PackingParameters:
    """The tuning of the search by packing.

    Heats and fines are shares of the line's cost, drawn evenly on a log scale for each round.
    """

    guesses: int = 32  # periods for which multipliers are rounded and packed,
    least_guesses: int = 6  # and down to this many past `largest_size`, for the slowed search
    moves: int = 240_000  # in all, on a table of `usual_size`
    usual_size: int = 10
    growth: float = 0.5  # the moves grow with this power of the size,
    largest_size: int = 100  # up to here: longer tables pack well as they are guessed
    moves_per_product: int = 1_000  # in one round, as far as `least_rounds` allows
    least_rounds: int = 4
    usual_periods: int = 24  # with more, a move takes longer, and there are that much fewer
    usual_sharing: int = 100  # likewise with more products, if minimum speeds make them share
    fresh_share: float = 0.5  # of the rounds begin at a guess, and the others at a leader
    leaders: int = 4
    heat: tuple[float, float] = (0.003, 0.08)  # at the start, of one product's part of the cost
    cooling: float = 0.05  # the last heat over the first
    first_fine: tuple[float, float] = (0.15, 8.0)
    last_fine: float = 30.0
    fine_over_price: float = 4.0  # the last fine is also this many times the price of line time
    period_spread: float = 0.15  # a leader starts again from a period this far off, typically
    least_periods: int = 8  # that the cycle always has room for
    persistence: int = 10  # times the effort, for as long as nothing fits
    polish_heat: float = 1e-7  # of the last round, which mostly levels the periods

    tight: float = 0.11  # with less of the line's time left for setups, beams are sent out
    beams: tuple[tuple[int, int], ...] = ((160, 150), (32, 800), (16, 4_000))  # number, width
    beam_leaders: int = 8  # after the first wave, beams aim near those of this many best packings
    beam_size: int = 30  # longer tables get fewer beams, as their short runs even the periods out


class Packing:
    """One search by packing, with a method for each of its stages."""

    def __init__(self, task: Task, parameters: PackingParameters) -> None:
        self.task, self.parameters, self.finalists = task, parameters, Finalists()
        self.figures, self.relaxed = Figures.of(task.problem), relax(task.problem)
        limits = task.problem.limits
        self._periods = cache(lambda cycle: Periods.empty(self.figures, Divisors.of(limits, cycle)))
        size = task.problem.size
        scale = min(size, parameters.largest_size) / parameters.usual_size
        moves = parameters.moves * scale**parameters.growth * task.options.effort
        self.rounds = max(parameters.least_rounds, int(moves / parameters.moves_per_product / size))
        if task.problem.speed_limited:
            moves *= min(1, parameters.usual_sharing / size)
        self.moves = moves / self.rounds

    def priced(self, slots: Array, period: float) -> Arrangement:
        """At its best period, or at this one if it fits at none."""
        merit, best = best_period(self.figures, self._periods(slots["multiplier"].max()), slots)
        found = Arrangement(merit, slots, best if merit < math.inf else period)
        self.finalists.add(found)
        return found

    def known(self) -> list[Arrangement]:
        limits = self.task.problem.limits
        periodic = [known for known in self.task.known if known.multipliers is not None]
        return [self.priced(slots_of(limits, each), each.period or 0) for each in periodic]

    def guesses(self) -> list[Arrangement]:
        """Rounded multipliers, packed with the pinned products first and then the longest runs."""
        problem, parameters, packed = self.task.problem, self.parameters, []
        count = int(parameters.guesses * min(1, parameters.largest_size / problem.size))
        if not (problem.slows and self.finalists.leaders(1)):  # nothing rests on an earlier search
            count = parameters.guesses
        guessed = guess_multipliers(problem, max(count, parameters.least_guesses), self.task.rng)
        for multipliers, period in zip(*guessed, strict=True):
            slots = new_slots(problem.limits, multipliers, np.zeros_like(multipliers))
            lengths = problem.load * multipliers + problem.setup_time / period
            order = np.lexsort((-lengths, problem.limits.first_period < 0))
            pack(self.figures, self._periods(multipliers.max()), slots, order, period)
            packed.append(self.priced(slots, period)._replace(period=period))
        return packed

    def beams(self) -> None:
        """Many narrow beams with all kinds of aim, and then wider ones near the aims that did best.

        No dice are thrown, so the hardest lines do not depend on the luck of a seed.
        """
        problem, parameters, monitor = self.task.problem, self.parameters, self.task.monitor
        share, periods = min(1, parameters.beam_size / problem.size) ** 2, period_range(problem)
        tried: dict[float, Aim] = {}
        number = 0
        for count, width in parameters.beams:
            leaders = [tried[merit] for merit in sorted(tried)[: parameters.beam_leaders]]
            for turn in range(int(count * share)):
                if monitor.still_busy():
                    return
                number += 1
                aim = aims.anywhere(problem.limits, number, periods)
                if leaders:
                    aim = aims.near(problem.limits, number, leaders[turn % len(leaders)])
                if found := self.beam(aim, width):
                    tried.setdefault(found.merit, aim._replace(period=found.period))

    def beam(self, aim: Aim, width: int) -> Arrangement | None:
        size, steps = self.task.problem.size, aims.steps_for(self.task.problem, aim)
        periods = self._periods(self.task.problem.limits.multipliers[aim.depth])
        room, slots = (
            BeamScratch.empty(size, width, periods.divisors.multipliers),
            np.zeros(size, SLOT),
        )
        if steps and beam(self.figures, periods, steps, room, slots.copy(), slots):
            return self.priced(slots, aim.period)
        return None

    def anneal_from(self, starts: list[Arrangement]) -> None:
        """All the rounds: from these starts, and then from the leaders. More while nothing fits."""
        parameters, finalists, monitor = self.parameters, self.finalists, self.task.monitor
        for number in range(self.rounds * parameters.persistence):
            leaders = finalists.leaders(parameters.leaders)
            stop = monitor.report("search", min(number, self.rounds), self.rounds, finalists.merit)
            if stop or (leaders and number >= self.rounds):
                return
            if leaders and number >= self.rounds * parameters.fresh_share:
                self.anneal(self._shaken(leaders[number % len(leaders)]))
            else:
                self.anneal(starts[number % len(starts)])

    def _shaken(self, leader: Arrangement) -> Arrangement:
        spread = 0 if self.figures.period else self.parameters.period_spread
        return leader._replace(period=leader.period * math.exp(self.task.rng.normal(0, spread)))

    def anneal(self, start: Arrangement) -> Arrangement:
        parameters, size = self.parameters, self.task.problem.size
        heat = self._drawn(parameters.heat) / size * min(1, parameters.usual_size / size)
        return self._round(start, heat, self._drawn(parameters.first_fine))

    def polish(self, leader: Arrangement) -> Arrangement:
        return self._round(leader, self.parameters.polish_heat * self.relaxed.bound, math.inf)

    def _drawn(self, shares: tuple[float, float]) -> float:
        return self.relaxed.bound * drawn(self.task.rng, shares)

    def _round(self, start: Arrangement, heat: float, fine: float) -> Arrangement:
        parameters, scale, price = self.parameters, self.relaxed.bound, self.relaxed.price
        last_fine = max(parameters.last_fine * scale, parameters.fine_over_price * price)
        heats, fines = (heat, heat * parameters.cooling), (min(fine, last_fine), last_fine)
        allowed = self.task.problem.limits.multipliers
        wanted = max(start.slots["multiplier"].max() + 1, parameters.least_periods)
        periods = self._periods(allowed.take(allowed.searchsorted(wanted), mode="clip"))
        moves = int(self.moves * min(1, parameters.usual_periods / len(periods.load)))
        cooling = PackingCooling(moves, *heats, *fines, float(price), float(scale))
        period, seed = self.figures.period or float(start.period), new_seed(self.task.rng)
        chain = Chain.of(start.slots, periods)
        return self.priced(chain.best, anneal(self.figures, periods, chain, period, cooling, seed))
