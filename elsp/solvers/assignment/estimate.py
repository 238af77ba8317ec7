"""A quick estimate of what a set of products costs on one machine.

Each family has a cycle of its own, on which it pays for being entered. A product whose own best
cycle is longer takes that one. The machine's time gets the lowest price at which the changeovers
fit. This is the joint replenishment problem with its multipliers relaxed (Silver 1976).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from elsp.model.line import Line
from elsp.model.search import Options
from elsp.solvers import buffers
from elsp.solvers.arrays import Array
from elsp.solvers.bounds.families import partition
from elsp.solvers.costs import safety_cost
from elsp.solvers.kernels import inlined
from elsp.solvers.problem import Problem

_FIGURES = ("load", "slope", "shortest", "longest", "safety_floor", "safety_factor", "rounding")
_SETUPS = ("own_cost", "own_time", "entry_cost", "entry_time")
_JOB = [(name, "f8") for name in (*_FIGURES, *_SETUPS)] + [("family", "i8"), ("allowed", "?")]
_MACHINE = [("weight", "f8"), ("hours", "f8"), ("max_load", "f8"), ("one_cycle", "?")]
_TINY = 1e-12  # the shortest cover, so that a free changeover is no division by 0
# The price of time is sought between these multiples of the cost, in so many halvings.
_LOWEST_PRICE, _HIGHEST_PRICE, _HALVINGS = 1e-3, 1e5, 9


class PlantFigures(NamedTuple):
    """A plant for kernels. `jobs` is (machines, products) records, and `machines` (machines,).

    A machine's `weight` turns its cost into the plant's. `order` lists the products for each
    machine family by family, the most frequent first, and ends at -1. `today` is where each runs.
    """

    jobs: Array
    machines: Array
    order: Array
    today: Array
    most_moves: int


class Scratch(NamedTuple):
    """Room for a kernel to work in, since it makes no arrays itself."""

    members: Array
    moved: Array
    came_from: Array
    costs: Array
    new_costs: Array

    @classmethod
    def of(cls, products: int, machines: int) -> "Scratch":
        members, moved, came_from = np.zeros((3, products + 1), dtype=np.int64)
        return cls(members, moved, came_from, np.zeros(machines), np.zeros(machines))


def figures_of(
    lines: Sequence[Line],
    options: Sequence[Options],
    one_cycle: Sequence[bool],
    names: Sequence[str],
    today: Array,
    most_moves: int,
) -> PlantFigures:
    """Put a plant into the arrays that the kernels read.

    Each line has all the products that may go to its machine.
    """
    places = {name: place for place, name in enumerate(names)}
    jobs = np.zeros((len(lines), len(names)), dtype=_JOB)
    machines = np.zeros(len(lines), dtype=_MACHINE)
    order = np.full((len(lines), len(names) + 1), -1, dtype=np.int64)
    for at, line in enumerate(lines):
        own = np.array([places[name] for name in line.names])
        jobs[at, own] = found = _jobs(line, options[at])
        units = line.units
        machines[at] = units.cost.factor, units.share.factor, line.max_load or 1, one_cycle[at]
        order[at, : len(own)] = own[
            np.lexsort((found["own_cost"] / found["slope"], found["family"]))
        ]
    return PlantFigures(jobs, machines, order, today, most_moves)


def _jobs(line: Line, options: Options) -> Array:
    problem, excess = buffers.for_search(Problem.of(line, "full"))
    jobs = np.zeros(problem.size, dtype=_JOB)
    for name in ("load", "safety_floor", "safety_factor"):
        jobs[name] = getattr(problem, name)
    jobs["slope"] = np.maximum(problem.slope, _TINY)
    jobs["shortest"] = np.maximum(problem.limits.shortest, options.period or _TINY)
    jobs["longest"] = np.maximum(problem.limits.longest, _TINY)
    jobs["rounding"] = [p.holding_cost * line.standing_stock(p) for p in line.products] - excess
    jobs["family"], jobs["allowed"] = _families(line, problem), True
    for kind, table in (("cost", problem.setups.cost), ("time", problem.setups.time)):
        jobs[f"own_{kind}"], jobs[f"entry_{kind}"] = _own_and_entry(table, jobs["family"])
    return jobs


def _families(line: Line, problem: Problem) -> Array:
    """The table's own, or else those that the changeovers show. The others stand alone."""
    if not problem.setups.depend_on_order:
        return np.arange(problem.size)
    named = [product.family or f"\n{product.name}" for product in line.products]
    if 1 < len(set(named)) < problem.size:
        return np.unique(named, return_inverse=True)[1]
    return partition(problem.setups)


def _own_and_entry(table: Array, family: Array) -> tuple[Array, Array]:
    """(products,): the usual changeover into each from its family, and the extra from outside."""
    if len(table) == 1:
        return table[0], np.zeros(len(family))
    own, entry = np.zeros((2, len(family)))
    for product, ways_in in enumerate(table.T):
        usable, related = np.isfinite(ways_in), family == family[product]
        usable[product] = related.sum() == 1 and usable[product]
        inside, outside = ways_in[usable & related], ways_in[usable & ~related]
        own[product] = np.median(inside) if len(inside) else 0
        entry[product] = max(0, np.median(outside) - own[product]) if len(outside) else 0
    return own, entry


@inlined
def machine_cost(
    plant: PlantFigures, machine: int, assignment: Array, members: Array, only_overload: bool
) -> float:
    """Estimate what a machine's products cost, in the plant's unit.

    It is infinite if overloaded. With `only_overload`, the hours missing.
    """
    jobs, terms = plant.jobs[machine], plant.machines[machine]
    count, spare = 0, terms.max_load
    for product in plant.order[machine]:
        if product < 0:
            break
        if assignment[product] == machine:
            members[count] = product
            count += 1
            spare -= jobs[product].load
    if only_overload:
        return max(0.0, _TINY - spare) * terms.hours
    if spare <= 0:
        return math.inf
    if count == 0:
        return 0.0
    cost, busy = _priced(jobs, members, count, terms.one_cycle, 0.0)
    if busy > spare:
        cost = _cost_within(jobs, members, count, terms.one_cycle, spare, cost)
    return cost * terms.weight


@inlined
def _cost_within(
    jobs: Array, members: Array, count: int, one_cycle: bool, spare: float, free_cost: float
) -> float:
    """The Lagrangian of keeping the changeovers within the spare time, at its best price."""
    setup_time, slope = 0.0, 0.0
    for at in range(count):
        job = jobs[members[at]]
        setup_time, slope = setup_time + job.own_time + job.entry_time, slope + job.slope
    # Where changeovers cost no money, only the stock of a cycle that just fits sets the scale.
    scale = max(free_cost, slope * setup_time / spare) + _TINY
    low, high = _LOWEST_PRICE * scale, _HIGHEST_PRICE * scale
    best = free_cost
    for _ in range(_HALVINGS):
        price = math.sqrt(low * high)
        cost, busy = _priced(jobs, members, count, one_cycle, price)
        best = max(best, cost + price * (busy - spare))
        if busy > spare:
            low = price
        else:
            high = price
    return best


@inlined
def _priced(
    jobs: Array, members: Array, count: int, one_cycle: bool, price: float
) -> tuple[float, float]:
    """The cost, and the share of time in changeovers, when a time unit of them has this price."""
    if one_cycle:
        return _in_one_cycle(jobs, members, count, price)
    cost, busy, first = 0.0, 0.0, 0
    while first < count:
        last = _family_end(jobs, members, count, first)
        entry_cost, entry_time = _entry(jobs, members, count, first, last)
        setups, slope, cycle = entry_cost + price * entry_time, 0.0, math.inf
        for at in range(first, last):
            job = jobs[members[at]]
            own = job.own_cost + price * job.own_time
            if at == first or own * slope < setups * job.slope:
                setups, slope = setups + own, slope + job.slope
        family_cycle = math.sqrt(setups / slope)
        for at in range(first, last):
            job = jobs[members[at]]
            alone = math.sqrt((job.own_cost + price * job.own_time) / job.slope)
            cover = min(max(family_cycle, alone, job.shortest), job.longest)
            cycle = min(cycle, cover)
            cost += job.own_cost / cover + _holding(jobs, members[at], cover)
            busy += job.own_time / cover
        cost, busy, first = cost + entry_cost / cycle, busy + entry_time / cycle, last
    return cost, busy


@inlined
def _in_one_cycle(jobs: Array, members: Array, count: int, price: float) -> tuple[float, float]:
    setup_cost, setup_time, slope, shortest, longest, first = 0.0, 0.0, 0.0, 0.0, math.inf, 0
    while first < count:
        last = _family_end(jobs, members, count, first)
        entry_cost, entry_time = _entry(jobs, members, count, first, last)
        setup_cost, setup_time, first = setup_cost + entry_cost, setup_time + entry_time, last
    for at in range(count):
        job = jobs[members[at]]
        setup_cost, setup_time = setup_cost + job.own_cost, setup_time + job.own_time
        slope += job.slope
        shortest, longest = max(shortest, job.shortest), min(longest, job.longest)
    cycle = min(max(math.sqrt((setup_cost + price * setup_time) / slope), shortest), longest)
    cost = setup_cost / cycle
    for at in range(count):
        cost += _holding(jobs, members[at], cycle)
    return cost, setup_time / cycle


@inlined
def _holding(jobs: Array, product: int, cover: float) -> float:
    job = jobs[product]
    safety = safety_cost(job.safety_floor, job.safety_factor, cover)
    return job.slope * cover + safety + job.rounding


@inlined
def _family_end(jobs: Array, members: Array, count: int, first: int) -> int:
    last = first + 1
    while last < count and jobs[members[last]].family == jobs[members[first]].family:
        last += 1
    return last


@inlined
def _entry(jobs: Array, members: Array, count: int, first: int, last: int) -> tuple[float, float]:
    """The cost and time of entering this family. One that has the machine alone is never left."""
    cost, time = 0.0, 0.0
    if last - first < count:
        for at in range(first, last):
            cost, time = cost + jobs[members[at]].entry_cost, time + jobs[members[at]].entry_time
    return cost / (last - first), time / (last - first)
