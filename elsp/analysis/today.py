"""Today's way of running the line, estimated from how often each product is made."""

import math
from dataclasses import dataclass

from elsp.analysis.summary import Rows, product_figures
from elsp.model.errors import InputError
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.units import listing
from elsp.tables.reading import Reading

CAVEAT = (
    "Today's figure is an estimate, not a checked plan: with no start times, it ignores clashes "
    "between runs. Clashes add stock, so the true figure is likely to be higher."
)


@dataclass(frozen=True)
class Today:
    line: Line
    intervals: list[float]

    @property
    def costs(self) -> list[float]:
        """Eq. 1 at top speed, and the safety stock."""
        return [
            p.setup_cost / t
            + p.holding_cost * (p.demand * t * (1 - p.load) / 2 + (p.safety_stock or 0))
            for p, t in zip(self.line.products, self.intervals, strict=True)
        ]

    @property
    def share(self) -> float:
        """The share of the line's time that runs and changeovers take."""
        pairs = zip(self.line.products, self.intervals, strict=True)
        return sum(product.load + product.setup_time / interval for product, interval in pairs)


def read_today(reading: Reading) -> Today | None:
    """None until something has been entered."""
    every, lots = reading.side_column("today_every"), reading.side_column("today_lot")
    if all(value is None for value in every + lots):
        return None
    units, intervals, missing, faults = reading.line.units, [], [], []
    for product, interval, lot in zip(reading.line.products, every, lots, strict=True):
        lasts = (lot or 0) / product.demand
        if not (interval or lasts):
            missing.append(product.label)
        elif interval and lasts and not math.isclose(interval, lasts, rel_tol=0.02):
            faults.append(
                f"The lot of {product.label} lasts {units.interval(lasts)}, but it is made every "
                f"{units.interval(interval)}. Clear one of the two."
            )
        intervals.append(interval or lasts)
    if missing:
        faults.append(f"Still to fill in, with an interval or a lot above 0: {listing(missing)}.")
    if faults:
        raise InputError(*faults)
    return Today(reading.line, intervals)


def today_messages(today: Today, best: Plan) -> tuple[str, str]:
    """What the best plan saves, and whether today's fits the line's hours."""
    units, total = today.line.units, sum(today.costs)
    saved = total - best.cost.total
    now = f"Today's {units.cost_name} is about {units.cost_text(total)}."
    outcome = f"saves {units.cost_text(saved, total)} ({saved / total:.1%})"
    if saved < 0:
        outcome = f"is {units.cost_text(-saved, total)} higher, but is checked to run"
    taken = f"Today's runs and changeovers take {units.share(today.share)}"
    fit = f"{taken}, so they fit, with {units.share(1 - today.share)} to spare."
    if today.share > 1:
        fit = f"{taken}, so they do not fit: that is {units.share(today.share - 1)} too much."
    return f"{now} “{best.title}” {outcome}.", fit


def today_rows(today: Today, best: Plan) -> Rows:
    span, cost = today.line.units.interval, today.line.units.cost
    rows = zip(product_figures(best), today.intervals, today.costs, strict=True)
    return [
        {
            "Product": figures.product.name,
            span.title("Today: every"): interval * span.factor,
            span.title("Plan: every"): figures.interval * span.factor,
            cost.title("Today, estimated"): now * cost.factor,
            cost.title("Plan"): figures.cost * cost.factor,
            "Saving": (now - figures.cost) * cost.factor,
        }
        for figures, interval, now in sorted(rows, key=lambda row: row[0].cost - row[2])
    ]
