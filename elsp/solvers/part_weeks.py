"""A weekly clean on a wheel whose period is a part of the week.

The searches know only of a clean before every period. Here they are told of none. What they find
is repeated until it fills whole weeks, and the first run of each week is spared its changeover.
"""

import math
from dataclasses import replace

import numpy as np

from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule
from elsp.solvers.task import Solver, Task


def as_searched(problem: Problem) -> Problem:
    """The problem as the searches see it: without a clean that only some periods have."""
    setups = problem.setups
    return problem if setups.clean_every == 1 else replace(problem, setups=setups.without_cleans())


def solve(solver: Solver, task: Task) -> list[Schedule]:
    """Run a solver, and then take off the changeover that each week's clean spares."""
    problem, parts = task.problem, task.problem.setups.clean_every
    if parts == 1:
        return solver(task)
    trial = replace(task, problem=as_searched(problem), over_limit=[])
    found = solver(trial)
    task.over_limit.extend(_in_whole_weeks(each, parts) for each in trial.over_limit)
    return [_in_whole_weeks(each, parts) for each in found]


def _in_whole_weeks(schedule: Schedule, parts: int) -> Schedule:
    assert schedule.period
    repeats = parts // math.gcd(round(schedule.cycle / schedule.period), parts)
    product, duration, cover = (
        np.tile(column, repeats) for column in (schedule.product, schedule.duration, schedule.cover)
    )
    start = (schedule.start + schedule.cycle * np.arange(repeats)[:, None]).ravel()
    cycle = repeats * schedule.cycle
    return Schedule(product, start, duration, cover, cycle, schedule.period, schedule.multipliers)
