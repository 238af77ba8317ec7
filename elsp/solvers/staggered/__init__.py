"""The extended basic period: a product may start in any of its first k periods.

Where a setup is the same whatever ran before, the periods only have to be packed. Otherwise the
order within them matters too, and is searched together with the slots.
"""

from elsp.solvers.schedule import Schedule
from elsp.solvers.staggered import ordered, packed
from elsp.solvers.task import Task


def solve(task: Task) -> list[Schedule]:
    limits = task.problem.limits
    if (limits.lowest_level > limits.highest_level).any():
        return []
    return (ordered if task.problem.setups.depend_on_order else packed).search(task)
