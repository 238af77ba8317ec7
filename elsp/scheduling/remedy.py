"""What would prevent a schedule's shortages. Each remedy is tried out by scheduling again."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from elsp.model.calendar import Span
from elsp.model.dated import DatedSchedule
from elsp.model.search import Progress
from elsp.scheduling import replayed_schedule, unfrozen
from elsp.scheduling.free_time import free_shifts
from elsp.scheduling.watching import watched

# Each try is a whole new schedule, so these bound the wait.
_TRIES_WITH_HOURS, _TRIES_WITH_STOCK = 5, 3
_HELPS = 0.99  # of the shortages: shifts that leave more than this come too late for them
_WEEK = dt.timedelta(weeks=1)


@dataclass(frozen=True)
class ShortageRemedy:
    """What a planner could do to prevent a schedule's shortages.

    All of it together leaves no shortage.

    `extra_shifts` are to be added, and `stock` is how much more there must be at the start. With
    `release`, the frozen and edited runs are let go, and no days are frozen.
    """

    extra_shifts: tuple[Span, ...] = ()
    stock: Mapping[str, float] = field(default_factory=dict)
    release: bool = False


def remedy(
    schedule: DatedSchedule,
    report: Callable[[int, float], object] = lambda tries, share: None,
    shifts: tuple[Span, ...] = (),
) -> ShortageRemedy | None:
    """Find what would prevent a schedule's shortages.

    Releasing edits is tried first, then extra shifts, and more stock for what those cannot save.

    None if nothing is short, or if nothing that was tried is enough. `report` is told which try is
    under way and how far it has got, and may raise to break the work off. `shifts` are known to be
    needed, and come first if they ease the shortages.
    """
    if not schedule.shortages:
        return None

    tries = 0

    def go_on(progress: Progress) -> None:
        report(tries, progress.step / progress.steps)

    def attempt(cure: ShortageRemedy) -> DatedSchedule:
        nonlocal tries
        report(tries := tries + 1, 0.0)
        with watched(go_on):
            return applied(schedule, cure)

    cure, left = ShortageRemedy(), schedule
    if shifts and _in_all(worked := attempt(ShortageRemedy(shifts))) < _HELPS * _in_all(schedule):
        cure, left = ShortageRemedy(shifts), worked
    frozen = schedule.week.holds or any(run.reason == "frozen" for run in schedule.runs)
    if frozen and left.shortages:
        released = attempt(replace(cure, release=True))
        if len(_short(released)) < len(_short(left)):
            cure, left = replace(cure, release=True), released
    cure, left = _with_hours(attempt, cure, left)
    for _ in range(_TRIES_WITH_STOCK):
        if not left.shortages:
            break
        more = {name: cure.stock.get(name, 0) + math.ceil(q) for name, q in _short(left).items()}
        cure = replace(cure, stock={**cure.stock, **more})
        left = attempt(cure)
    return None if left.shortages else cure


def applied(schedule: DatedSchedule, cure: ShortageRemedy) -> DatedSchedule:
    """The schedule that the planner gets on following the remedy."""
    week = unfrozen(schedule.week) if cure.release else schedule.week
    week = replace(week, extra_shifts=tuple(sorted((*week.extra_shifts, *cure.extra_shifts))))
    more = {name: schedule.paths[name].stock[0] + extra for name, extra in cure.stock.items()}
    stock, elsewhere = {**schedule.stock, **more}, schedule.pallets_elsewhere
    return replayed_schedule(schedule.plan, schedule.line, week, stock, pallets_elsewhere=elsewhere)


def _short(schedule: DatedSchedule) -> dict[str, float]:
    deepest: dict[str, float] = defaultdict(float)
    for shortage in schedule.shortages:
        deepest[shortage.product] = max(deepest[shortage.product], shortage.quantity)
    return dict(deepest)


def _in_all(schedule: DatedSchedule) -> float:
    return sum(_short(schedule).values())


def _with_hours(
    attempt: Callable[[ShortageRemedy], DatedSchedule], cure: ShortageRemedy, left: DatedSchedule
) -> tuple[ShortageRemedy, DatedSchedule]:
    """Add shifts before each shortage, for as long as one is left that has free time before it."""
    best, tried = (cure, left), (cure, left)
    for doublings in range(_TRIES_WITH_HOURS):
        shifts = _more_shifts(tried[1], growth=2.0**doublings)
        if not shifts:
            break
        cure = replace(cure, extra_shifts=tuple(sorted([*cure.extra_shifts, *shifts])))
        tried = cure, attempt(cure)
        if len(_short(tried[1])) < len(_short(best[1])):
            best = tried
    return best


def _more_shifts(schedule: DatedSchedule, growth: float) -> list[Span]:
    """Shifts in the last free week before each shortage, about enough for what is missing."""
    line, taken = schedule.line, list[Span]()
    free = free_shifts(schedule.timeline, Span(schedule.start, schedule.end))
    by_product: dict[str, float] = {}
    for shortage in schedule.shortages:
        before = [shift for shift in free if shift.end <= shortage.start]
        if not (before or taken):
            continue
        hours = shortage.quantity / line.products[line.index[shortage.product]].production_rate
        by_product[shortage.product] = max(hours, by_product.get(shortage.product, 0.0))
        wanted = growth * sum(by_product.values()) - sum(shift.hours for shift in taken)
        for shift in sorted(before, key=lambda shift: (shortage.start - shift.end) // _WEEK):
            if wanted <= 0:
                break
            free.remove(shift)
            taken.append(shift)
            wanted -= shift.hours
    return taken
