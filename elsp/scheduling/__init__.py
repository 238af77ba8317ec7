"""The dated schedule: from a wheel and today's stock to runs that the floor can make.

`sizing` drafts it on the wheel, `mending` searches where the draft is in trouble, `outcome` dates
it, and `replay` checks it. docs/schedule-method.md has the rules.
"""

import math
from collections.abc import Mapping

from elsp.model import ceilings
from elsp.model.dated import DatedSchedule
from elsp.model.errors import Fault, InputError, NoPlanError
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.units import shorten
from elsp.model.week import WorkingWeek
from elsp.scheduling import replay


def make_schedule(
    plan: Plan, week: WorkingWeek, stock: Mapping[str, float | None], line: Line | None = None
) -> DatedSchedule:
    """The schedule, replayed. `line` has today's figures, if they are no longer the wheel's."""
    line = line or plan.line
    require_units(line)
    require_units(plan.line)
    if faults := [
        f"The stock of {shorten(name)} is {value}. Give a number of ordinary size."
        for name, value in stock.items()
        if value is not None and not math.fabs(value) <= ceilings.LARGEST_NUMBER
    ]:
        raise InputError(*faults)
    from elsp.scheduling.engine import build  # which loads numba

    schedule = build(plan, line, week, stock)
    if faults := replay.faults(schedule):
        raise NoPlanError(
            f"A schedule was made, but it failed the stock simulation ({faults[0]}), so it is not "
            "shown. This can happen when figures are a billion times apart: check their units."
        )
    return schedule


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
