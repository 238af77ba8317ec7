"""The extended basic period: a product may start in any of its first k periods.

There are two searches. `packed` only fills the periods, which is enough if the order within them
makes no difference. `ordered` searches that order too. It is needed for changeovers that depend on
the product before, for multipliers that do not divide each other, and for limits on stock.
"""

from dataclasses import replace

from elsp.solvers.schedule import Schedule
from elsp.solvers.staggered import ordered, packed
from elsp.solvers.task import Task


def solve(task: Task) -> list[Schedule]:
    """Search for the best staggered periods, by packing them or by ordering them."""
    problem, limits = task.problem, task.problem.limits
    if (limits.lowest_multiplier > limits.highest_multiplier).any():
        return []
    nested = None if problem.setups.depend_on_order else packed.with_nested_multipliers(limits)
    if nested is None:
        return ordered.search(task)
    narrowed = problem if nested is limits else replace(problem, limits=nested)
    packings = packed.search(replace(task, problem=narrowed))
    packings.sort(key=lambda schedule: schedule.cost(problem).total)
    fitting = [schedule for schedule in packings if not schedule.stock_misfit(problem)]
    # The packing settles it, unless other multipliers are allowed or its best has too much stock.
    if nested is limits and fitting[:1] == packings[:1]:
        return fitting
    # Whole multipliers are far from those of the packing, so they get the full search.
    brief = not limits.whole_multipliers
    return fitting + ordered.search(replace(task, known=packings[:1] + task.known), brief)
