"""Which product on which machine: simulated annealing on a quick estimate of each machine's cost.

An assignment is an array that holds each product's machine. docs/machines.md has the method.
"""

from collections.abc import Iterator
from functools import partial
from itertools import zip_longest

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.assignment.annealing import Shortlist, Walk, anneal
from elsp.solvers.assignment.estimate import PlantFigures, Scratch, figures_of
from elsp.solvers.cores import side_by_side
from elsp.solvers.kernels import announce, new_seed
from elsp.solvers.monitor import Monitor

__all__ = ["figures_of", "overload", "promising", "relieved"]
_STARTS = 8  # independent walks, since one tends to settle on one grouping of the families
_STEPS_PER_CHOICE = 150  # for each pair of a product and a machine that can make it
_FEWEST_STEPS, _MOST_STEPS = 20_000, 400_000
_KEPT = 20  # near-best assignments of each walk: the estimate cannot tell those apart
# A move's price, as a share of the mean product's cost. The first only breaks ties between
# machines that are alike. The second, on every other walk, looks for a shorter list of moves.
_MOVE_PRICES = (1e-6, 0.01)


def _walk(plant: PlantFigures, start: Array, walk: Walk, seed: int) -> list[Array]:
    size, machines = len(start), len(plant.machines)
    kept = Shortlist(np.zeros((_KEPT, size), dtype=np.int64), np.full(_KEPT, np.inf))
    scratch = Scratch.of(size, machines)
    anneal(plant, start.copy(), walk, kept, scratch, seed)
    return [kept.assignments[at] for at in np.argsort(kept.costs) if kept.costs[at] < np.inf]


def _steps(plant: PlantFigures) -> int:
    steps = _STEPS_PER_CHOICE * int(plant.jobs["allowed"].sum())
    return int(np.clip(steps, _FEWEST_STEPS, _MOST_STEPS))


def overload(plant: PlantFigures, assignment: Array) -> Array:
    """(machines,): the share of its time that each lacks for its runs alone. Below 0 is spare."""
    loads = plant.jobs["load"][assignment, np.arange(len(assignment))]
    return np.bincount(assignment, loads, len(plant.machines)) - plant.machines["max_load"]


def relieved(
    plant: PlantFigures, start: Array, rng: np.random.Generator, monitor: Monitor
) -> Array:
    """The assignment with the fewest hours of overload that was found.

    A search that is stopped still makes one walk, since an overloaded plant is no answer at all.
    """

    def missing(assignment: Array) -> float:
        return float(np.maximum(0, overload(plant, assignment)) @ plant.machines["hours"])

    best, walk = start, Walk(_steps(plant), _MOVE_PRICES[0], only_overload=True)
    for walks in range(_STARTS):
        if overload(plant, best).max() < 0 or (announce(monitor, anneal) and walks):
            break
        best = min(_walk(plant, start, walk, new_seed(rng))[0], best, key=missing)
    return best


def promising(
    estimates: list[PlantFigures], start: Array, rng: np.random.Generator, monitor: Monitor
) -> Iterator[Array]:
    """Assignments worth planning in full: the best of each walk, then the second best, and so on.

    The walks take turns at the `estimates`, which estimate the same plant in different ways.
    """
    if announce(monitor, anneal):
        return
    walks, found = [], list[list[Array]]()
    for step in range(_STARTS):
        plant, price = estimates[step // 2 % len(estimates)], _MOVE_PRICES[step % 2]
        walk = Walk(_steps(plant), price, only_overload=False)
        walks.append(partial(_walk, plant, start, walk, new_seed(rng)))
    for shortlist in side_by_side(walks, monitor):
        found.append(shortlist)
        monitor.report("search", len(found), _STARTS, np.inf)
    for rank in zip_longest(*found):
        yield from (assignment for assignment in rank if assignment is not None)
