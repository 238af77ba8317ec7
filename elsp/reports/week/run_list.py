"""The cycle repeated over some weeks: every changeover and run, dated where there are units."""

import datetime as dt
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from elsp.analysis.week.calendar import Calendar
from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.line import Line
from elsp.model.plan import Plan, Run
from elsp.model.timeline import Timeline
from elsp.model.units import number
from elsp.model.week import DatedRun, WorkingWeek
from elsp.reports.plan.summary import Rows, is_slowed

Kind = Literal["Changeover", "Run", "Slowed run"]


@dataclass(frozen=True)
class Job:
    """`start` and `end` are line time since the list began; `stretches` are on the clock.

    `place` is the run's in the plan's cycle.
    """

    kind: Kind
    run: Run
    place: int
    start: float
    end: float
    stretches: list[tuple[dt.datetime, dt.datetime]]


@dataclass(frozen=True)
class RunList:
    """`origin` is the time in the plan's cycle at which the list begins."""

    plan: Plan
    week: WorkingWeek
    origin: float
    jobs: list[Job]
    calendar: Calendar | None

    @property
    def line(self) -> Line:
        return self.plan.line

    @property
    def timeline(self) -> Timeline:
        """Only for a list with dates, as is `runs`."""
        assert self.calendar is not None
        return self.calendar.timeline

    @cached_property
    def runs(self) -> list[DatedRun]:
        """Each run together with its changeover."""
        found = []
        for job in self.jobs:
            if job.kind != "Changeover":
                run, changeover = job.run, self.plan.changeovers[job.place]
                setup = self.timeline.moment(job.start - (run.start - run.setup_start))
                times = setup, job.stretches[0][0], job.stretches[-1][1]
                after = self.plan.runs[job.place - 1].product
                found.append(
                    DatedRun(run.product, *times, run.rate, run.quantity, after, *changeover)
                )
        return found

    def when(self, time: float, ending: bool = False) -> str:
        if self.calendar:
            return f"{self.calendar.moment(time, ending):%a %d %b %Y %H:%M}"
        return f"time {number(time)}"


def origin_of(plan: Plan, first_run: int) -> float:
    return plan.runs[first_run].setup_start if 0 < first_run < len(plan.runs) else 0.0


def run_list(plan: Plan, week: WorkingWeek) -> RunList:
    """Every run whose changeover begins within the chosen weeks."""
    units, cycle = plan.line.units, plan.cycle_length
    calendar = Calendar(week, units) if units.hours_per_week else None
    horizon = calendar.hours if calendar else week.weeks * cycle
    count = horizon / cycle * len(plan.runs)
    if count > ceilings.RUN_LIST_RUNS:
        raise InputError(
            f"That is about {count:,.0f} runs, and the limit for a list is "
            f"{ceilings.RUN_LIST_RUNS:,}. Choose fewer {'weeks' if calendar else 'cycles'}."
        )
    origin, jobs = origin_of(plan, week.first_run), []
    products = {product.name: product for product in plan.line.products}
    for turn in range(math.ceil(horizon / cycle) + 1):
        shift = turn * cycle - origin
        for place, run in enumerate(plan.runs):
            if not 0 <= run.setup_start + shift < horizon * (1 - 1e-9):
                continue
            product = products[run.product]
            parts: list[tuple[Kind, float, float]] = [
                ("Changeover", run.setup_start + shift, run.start + shift),
                (
                    "Slowed run" if is_slowed(run, product) else "Run",
                    run.start + shift,
                    run.end + shift,
                ),
            ]
            for kind, start, end in parts[0 if plan.changeovers[place].time else 1 :]:
                stretches = calendar.stretches(start, end) if calendar else []
                jobs.append(Job(kind, run, place, start, end, stretches))
    return RunList(plan, week, origin, jobs, calendar)


def job_rows(listed: RunList) -> Rows:
    units = listed.plan.line.units
    top = {product.name: product.production_rate for product in listed.line.products}
    descriptions = {p.name: p.description for p in listed.line.products if p.description}
    rows: Rows = []
    for job in listed.jobs:
        run, making = job.run, job.kind != "Changeover"
        row: dict[str, object] = {
            units.time.title("Start"): job.start,
            units.time.title("End"): job.end,
        }
        if job.stretches:
            row = {"Start": job.stretches[0][0], "End": job.stretches[-1][1]}
        row |= {
            "Product": run.product,
            "Job": job.kind,
            units.amount.title("Quantity"): run.quantity if making else None,
            units.speed.title("Speed"): run.rate if making else None,
            "% of top speed": 100 * run.rate / top[run.product] if making else None,
            units.time.title("Length"): job.end - job.start,
        }
        if job.stretches:
            row["Pauses"] = len(job.stretches) - 1 or None
        if descriptions:  # last, so that the other columns keep their places for scripts
            row["Description"] = descriptions.get(run.product, "")
        rows.append(row)
    return rows


def time_places(listed: RunList) -> dict[str, int]:
    """The decimals, by column, at which every job of a list without dates shows its length."""
    if listed.calendar:
        return {}
    shortest = min(job.end - job.start for job in listed.jobs)
    places = min(12, max(0, 1 - math.floor(math.log10(max(shortest, 1e-12)))))
    return {listed.plan.line.units.time.title(name): places for name in ("Start", "End", "Length")}


def calendar_notes(listed: RunList) -> list[str]:
    calendar, units, notes = listed.calendar, listed.plan.line.units, []
    if calendar and calendar.closed_hours:
        lost = units.time(calendar.closed_hours)
        notes.append(
            f"Closed dates push the runs back by {lost}. Demand is taken to pause on those dates "
            "too; if it does not, hold that much more demand in stock."
        )
    if calendar and units.days_per_week not in (None, len(calendar.weekdays)):
        notes.append(
            f"The list has {len(calendar.weekdays)} working days a week, and the plan was made for"
            f" {number(units.days_per_week or 0)}. The week's hours are spread over the list's"
            " days."
        )
    return notes
