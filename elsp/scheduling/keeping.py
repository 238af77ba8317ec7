"""Whether the last schedule still stands. If no fact has changed, its runs are kept as they are.

Days that went as planned are no change, and nor is a count that is as the schedule projected.
"""

import datetime as dt
import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace

from elsp.model.calendar import Span
from elsp.model.dated import negligible
from elsp.model.some_products import with_only
from elsp.model.week import DatedRun, FirmRun, Premises
from elsp.scheduling.firm_runs import as_firm
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.projection import Projection, output
from elsp.scheduling.search_data import NEGLIGIBLE_PALLETS

# A count is as projected if it differs by less than the demand of so many hours.
_SAME_STOCK_HOURS = 0.25
# Two times that were each rounded to the second.
_ROUNDING = dt.timedelta(seconds=2)


def premises(problem: ScheduleProblem, whole: Projection) -> Premises:
    """What the runs that `whole` projects were made for."""
    week, midnight = problem.week, dt.time()
    # Another machine's product leaves the line when its run is over, and that changes no setting.
    own = {name for name in problem.line.names if name not in week.guests}
    settings = with_only(problem.line, own) if own else problem.line, problem.timeline.pattern
    days = [dt.datetime.combine(day, midnight) for day in week.closed]
    closures = [*week.closed_hours, *(Span(day, day + dt.timedelta(1)) for day in days)]
    spells = [(s.product, s.until, s.quantity) for s in (*whole.shortages, *whole.dips)]
    spells += [("", each.until, each.pallets) for each in whole.overflows()]
    closing = (float(curve.values[-1]) for curve in whole.held)
    return Premises(
        settings=hashlib.sha256(repr((*settings, problem.follows)).encode()).hexdigest()[:16],
        sight=whole.end,
        closures=_ahead(closures, problem),
        extra_shifts=_ahead(week.extra_shifts, problem),
        closing=tuple(zip(problem.line.names, closing, strict=True)),
        spells=tuple(spells),
        holds=week.holds,
        frozen_days=week.frozen_days,
        frozen=tuple((r.number, r.start) for r in problem.firm if not (r.begun or r in week.firm)),
    )


def standing_runs(problem: ScheduleProblem) -> list[DatedRun] | None:
    """The last schedule's runs from the start on, or None if a fact or an edit calls for others."""
    last = problem.earlier
    if not (last and last.premises) or last.released or last.missed:
        return None
    if not last.start <= problem.week.first_day < last.premises.sight.date():
        return None
    week = problem.week
    newly_edited = any(hold not in last.premises.holds for hold in week.holds)
    runs = _with_firm_runs(problem, last.runs, last.now < week.now and not newly_edited)
    if runs is None or not (_is_allowed(problem, runs) and _meet_their_stock(problem, runs)):
        return None
    now = premises(problem, Projection(problem, output(problem, runs), last.premises.sight))
    return runs if _still_hold(problem, last.premises, now) else None


def leeway(problem: ScheduleProblem, name: str) -> float:
    """By how much a product's stock may differ from what was projected, and still be the same."""
    product = problem.line.products[problem.line.index[name]]
    return max(1.0, negligible(product), _SAME_STOCK_HOURS * product.demand)


def _ahead(spans: Iterable[Span], problem: ScheduleProblem) -> tuple[Span, ...]:
    begins = problem.timeline.begins
    return tuple(sorted({Span(max(s.start, begins), s.end) for s in spans if s.end > begins}))


def _with_firm_runs(
    problem: ScheduleProblem, runs: Sequence[DatedRun], only_time_has_passed: bool
) -> list[DatedRun] | None:
    """The runs ahead, marked as firm where they now are. None if the firm runs are other ones."""
    begins, asked = problem.timeline.begins, list(problem.firm)
    found = []
    for run in runs:
        if run.end <= begins and run.setup_start < begins:
            continue
        if run.setup_start < begins or run.reason == "carried over":
            if asked and asked[0].begun and (rest := _rest(problem, run, asked[0])):
                found.append(rest)
                del asked[0]
            elif problem.timeline.line_hours(run.end) * run.rate >= 1:
                return None
        elif asked and _is_asked_for(run, asked[0]):
            found.append(replace(run, reason="frozen"))
            del asked[0]
        elif only_time_has_passed and as_firm(run) in asked:  # ahead of a run that was put back
            found.append(replace(run, reason="frozen"))
            asked.remove(as_firm(run))
        elif run.firm:
            return None
        else:
            found.append(run)
    return None if asked else found


def _is_asked_for(run: DatedRun, asked: FirmRun) -> bool:
    """A frozen run may have been put back, since the line was not free."""
    on_time = run.start == asked.start or (run.firm and run.start > asked.start)
    return on_time and (run.product, run.quantity) == (asked.product, asked.quantity)


def _rest(problem: ScheduleProblem, run: DatedRun, asked: FirmRun) -> DatedRun | None:
    """What is left of the run on the line, if it ends when it was to, but for a unit's time."""
    timeline = problem.timeline
    if run.setup_start >= timeline.begins:
        return run if (run.product, run.quantity) == (asked.product, asked.quantity) else None
    changing = timeline.line_hours(run.start)
    start = timeline.line_hours(run.end) - asked.quantity / run.rate
    if run.product != asked.product or not -1e-3 <= start - changing <= 1 / run.rate + 1e-3:
        return None
    begins = run.start if changing else timeline.moment(max(0.0, start))
    return replace(
        run,
        setup_start=timeline.moment(0.0) if changing else begins,
        start=begins,
        quantity=asked.quantity,
        after=run.product,
        changeover_time=changing,
        changeover_cost=0.0,
        clean_time=min(run.clean_time, changing),
        stock_before=problem.stock_at(problem.line.index[run.product], begins),
        reason="carried over",
    )


def _is_allowed(problem: ScheduleProblem, runs: list[DatedRun]) -> bool:
    """Whether each run finds the line set up as it expects, and none is of a held product."""
    held = {hold.product: hold.until for hold in problem.week.holds}
    on_line = problem.week.on_line if problem.week.on_line in problem.line.index else ""
    set_up_for = [on_line, *(run.product for run in runs)][:-1]
    return [run.after for run in runs] == set_up_for and all(
        run.product in problem.line.index
        and (run.firm or run.start + _ROUNDING >= held.get(run.product, run.start))
        for run in runs
    )


def _meet_their_stock(problem: ScheduleProblem, runs: list[DatedRun]) -> bool:
    made = dict.fromkeys(problem.line.names, 0.0)
    for run in (run for run in runs if run.product not in problem.week.guests):
        stock = problem.stock_at(problem.line.index[run.product], run.start) + made[run.product]
        if abs(stock - run.stock_before) > leeway(problem, run.product):
            return False
        made[run.product] += run.quantity
    return True


def _still_hold(problem: ScheduleProblem, then: Premises, now: Premises) -> bool:
    """The same settings, calendar and closing stock, and no trouble that was not known."""
    calendar = _ahead(then.closures, problem), _ahead(then.extra_shifts, problem)
    if then.settings != now.settings or calendar != (now.closures, now.extra_shifts):
        return False
    begins = problem.timeline.begins
    if any(h not in now.holds and (h.edited or h.until) >= begins for h in then.holds):
        return False  # an edit was taken back
    closing = dict(then.closing)
    if any(abs(closing.get(name, 0) - left) > leeway(problem, name) for name, left in now.closing):
        return False
    known: dict[tuple[str, dt.date], float] = {}
    for name, until, depth in then.spells:
        known[name, until.date()] = max(depth, known.get((name, until.date()), 0.0))
    for name, until, depth in now.spells:
        place = problem.line.index.get(name)
        rounding = NEGLIGIBLE_PALLETS if place is None else negligible(problem.line.products[place])
        near = [known.get((name, until.date() + dt.timedelta(d)), 0.0) for d in range(-3, 4)]
        if place is None:  # an overflow ends sooner once another machine has made room
            near += (most for other, ended, most in then.spells if other == name and ended > until)
        if depth > max(near) + rounding:
            return False
    return True
