"""The paper's policy: every product in period 1, then every 2^level periods."""

import math
from dataclasses import replace

import numpy as np

from elsp.solvers.basic_period import exact, genetic, local_search
from elsp.solvers.basic_period.model import Model, cost_of
from elsp.solvers.schedule import Schedule
from elsp.solvers.task import Task


def solve(task: Task) -> list[Schedule]:
    """Never dearer than k = 1 for all (Lemma 1), nor than the multipliers of `known` plans."""
    problem, options, known, rng, monitor = vars(task).values()
    model = Model(problem)
    rows = [np.zeros(problem.size, dtype=int)]
    rows += [s.levels.clip(max=problem.limits.max_level) for s in known if s.levels is not None]
    if not options.polish_only:
        rows.insert(0, genetic.evolve(model, options.genetic, rng, monitor).levels)
    scores = model.score(np.array(rows))
    levels = rows[scores.argmin()]
    monitor.report("fallback", 1, 1, cost_of(scores.min()))
    if options.genetic.local_search and not monitor.stopped:
        levels = local_search.improve(model, levels, monitor)
        monitor.report("local search", 1, 1, cost_of(model.score(levels[None])[0]))
    proven = False
    if options.exact:
        levels, proven = exact.prove(model, levels, monitor)
    cost = cost_of(model.score(levels[None])[0])
    if options.exact:
        monitor.report("proof", 1, 1, cost)
    return [replace(model.schedule(levels), proven=proven)] if cost < math.inf else []
