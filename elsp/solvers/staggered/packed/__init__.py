"""Staggered periods where a setup is the same whatever ran before: a packing problem."""

from elsp.solvers.kernels import announce
from elsp.solvers.schedule import Schedule
from elsp.solvers.staggered.layout import lay_out_best
from elsp.solvers.staggered.packed.annealing import anneal
from elsp.solvers.staggered.packed.beam import beam
from elsp.solvers.staggered.packed.packing import Packing, Parameters
from elsp.solvers.staggered.rounds import beginnings
from elsp.solvers.task import Task

PARAMETERS = Parameters()


def search(task: Task) -> list[Schedule]:
    """Pack many guesses; anneal the best of them, and then the leaders; polish the winner."""
    if announce(task.monitor, anneal):
        return []
    packing = Packing(task, PARAMETERS)
    finalists, starts = packing.finalists, packing.known()
    polishing = task.options.polish_only and bool(finalists.leaders(1))
    if not polishing:
        starts = sorted(starts + packing.guesses(), key=lambda start: start.merit)
    # On a nearly full line even a small change of the figures calls for another packing. A search
    # with slowing starts from the plan at top speed, for which the beams have run.
    hard = task.problem.usable < PARAMETERS.tight or not finalists.leaders(1)
    if hard and not task.problem.slows and not announce(task.monitor, beam):
        packing.beams()
    for start, leading in beginnings(
        task.monitor,
        starts,
        finalists,
        rounds=0 if polishing else packing.rounds,
        leaders=PARAMETERS.leaders,
        persistence=PARAMETERS.persistence,
    ):
        packing.anneal(packing.shaken(start) if leading else start)
    for leader in finalists.leaders(0 if task.monitor.stopped else 1):
        packing.polish(leader)
    return lay_out_best(task, finalists)
