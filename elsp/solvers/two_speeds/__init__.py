"""Two speeds in a run: one step after the searches for one speed.

Any slowed schedule is also a two-speed schedule, and a cheaper one: `Schedule.cost` reshapes its
runs. This step times such a schedule again, since idle time is now best shared between products.
Free order needs nothing here: its own search prices two speeds, and is then brief.
"""

from dataclasses import replace

from elsp.solvers import common_cycle
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule
from elsp.solvers.task import Task
from elsp.solvers.two_speeds.periods import retimed


def once_a_cycle(task: Task) -> list[Schedule]:
    """The common cycle has a closed form. It knows no limit on stock, and no largest lots."""
    problem, best = task.problem, common_cycle.solve(task.without_stock_limits())
    if not (problem.largest_lots.cost.any() or any(s.stock_misfit(problem) for s in best)):
        return best
    return _retimed(task, [*best, *task.known[:1]])


def in_periods(task: Task) -> list[Schedule]:
    """The first known plan, which is the same policy's at one speed, with its multipliers kept."""
    return _retimed(task, task.known[:1])


def _retimed(task: Task, schedules: list[Schedule]) -> list[Schedule]:
    """The timing does not see what further runs cost. So the old period is tried too."""
    problem, found = task.problem, []
    for schedule in (each for each in schedules if _may_repeat(problem, each)):
        found.append(retimed(problem, schedule, task.monitor))
        if problem.largest_lots.cost.any() and not problem.limits.period:
            held = replace(problem, limits=replace(problem.limits, period=schedule.period))
            found.append(retimed(held, schedule, task.monitor))
    return [schedule for schedule in found if schedule]


def _may_repeat(problem: Problem, schedule: Schedule) -> bool:
    """Whether its multipliers and first periods are allowed: it may be from under other limits."""
    limits, k = problem.limits, schedule.multipliers
    if k is None:
        return False
    first = schedule.period_numbers[schedule.first_runs]
    in_range = (limits.lowest_multiplier <= k) & (k <= limits.highest_multiplier)
    as_pinned = (limits.first_period < 0) | (limits.first_period == first)
    return bool((in_range & as_pinned).all()) and set(k) <= set(limits.multipliers)
