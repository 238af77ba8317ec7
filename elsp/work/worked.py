"""What each machine was to make between the start and a later one: the runs its crew was given."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from elsp.model.errors import InputError
from elsp.model.week import DatedRun, FirmRun, Issue, WorkingWeek
from elsp.scheduling import moving_on
from elsp.scheduling.due_runs import DueRun
from elsp.scheduling.firm_runs import firm_runs
from elsp.scheduling.moving_on import When
from elsp.work import machines
from elsp.work.scenario import Scenario


@dataclass(frozen=True)
class Worked:
    """One machine's `runs` that are not yet booked as made, and those of them that are `due`.

    They come from the schedule on `screen` only if none was handed over that reaches so far.
    """

    work: Scenario
    runs: list[DatedRun]
    due: list[DueRun]
    screen: Issue | None


def moment_of(when: When) -> dt.datetime:
    """A start as a moment. A day with no time begins at midnight."""
    return moving_on.starting(WorkingWeek(), when).now


def worked(work: Scenario, when: When) -> dict[str, Worked]:
    """What each machine with a schedule will have made, if all goes as planned until then."""
    scheduled = {name: own for name, own in machines.at_work(work).items() if own.has_schedule}
    found, taken = {}, set[str]()
    # A run that has changed machines may be on two lists. The later list has it.
    for own in sorted(scheduled.values(), key=_last_serial, reverse=True):
        runs, screen = _to_be_made(own, when)
        runs = [run for run in runs if run.number not in taken]
        taken |= {run.number for run in runs if run.number}
        due = moving_on.runs_due(own.basis.line, own.week, runs, when)
        found[own.machine] = Worked(own, runs, due, screen)
    return {name: found[name] for name in scheduled}


def _last_serial(work: Scenario) -> int:
    return work.handovers[-1].serial if work.handovers else 0


def _to_be_made(work: Scenario, when: When) -> tuple[list[DatedRun], Issue | None]:
    line, week, then = work.basis.line, work.week, moment_of(when)
    later = [each.schedule for each in work.handovers if work.facts.now < each.schedule.now < then]
    first, screen = work.given, None
    if not (first and (later or first.reaches(then.date()))):
        if not (whole := moving_on.reaching(work.schedule, when)):
            raise InputError(
                "That start is years after this one, so nothing can be known of the stock then. "
                "Check the date, or begin again from the table."
            )
        first = screen = whole.record
    runs = [
        run
        for issue, following in pairwise([first, *later, None])
        for run in (issue.runs if issue else ())
        if not following or run.setup_start < following.now
    ]
    begins = week.timeline(line.units).begins
    rest = [
        _in_progress(run, runs, begins)
        for run in firm_runs(week, line.with_launches(), begins)
        if run.begun
    ]
    ahead = {run.number: run for run in runs if run.reason != "carried over"}
    on_the_line = {run.number for run in rest}

    def is_open(run: DatedRun) -> bool:
        """What is left of a begun run may have been moved, and is then listed as a run again."""
        made = work.facts.made.get(run.number)
        put_off = made and made.left and run.number not in on_the_line
        return not made or bool(put_off and run.setup_start >= begins)

    return [*rest, *filter(is_open, ahead.values())], screen


def _in_progress(rest: FirmRun, runs: Sequence[DatedRun], begins: dt.datetime) -> DatedRun:
    """Its end is left to the calendar. One that the planner typed has its number in the list."""
    listed = (r.number for r in runs[:1] if (r.product, r.reason) == (rest.product, "carried over"))
    return DatedRun(
        product=rest.product,
        setup_start=begins,
        start=rest.start,
        end=rest.start,
        rate=rest.rate,
        quantity=rest.quantity,
        reason="carried over",
        number=rest.number or next(listed, ""),
    )
