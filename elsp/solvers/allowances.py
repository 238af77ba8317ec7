"""Searching for a wheel whose turns need time for further runs and for cleans.

What a turn needs depends on the whole sequence, but it is never more than a share of the time that
its lot lasts. So any search can run on a line whose runs are padded by that share. What it finds
is then given its true runs and allowances, and is kept if it still fits.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from elsp.model import turns
from elsp.solvers import costs
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.bounds.plain import own_cycles
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule
from elsp.solvers.spacing import closed_up, fits
from elsp.solvers.task import Solver, Task

# Full padding always leaves enough. If it leaves no plan, these shares of it are tried in turn.
_LESS_PADDING = (0.0, 0.35, 0.7)
_WELL_USED = 0.8  # of the padding: a plan that uses this much would gain little from the rest
_PERIODS_TRIED = 12  # at which some turn is just so many largest lots, below a free period


class Padding(NamedTuple):
    """(products,): time for cleans, as a share of a run; and for further runs, of its cover."""

    cleaning: Array
    repeating: Array

    @classmethod
    def of(cls, problem: Problem, share: float) -> "Padding":
        cleans, lots = problem.cleans, problem.largest_lots
        reached = problem.limits.longest > lots.cover
        return cls(
            share * turns.CLEANED_EARLY * cleans.time * cleans.wear / problem.load,
            share * reached * lots.time / lots.cover,
        )

    def added_to(self, problem: Problem) -> Problem:
        """A padded run seems to hold less stock than it does, so the limits make up for that."""
        limits = problem.limits
        load = problem.load * (1 + self.cleaning) + self.repeating
        longer = costs.holding_slope(1, problem.load) / costs.holding_slope(1, load).clip(ROUNDING)
        added = (load - problem.load) * np.maximum(own_cycles(problem), limits.period or 0)
        unsold = limits.pallets.weight.sum() * added.max()
        limits = replace(
            limits,
            room=(limits.room * (1 + self.cleaning)).clip(0, (1 - load).clip(0)),
            value=replace(limits.value, weight=limits.value.weight * longer),
            pallets=replace(limits.pallets, most=max(limits.pallets.most - unsold, ROUNDING)),
        )
        return replace(problem, load=load, limits=limits, allowing=None)

    def around(self, schedule: Schedule) -> Schedule:
        cleaning, repeating = (share[schedule.product] for share in self)
        duration = schedule.duration * (1 + cleaning) + repeating * schedule.cover
        return replace(schedule, duration=duration)

    def taken_from(self, schedule: Schedule) -> Schedule:
        cleaning, repeating = (share[schedule.product] for share in self)
        duration = (schedule.duration - repeating * schedule.cover) / (1 + cleaning)
        return replace(schedule, duration=duration, proven=False)


def padded(problem: Problem) -> Problem:
    """The line as a search first sees it."""
    return problem if problem.allowing is None else Padding.of(problem, 1.0).added_to(problem)


def solve(solver: Solver, task: Task) -> list[Schedule]:
    """What this solver finds, with the allowances that the line's rules of a run call for."""
    if task.problem.allowing is None:
        return solver(task)
    if found := _with_padding(solver, task, 1.0):
        return found + _polished(solver, task, found)
    for share in _LESS_PADDING:
        if (found := _with_padding(solver, task.briefly(), share)) is None or found:
            return found or []
    return []


def _polished(solver: Solver, task: Task, found: list[Schedule]) -> list[Schedule]:
    """If the best leaves much of its padding unused, polish it with only what it uses."""
    problem = task.problem
    best = min(found, key=lambda schedule: schedule.cost(problem).total)
    kept = (Padding.of(problem, 1.0).around(best).duration - best.duration).sum()
    used = best.allowances(problem)[0].sum()
    if used >= _WELL_USED * kept or task.monitor.stopped:
        return []
    return _with_padding(solver, task.briefly(best), used / kept) or []


def _with_padding(solver: Solver, task: Task, share: float) -> list[Schedule] | None:
    """None if the search finds nothing even for the padded line."""
    problem, padding = task.problem, Padding.of(task.problem, share)
    longer = padding.added_to(problem)
    if longer.usable <= ROUNDING:
        return None
    trial = replace(task, problem=longer, known=[padding.around(s) for s in task.known])
    trial = replace(trial, over_limit=[])
    if not (found := solver(trial) + trial.over_limit):
        return None
    timed = [each for s in found for each in _timings(problem, padding.taken_from(s))]
    task.over_limit.extend(each for each in timed if each.stock_misfit(problem))
    return [each for each in timed if not each.stock_misfit(problem)]


def _timings(problem: Problem, schedule: Schedule) -> Iterator[Schedule]:
    """The ways to time these runs that leave room for their allowances."""
    tried = [schedule]
    if schedule.period:
        tried += [closed_up(problem, each) for each in (schedule, *_shorter(problem, schedule))]
    return (each for each in tried if fits(problem, each))


def _shorter(problem: Problem, schedule: Schedule) -> Iterator[Schedule]:
    """With a free period a little shorter, a turn may need one run fewer."""
    assert schedule.period and schedule.multipliers is not None
    largest, period = problem.largest_lots.cover, schedule.period
    covers = schedule.multipliers * period
    factors = np.unique(covers // largest * largest / covers)
    lowest = max(float(problem.limits.period_range(schedule.multipliers)[0]) / period, ROUNDING)
    for factor in factors[(factors >= lowest) & (factors < 1)][-_PERIODS_TRIED:].tolist():
        start, duration, cover = (
            factor * times for times in (schedule.start, schedule.duration, schedule.cover)
        )
        cycle = factor * schedule.cycle
        yield replace(
            schedule,
            start=start,
            duration=duration,
            cover=cover,
            cycle=cycle,
            period=factor * period,
        )
