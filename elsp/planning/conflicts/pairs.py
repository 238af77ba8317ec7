"""Changeovers that leave no cycle: too many are forbidden, or too many are free."""

import numpy as np

from elsp.model.line import Line, named
from elsp.model.policies import Policy
from elsp.planning.conflicts.naming import in_full, labels
from elsp.solvers import tours
from elsp.solvers.arrays import Array
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.tours import graphs

_ONCE_EACH: tuple[Policy, ...] = ("common-cycle", "basic-period")  # these need a tour


def _allowed(time: Array) -> Array:
    return np.isfinite(time) & ~np.eye(len(time), dtype=bool)


def _way_back(line: Line, problem: Problem) -> list[str]:
    """For a line that has a weekly clean, of which this plan makes no use."""
    pattern = line.units.pattern
    if problem.setups.after_clean or not (pattern and pattern.cleans):
        return []
    return [
        "Any product may follow the weekly clean. To use that, plan in periods of 1 week, each of "
        "which then begins after it."
    ]


def dead_ends(line: Line, problem: Problem) -> list[str]:
    """Products, or groups of them, that the line can never get to or never leave."""
    if problem.setups.after_clean or np.isfinite(problem.setups.time).all():
        return []
    allowed = _allowed(problem.setups.time)
    if len(islands := graphs.islands(allowed)) == 1:
        return []
    islands = [island for island in islands if 2 * island.sum() <= problem.size]  # blame the few
    said = []
    for linked, verb, way in ((allowed.T, "reached", "into"), (allowed, "left", "out of")):
        shut = [island for island in islands if not linked[island][:, ~island].any()]
        if alone := [island for island in shut if island.sum() == 1]:
            them = "it" if len(alone) == 1 else "them"
            said.append(
                f"No cycle exists: {labels(line, np.any(alone, axis=0))} cannot be {verb}, since "
                f"every changeover {way} {them} is forbidden. Allow one."
            )
        said += [
            f"No cycle exists: the group of {labels(line, island)} cannot be {verb}, since every "
            f"changeover {way} it is forbidden. Allow one."
            for island in shut
            if island.sum() > 1
        ]
    return said and said + _way_back(line, problem)


def no_tour(line: Line, problem: Problem, monitor: Monitor) -> list[str]:
    """Say if every product can be reached and left, but not with each made only once."""
    if not problem.setups.depend_on_order:
        return []
    time = problem.setups.for_tours.time
    found = tours.shortest(time, monitor)
    if found.order is not None:
        return []
    allowed = _allowed(time)
    order = tours.shortest(1.0 - allowed, monitor).order
    assert order is not None  # nothing is forbidden there
    needed = [
        f"from {named(line.products[before])} to {named(line.products[after])}"
        for before, after in zip(np.roll(order, 1), order, strict=True)
        if not allowed[before, after]
    ]
    verdict = "There is no order" if found.proven else "No order was found"
    said = f"{verdict} that makes each product once and avoids the forbidden changeovers."
    said += f" Allowing the changeover {in_full(needed)} gives one." if needed else ""
    return [said, *_way_back(line, problem)]


def free_round(problem: Problem, policy: Policy, monitor: Monitor) -> list[str]:
    """Say if the line can get round for nothing, so that a shorter cycle is always cheaper."""
    setups, limits = problem.setups, problem.limits
    free = np.broadcast_to(setups.time + setups.cost == 0, (problem.size, problem.size))
    if limits.period or limits.shortest.any() or not free.any(axis=0).all():
        return []
    if not (graphs.reached(free, 0) & graphs.reached(free.T, 0)).all():
        return []
    if policy in _ONCE_EACH and tours.shortest(np.where(free, 0, np.inf), monitor).order is None:
        return []
    return [
        "The line can go round all its products with changeovers that take no time and cost "
        "nothing, so a shorter cycle is always cheaper, and none is best. Give those changeovers "
        "a time or a cost, or give a period or a minimum lot."
    ]
