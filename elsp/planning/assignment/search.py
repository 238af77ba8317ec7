"""From a plant to its assignment: estimate many, plan a few in full, and take the cheapest."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from elsp import workers
from elsp.model.errors import CutShortError
from elsp.model.plan import Plan
from elsp.model.plant_plan import PlantPlan, ProductMove, plant_cost
from elsp.model.search import Options, Watcher
from elsp.model.some_products import with_only
from elsp.planning.assignment import refusals, shares
from elsp.planning.assignment.shares import Plans
from elsp.planning.assignment.site import Assignment, Site
from elsp.planning.assignment.wheels import Wheels, WheelTask
from elsp.planning.cycle import restated
from elsp.solvers.monitor import Monitor

# Wheels take most of the time. Each product is in so many rough and so many full ones on average,
# and a small plant, where the estimate is poorest, gets the effort of one with so many products.
_ROUGH_PER_PRODUCT, _FULL_PER_PRODUCT, _FEWEST_PRODUCTS = 10, 3, 30
_ROUGH_EFFORT = 0.06  # of a full search: enough to rank assignments, though not to pick the winner
_TRIES_WITHIN_LIMITS = 2  # assignments beside today's for which the limits on stock are shared out
_WORTH_A_MOVE = 1e-9  # the least saving, as a share of the cost: anything above rounding


def assign_products(
    site: Site,
    most_moves: int | None = None,
    fixed: Assignment | None = None,
    watcher: Watcher | None = None,
    time_limit: float | None = None,
) -> PlantPlan:
    """Give each product one machine, and each machine its wheel. `fixed` products go where it says.

    It is never dearer than with only the fixed products moved. Raises NoPlanError if none fits.
    A search that is stopped gives the best so far.
    """
    if refusal := refusals.too_large(site):
        raise refusal
    start, monitor = {**site.today, **(fixed or {})}, Monitor(watcher, time_limit)
    candidates = [start, *_candidates(site, fixed or {}, most_moves, monitor)]
    rough = Wheels(site, monitor, _ROUGH_EFFORT)
    tried = _screened(rough, _within_budget(site, candidates, _ROUGH_PER_PRODUCT), most_moves)
    wheels = Wheels(site, monitor, rough=rough)
    complete = _planned_in_full(wheels, start, tried)
    ranked = _ranked(wheels, complete, most_moves)
    finalists = [each for each in (*ranked[:_TRIES_WITHIN_LIMITS], start) if _plans(wheels, each)]
    within = [plans for each in finalists if (plans := _within_limits(wheels, each))]
    if not within and monitor.stopped:
        raise CutShortError("The search was stopped before the wheels fitted the plant's stock.")
    if not within:
        found = [shares.choices(wheels, _plans(wheels, each) or {}) for each in finalists]
        raise refusals.too_much_stock(site, found)
    best = _finished(site, min(within, key=lambda plans: plant_cost(plans.values())), monitor)
    units = {name: machine.line.units for name, machine in site.machines.items()}
    return PlantPlan(best, _moves(site, best), _today(wheels), units, monitor.stopped)


def _screened(
    rough: Wheels, candidates: list[Assignment], most_moves: int | None
) -> list[Assignment]:
    """The cheapest by their rough wheels first, and last those that lack a wheel.

    A search that is stopped has at least the first two: the start, and the best by the estimate.
    """
    if len(candidates) == 1:
        return candidates
    rough.seek(_tasks(rough.site, *candidates))
    rough.require(_tasks(rough.site, *candidates[:2]))
    complete = [each for each in candidates if _plans(rough, each)]
    ranked = _ranked(rough, complete, most_moves) if complete else []
    return ranked + [each for each in candidates if each not in complete]


def _planned_in_full(
    wheels: Wheels, start: Assignment, tried: list[Assignment]
) -> list[Assignment]:
    """Of the start and the first few tried, those with a wheel for every machine."""
    site = wheels.site
    chosen = _within_budget(site, [start, *tried], _FULL_PER_PRODUCT)
    wheels.seek(_tasks(site, site.today, *chosen))
    wheels.require(_tasks(site, site.today, start, tried[0]))
    if not any(_plans(wheels, each) for each in chosen):
        wheels.seek(_tasks(site, *(chosen := tried)))
    if complete := [each for each in chosen if _plans(wheels, each)]:
        return complete
    if wheels.monitor.stopped:
        raise CutShortError("The search was stopped before every machine had a wheel.")
    task = next(task for task in _tasks(site, tried[-1]) if not wheels.found[task])
    raise refusals.no_wheel(site, task.machine, task.products)


def _without(site: Site, fixed: Assignment) -> Site:
    """The site, with each fixed product taken from what the other machines can make."""
    machines = {}
    for name, machine in site.machines.items():
        if own := [product for product in machine.line.names if fixed.get(product, name) == name]:
            machines[name] = replace(machine, line=with_only(machine.line, own))
    return replace(site, machines=machines)


def _candidates(
    whole: Site, fixed: Assignment, most_moves: int | None, monitor: Monitor
) -> Iterator[Assignment]:
    """The most promising by the estimate first. Raises NoPlanError if all overload a machine."""
    from elsp.solvers import assignment as annealing  # which loads numba

    site, start = _without(whole, fixed), {**whole.today, **fixed}
    names, products, machines = list(site.machines), list(start), list(site.machines.values())
    given = np.array([names.index(start[product]) for product in products])
    moves_left = len(products) if most_moves is None else most_moves - len(site.moved(start))
    lines, options = [m.line for m in machines], [m.options for m in machines]
    # A basic period lies between one common cycle and a cycle for each family, so both are tried.
    one_cycle = dict.fromkeys(
        tuple(machine.policy in policies for machine in machines)
        for policies in (("common-cycle",), ("common-cycle", "basic-period"))
    )
    estimates = [
        annealing.figures_of(lines, options, each, products, given, max(0, moves_left))
        for each in one_cycle
    ]
    rng = np.random.default_rng(options[0].seed)

    def named(found: Iterable[int]) -> Assignment:
        return {product: names[at] for product, at in zip(products, found, strict=True)}

    first = annealing.relieved(estimates[0], given, rng, monitor)
    if annealing.overload(estimates[0], first).max() >= 0:
        if not monitor.stopped:
            raise refusals.overloaded(whole, named(first), fixed, most_moves)
        return
    if moves_left > 0 and sum(len(line.products) for line in lines) > len(products):
        yield from map(named, annealing.promising(estimates, first, rng, monitor))
    yield named(first)


def _tasks(site: Site, *assignments: Assignment) -> list[WheelTask]:
    return [WheelTask(*each) for one in assignments for each in site.products_on(one).items()]


def _within_budget(site: Site, candidates: list[Assignment], per_product: int) -> list[Assignment]:
    """The first that can be planned with each product in so many wheels, today's among them.

    Assignments that differ on two machines share the other machines' wheels.
    """
    tasks, chosen = set(_tasks(site, site.today)), list[Assignment]()
    budget = per_product * max(len(site.today), _FEWEST_PRODUCTS)
    for assignment in candidates:
        more = tasks.union(_tasks(site, assignment))
        if sum(len(task.products) for task in more) <= budget and assignment not in chosen:
            tasks = more
            chosen.append(assignment)
    return chosen


def _plans(wheels: Wheels, assignment: Assignment) -> Plans | None:
    """With no limit on stock. None unless every machine has a wheel."""
    tasks = _tasks(wheels.site, assignment)
    plans = {task.machine: plan for task in tasks if (plan := wheels.found.get(task))}
    return plans if len(plans) == len(tasks) else None


def _within_limits(wheels: Wheels, assignment: Assignment) -> Plans | None:
    plans = _plans(wheels, assignment)
    return plans and shares.within_limits(wheels, plans)


def _ranked(wheels: Wheels, complete: list[Assignment], most_moves: int | None) -> list[Assignment]:
    """The cheapest first, after it has taken from each other one the parts that are cheaper."""
    site = wheels.site

    def cost(assignment: Assignment) -> float:
        moves, plans = len(site.moved(assignment)), _plans(wheels, assignment)
        assert plans is not None
        if most_moves is not None and moves > most_moves:
            return np.inf
        return plant_cost(plans.values()) * (1 + _WORTH_A_MOVE * moves)

    ranked = sorted(complete, key=cost)
    best = ranked[0]
    for other in ranked[1:]:
        for part in _differences(best, other):
            best = min(best, {**best, **part}, key=cost)
    return [best, *(other for other in ranked if other != best)]


def _differences(one: Assignment, other: Assignment) -> list[Assignment]:
    """The changes from one to the other, in sets that share no machine, so each can be taken."""
    parts: list[tuple[set[str], dict[str, str]]] = []
    for product in (product for product in one if one[product] != other[product]):
        machines, changes = {one[product], other[product]}, {product: other[product]}
        for part in [part for part in parts if part[0] & machines]:
            parts.remove(part)
            machines, changes = machines | part[0], changes | part[1]
        parts.append((machines, changes))
    return [changes for _, changes in parts]


def _finished(site: Site, plans: Plans, monitor: Monitor) -> Plans:
    """Each wheel replayed within its share of the stock, and with its own lower bound."""
    shared = shares.with_shares(site, plans)
    tasks = [
        (plan, replace(site.machines[name].options, tight_bound=not monitor.stopped))
        for name, plan in shared.items()
    ]
    found = dict(workers.spread(_restated, tasks))
    return {name: found[at] for at, name in enumerate(shared)}


def _restated(plan: Plan, options: Options, watcher: Watcher) -> Plan:
    return restated(plan, options)


def _today(wheels: Wheels) -> dict[str, Plan | None]:
    """Within the plant's limits, if today's wheels can be brought within them."""
    site = wheels.site
    free = {task.machine: wheels.found.get(task) for task in _tasks(site, site.today)}
    if not all(free.values()):
        return free
    return {**dict.fromkeys(free), **(_within_limits(wheels, site.today) or {})}


def _moves(site: Site, plans: Plans) -> tuple[ProductMove, ...]:
    load = site.load
    placed = {product: name for name, plan in plans.items() for product in plan.line.names}
    moves = (
        ProductMove(p, site.today[p], placed[p], load(site.today[p], p), load(placed[p], p))
        for p in site.moved(placed)
    )
    return tuple(sorted(moves, key=lambda move: -move.frees))
