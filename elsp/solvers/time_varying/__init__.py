"""Time-varying lots: any cyclic sequence of runs, each lot lasting until its product's next."""

from elsp.solvers.kernels import announce
from elsp.solvers.schedule import Schedule
from elsp.solvers.task import Task
from elsp.solvers.time_varying.annealing import anneal
from elsp.solvers.time_varying.search import Search, SequenceParameters

PARAMETERS = SequenceParameters()


def solve(task: Task) -> list[Schedule]:
    """Time the guesses; improve the best of each length, fewer each round; settle the leaders.

    If none of them can keep the limits, try again with higher fines.
    """
    if announce(task.monitor, anneal):
        return []
    for attempt in range(PARAMETERS.tries_beside_known if task.known else PARAMETERS.tries):
        search = Search(task, PARAMETERS, PARAMETERS.stiffness * PARAMETERS.stiffening**attempt)
        leaders = search.starts()
        if not task.options.polish_only or attempt:
            leaders = search.improve(leaders)
        found = search.settle(leaders)
        if found or task.monitor.stopped or not leaders:
            return found
    return []
