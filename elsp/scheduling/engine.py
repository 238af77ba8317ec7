"""The steps from a problem to its schedule."""

import datetime as dt
import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import replace

from elsp.model.dated import DatedSchedule, Shortage
from elsp.model.line import Line, title_of
from elsp.model.plan import Plan
from elsp.model.units import listing, shorten
from elsp.model.week import DatedRun, Issue, WorkingWeek
from elsp.scheduling import bridges
from elsp.scheduling import dated_runs as outcome
from elsp.scheduling.given_lots import Given, firm_runs, given_lots
from elsp.scheduling.mending import Mender
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.search_data import Array, Records
from elsp.scheduling.sizing import first_draft
from elsp.scheduling.tabulating import search_data

# Saved work has to fit a browser's storage, so a very long schedule is only partly remembered.
_MOST_RUNS_KEPT = 1_500
# An earlier schedule counts as unchanged if its runs come out within this many hours.
_SAME_TIME = 0.5
_LATE = dt.timedelta(minutes=1)  # a frozen run's seconds are rounded, and are not shown


def build(
    plan: Plan, line: Line, week: WorkingWeek, count: Mapping[str, float | None]
) -> DatedSchedule:
    week = replace(week, start=week.first_day)
    problem = ScheduleProblem(plan, line, week, count)
    data = search_data(problem)
    given = given_lots(problem, data)
    data, lots = first_draft(problem, data, given)
    mender = Mender(data, problem.on_line, problem.horizon)
    lots = mender.timed(bridges.clear_way(data, problem.on_line, mender.timed(lots)))
    mender.locked = _unchanged(problem, given, lots, mender.lacks(lots, "due"))
    lots = mender.mend(lots)

    reasons, skipped = outcome.explain(problem, data, lots)
    runs = outcome.dated_runs(problem, data, lots, reasons)
    timeline, safety = problem.timeline, problem.safety
    extra = [s.start for s in timeline.extra_shifts if s.start.date() >= problem.end_day]
    end = min([timeline.usual_moment(week.weeks * data.week), *extra])
    in_sight = timeline.usual_moment(problem.in_sight)
    shown, whole = (outcome.Projection(problem, data, lots, last) for last in (end, in_sight))
    zeros, levels = [0.0 for _ in safety], [level or None for level in safety]
    shortages = shown.below([*zeros])
    later = [spell for spell in whole.below([*zeros]) if spell.start >= end]
    shown_runs = tuple(run for run in runs if run.setup_start < end)
    record = Issue(
        start=week.first_day,
        end=problem.end_day,
        wheel=problem.wheel.digest,
        count=hashlib.sha256(repr(problem.stock).encode()).hexdigest()[:16],
        position=problem.position,
        runs=tuple(runs[:_MOST_RUNS_KEPT]),
    )
    return DatedSchedule(
        plan=plan,
        line=line,
        week=week,
        stock=dict(count),
        timeline=timeline,
        start=timeline.begins,
        end=end,
        runs=shown_runs,
        shortages=shortages,
        dips=shown.below(levels),
        paths=shown.paths(),
        safety_stock=dict(zip(line.names, safety, strict=True)),
        skipped=tuple(skipped),
        settled=_settled(week.first_day, runs, whole.below([*safety]), in_sight),
        notes=tuple(_notes(problem, shown_runs, {s.product for s in shortages}, later)),
        record=record,
    )


def _unchanged(problem: ScheduleProblem, given: Given, lots: Records, short: Array) -> int:
    """How many lots the planner has seen already, if nothing has happened that changes them."""
    if not (given.all_kept and problem.earlier):
        return 0
    seen = [run for run in given.runs if run.setup_start.date() < problem.earlier.end]
    same = all(
        problem.line.index[run.product] == lot["product"]
        and abs(problem.timeline.line_hours(run.start) - lot["start"]) < _SAME_TIME
        and (run.stock_before < 0 or not is_short)
        for run, lot, is_short in zip(seen, lots, short, strict=False)
    )
    return len(seen) if same else 0


def _settled(
    first_day: dt.date, runs: list[DatedRun], dips: tuple[Shortage, ...], in_sight: dt.datetime
) -> dt.date | None:
    """The day after the last run that is off the wheel, and after the last dip."""
    on_wheel = ("on the wheel", "built ahead", "frozen", "carried over")
    ends = [run.end for run in runs if run.reason not in on_wheel and run.start < in_sight]
    ends += [dip.until for dip in dips]
    if not ends:
        return first_day
    settled = max(ends).date() + dt.timedelta(1)
    return settled if settled + dt.timedelta(weeks=2) <= in_sight.date() else None


def _notes(
    problem: ScheduleProblem, runs: tuple[DatedRun, ...], short: set[str], later: list[Shortage]
) -> Iterator[str]:
    line, week = problem.line, problem.week

    def named(names: list[str]) -> str:
        titles = [title_of(line, name) for name in names]
        return listing([shorten(title) for title in dict.fromkeys(titles)])

    if unknown := [name for name in line.names if problem.count.get(name) is None]:
        whom = "any product" if len(unknown) == len(line.names) else named(unknown)
        yield f"There is no stock count for {whom}, so just what the wheel needs is assumed."
    if week.on_line not in line.index and line.changeovers:
        yield "No product is given as on the line, so the first changeover is the longest."
    if new := [name for name in line.names if name not in problem.plan.line.index]:
        yield f"The wheel has no place for {named(new)}, so extra runs are fitted in. Redesign it."
    mentioned = [entry.product for entry in week.forecast]
    mentioned += [*(run.product for run in week.firm), week.on_line]
    if strangers := [name for name in mentioned if name and name not in line.index]:
        yield f"Saved settings for {named(strangers)} are ignored: the table has no such product."
    end = runs[-1].start if runs else problem.timeline.begins
    on_time = [(run.product, run.start) for run in runs if run.firm]
    if late := [
        run.product
        for run in firm_runs(problem)
        if run.start <= end
        and not any(name == run.product and abs(at - run.start) < _LATE for name, at in on_time)
    ]:
        yield f"The line is not free in time for a frozen run of {named(late)}, so it starts later."
    for hold in (hold for hold in week.holds if hold.product in short):
        yield (
            f"{named([hold.product])} gets no further run before {hold.until:%a %d %b}, as one of "
            "its runs was changed or dropped. Releasing the edits lets the shortage be made up."
        )
    if stale := [run.product for run in runs if run.outlasts]:
        yield f"Part of a lot will pass its shelf life for {named(stale)}. Try a smaller lot."
    if later:
        yield (
            f"After these weeks, from {later[0].start:%a %d %b %Y}, stock runs out for "
            f"{named([spell.product for spell in later])}. Show more weeks to see it."
        )
