"""The wheel as designed: its cycle repeated over the chosen weeks, whatever the stock."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.line import Line
from elsp.model.plan import Plan, Run
from elsp.model.timeline import Timeline
from elsp.model.week import DatedRun, WorkingWeek


@dataclass(frozen=True)
class DesignedList:
    """The wheel as designed, with every run whose changeover begins within the weeks.

    `repeated` has each run's place in the cycle, and the run with its times counted from the start
    of the list. `origin` is the time in the cycle at which the list starts. A table with no units
    has no `calendar`, and so no `timeline` and no dated `runs`. `closed_hours` are the working
    hours that closures take out of the weeks.
    """

    plan: Plan
    week: WorkingWeek
    origin: float
    repeated: tuple[tuple[int, Run], ...]
    calendar: Timeline | None = None
    closed_hours: float = 0.0

    @property
    def line(self) -> Line:
        return self.plan.line

    @property
    def timeline(self) -> Timeline:
        assert self.calendar is not None
        return self.calendar

    @cached_property
    def runs(self) -> tuple[DatedRun, ...]:
        return tuple(self._dated(place, run) for place, run in self.repeated)

    def _dated(self, place: int, run: Run) -> DatedRun:
        moment, changeover = self.timeline.moment, self.plan.changeovers[place]
        start = moment(run.start)
        return DatedRun(
            product=run.product,
            setup_start=moment(run.setup_start),
            start=start,
            end=max(start, moment(run.end, ending=True)),
            rate=run.rate,
            quantity=run.quantity,
            after=self.plan.runs[place - 1].product,
            changeover_time=changeover.time,
            changeover_cost=changeover.cost,
        )


def origin_of(plan: Plan, first_run: int) -> float:
    """The time in the cycle at which a list starts, if this run is its first."""
    return plan.runs[first_run].setup_start if 0 < first_run < len(plan.runs) else 0.0


def as_designed(plan: Plan, week: WorkingWeek) -> DesignedList:
    """Repeat the plan's cycle over the chosen weeks, whatever the stock.

    For a table with no units, the week's `weeks` are cycles.
    """
    units, origin = plan.line.units, origin_of(plan, week.first_run)
    if not units.hours_per_week:
        return DesignedList(
            plan, week, origin, _repeated(plan, origin, week.weeks * plan.cycle_length)
        )
    # The wheel begins with a whole day, and has no use for extra hours.
    timeline = replace(week, start_time=None, extra_shifts=()).timeline(units)
    stretches = timeline.through(week.weeks * timeline.pattern.hours_per_week)
    open_hours = sum(stretch.hours for stretch in stretches if stretch.open)
    closed_hours = sum(stretch.hours for stretch in stretches if not stretch.open)
    runs = _repeated(plan, origin, open_hours)
    return DesignedList(plan, week, origin, runs, timeline, closed_hours)


def _repeated(plan: Plan, origin: float, horizon: float) -> tuple[tuple[int, Run], ...]:
    cycles = horizon / plan.cycle_length
    if (count := cycles * len(plan.runs)) > ceilings.RUN_LIST_RUNS:
        length = "weeks" if plan.line.units.hours_per_week else "cycles"
        raise InputError(
            f"That is about {count:,.0f} runs, and the limit for a list is "
            f"{ceilings.RUN_LIST_RUNS:,}. Choose fewer {length}."
        )
    shifts = (cycle * plan.cycle_length - origin for cycle in range(math.ceil(cycles) + 1))
    return tuple(
        (place, _shifted(run, shift))
        for shift in shifts
        for place, run in enumerate(plan.runs)
        if 0 <= run.setup_start + shift < horizon * (1 - 1e-9)
    )


def _shifted(run: Run, by: float) -> Run:
    return replace(run, setup_start=run.setup_start + by, start=run.start + by, end=run.end + by)
