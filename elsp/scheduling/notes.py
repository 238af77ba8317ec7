"""The sentences in `DatedSchedule.notes`, on what a schedule had to assume or could not do."""

import datetime as dt
from collections.abc import Iterable, Iterator

from elsp.model.dated import DatedSchedule, Overload, Shortage, sells_steadily
from elsp.model.line import Line, title_of
from elsp.model.moments import date_text, day_text
from elsp.model.units import listing, number, shorten
from elsp.model.week import DatedRun
from elsp.scheduling.problem import ScheduleProblem, lot_steps

STOPPED = "The search was stopped, so these are the best runs that it had found by then."
_LATE = dt.timedelta(minutes=1)  # a frozen run's seconds are rounded, and are not shown


def notes(
    problem: ScheduleProblem, schedule: DatedSchedule, later: list[Shortage]
) -> Iterator[str]:
    """The sentences on what a schedule had to assume, or could not do.

    `later` has the shortages that begin after the weeks shown.
    """
    line, week, runs = problem.line, problem.week, schedule.runs
    if schedule.overload:
        yield overload_note(schedule.overload)
    if unknown := [name for name in line.names if name in schedule.record.uncounted]:
        whom = "any product" if len(unknown) == len(line.names) else _named(line, unknown)
        yield f"There is no stock count for {whom}, so stock is taken as what the wheel needs."
    if week.on_line not in line.index and line.changeovers and not (runs and runs[0].after_clean):
        yield "Which product is on the line is not known, so the longest changeover is allowed for."
    if (last := week.previous) and last.missed:
        missed = _named(line, (run.product for run in last.runs if run.number in last.missed))
        yield f"The runs that were due of {missed} are taken as not begun, and are planned again."
    if overdue := [order.product for order in problem.demand.orders if order.due < week.first_day]:
        yield f"Overdue orders for {_named(line, overdue)} leave at the start, on top of demand."
    placed = problem.plan.line.index if problem.plan and problem.follows == "wheel" else line.index
    if new := [p.name for p in line.products if p.name not in placed and sells_steadily(p)]:
        yield (
            f"The wheel has no place for {_named(line, new)}, so extra runs are fitted in. "
            "Redesign it."
        )
    mentioned = [*(run.product for run in week.firm), week.on_line]
    if strangers := [name for name in mentioned if name and name not in line.index]:
        yield (
            f"Saved settings for {_named(line, strangers)} are ignored: the table has no such "
            "product."
        )
    firm = zip(problem.firm, (run for run in runs if run.firm), strict=False)
    firm = ((wish, run) for wish, run in firm if wish.product == run.product)  # type: ignore[assignment]
    if late := [r.product for wish, r in firm if r.start - wish.start > _LATE and not wish.begun]:
        yield (
            f"The line is not free in time for a frozen run of {_named(line, late)}, so it starts "
            "later."
        )
    short = {spell.product for spell in schedule.shortages}
    for hold in (hold for hold in week.holds if hold.product in short):
        yield (
            f"{_named(line, [hold.product])} gets no further run before {day_text(hold.until)}, "
            "as one of its runs was changed or dropped. Release that change to let more be made."
        )
    if shared := {run.product for run in runs if _crosses_a_clean(schedule, run)}:
        yield (
            f"A run of {_named(line, sorted(shared))} cannot end before the weekly clean, and goes "
            "on after it. Cut it short, or allow a smaller lot."
        )
    if stale := [run.product for run in runs if run.outlasts]:
        whom = _named(line, stale)
        yield f"Part of a lot will pass its shelf life for {whom}. Try a smaller lot."
    for left in schedule.leftovers:
        yield (
            f"{_named(line, [left.product])} is being withdrawn, and on {date_text(left.day)} "
            f"{number(round(left.quantity))} {line.units.quantity} of it will be left."
        )
    if later and not schedule.overload:
        yield (
            f"After these weeks, from {date_text(later[0].start)}, stock runs out for "
            f"{_named(line, (spell.product for spell in later))}. Show more weeks to see it."
        )


def _crosses_a_clean(schedule: DatedSchedule, run: DatedRun) -> bool:
    """Only a firm run or a smallest lot can."""
    product = schedule.line.products[schedule.line.index[run.product]]
    if not schedule.timeline.pattern.cleans or not (
        run.firm or run.quantity <= lot_steps(product)[1]
    ):
        return False
    return any(run.start < clean.start for clean in schedule.timeline.cleans(run.end))


def _named(line: Line, names: Iterable[str]) -> str:
    return listing([shorten(title_of(line, name)) for name in dict.fromkeys(names)])


def overload_note(overload: Overload) -> str:
    """Say how many hours an overloaded line lacks, and when its stock gives out."""
    weekly, changing = (round(h, 1) for h in (overload.hours_a_week, overload.changing_a_week))
    said = (
        f"The line is overloaded: demand takes {overload.load:.0%} of its time, so "
        f"{number(weekly)} hours a week are missing, {number(changing)} of them for changeovers. "
    )
    if not overload.gives_out:
        return said + "The stock covers that for the weeks that were planned."
    said += f"The stock gives out on {date_text(overload.gives_out)}."
    if hours := round(overload.hours_missing, 1):
        said += f" By the end of these weeks, {number(hours)} hours of production are missing."
    return said
