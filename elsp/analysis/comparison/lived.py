"""Today's plan and the wheel, lived through the same weeks."""

from dataclasses import dataclass, replace

import numpy as np

from elsp.analysis.week.weekly_roll import WEEKS, LivedWeeks, live_weeks
from elsp.model.arrays import Array
from elsp.model.plan import Plan
from elsp.model.search import Progress, StopLatch, Watcher
from elsp.model.units import WEEKS_PER_YEAR
from elsp.model.week import WorkingWeek
from elsp.tables.reading.line import Reading

TRIES, SEED = 8, 0  # enough tries for a range, within a few seconds for each plan


@dataclass(frozen=True)
class SideBySide:
    """How the wheel and today's plan fared in the same weeks.

    There is no `today` if that plan is not given, or if the work was stopped before its end.

    `spread` is what was assumed for products whose demand has none. `at_one_speed` says that the
    wheel has two speeds, and was lived in its version with one.
    """

    wheel: LivedWeeks
    today: LivedWeeks | None = None
    spread: float | None = None
    at_one_speed: bool = False


def own_sales(reading: Reading) -> Array | None:
    """By week and product: the last year of the table's history. None if it is under half a year.

    A longer period is spread evenly over its weeks. Each product's history is scaled so that its
    mean is the product's demand, which puts it in the line's own units. One with no history sells
    its demand every week.
    """
    history, line = reading.table.history, reading.line
    unit = next((c.unit for c in reading.table.columns if c.per == "history" and c.unit), "")
    if not (history and unit and (week := line.units.hours_per_week)):
        return None
    weeks_each = history.span * reading.plant.time.hours(unit) / week
    edges = np.arange(len(history.periods) + 1) * weeks_each
    if (count := min(WEEKS_PER_YEAR, int(edges[-1] + 1e-6))) < WEEKS:
        return None
    mondays = edges[-1] - np.arange(count, -1, -1)
    amounts = dict(zip(history.products, history.amounts, strict=True))
    columns = []
    for product in line.products:
        own = np.clip(amounts.get(product.name, [0.0]), 0, None)
        shares = own / own.sum() if own.any() else np.full(len(edges) - 1, 1 / (len(edges) - 1))
        sold = np.interp(mondays, edges, np.append(0, shares.cumsum())) * edges[-1]
        columns.append(np.diff(sold) * product.demand * week)
    return np.column_stack(columns)


def live_both(
    wheel: Plan,
    today: Plan | None,
    week: WorkingWeek,
    sales: Array | None,
    spread: float | None = None,
    watcher: Watcher | None = None,
) -> SideBySide:
    """Live the wheel and today's plan through the same weeks.

    Both meet the same random demand, and then the plant's own `sales`.
    """
    plans, watch = [wheel, today] if today else [wheel], StopLatch(watcher)
    lived: list[LivedWeeks] = []

    def share_of_all(progress: Progress) -> bool:
        step, steps = progress.step + len(lived) * progress.steps, len(plans) * progress.steps
        return watch(replace(progress, step=step, steps=steps))

    for plan in plans:
        if not watch.stopped:
            lived.append(live_weeks(plan, week, TRIES, SEED, spread, share_of_all, sales))
    beside = lived[1] if lived[1:] and not watch.stopped else None
    return SideBySide(lived[0], beside, spread, at_one_speed=wheel.rates == "flexible")
