"""Waves of annealing rounds. Each wave takes the best of the one before, and works longer."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from elsp.model import ceilings
from elsp.solvers.arrays import Array
from elsp.solvers.bounds import relax
from elsp.solvers.bounds.plain import own_cycles
from elsp.solvers.cores import side_by_side
from elsp.solvers.kernels import Figures, new_seed
from elsp.solvers.problem import Problem
from elsp.solvers.staggered.finalists import Arrangement, Finalists
from elsp.solvers.staggered.guesses import drawn
from elsp.solvers.staggered.ordered.annealing import OrderedCooling, anneal
from elsp.solvers.staggered.ordered.moves import Guide
from elsp.solvers.staggered.ordered.pricing import price
from elsp.solvers.staggered.ordered.starts import cycle_for, guessed_starts, known_starts
from elsp.solvers.staggered.ordered.timetable import Draft, Timetable
from elsp.solvers.staggered.slots import Divisors
from elsp.solvers.task import Task


class Wave(NamedTuple):
    """So many rounds, shared out among the best `entrants`, with this share of all the work."""

    entrants: int
    rounds: int
    share: float


@dataclass(frozen=True)
class RaceParameters:
    """The tuning of the race.

    Work is counted in runs gone over. Heats and fines are drawn evenly on a log scale.
    """

    work: int = 160_000_000  # in all, on a table of `usual_size`
    usual_size: int = 25
    growth: float = 0.9  # the work grows with this power of the size,
    largest_size: int = 200  # up to here
    # On a table of usual size. Longer ones have fewer entrants and rounds, in proportion.
    waves: tuple[Wave, ...] = (Wave(32, 32, 0.4), Wave(8, 16, 0.3), Wave(3, 8, 0.3))
    brief_waves: tuple[Wave, ...] = (Wave(4, 4, 0.05), Wave(2, 4, 0.1))  # after a good packing
    slowed_share: float = 0.5  # of the work, where the search starts from a plan at top speed
    adapting_heats: tuple[float, ...] = (0.02, 0.06)  # of the rounds that first slow such a plan,
    adapting_share: float = 0.05  # each with this share of the work
    polish_share: float = 0.02  # of the work, for a last cold round from the winner
    held_share: float = 0.75  # of the first rounds hold a free period at their guess
    heat: tuple[float, float] = (0.1, 1.0)  # at the start, of one product's part of the cost
    last_heat: float = 0.005
    polish_heat: float = 0.0002  # at the end of the last round
    first_fine: tuple[float, float] = (0.05, 2.0)  # times the cost, for a whole period's overrun
    last_fine: float = 20.0
    lenient: float = 0.7  # of a round, in which limits may be broken at a fine
    persistence: int = 2  # races, for as long as nothing fits


class Entrant(NamedTuple):
    """`energy` is the arrangement's merit, with a fine in it if it does not fit.

    Its rounds may use the divisors of `cycle`, as well as the multipliers that it has.
    """

    energy: float
    cycle: int
    arrangement: Arrangement


class Race:
    """Runs waves of annealing rounds, each on the best of the one before.

    What fits is added to `finalists`. `nearest` is the best that breaks only a stock limit.
    """

    def __init__(self, task: Task, parameters: RaceParameters) -> None:
        problem = task.problem
        self.task, self.parameters, self.figures = task, parameters, Figures.of(problem)
        self.finalists = Finalists()
        self.nearest: Entrant | None = None
        self._own_cycles = own_cycles(problem)
        self._divisors = cache(lambda cycle: Divisors.of(problem.limits, cycle))
        scale = min(problem.size, parameters.largest_size) / parameters.usual_size
        self._work = parameters.work * scale**parameters.growth * task.options.effort
        self._oversize = max(scale, 1)
        self._known = [
            self.priced(start, cycle_for(problem.limits, 0)) for start in known_starts(task)
        ]
        if problem.slows and self.finalists.leaders(1):
            self._work *= parameters.slowed_share

    def adapt(self) -> None:
        """Mild rounds from the best known plan, which keep its rhythm and find what to slow.

        The race's hot rounds lose that rhythm, and do not always find it again.
        """
        parameters, size = self.parameters, self.task.problem.size
        if not (self.task.problem.slows and self.finalists.leaders(1)) or self.task.monitor.stopped:
            return
        start, work = _best(self._known, 1)[0], int(self._work * parameters.adapting_share)
        rounds = [
            self._round(start, OrderedCooling(work, heat / size, parameters.last_heat / size))
            for heat in parameters.adapting_heats
        ]
        ends = side_by_side(rounds, self.task.monitor)
        self._known += [self.priced(end, start.cycle) for end in ends]

    def run(self, waves: tuple[Wave, ...]) -> None:
        """The rounds run in batches of an even size, so that neither of two cores waits."""
        monitor, thinning = self.task.monitor, self._oversize / math.sqrt(self.task.options.effort)
        sizes = [[math.ceil(n / thinning) for n in wave[:2]] for wave in waves]
        field, done, steps = self._field(sizes[0][0]), 0, sum(_even(rounds) for _, rounds in sizes)
        for number, (entrants, rounds) in enumerate(sizes):
            if number:
                field = _best(field, entrants)
            work = self._work * waves[number].share / rounds
            places = [turn % len(field) for turn in range(_even(rounds))]
            width = max(2, len(field) // 2 * 2)
            for batch in (places[at : at + width] for at in range(0, len(places), width)):
                if monitor.report("search", done, steps, self.finalists.merit):
                    return
                starts = [field[place] for place in batch]
                ends = side_by_side([self._drawn(s, work, not number) for s in starts], monitor)
                for place, start, end in zip(batch, starts, ends, strict=False):
                    found, done = self.priced(end, start.cycle), done + 1
                    if found.energy < field[place].energy:
                        field[place] = found
                    monitor.report("search", done, steps, self.finalists.merit)

    def polish(self) -> None:
        """A cold round from the winner, or from the plan with the least stock if none fits."""
        parameters, size = self.parameters, self.task.problem.size
        leaders = [Entrant(each.merit, 1, each) for each in self.finalists.leaders(1)]
        if (start := leaders[0] if leaders else self.nearest) and not self.task.monitor.stopped:
            heats = parameters.last_heat / size, parameters.polish_heat / size
            cooling = OrderedCooling(int(self._work * parameters.polish_share), *heats)
            self.priced(self._round(start, cooling)(), start.cycle)

    def _field(self, count: int) -> list[Entrant]:
        """The best known plans, in two places or up to a quarter, and guesses in the rest."""
        problem, known = self.task.problem, _best(self._known, min(max(2, count // 4), count - 1))
        order = known[0].arrangement.order if known else None
        order = np.arange(problem.size) if order is None else order
        guesses = enumerate(guessed_starts(self.task, order, count - len(known)))
        return known + [Entrant(math.inf, cycle_for(problem.limits, n), g) for n, g in guesses]

    def _drawn(self, start: Entrant, work: float, first_wave: bool) -> Callable[[], Arrangement]:
        """A round with a heat and a fine of its own."""
        parameters, rng, size = self.parameters, self.task.rng, self.task.problem.size
        holds = first_wave and rng.random() < parameters.held_share
        heats = drawn(rng, parameters.heat) / self._oversize / size, parameters.last_heat / size
        fines = drawn(rng, parameters.first_fine), parameters.last_fine
        cooling = OrderedCooling(int(work), *heats, *fines, parameters.lenient)
        return self._round(start, cooling, start.arrangement.period if holds else 0.0)

    def priced(self, start: Arrangement, cycle: int) -> Entrant:
        table = Timetable.empty(len(start.slots), _cycle(start.slots))
        merit, fits, runs, period, _ = price(self.figures, _draft(start), table, math.inf, 0.0)
        if (_cycle(start.slots) // start.slots["multiplier"]).sum() > ceilings.RUNS_IN_CYCLE:
            merit, fits, runs = math.inf, False, False
        period = period if merit < math.inf else start.period
        found = Entrant(
            merit, cycle, start._replace(merit=merit if fits else math.inf, period=period)
        )
        self.finalists.add(found.arrangement)
        if runs and not fits and (self.nearest is None or merit < self.nearest.energy):
            self.nearest = found
        return found

    def _round(
        self, start: Entrant, cooling: OrderedCooling, held: float = 0.0
    ) -> Callable[[], Arrangement]:
        """One round, ready to run. Unless `held` is 0, a free period keeps that length in it."""
        problem, slots = self.task.problem, start.arrangement.slots
        cycle = math.lcm(start.cycle, _cycle(slots))
        if 2 * slots["multiplier"].max() > cycle:
            cycle *= 2  # which leaves room to make the slowest product less often still
        divisors = self._divisors(cycle)
        if divisors.cycle * problem.size > ceilings.RUNS_IN_CYCLE:
            divisors = self._divisors(_cycle(slots))
        guide = Guide(divisors, self._own_cycles, relax(problem).time_price)
        figures = self.figures._replace(period=self.figures.period or float(held))
        drafts = _draft(start.arrangement), _draft(start.arrangement), _draft(start.arrangement)
        table, seed = Timetable.empty(problem.size, divisors.cycle), new_seed(self.task.rng)

        def run() -> Arrangement:
            anneal(figures, guide, drafts, table, cooling, seed)
            slots, order, eager, stretch = drafts[0]
            return start.arrangement._replace(
                slots=slots, order=order, eager=eager, stretch=float(stretch[0])
            )

        return run


def timed(problem: Problem, leader: Arrangement) -> tuple[Arrangement, Array]:
    """The arrangement with each product's start within its periods."""
    table = Timetable.empty(problem.size, _cycle(leader.slots))
    price(Figures.of(problem), _draft(leader), table, math.inf, 0.0)
    return leader, table.products["start"]


def _best(field: list[Entrant], count: int) -> list[Entrant]:
    """Entrants whose energies agree to four digits are taken to be the same plan."""
    ranked = sorted(field, key=lambda entrant: entrant.energy)
    distinct: dict[str, Entrant] = {}
    for entrant in ranked:
        distinct.setdefault(f"{entrant.energy:.4g}", entrant)
    return list(distinct.values())[:count]


def _even(count: int) -> int:
    return count + count % 2


def _draft(start: Arrangement) -> Draft:
    assert start.order is not None and start.eager is not None
    stretch = np.full(1, start.stretch)
    return Draft(start.slots.copy(), start.order.copy(), start.eager.copy(), stretch)


def _cycle(slots: Array) -> int:
    return int(np.lcm.reduce(slots["multiplier"]))
