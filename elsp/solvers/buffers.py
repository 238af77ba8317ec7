"""Searching where a safety stock is no plain multiple of the root of its cover.

That is so for a product with a lot multiple or a release time. Its safety stock is still nearly a
straight line in that root, so the searches and the bounds are given such a line. It is exact at the
cover that the product is expected to have, and is drawn again through the plan that is found.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.bounds.plain import own_cycles
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule
from elsp.solvers.stock import StockLimit
from elsp.solvers.task import Solver, Task

_NEIGHBOURS = 2.0  # a search's line has the slope between this many times less and more cover
_TANGENT = 1 + 1e-5  # and a bound's touches the curve, which is convex, and so stays below it
_NEAR = 0.02  # of a limit on stock: a line is seldom out by as much
_MARGIN = 0.003  # of that limit, which a long search leaves, so that its plan needs no other
_REDRAWINGS = 3  # at most, until the best plan keeps the limits on stock


class Straightened(NamedTuple):
    """A problem with straight lines. Each product's cost there is too high by its `excess`."""

    problem: Problem
    excess: Array


def for_search(problem: Problem, covers: Array | None = None) -> Straightened:
    """Simplify the safety stocks for a search.

    They are exact at these covers, or else at each product's own best one.
    """
    return _straightened(problem, covers, _NEIGHBOURS, skewed=True)


def for_bound(problem: Problem) -> Straightened:
    """Simplify the safety stocks for a bound. None is larger than the true one.

    Skew is left out, since only the safety stock for normal demand is convex.
    """
    return _straightened(problem, None, _TANGENT, skewed=False)


def _straightened(
    problem: Problem, covers: Array | None, apart: float, skewed: bool
) -> Straightened:
    """max(own, slope·√T − lift) is max(own + lift, slope·√T) less a constant."""
    if (curved := problem.curved) is None:
        return Straightened(problem, np.zeros(problem.size))
    if covers is None:
        covers = np.maximum(own_cycles(problem), problem.limits.period or 0)
    less, needed, more = (
        curved.needed(covers * factor, skewed) for factor in (1 / apart, 1, apart)
    )
    root = np.sqrt(covers)
    slope = (more - less).clip(0) / (root * (apart**0.5 - apart**-0.5))
    lift = slope * root - needed

    def lined(limit: StockLimit) -> StockLimit:
        added = float(limit.per_unit @ lift)
        floor, factor = limit.floor + limit.per_unit * lift, limit.factor + limit.per_unit * slope
        most = max(limit.most + added, ROUNDING * limit.most)
        return replace(limit, most=most, floor=floor.clip(0), factor=factor)

    limits = problem.limits
    straight = replace(
        problem,
        safety_floor=(problem.safety_floor + curved.holding * lift).clip(0),
        safety_factor=problem.safety_factor + curved.holding * slope,
        limits=replace(limits, value=lined(limits.value), pallets=lined(limits.pallets)),
        curved=None,
    )
    return Straightened(straight, curved.holding * lift)


def solve(solver: Solver, task: Task) -> list[Schedule]:
    """What this solver finds that keeps the limits on stock with the true safety stocks."""
    problem = task.problem
    if problem.curved is None:
        return solver(task)

    def rank(schedule: Schedule) -> tuple[float, float]:
        return schedule.stock_misfit(problem), schedule.cost(problem).total

    runnable = (each for each in task.known if each.cost(problem).total < np.inf)
    start = min(runnable, key=rank, default=None)
    margin = 0.0 if task.options.polish_only else _MARGIN
    found, best, fitted = _through(solver, task, start.longest_covers if start else None, margin)
    for redrawn in range(_REDRAWINGS):
        if best is None or task.monitor.stopped:
            break
        misfit = best.stock_misfit(problem)
        out_of_reach = misfit > _NEAR and not fitted
        if out_of_reach or not (misfit or (not redrawn and _could_gain(problem, best))):
            break
        more, best, fitted = _through(solver, task.briefly(best), best.longest_covers)
        found += more
    fitting = [schedule for schedule in found if not schedule.stock_misfit(problem)]
    task.over_limit.extend([] if fitting else sorted(found, key=rank)[:1])
    return fitting


def _could_gain(problem: Problem, best: Schedule) -> bool:
    """Whether truer lines could give a better period, or room under a limit on stock."""
    limits = problem.limits
    used = (
        best.stock_value(problem) / limits.value.most,
        best.peak_pallets(problem) / limits.pallets.most,
    )
    return not limits.period or max(used) > 1 - _NEAR


def _through(
    solver: Solver, task: Task, covers: Array | None, margin: float = 0.0
) -> tuple[list[Schedule], Schedule | None, bool]:
    """All that one search finds, over the limits on stock too; what it takes for the best; and
    whether that kept the limits with the straight lines.
    """
    (straight, excess), monitor = for_search(task.problem, covers), task.monitor
    value, pallets = (
        replace(limit, most=limit.most * (1 - margin))
        for limit in (straight.limits.value, straight.limits.pallets)
    )
    straight = replace(straight, limits=replace(straight.limits, value=value, pallets=pallets))
    trial, fixed_cost = replace(task, problem=straight, over_limit=[]), monitor.fixed_cost
    monitor.fixed_cost = fixed_cost - excess.sum()
    fitting = solver(trial)
    found = [replace(each, proven=False) for each in fitting or trial.over_limit]
    monitor.fixed_cost = fixed_cost
    best = min(found, key=lambda schedule: schedule.cost(straight).total, default=None)
    return found, best, bool(fitting)
