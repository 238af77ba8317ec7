"""The dated schedule: from a wheel and today's stock to runs that the floor can make.

`sizing` drafts it on the wheel, `mending` searches where the draft is in trouble, `dated_runs` and
`projection` say what comes of it, and `replay` checks it. docs/schedule-method.md has the rules.
"""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import replace

from elsp import planning
from elsp.model import ceilings
from elsp.model.dated import DatedSchedule
from elsp.model.errors import Fault, InputError, NoPlanError
from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.model.units import Units, shorten
from elsp.model.week import WorkingWeek
from elsp.scheduling import replay


def make_schedule(
    plan: Plan | None,
    week: WorkingWeek,
    stock: Mapping[str, float | None],
    line: Line | None = None,
) -> DatedSchedule:
    """The schedule, replayed. `line` has today's figures, if they are no longer the wheel's.

    An overloaded line has no wheel, so for that one give None and the line.
    """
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
    schedule = replayed_schedule(plan, line, week, stock)
    frozen = week.holds or any(run.reason == "frozen" for run in schedule.runs)
    if not (frozen and schedule.shortages):
        return schedule
    free = replayed_schedule(plan, line, unfrozen(schedule.week), stock)
    anyway = {spell.product for spell in free.shortages}
    caused = [spell.product for spell in schedule.shortages if spell.product not in anyway]
    return replace(schedule, short_by_freezing=tuple(dict.fromkeys(caused)))


def replayed_schedule(
    plan: Plan | None,
    line: Line,
    week: WorkingWeek,
    stock: Mapping[str, float | None],
    fewest_weeks: int | None = None,
) -> DatedSchedule:
    """One schedule from sound input, with no look at what causes its shortages."""
    from elsp.scheduling import engine, problem  # which load numba

    week = replace(week, start=week.first_day)
    weeks = fewest_weeks or problem.FEWEST_WEEKS
    schedule = engine.build(problem.ScheduleProblem(plan, line, week, stock, weeks))
    if faults := replay.faults(schedule):
        raise NoPlanError(
            f"A schedule was made, but it failed the stock simulation ({faults[0]}), so it is not "
            "shown. This can happen when figures are a billion times apart: check their units."
        )
    return schedule


def unfrozen(week: WorkingWeek) -> WorkingWeek:
    """With no frozen days, frozen runs or edits. A run in progress goes on."""
    return replace(
        week,
        firm=tuple(run for run in week.firm if run.begun),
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
    if not line.units.hours_per_week:
        message = (
            "A dated schedule needs a table with units, such as 'Demand (cases/week)'. "
            "Add them to its headers, and make the wheel again."
        )
        raise InputError(Fault(message, "--unit FIELD=UNIT"))
