"""The paper's policy: every product in period 1, then every 2^level periods."""

import math
from dataclasses import replace

import numpy as np

from elsp.solvers import common_cycle
from elsp.solvers.arrays import Array
from elsp.solvers.basic_period import exact, genetic, local_search
from elsp.solvers.basic_period.model import Model, cost_of
from elsp.solvers.common_cycle.length import Lengths
from elsp.solvers.common_cycle.order import best_order
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule
from elsp.solvers.task import Task


def solve(task: Task) -> list[Schedule]:
    """Never dearer than k = 1 for all (Lemma 1), nor than the multipliers of `known` plans."""
    problem, options, monitor = task.problem, task.options, task.monitor
    low, high = problem.limits.lowest_level, problem.limits.highest_level
    if (low > high).any() or (problem.limits.first_period > 0).any():
        return []
    if (order := _order(problem, monitor)) is None:
        return []
    model = Model(problem, order)
    rows = [low, *(s.levels.clip(low, high) for s in task.known if s.levels is not None)]
    if not options.polish_only:
        rows.insert(0, genetic.evolve(model, options.genetic, task.rng, monitor).levels)
    scores = model.score(np.array(rows))
    levels, proven = rows[scores.argmin()], False
    monitor.report("fallback", 1, 1, cost_of(scores.min()))
    if options.genetic.local_search and not monitor.stopped:
        levels = local_search.improve(model, levels, monitor)
        monitor.report("local search", 1, 1, model.cost(levels))
    if options.exact and not problem.setups.depend_on_order:
        levels, proven = exact.prove(model, levels, monitor)
        monitor.report("proof", 1, 1, model.cost(levels))
    if model.cost(levels) == math.inf:
        return []
    return [replace(model.schedule(levels), proven=proven)]


def _order(problem: Problem, monitor: Monitor) -> Array | None:
    """That of the best common cycle at top speed, so that k = 1 for all is that very plan."""
    at_top_speed = replace(problem, limits=replace(problem.limits, room=np.zeros(problem.size)))
    best = best_order(Lengths(at_top_speed), monitor)[0]
    return None if best is None else common_cycle.opened(problem, best.order)
