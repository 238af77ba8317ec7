"""From a record's runs to the whole schedule. Nothing here searches, or changes a run."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from elsp.model.dated import DatedSchedule, Overload, ScheduleCost
from elsp.model.line import is_overloaded
from elsp.model.week import DatedRun, Issue
from elsp.scheduling.batches import expiring, leftovers
from elsp.scheduling.keeping import premises
from elsp.scheduling.notes import notes
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.projection import Projection, output


def outcome(problem: ScheduleProblem, record: Issue, is_new: bool = False) -> DatedSchedule:
    """What comes of the record's runs. One that `is_new` is also given its premises."""
    line, timeline, end = problem.line, problem.timeline, problem.end
    made = output(problem, record.runs)
    shown = Projection(problem, made, end)
    in_sight = timeline.usual_moment(problem.in_sight)
    if not is_new:  # a record with no premises may have been cut short
        in_sight = max(end, min(in_sight, record.premises.sight if record.premises else end))
    whole = shown if in_sight == end else Projection(problem, made, in_sight)
    runs = tuple(run for run in record.runs if run.setup_start < end)
    last_shown = problem.end_day - dt.timedelta(1)
    schedule = DatedSchedule(
        plan=problem.plan,
        line=line,
        week=problem.week,
        stock=dict(problem.count),
        timeline=timeline,
        start=timeline.begins,
        end=end,
        runs=runs,
        shortages=shown.shortages,
        dips=shown.dips,
        paths=shown.paths(),
        safety_stock=dict(zip(line.names, problem.safety, strict=True)),
        skipped=tuple(turn for turn in record.skipped if timeline.begins <= turn.when < end),
        settled=_settled(problem.week.first_day, record.runs, shown, whole),
        notes=(),
        record=replace(record, premises=premises(problem, whole)) if is_new else record,
        late_orders=shown.late_orders(),
        expiring=expiring(problem.demand),
        pallets=shown.pallets,
        pallets_in_sight=whole.pallets if line.max_pallets else None,
        overflows=shown.overflows(),
        overload=_overload(problem, record.runs, shown, whole),
        short_by_freezing=record.short_by_freezing,
        pallets_elsewhere=problem.pallets_elsewhere,
        leftovers=tuple(leftovers(problem.demand, problem.stock, record.runs, last_shown)),
        follows=problem.follows,
        cost=ScheduleCost(sum(run.changeover_cost for run in runs), shown.holding_cost()),
    )
    later = [spell for spell in whole.shortages if spell.start >= end]
    return replace(schedule, notes=tuple(notes(problem, schedule, later)))


def _settled(
    first_day: dt.date, runs: Sequence[DatedRun], shown: Projection, whole: Projection
) -> dt.date | None:
    """The day after the last run that is off the wheel, and after the last dip."""
    ends = [run.end for run in runs if run.off_wheel and run.start < whole.end]
    ends += [
        spell.until for spell in (*whole.dips, *whole.shortages, *shown.dips, *shown.shortages)
    ]
    if not ends:
        return first_day
    settled = max(ends).date() + dt.timedelta(1)
    return settled if settled + dt.timedelta(weeks=2) <= whole.end.date() else None


def _overload(
    problem: ScheduleProblem, runs: Sequence[DatedRun], shown: Projection, whole: Projection
) -> Overload | None:
    line = problem.line
    if not is_overloaded(line):
        return None
    running = sum(run.quantity / run.rate for run in runs)
    changing = sum(run.changeover_time for run in runs) / running if running else 0.0
    backlog = sum(
        max(0.0, -float(curve.values[-1])) / product.production_rate
        for curve, product in zip(shown.curves, line.products, strict=True)
    )
    return Overload(
        load=line.load,
        hours_a_week=max(0.0, line.load * (1 + changing) - 1) * problem.week_hours,
        gives_out=whole.shortages[0].start if whole.shortages else None,
        hours_missing=backlog * (1 + changing),
        changing_a_week=line.load * changing * problem.week_hours,
    )
