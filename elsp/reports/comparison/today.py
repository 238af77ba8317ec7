"""Today's plan in words and rows."""

from elsp.analysis.comparison.today import Today, TodayTyped
from elsp.analysis.plan.figures import product_figures
from elsp.model.line import named
from elsp.model.plan import Plan
from elsp.model.units import listing
from elsp.reports.rows import Rows


def today_faults(typed: TodayTyped) -> list[str]:
    """What must be mended before today's plan can be used."""
    line, every = typed.line, typed.line.units.interval
    said = [
        f"The lot of {named(product)} lasts {every(lasts)}, but it is made every "
        f"{every(typed.intervals[line.index[product.name]])}. Clear one of the two."
        for product, lasts in typed.clashes
    ]
    if missing := listing([named(product) for product in typed.missing]):
        said.append(f"Still to fill in, with an interval or a lot above 0: {missing}.")
    return [*typed.unreadable, *said]


def today_rows(today: Today, plan: Plan) -> Rows:
    """By product, the largest saving first."""
    units = today.line.units
    span, cost = units.interval, units.cost
    rows = zip(
        product_figures(plan), today.intervals, today.costs, today.average_stock, strict=True
    )
    return [
        {
            "Product": figures.product.title,
            span.title("Today: every"): interval * span.factor,
            span.title("Proposed: every"): figures.interval * span.factor,
            units.amount.title("Today: average stock"): stock,
            units.amount.title("Proposed: average stock"): figures.curve.average,
            cost.title("Saving"): (now - figures.cost) * cost.factor,
        }
        for figures, interval, now, stock in sorted(rows, key=lambda row: row[0].cost - row[2])
    ]
