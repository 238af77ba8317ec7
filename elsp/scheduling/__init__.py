"""The dated schedule: from a wheel and today's stock to runs that the floor can make.

`keeping` says whether the last schedule still stands. If not, `search` drafts and improves
another. `outcome` says what comes of the runs, and `replay` checks it.
docs/schedule-method.md has the rules.
"""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import replace

from elsp import planning
from elsp.model import ceilings
from elsp.model.dated import DatedSchedule, StockPath
from elsp.model.errors import Fault, InputError, NoPlanError
from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.model.units import Units, shorten
from elsp.model.week import Issue, WorkingWeek
from elsp.scheduling import engine, replay, watching
from elsp.scheduling.firm_runs import for_other_machines
from elsp.scheduling.notes import STOPPED
from elsp.scheduling.outcome import outcome
from elsp.scheduling.problem import FEWEST_WEEKS, ScheduleProblem, with_wanted_launches


def make_schedule(
    plan: Plan | None,
    week: WorkingWeek,
    stock: Mapping[str, float | None],
    line: Line | None = None,
    *,
    pallets_elsewhere: StockPath | None = None,
) -> DatedSchedule:
    """Make the dated schedule, and check it by a replay.

    `line` has today's figures, if they are no longer the wheel's.

    For a line that has no wheel, give None and the line. `pallets_elsewhere` is what the plant's
    other machines hold in the same warehouse.
    """
    line = _checked_line(plan, week, stock, line)
    schedule = replayed_schedule(plan, line, week, stock, pallets_elsewhere=pallets_elsewhere)
    frozen = week.holds or any(run.reason == "frozen" for run in schedule.runs)
    if not (frozen and schedule.shortages):
        return schedule
    released = unfrozen(schedule.week)
    free = replayed_schedule(plan, line, released, stock, pallets_elsewhere=pallets_elsewhere)
    anyway = {spell.product for spell in free.shortages}
    caused = tuple(dict.fromkeys(s.product for s in schedule.shortages if s.product not in anyway))
    record = replace(schedule.record, short_by_freezing=caused)
    return replace(schedule, short_by_freezing=caused, record=record)


def schedule_of_runs(
    plan: Plan | None,
    week: WorkingWeek,
    stock: Mapping[str, float | None],
    line: Line | None,
    record: Issue,
    *,
    pallets_elsewhere: StockPath | None = None,
) -> DatedSchedule:
    """What comes of a record's runs, each kept exactly. It is replayed, and nothing is searched.

    From the facts that the record was made for, it is the schedule that `make_schedule` gave. If
    the runs cannot be made on this line and calendar, it raises NoPlanError.
    """
    line = _checked_line(plan, replace(week, issued=record), stock, line)
    if gone := [run.product for run in record.runs if run.product not in line.index]:
        raise NoPlanError(f"The schedule makes {shorten(gone[0])}, which the table no longer has.")
    week = replace(week, start=week.first_day)
    problem = ScheduleProblem(plan, line, week, stock, FEWEST_WEEKS, pallets_elsewhere, record)
    schedule = outcome(problem, record)
    if faults := replay.faults(schedule):
        raise NoPlanError(f"The schedule can no longer be run as it is: {faults[0]}.")
    return schedule


def replayed_schedule(
    plan: Plan | None,
    line: Line,
    week: WorkingWeek,
    stock: Mapping[str, float | None],
    fewest_weeks: int = FEWEST_WEEKS,
    *,
    pallets_elsewhere: StockPath | None = None,
) -> DatedSchedule:
    """One schedule from sound input, with no look at what causes its shortages."""
    week = replace(week, start=week.first_day)
    schedule = engine.build(
        ScheduleProblem(plan, line, week, stock, fewest_weeks, pallets_elsewhere)
    )
    if faults := replay.faults(schedule):
        raise NoPlanError(
            f"A schedule was made, but it failed the stock simulation ({faults[0]}), so it is not "
            "shown. This can happen when figures are a billion times apart: check their units."
        )
    if watching.has_stopped():
        return replace(schedule, stopped=True, notes=(STOPPED, *schedule.notes))
    return schedule


def _checked_line(
    plan: Plan | None, week: WorkingWeek, stock: Mapping[str, float | None], line: Line | None
) -> Line:
    """The line to schedule, with its launches. Input that gives no schedule is refused."""
    line = line or (plan.line if plan else None)
    if line is None:
        raise InputError("A schedule needs a wheel, or else the line.")
    require_units(line)
    require_units(plan.line if plan else line)
    if faults := [
        f"The stock of {shorten(name)} is {value}. Give a number of ordinary size."
        for name, value in stock.items()
        if value is not None and not math.fabs(value) <= ceilings.LARGEST_NUMBER
    ]:
        raise InputError(*faults)
    return with_wanted_launches(line, week, stock)


def unfrozen(week: WorkingWeek) -> WorkingWeek:
    """The same week with no frozen days, frozen runs or edits.

    A run in progress goes on, and runs for other machines stay.
    """
    kept = for_other_machines(week)
    return replace(
        week,
        firm=tuple(run for run in week.firm if run.begun or run in kept),
        holds=(),
        dropped=(),
        frozen_days=0,
        issued=week.issued and replace(week.issued, released=True),
    )


def compile_searches() -> None:
    """Compile the wheel's searches and the schedule's, so that nothing later has to wait for it."""
    planning.compile_searches()
    compile_kernels()


def compile_kernels() -> None:
    """Make a tiny schedule that needs the search."""
    products = tuple(Product(name, 10, 100, 50, 1, 0.01) for name in "AB")
    week = WorkingWeek(dt.date(2027, 1, 4), weeks=1)
    make_schedule(None, week, {"A": 0, "B": 0}, Line(products, Units(40, 5)))


def needs_compiling() -> bool:
    """Whether the next schedule has to wait for the compiler, as only the very first does."""
    from elsp.scheduling.annealing import anneal
    from elsp.solvers.kernels import is_compiled

    return not is_compiled(anneal)


def require_units(line: Line) -> None:
    """Refuse a line that has no units, since its runs cannot be dated."""
    if not line.units.hours_per_week:
        message = (
            "A dated schedule needs a table with units, such as 'Demand (cases/week)'. "
            "Add them to its headers, and make the wheel again."
        )
        raise InputError(Fault(message, "--unit FIELD=UNIT"))
