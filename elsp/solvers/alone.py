"""Slowing on a line that has only one product.

Made at the rate of its demand, such a product would run for ever, so no lot is the cheapest. As in
the paper, it keeps the lot that is best at top speed, and its one run takes the idle time.
"""

from dataclasses import replace

from elsp.solvers.arrays import ROUNDING
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule, slowed


def slowed_versions(problem: Problem, schedules: list[Schedule]) -> list[Schedule]:
    """The slowed versions of plans that keep the limits.

    Slowing lowers the stock, so these keep them too.
    """
    found = []
    for schedule in schedules:
        fast = replace(schedule.at_top_speed(problem), proven=False)
        period = fast.period or fast.cycle
        gaps = (fast.period_numbers + 1) * period - fast.start - fast.duration
        slow = slowed(problem, fast, gaps)
        # With no changeover at all it would hold nothing and cost nothing, which is no wheel.
        costs_something = slow.cost(problem).total > ROUNDING * fast.cost(problem).total
        found += [slow] if costs_something else []
    return found
