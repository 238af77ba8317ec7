"""What the rules of a run ask of a wheel, whose runs are turns that a dated schedule fills.

A turn keeps time free after its run for the changeovers between its largest lots, and for the
cleans that fall due. So the wheel's time and cost stay true of the schedule.
"""

import math
from collections.abc import Sequence
from typing import Any

from elsp.model import run_rules
from elsp.model.changeovers import Changeover
from elsp.model.line import Line, Product

NOTHING = Changeover(0.0, 0.0)
_JUST_UNDER = 1 - 1e-6  # a lot or a stretch of running that just reaches its limit keeps it
# With no clean that comes anyway, a schedule has about this many times the fewest possible, since
# it cleans at a changeover that comes a little early rather than cut a run.
CLEANED_EARLY = 1.08
_FINEST_STEP = 1e-9  # of the largest lot, for a product that has no lot multiple


def periods_per_clean(line: Line, period: float | None) -> int:
    """How many periods of a wheel lie between two weekly cleans.

    A clean comes before the first period, and again after so many. 0 if the wheel has none.

    It is 1 if every period is said to begin clean. A weekly clean counts where the period is whole
    weeks, or a whole part of one.
    """
    pattern = line.units.pattern
    if not period or line.clean_periods or not (pattern and pattern.cleans):
        return int(bool(period) and line.clean_periods)
    weeks = period / pattern.hours_per_week
    ratio = max(weeks, 1 / weeks)
    return max(1, round(1 / weeks)) if math.isclose(ratio, round(ratio)) else 0


def starts_clean(line: Line, period: float | None) -> bool:
    """Whether a wheel of this period begins on a clean line."""
    return periods_per_clean(line, period) > 0


def changeover_into(line: Line, before: int | None, after: int) -> Changeover:
    """The changeover that begins a turn, with its start-up loss. None stands for a clean line."""
    change = NOTHING if before is None else line.changeover(before, after)
    product = line.products[after]
    if not product.startup_loss or (before is not None and len(line.products) == 1):
        return change
    loss = run_rules.start_up(line, product)
    return Changeover(change.time + loss.time, change.cost + loss.cost)


def lot_step(product: Product) -> float:
    """What lots grow by, for a product that has a largest lot."""
    return product.lot_multiple or _FINEST_STEP * run_rules.largest_lot(product)


def further_runs(quantity: Any, largest: Any, step: Any) -> Any:
    """How many runs a turn needs beyond its first, on average, for numbers or arrays.

    A turn that is less than one step over a whole number of largest lots needs the last of its
    runs only now and then.
    """
    full = quantity * _JUST_UNDER // largest
    last = (quantity - full * largest) / step
    return (full >= 1) * (full - 1 + (last < 1) * last + (last >= 1))


def cleans_due(wear: float) -> float:
    """How many more cleans are due between two that lie this many longest runnings apart."""
    return math.floor(wear * _JUST_UNDER)


def has_allowances(line: Line) -> bool:
    """Whether any run may need time kept free for cleans or further runs."""
    return bool(line.clean_after or any(p.max_lot or p.clean_after for p in line.products))


def allowances(
    line: Line,
    places: Sequence[int],
    quantities: Sequence[float],
    durations: Sequence[float],
    after_clean: Sequence[bool],
) -> list[Changeover]:
    """The time and cost that each run of a cycle needs for its further runs and its cleans.

    `after_clean` says which runs begin a period on a clean line.
    """
    clean_time, wear, cleaned = line.clean_time or 0.0, [], []
    for at, place in enumerate(places):
        wear.append(durations[at] / run_rules.longest_running(line, line.products[place]))
        cleaned.append(after_clean[at] or line.changeover(places[at - 1], place).time >= clean_time)
    found = []
    for place, quantity, cleans in zip(places, quantities, _cleans(wear, cleaned), strict=True):
        product, own, again = line.products[place], line.changeover(place, place), 0.0
        if product.max_lot:
            again = further_runs(quantity, run_rules.largest_lot(product), lot_step(product))
        cleaning = cleans * clean_time
        cost = again * own.cost + cleaning * line.changeover_hour_cost
        found.append(Changeover(again * own.time + cleaning, cost))
    return found


def _cleans(wear: list[float], cleaned: list[bool]) -> list[float]:
    """By run, its share of the cleans that are due between two that happen anyway.

    `wear` is each run's time over the most that may pass between cleans, and `cleaned` says which
    runs follow a weekly clean or a changeover that counts as one.
    """
    starts, count = [at for at, fresh in enumerate(cleaned) if fresh], len(wear)
    shares = [each * (1.0 if starts else CLEANED_EARLY) for each in wear]
    for first, stop in zip(starts, starts[1:] + [at + count for at in starts[:1]], strict=True):
        stretch = [at % count for at in range(first, stop)]
        if worn := sum(wear[at] for at in stretch):
            for at in stretch:
                shares[at] *= cleans_due(worn) / worn
    return shares
