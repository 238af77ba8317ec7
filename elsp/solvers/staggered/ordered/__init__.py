"""Staggered periods where a changeover depends on the product before.

All periods share one order of the products, and each makes those that are due in it.
"""

import math
from dataclasses import dataclass

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.bounds import relax
from elsp.solvers.kernels import Figures, announce, new_seed
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule
from elsp.solvers.staggered.finalists import Arrangement, Finalists
from elsp.solvers.staggered.guesses import guess_levels
from elsp.solvers.staggered.layout import lay_out_best
from elsp.solvers.staggered.ordered.annealing import Cooling, anneal
from elsp.solvers.staggered.ordered.timetable import Draft, Timetable, price
from elsp.solvers.staggered.rounds import beginnings, drawn
from elsp.solvers.staggered.slots import new_slots, slots_of
from elsp.solvers.task import Task


@dataclass(frozen=True)
class Parameters:
    """Work is counted in runs gone over."""

    work: int = 64_000_000  # in all, on a table of `usual_size`
    usual_size: int = 25
    growth: float = 0.9  # the work grows with this power of the size,
    largest_size: int = 200  # up to here
    rounds: int = 16  # on a table of usual size. Longer ones have fewer, down to
    least_rounds: int = 8
    leaders: int = 3
    guesses: int = 4
    heat: tuple[float, float] = (0.02, 0.5)  # at the start, of one product's part of the cost
    last_heat: float = 0.002
    first_fine: tuple[float, float] = (0.05, 2.0)  # times the cost, for a whole period's overrun
    last_fine: float = 20.0
    lenient: float = 0.7  # of a round, in which periods may overrun at a fine
    least_depth: int = 2  # a round has room for 2^2 periods, or for twice those of its start
    deepest_guess: int = 3
    persistence: int = 4  # times the effort, for as long as nothing fits


PARAMETERS = Parameters()


def search(task: Task) -> list[Schedule]:
    """Anneal from the known plans and a few guesses, and then from the leaders."""
    if announce(task.monitor, anneal):
        return []
    problem, parameters, finalists = task.problem, PARAMETERS, Finalists()
    figures, starts = Figures.of(problem), _starts(task)
    for start in starts:
        finalists.add(_priced(figures, _draft(start)))
    scale = min(problem.size, parameters.largest_size) / parameters.usual_size
    rounds = max(parameters.least_rounds, int(parameters.rounds / max(scale, 1)))
    work = int(parameters.work * scale**parameters.growth / rounds)
    polishing = task.options.polish_only and bool(finalists.leaders(1))
    for start, _ in beginnings(
        task.monitor,
        starts,
        finalists,
        rounds=0 if polishing else rounds,
        leaders=parameters.leaders,
        persistence=parameters.persistence,
    ):
        heat = drawn(task.rng, parameters.heat) / max(scale, 1)
        finalists.add(_round(task, figures, start, work, heat))
    for leader in finalists.leaders(0 if task.monitor.stopped else 1):
        finalists.add(_round(task, figures, leader, work // 2, parameters.last_heat))
    return lay_out_best(task, finalists, _offsets)


def _starts(task: Task) -> list[Arrangement]:
    """The known plans; then guessed levels, in the order of the first of them."""
    problem, limits = task.problem, task.problem.limits
    eager = problem.weight == (problem.weight * (limits.room > 0)).max()
    starts = []
    for known in task.known:
        if known.period and known.levels is not None:
            slowed = (known.duration > problem.load[known.product] * known.cover)[known.first_runs]
            slots, wanted = slots_of(limits, known), slowed if slowed.any() else eager
            starts.append(Arrangement(math.inf, slots, known.period, known.order, wanted))
    order = next((s.order for s in starts if s.order is not None), np.arange(problem.size))
    guessed = guess_levels(problem, 1 if starts else PARAMETERS.guesses, task.rng)
    along = order.argsort() / problem.size
    for levels, period in zip(*guessed, strict=True):
        levels = np.minimum(levels, PARAMETERS.deepest_guess)
        slots = new_slots(limits, levels, (along * 2**levels).astype(int))
        starts.append(Arrangement(math.inf, slots, period, order, eager))
    return starts


def _draft(start: Arrangement) -> Draft:
    assert start.order is not None and start.eager is not None
    return Draft(start.slots.copy(), start.order.copy(), start.eager.copy(), np.full(1, start.lean))


def _priced(figures: Figures, draft: Draft) -> Arrangement:
    table = Timetable.empty(len(draft.order), int(draft.slots["level"].max()))
    merit, fits, period, _ = price(figures, draft, table, math.inf, 0.0)
    merit = merit if fits else math.inf
    return Arrangement(merit, draft.slots, period, draft.order, draft.eager, float(draft.lean[0]))


def _round(task: Task, figures: Figures, start: Arrangement, work: int, heat: float) -> Arrangement:
    size, drafts = task.problem.size, (_draft(start), _draft(start), _draft(start))
    depth = min(max(int(start.slots["level"].max()) + 1, PARAMETERS.least_depth), figures.max_level)
    heats = heat / size, PARAMETERS.last_heat / size
    fines = drawn(task.rng, PARAMETERS.first_fine), PARAMETERS.last_fine
    lenient = PARAMETERS.lenient if heat > PARAMETERS.last_heat else 0.0
    cooling = Cooling(work, *heats, *fines, lenient, relax(task.problem).time_price)
    anneal(figures, drafts, Timetable.empty(size, depth), cooling, new_seed(task.rng))
    return _priced(figures, drafts[0])


def _offsets(problem: Problem, leader: Arrangement) -> tuple[Arrangement, Array]:
    figures = Figures.of(problem)
    table = Timetable.empty(problem.size, int(leader.slots["level"].max()))
    price(figures, _draft(leader), table, math.inf, 0.0)
    return leader, table.start
