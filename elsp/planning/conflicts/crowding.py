"""Lots that provably do not fit the time that there is for them.

Each test takes the smallest lots that are allowed, at top speed, after the quickest changeovers.
"""

import math
from collections.abc import Iterator

import numpy as np

from elsp.model.line import Line, named
from elsp.model.policies import POLICY_NAMES, POLICY_SPECS, Policy
from elsp.model.units import listing
from elsp.planning.conflicts.naming import names, work
from elsp.planning.conflicts.run_rules import cover_text
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.problem import Problem

_NAMED = 3  # products in one sentence
SURELY = 1 + 1e-6  # a limit that is missed by less is left to the search


def obstacle(line: Line, problem: Problem, policy: Policy) -> str | None:
    """Say why the lots cannot fit their time, by the first reason that is found.

    Each product's own limits and the pins must be known to agree.
    """
    return next(_obstacles(line, problem, policy), None)


def _obstacles(line: Line, problem: Problem, policy: Policy) -> Iterator[str]:
    if POLICY_SPECS[policy].has_periods and problem.limits.period:
        yield from _in_given_period(line, problem, policy)
    elif policy in ("common-cycle", "basic-period"):
        yield from _in_shortest_cover(line, problem, policy)
    yield from _long_run_and_short_cover(line, problem)


def _in_given_period(line: Line, problem: Problem, policy: Policy) -> Iterator[str]:
    limits, units, title = problem.limits, line.units, f"'{POLICY_NAMES[policy]}'"
    period = limits.period or 0
    k = limits.multipliers[: 1 if policy == "common-cycle" else None, None]  # (choices, 1)
    open_ = (k >= limits.lowest_multiplier) & (k <= limits.highest_multiplier)
    large_enough = open_ & (k * period * SURELY >= limits.shortest)
    allowed = large_enough & (k * period <= limits.longest_at(k) * SURELY)
    if (too_large := np.asarray(~large_enough.any(axis=0))).any():
        worst = int(np.argmax(limits.shortest * too_large))
        longest = period * (k[:, 0] * open_[:, worst]).max()
        yield (
            f"{title} has no plan: the smallest lot of {named(line.products[worst])} lasts "
            f"{units.duration(limits.shortest[worst])}, and it must be made every "
            f"{units.duration(longest)}.{_others(line, too_large, worst)}"
        )
    if (stranded := np.asarray(~allowed.any(axis=0))).any():
        worst = int(np.argmin(np.where(stranded, limits.longest, math.inf)))
        product, interval = line.products[worst], period * k[large_enough[:, worst].argmax(), 0]
        why = "its smallest lot and the period" if interval > period else "this period"
        yield (
            f"{title} has no plan: with {why}, {named(product)} is made at most every "
            f"{units.duration(interval)}, which is too seldom for its "
            f"{cover_text(line, product)}.{_others(line, stranded, worst)}"
        )

    least, most = k[allowed.argmax(axis=0), 0], (k * allowed).max(axis=0)
    runs, room = problem.load * least * period + problem.setup_time, limits.max_load * period
    span = "the week" if period == units.hours_per_week else "the period"
    has = f"{span} has {work(units, room)}{' at the maximum load' if limits.max_load < 1 else ''}"
    if runs.max() > room * SURELY:
        worst = int(runs.argmax())
        lot = units.quantity_text(line.products[worst].demand * least[worst] * period)
        rounded = _rounded_up(line, problem, worst, int(least[worst]))
        yield (
            f"{title} has no plan: one lot of {lot} of {named(line.products[worst])} needs "
            f"{work(units, runs[worst])} with its changeover, and {has}.{rounded}"
            f"{_others(line, runs > room * SURELY, worst)}"
        )
    if policy != "staggered" and runs.sum() > room * SURELY:
        yield (
            f"{title} has no plan: {_all_lots(line, least * period)} need "
            f"{work(units, runs.sum())} with their changeovers, all in one period, and {has}."
        )
    every_period = most == 1
    beside = np.where(every_period, 0, runs)
    if (needed := runs[every_period].sum() + beside.max()) > room * SURELY:
        one_more = f", with one lot of {named(line.products[beside.argmax()])}," * bool(
            beside.any()
        )
        yield (
            f"{title} has no plan: {listing(names(line, every_period), _NAMED)} must be made in "
            f"every period. That{one_more} needs {work(units, needed)}, and {has}."
        )
    if (mean := line.load * period + (problem.setup_time / most).sum()) > room * SURELY:
        yield (
            f"{title} has no plan: runs and changeovers need at least {work(units, mean)} a "
            f"period, and {has}."
        )


def _rounded_up(line: Line, problem: Problem, at: int, periods: int) -> str:
    """Why the lot that lasts so many given periods is more than the product's smallest."""
    limits, product = problem.limits, line.products[at]
    lot = product.demand * periods * (limits.period or 0)
    if periods == limits.lowest_multiplier[at] or not 0 < product.smallest_lot * SURELY < lot:
        return ""
    choices = ", ".join(f"{k:g}" for k in limits.multipliers[:3])
    return (
        f" A lot must last {choices}… periods, so its smallest lot of "
        f"{line.units.quantity_text(product.smallest_lot)} grows to the demand of {periods:,} "
        "periods."
    )


def _in_shortest_cover(line: Line, problem: Problem, policy: Policy) -> Iterator[str]:
    """For the policies that make everything in one period, which no cover can be shorter than."""
    limits, units, title = problem.limits, line.units, f"'{POLICY_NAMES[policy]}'"
    fresh, large = int(limits.longest.argmin()), int(limits.shortest.argmax())
    if (period := limits.longest[fresh]) == math.inf:
        return
    must = (
        f"{named(line.products[fresh])} must be made every {units.duration(period)} to keep its "
        f"{cover_text(line, line.products[fresh])}"
    )
    if policy == "common-cycle" and limits.shortest[large] > period * SURELY:
        yield (
            f"{title} has no plan: the smallest lot of {named(line.products[large])} lasts "
            f"{units.duration(limits.shortest[large])}, and {must}."
        )
    covers = np.maximum(limits.shortest, period)
    needed = problem.load @ covers + problem.setup_time.sum()
    if needed > limits.max_load * period * SURELY:
        yield (
            f"{title} has no plan: {must}. In that time {_all_lots(line, covers)} need "
            f"{work(units, needed)} with their changeovers, and the line has "
            f"{work(units, limits.max_load * period)}."
        )


def _long_run_and_short_cover(line: Line, problem: Problem) -> Iterator[str]:
    """In any policy, every run has to fit between two runs of each other product."""
    limits, units = problem.limits, line.units
    runs = problem.load * limits.shortest + problem.setup_time
    pauses = limits.longest * (1 - problem.load) - problem.setup_time
    long, fresh = int(runs.argmax()), int(pauses.argmin())
    if long != fresh and runs[long] > max(pauses[fresh], ROUNDING) * SURELY:
        yield (
            f"No plan fits: the smallest lot of {named(line.products[long])} needs "
            f"{work(units, runs[long])} with its changeover, and to keep its maximum cover "
            f"{named(line.products[fresh])} can wait only {work(units, max(pauses[fresh], 0))}."
        )


def _all_lots(line: Line, covers: Array) -> str:
    """Such as '8 lots of at least 30,000 cases', or '8 lots' where they have no one minimum."""
    smallest = {product.smallest_lot for product in line.products}
    lots = covers * [product.demand for product in line.products]
    if len(smallest) == 1 and lots.min() < 2 * min(smallest):
        return f"{len(lots)} lots of at least {line.units.quantity_text(min(smallest))}"
    return f"the smallest lots of all {len(lots)} products"


def _others(line: Line, products: Array, mentioned: int) -> str:
    others = names(line, products & (np.arange(len(products)) != mentioned))
    return f" It is the same for {listing(others, _NAMED)}." if others else ""
