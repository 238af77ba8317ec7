"""The paper's policy: every product in period 1, then every k periods."""

import math
from dataclasses import replace

import numpy as np

from elsp.solvers import common_cycle
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.basic_period import exact, genetic, local_search
from elsp.solvers.basic_period.model import Model, cost_of
from elsp.solvers.common_cycle.length import Lengths
from elsp.solvers.common_cycle.order import best_order
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule
from elsp.solvers.task import Task


def solve(task: Task) -> list[Schedule]:
    """Search for the best multipliers of the paper's model.

    The plan is never dearer than k = 1 for all (Lemma 1), nor than the multipliers of `known`
    plans.
    """
    problem, options, monitor = task.problem, task.options, task.monitor
    limits = problem.limits
    if (
        limits.lowest_multiplier > limits.highest_multiplier
    ).any() or limits.first_period.max() > 0:
        return []
    if (order := _order(problem, monitor)) is None:
        return []
    model = Model(problem, order)
    rows = [model.lowest_levels]
    rows += [model.levels_of(s.multipliers) for s in task.known if s.multipliers is not None]
    if not options.polish_only:
        rows.insert(0, genetic.evolve(model, options.genetic, task.rng, monitor).levels)
    scores = model.score(np.array(rows))
    levels, proven = rows[scores.argmin()], False
    monitor.report("fallback", 1, 1, cost_of(scores.min()))
    if options.genetic.local_search and not monitor.stopped:
        levels = local_search.improve(model, levels, monitor)
        monitor.report("local search", 1, 1, model.cost(levels))
    if options.exact and not (problem.setups.depend_on_order or problem.largest_lots.cost.any()):
        levels, proven = _prove(model, levels, monitor)
        monitor.report("proof", 1, 1, model.cost(levels))
    # Slowing, or a period that the score did not look at, can still raise the peak of pallets.
    over_limit = []
    for row in (levels, *(rows[place] for place in scores.argsort())):
        if model.evaluate(row[None]).runs[0]:
            schedule = model.schedule(row)
            if not schedule.stock_misfit(problem):
                return [replace(schedule, proven=proven and row is levels)]
            over_limit.append(schedule)
    task.over_limit.extend(over_limit[:1])
    return []


def _prove(model: Model, levels: Array, monitor: Monitor) -> tuple[Array, bool]:
    """Under a limit on pallets, a plan is proven only if it is also the best without that limit.

    The model keeps one order in the period, and another order could have a lower peak.
    """
    levels, proven = exact.prove(model, levels, monitor)
    problem, pallets = model.problem, model.problem.limits.pallets
    if not (proven and pallets.given):
        return levels, proven
    limits = replace(problem.limits, pallets=replace(pallets, most=math.inf))
    unlimited = Model(replace(problem, limits=limits))
    best, proven = exact.prove(unlimited, levels, monitor)
    cost = cost_of(model.evaluate(levels[None], whole_cycle=True).score[0])
    return levels, proven and cost <= unlimited.cost(best) * (1 + ROUNDING)


def _order(problem: Problem, monitor: Monitor) -> Array | None:
    """The order of the best common cycle at top speed. With k = 1 for all, the two plans agree."""
    at_top_speed = replace(problem, limits=replace(problem.limits, room=np.zeros(problem.size)))
    best = best_order(Lengths(at_top_speed), monitor)[0]
    return None if best is None else common_cycle.opened(problem, best.order)
