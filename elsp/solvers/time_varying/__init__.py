"""Time-varying lots: any cyclic sequence of runs, each lot lasting until its product's next."""

from dataclasses import replace

from elsp.solvers.kernels import announce
from elsp.solvers.schedule import Schedule
from elsp.solvers.task import Task
from elsp.solvers.time_varying.annealing import anneal
from elsp.solvers.time_varying.search import Search, SequenceParameters

PARAMETERS = SequenceParameters()
_BRIEF_SHARE = 0.125  # of the work, for sequences that a full search has found at one speed


def solve(task: Task) -> list[Schedule]:
    """Time the guesses; improve the best of each length, fewer each round; settle the leaders.

    If none of them can keep the limits, try again with higher fines.
    """
    if announce(task.monitor, anneal):
        return []
    parameters = _brief(PARAMETERS) if task.problem.two_speeds else PARAMETERS
    for attempt in range(parameters.tries_beside_known if task.known else parameters.tries):
        search = Search(task, parameters, parameters.stiffness * parameters.stiffening**attempt)
        leaders = search.starts()
        if not task.options.polish_only or attempt:
            leaders = search.improve(leaders)
        found = search.settle(leaders)
        if found or task.monitor.stopped or not leaders:
            return found
    return []


def _brief(parameters: SequenceParameters) -> SequenceParameters:
    """No new guesses, and two cool rounds on the best few of the known sequences."""
    return replace(
        parameters,
        work=int(parameters.work * _BRIEF_SHARE),
        guesses=0,
        family_sequences=0,
        survivors=(3, 1),
        heats=(0.03, 0.01),
        order_reaches=(0.04, 0.01),
        order_softening=(1.0, 1.0),
        held_rounds=0,
        short_tries=0,
        finalists=2,
    )
