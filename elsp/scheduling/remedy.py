"""What would prevent a schedule's shortages. Each remedy is tried out by scheduling again."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from elsp.model.calendar import Span
from elsp.model.dated import DatedSchedule
from elsp.model.timeline import to_second
from elsp.scheduling import replayed_schedule, unfrozen
from elsp.scheduling.free_time import free_time
from elsp.scheduling.watching import watched

# Each try is a whole new schedule, so these bound the wait.
_TRIES_WITH_HOURS, _TRIES_WITH_STOCK = 5, 3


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

    @property
    def hours(self) -> float:
        return sum(shift.hours for shift in self.extra_shifts)


def remedy(
    schedule: DatedSchedule,
    pause: Callable[[], object] = lambda: None,
    shifts: tuple[Span, ...] = (),
) -> ShortageRemedy | None:
    """Find what would prevent a schedule's shortages.

    Releasing edits is tried first, then extra hours, and more stock for what those cannot save.

    None if nothing is short, or if nothing that was tried is enough. `pause` is called now and
    then, so that a page can break the work off. `shifts` are known to be needed, and come first.
    """
    if not schedule.shortages:
        return None

    def go_on(_: object) -> None:
        pause()

    def attempt(cure: ShortageRemedy) -> DatedSchedule:
        pause()
        with watched(go_on):
            return applied(schedule, cure)

    cure, left = ShortageRemedy(), schedule
    if shifts:
        cure = ShortageRemedy(shifts)
        left = attempt(cure)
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


def _with_hours(
    attempt: Callable[[ShortageRemedy], DatedSchedule], cure: ShortageRemedy, left: DatedSchedule
) -> tuple[ShortageRemedy, DatedSchedule]:
    """Add hours before each shortage, for as long as one is left that has free time before it."""
    best, tried = (cure, left), (cure, left)
    for doublings in range(_TRIES_WITH_HOURS):
        shifts = _more_shifts(tried[1], growth=2.0**doublings)
        if not shifts:
            break
        cure = replace(cure, extra_shifts=_joined([*cure.extra_shifts, *shifts]))
        tried = cure, attempt(cure)
        if len(_short(tried[1])) < len(_short(best[1])):
            best = tried
    return best


def _more_shifts(schedule: DatedSchedule, growth: float) -> list[Span]:
    """The latest free hours before each shortage, about as many as would make what is missing."""
    line, free, taken = schedule.line, list(_free_hours(schedule)), list[Span]()
    by_product: dict[str, float] = {}
    for shortage in schedule.shortages:
        if not free or free[0].end > shortage.start:
            continue
        hours = shortage.quantity / line.products[line.index[shortage.product]].production_rate
        by_product[shortage.product] = max(hours, by_product.get(shortage.product, 0.0))
        wanted = math.ceil(growth * sum(by_product.values())) - len(taken)
        before = [hour for hour in free if hour.end <= shortage.start and hour not in taken]
        taken += before[max(0, len(before) - wanted) :] if wanted > 0 else []
    return taken


def _free_hours(schedule: DatedSchedule) -> Iterator[Span]:
    for free in free_time(schedule.timeline, Span(schedule.start, schedule.end)):
        first = free.start + dt.timedelta(seconds=-free.start.second % 60)  # as a shift is typed
        for hour in range(math.floor(Span(first, free.end).hours)):
            yield Span(to_second(first, hour), to_second(first, hour + 1))


def _joined(spans: list[Span]) -> tuple[Span, ...]:
    """As shifts that can be typed back, so none is longer than a day."""
    joined: list[Span] = []
    for span in sorted(spans):
        if joined and joined[-1].end == span.start and joined[-1].hours + span.hours <= 24:
            span = Span(joined.pop().start, span.end)
        joined.append(span)
    return tuple(joined)
