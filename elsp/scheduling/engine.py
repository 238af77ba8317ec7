"""The steps from a scheduling problem to its schedule."""

import datetime as dt
import hashlib
from dataclasses import replace

import numpy as np

from elsp.model.dated import DatedSchedule, Overload, Shortage
from elsp.model.line import is_overloaded
from elsp.model.week import DatedRun, Issue
from elsp.scheduling import bridges
from elsp.scheduling.batches import expiring
from elsp.scheduling.dated_runs import dated_runs, explain
from elsp.scheduling.given_lots import Given, given_lots
from elsp.scheduling.mending import Mender
from elsp.scheduling.notes import notes
from elsp.scheduling.numbering import numbered
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.projection import Projection
from elsp.scheduling.search_data import Records, SearchData
from elsp.scheduling.sizing import first_draft
from elsp.scheduling.tabulating import search_data

# Saved work has to fit a browser's storage, so a very long schedule is only partly remembered.
_MOST_RUNS_KEPT = 1_500
# An earlier schedule counts as unchanged if its runs come out within this many hours.
_SAME_TIME = 0.5


def build(problem: ScheduleProblem) -> DatedSchedule:
    line, week, timeline, safety = problem.line, problem.week, problem.timeline, problem.safety
    data, lots = _timed_lots(problem)
    reasons, skipped = explain(problem, data, lots)
    runs, serial = numbered(dated_runs(problem, data, lots, reasons), week, timeline.begins)
    extra = [s.start for s in timeline.extra_shifts if s.start.date() >= problem.end_day]
    end = timeline.usual_moment(week.weeks * data.week)
    end = end if week.start_time else min([end, *extra])
    in_sight = timeline.usual_moment(problem.in_sight)
    shown = Projection(problem, lots, end)
    whole = shown if in_sight == end else Projection(problem, lots, in_sight)
    zeros = [0.0 for _ in safety]
    all_shortages = whole.below(zeros)
    record = Issue(
        start=week.first_day,
        end=problem.end_day,
        wheel=problem.wheel.digest,
        count=hashlib.sha256(repr(problem.stock).encode()).hexdigest()[:16],
        position=problem.position,
        runs=tuple(runs[:_MOST_RUNS_KEPT]),
        start_time=week.start_time,
        last_serial=serial,
    )
    schedule = DatedSchedule(
        plan=problem.designed,
        line=line,
        week=week,
        stock=dict(problem.count),
        timeline=timeline,
        start=timeline.begins,
        end=end,
        runs=tuple(run for run in runs if run.setup_start < end),
        shortages=shown.below(zeros),
        dips=shown.below([level or None for level in safety]),
        paths=shown.paths(),
        safety_stock=dict(zip(line.names, safety, strict=True)),
        skipped=tuple(skipped),
        settled=_settled(week.first_day, runs, whole.below(safety), in_sight),
        notes=(),
        record=record,
        late_orders=shown.late_orders(),
        expiring=expiring(problem.demand, problem.count),
        pallets=shown.pallets(),
        overflows=shown.overflows(),
        overload=_overload(problem, shown, all_shortages),
    )
    later = [spell for spell in all_shortages if spell.start >= end]
    return replace(schedule, notes=tuple(notes(problem, schedule, later)))


def _timed_lots(problem: ScheduleProblem) -> tuple[SearchData, Records]:
    data, given = given_lots(problem, search_data(problem))
    data, lots = first_draft(problem, data, given)
    mender = Mender(data, problem.on_line, problem.horizon)
    lots = mender.timed(bridges.clear_way(data, problem.on_line, mender.timed(lots)))
    mender.locked = _unchanged(problem, data, given, lots)
    return data, mender.mend(lots)


def _unchanged(problem: ScheduleProblem, data: SearchData, given: Given, lots: Records) -> int:
    """How many lots the planner has seen already, if nothing has happened that changes them."""
    if not (given.all_kept and problem.earlier):
        return 0
    seen = [run for run in given.runs if run.setup_start.date() < problem.earlier.end]
    short = lots["depth"] > data.products["grace"][lots["product"]]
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
    ends = [run.end for run in runs if run.off_wheel and run.start < in_sight]
    ends += [dip.until for dip in dips]
    if not ends:
        return first_day
    settled = max(ends).date() + dt.timedelta(1)
    return settled if settled + dt.timedelta(weeks=2) <= in_sight.date() else None


def _overload(
    problem: ScheduleProblem, shown: Projection, shortages: tuple[Shortage, ...]
) -> Overload | None:
    line = problem.line
    if not is_overloaded(line):
        return None
    backlog = np.maximum(0.0, [-stock[-1] for _, stock in shown.curves])
    return Overload(
        load=line.load,
        hours_a_week=max(0.0, line.load - 1) * problem.wheel.week,
        gives_out=shortages[0].start if shortages else None,
        hours_missing=float(backlog @ [1 / product.production_rate for product in line.products]),
    )
