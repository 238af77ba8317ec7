"""Where a period's idle time lies, and whether a schedule's runs leave each other room."""

from dataclasses import replace

import numpy as np

from elsp.solvers.arrays import ROUNDING
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule


def closed_up(problem: Problem, schedule: Schedule) -> Schedule:
    """The same runs, each as early in its period as it can be, which leaves the cost as it is.

    A product starts at the same time in all its periods. So a gap stays where it has to wait, in
    another period, for a product that is not due in this one.
    """
    assert schedule.period
    number, changing = schedule.period_numbers, schedule.changeover_times(problem)
    lasts = schedule.duration + schedule.allowances(problem)[0]
    free, start = np.zeros(number.max() + 1), np.empty(len(number))
    own_runs = np.split(
        np.argsort(schedule.product, kind="stable"), np.bincount(schedule.product).cumsum()[:-1]
    )
    for product in schedule.order.tolist():
        runs = own_runs[product]
        start[runs] = (free[number[runs]] + changing[runs]).max()
        free[number[runs]] = start[runs] + lasts[runs]
    if free.max() > schedule.period * (1 + ROUNDING):
        return schedule
    return replace(schedule, start=start + number * schedule.period)


def fits(problem: Problem, schedule: Schedule) -> bool:
    """Whether every changeover, run and allowance has its time, within its period and the load."""
    period, number = schedule.period or schedule.cycle, schedule.period_numbers
    begins = schedule.start - schedule.changeover_times(problem)
    ends = schedule.start + schedule.duration + schedule.allowances(problem)[0]
    overruns = (
        ends[:-1] - begins[1:],
        number * period - begins,
        ends - (number + 1) * period,
        schedule.busy(problem) - problem.limits.max_load * period,
    )
    return bool(np.concatenate(overruns).max() <= ROUNDING * schedule.cycle)
