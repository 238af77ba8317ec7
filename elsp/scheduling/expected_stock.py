"""The stock that a schedule should leave by a later day, for products that are not counted then."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from elsp.model.dated import DatedSchedule
from elsp.model.week import DatedRun, Expected
from elsp.scheduling.problem import ScheduleProblem


def expected_stock(
    schedule: DatedSchedule, begun: Sequence[DatedRun], day: dt.date, begins: dt.datetime
) -> list[Expected]:
    """As the first shift of `day` `begins`, after the runs `begun`, for products with a count."""
    problem = ScheduleProblem(schedule.plan, schedule.line, schedule.week, schedule.stock)
    timeline = schedule.timeline
    made: dict[str, float] = defaultdict(float)
    for run in begun:
        worked = timeline.line_hours(begins) - timeline.line_hours(run.start)
        made[run.product] += min(run.quantity, max(0.0, worked) * run.rate)
    # Where a figure was itself expected, the table still has the one that was last counted.
    counted = {
        each.product: each.counted
        for each in schedule.week.expected
        if schedule.stock.get(each.product) == each.quantity
    }
    found = []
    for name, stock, demand in zip(schedule.line.names, problem.stock, problem.demand, strict=True):
        if schedule.stock.get(name) is not None:
            used = float(np.interp(timeline.usual_hours(begins), problem.knots[1], demand))
            left = float(round(stock + made[name] - used))
            found.append(Expected(name, day, counted.get(name, stock), left))
    return found
