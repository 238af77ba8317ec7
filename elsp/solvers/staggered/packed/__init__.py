"""Staggered periods where a setup is the same whatever ran before: a packing problem.

Each multiplier must divide the next. Products can then take their places in order of multiplier,
so any periods that are not overfull can be timed.
"""

from dataclasses import replace

import numpy as np

from elsp.solvers.arrays import is_nested
from elsp.solvers.kernels import announce
from elsp.solvers.limits import Limits
from elsp.solvers.schedule import Schedule
from elsp.solvers.staggered.layout import lay_out_best
from elsp.solvers.staggered.packed.annealing import anneal
from elsp.solvers.staggered.packed.beam import beam
from elsp.solvers.staggered.packed.packing import Packing, PackingParameters
from elsp.solvers.task import Task

PARAMETERS = PackingParameters()


def with_nested_multipliers(limits: Limits) -> Limits | None:
    """Only those that divide the next, the pins among them. None if the pins do not allow that."""
    pins, nested = np.unique(limits.lowest_multiplier), [1]
    if not is_nested(pins):
        return None
    for k in limits.multipliers.tolist()[1:]:
        if k % nested[-1] == 0 and not (pins[pins >= k] % k).any():
            nested.append(k)
    if len(nested) == len(limits.multipliers):
        return limits
    kept = np.array(nested)
    highest = kept[kept.searchsorted(limits.highest_multiplier, side="right") - 1]
    return replace(limits, multipliers=kept, highest_multiplier=highest)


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
    if not polishing:
        packing.anneal_from(starts)
    for leader in finalists.leaders(0 if task.monitor.stopped else 1):
        packing.polish(leader)
    return lay_out_best(task, finalists)
