"""Slowing on a line that has only one product.

Made at the rate of its demand, such a product would run for ever, so no lot is the cheapest. As in
the paper, it keeps the lot that is best at top speed, and its one run takes the idle time.
"""

from dataclasses import replace

import numpy as np

from elsp.solvers.arrays import ROUNDING
from elsp.solvers.schedule import Schedule, slowed
from elsp.solvers.task import Task


def solve(task: Task) -> list[Schedule]:
    problem, found = task.problem, []
    for schedule in task.known:
        fast = replace(schedule.at_top_speed(problem), proven=False)
        period = fast.period or fast.cycle
        gaps = (fast.period_numbers + 1) * period - fast.start - fast.duration
        slow = slowed(problem, fast, gaps)
        fits = len(slow.product) == 1 and not np.any(problem.limits.misfit(slow.cover))
        # With no changeover at all it would hold nothing and cost nothing, which is no wheel.
        costs_something = slow.cost(problem).total > ROUNDING * fast.cost(problem).total
        found += [slow] if fits and costs_something and not slow.stock_misfit(problem) else []
    return found
