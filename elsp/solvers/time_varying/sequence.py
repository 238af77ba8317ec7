"""A cyclic sequence of runs, as the kernels hold it: (runs,) records of RUN."""

import math
from typing import Any

import numpy as np

from elsp.solvers import costs
from elsp.solvers.arrays import Array
from elsp.solvers.changeovers import between
from elsp.solvers.kernels import Figures, inlined
from elsp.solvers.problem import Problem

RUN = np.dtype(
    [
        ("product", "i8"),
        ("slack", "f8"),  # after the run at top speed, until the next changeover
        ("start", "f8"),  # the first run's is 0
        ("cover", "f8"),
        ("next", "i8"),  # the same product's next run, which may be in the next cycle
        ("previous", "i8"),
        ("load", "f8"),
        ("changeover", "f8"),  # the time from this run's product to that of the run after
        ("extra", "f8"),  # the time that slowing adds to it
        ("gain", "f8"),  # what one more time unit of that saves in a cycle
        ("capped", "f8"),  # from 0 to 1 as it meets its minimum speed; below 0 if it is not slowed
        ("pallet_price", "f8"),  # what one more pallet at its end adds to the fine
        ("by_cover", "f8"),  # what a longer cover adds to the cost of a cycle
        ("by_gap", "f8"),  # and what a longer gap after the run adds, through all covers
        ("gradient", "f8"),  # of the score, by the slack
        ("push", "f8"),  # the multiplier of the limits on its cover, as a time
        ("old_slack", "f8"),
        ("old_gradient", "f8"),
        ("best_slack", "f8"),
    ]
)
# Room to work in, (products,).
TALLY = np.dtype(
    [("last", "i8"), ("count", "i8")]
    + [(name, "f8") for name in ("longest", "sum", "cover", "by_longest")]
)
_SOME_SLACK = 1e-6  # of each gap, so that no run starts with none to grow from


def from_starts(problem: Problem, product: Array, start: Array, cycle: float) -> Array:
    """Runs in the order of these start times, with the slack that comes nearest to them."""
    start = start % cycle
    order = start.argsort(kind="stable")
    product, start = product[order], start[order] - start[order[0]]
    twice = np.tile(product, 2).argsort(kind="stable")
    following = np.empty_like(twice)
    following[twice[:-1]] = twice[1:]
    cover = np.append(start, start + cycle)[following[: len(product)]] - start
    gaps, changeover = (
        np.diff(start, append=cycle),
        np.roll(problem.setups.times_along(product), -1),
    )
    slack = np.maximum(gaps - changeover - problem.load[product] * cover, _SOME_SLACK * gaps)
    total = max(problem.spare * cycle - changeover.sum(), 0)
    runs = np.zeros(len(product), dtype=RUN)
    runs["product"], runs["start"], runs["cover"] = product, start, cover
    runs["slack"] = slack * total / slack.sum()
    return runs


@inlined
def link(figures: Figures, runs: Array, tally: Array) -> tuple[float, float]:
    """Fill in what follows from the order alone, and give its changeovers' cost and time.

    The cost is infinite if a product is missing or too seldom made, or a pair is forbidden.
    """
    for each in tally:
        each.count = 0
    for number in range(len(runs)):
        each = tally[runs[number].product]
        each.last, each.count = number, each.count + 1
    fewest, most = len(runs), 0
    for each in tally:
        fewest, most = min(fewest, each.count), max(most, each.count)
    if not most or most > fewest * figures.largest_multiplier:
        return math.inf, math.inf
    cost = time = 0.0
    for number in range(len(runs)):
        run, after = runs[number], runs[number + 1 if number + 1 < len(runs) else 0].product
        run.previous, tally[run.product].last = tally[run.product].last, number
        runs[run.previous].next, run.load = number, figures.products[run.product].load
        run.changeover = between(figures.change_time, run.product, after)
        cost, time = cost + between(figures.change_cost, run.product, after), time + run.changeover
    return cost, time


@inlined
def second_speed_saving(run: Any, weight: float, room: float) -> float:
    """The stock that a second speed saves on a run beyond one speed, at this weight.

    Its slopes are added to the run's `gain` and `by_cover`.
    """
    lead = costs.two_speed_lead(run.cover, run.extra, room)
    run.gain += weight * (lead - run.cover / 2)
    run.by_cover -= weight * run.extra / 2
    return weight * run.extra * lead / 2
