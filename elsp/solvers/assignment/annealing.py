"""One walk of simulated annealing over assignments. All of it is compiled."""

import math
from typing import NamedTuple

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.assignment.estimate import PlantFigures, Scratch, machine_cost
from elsp.solvers.kernels import inlined, kernel, pick

_HOTTEST, _COLDEST = 0.3, 0.003  # temperatures, as shares of the mean product's cost
_FAMILY_SHARE = 0.3  # of the changes that take a product's family along
_SWAP_SHARE = 0.5  # of the changes that bring something back from the other machine
_WHOLE_SHARE = 0.01  # of the changes that take all of a machine's products along
_SAME = 1e-11  # costs that differ by less than this share belong to one assignment


class Walk(NamedTuple):
    """The settings of one walk of annealing. `move_price` is a share of the mean product's cost."""

    steps: int
    move_price: float
    only_overload: bool


class Shortlist(NamedTuple):
    """The cheapest distinct assignments that a walk has met, and their estimates."""

    assignments: Array
    costs: Array


@kernel
def anneal(
    plant: PlantFigures, assignment: Array, walk: Walk, kept: Shortlist, scratch: Scratch, seed: int
) -> None:
    """Walk from this assignment, and leave the cheapest that are met in `kept`."""
    np.random.seed(seed)
    size, costs, new_costs = len(assignment), scratch.costs, scratch.new_costs
    total, moves = 0.0, 0
    for machine in range(len(costs)):
        costs[machine] = machine_cost(
            plant, machine, assignment, scratch.members, walk.only_overload
        )
        total += costs[machine]
    for product in range(size):
        moves += assignment[product] != plant.today[product]
    lowest = total
    _remember(kept, assignment, total * (1 + walk.move_price * moves / size))
    for step in range(walk.steps):
        count = _change(plant, assignment, scratch, moves)
        new_total, new_moves = total, moves + _more_moves(plant, assignment, scratch, count)
        if count and new_moves <= plant.most_moves:
            new_total = _repriced(plant, assignment, scratch, count, walk.only_overload)
            # The scale follows the best cost, since a nearly full start can cost far more.
            heat = lowest / size * _HOTTEST * (_COLDEST / _HOTTEST) ** (step / walk.steps)
            rise = new_total - total + walk.move_price * lowest / size * (new_moves - moves)
            if rise < -heat * math.log(np.random.random()):
                total, moves, lowest, count = new_total, new_moves, min(lowest, new_total), 0
                for machine in range(len(costs)):
                    costs[machine] = new_costs[machine]
                _remember(kept, assignment, total * (1 + walk.move_price * moves / size))
        for at in range(count - 1, -1, -1):
            assignment[scratch.moved[at]] = scratch.came_from[at]
        if total == 0:
            return


@inlined
def _change(plant: PlantFigures, assignment: Array, scratch: Scratch, moves: int) -> int:
    """Move a product or its family, perhaps in exchange. Gives how many products it logged."""
    size = len(assignment)
    product = pick(size)
    source, target = assignment[product], _pick_target(plant, assignment, product)
    if target < 0:
        return 0
    draw = np.random.random()
    family, whole = draw < _FAMILY_SHARE, draw < _WHOLE_SHARE
    other = _pick_on(assignment, target) if whole or np.random.random() < _SWAP_SHARE else -1
    count = _log(plant, assignment, scratch, 0, product, target, family, whole)
    going = count
    if other >= 0:
        count = _log(plant, assignment, scratch, count, other, source, family, whole)
    for at in range(count):
        assignment[scratch.moved[at]] = target if at < going else source
    if moves >= plant.most_moves and count < size:  # make room for it, by taking a move back
        count = _take_one_back(plant, assignment, scratch, count)
    return count


@inlined
def _pick_target(plant: PlantFigures, assignment: Array, product: int) -> int:
    """Another machine that can make the product, or -1 if a few draws meet none."""
    for _ in range(len(plant.machines)):
        target = pick(len(plant.machines))
        if target != assignment[product] and plant.jobs[target, product].allowed:
            return target
    return -1


@inlined
def _pick_on(assignment: Array, machine: int) -> int:
    """One of the machine's products, or -1 if it has none."""
    size = len(assignment)
    for _ in range(size):
        product = pick(size)
        if assignment[product] == machine:
            return product
    return -1


@inlined
def _log(
    plant: PlantFigures,
    assignment: Array,
    scratch: Scratch,
    count: int,
    product: int,
    target: int,
    family: bool,
    whole: bool,
) -> int:
    """Note the product, or all that go with it, as far as the target can make them."""
    source = assignment[product]
    jobs = plant.jobs[source]
    for other in range(0 if family else product, len(assignment) if family else product + 1):
        related = whole or jobs[other].family == jobs[product].family
        if assignment[other] == source and related and plant.jobs[target, other].allowed:
            scratch.moved[count], scratch.came_from[count] = other, source
            count += 1
    return count


@inlined
def _take_one_back(plant: PlantFigures, assignment: Array, scratch: Scratch, count: int) -> int:
    size = len(assignment)
    for _ in range(size):
        product = pick(size)
        logged = False
        if assignment[product] != plant.today[product]:
            for at in range(count):
                logged = logged or scratch.moved[at] == product
            if not logged and plant.jobs[plant.today[product], product].allowed:
                scratch.moved[count], scratch.came_from[count] = product, assignment[product]
                assignment[product] = plant.today[product]
                return count + 1
    return count


@inlined
def _more_moves(plant: PlantFigures, assignment: Array, scratch: Scratch, count: int) -> int:
    more = 0
    for at in range(count):
        product = scratch.moved[at]
        more += int(assignment[product] != plant.today[product])
        more -= int(scratch.came_from[at] != plant.today[product])
    return more


@inlined
def _repriced(
    plant: PlantFigures, assignment: Array, scratch: Scratch, count: int, only_overload: bool
) -> float:
    """The plant's cost, with only the machines that have changed estimated again."""
    total = 0.0
    for machine in range(len(scratch.costs)):
        changed = False
        for at in range(count):
            changed = changed or scratch.came_from[at] == machine
            changed = changed or assignment[scratch.moved[at]] == machine
        cost = scratch.costs[machine]
        if changed:
            cost = machine_cost(plant, machine, assignment, scratch.members, only_overload)
        scratch.new_costs[machine] = cost
        total += cost
    return total


@inlined
def _remember(kept: Shortlist, assignment: Array, cost: float) -> None:
    dearest = 0
    for at in range(len(kept.costs)):
        if abs(kept.costs[at] - cost) <= _SAME * cost:
            return
        if kept.costs[at] > kept.costs[dearest]:
            dearest = at
    if cost < kept.costs[dearest]:
        kept.costs[dearest] = cost
        for product in range(len(assignment)):
            kept.assignments[dearest, product] = assignment[product]
