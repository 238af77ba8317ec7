"""Today's plan in words and rows."""

from collections.abc import Iterator

from elsp.analysis.comparison.typed_today import TodayTyped
from elsp.analysis.plan.expected import expected
from elsp.analysis.plan.figures import ProductFigures, product_figures
from elsp.model.line import Line, named
from elsp.model.plan import Plan
from elsp.model.stock_limits import limits_broken
from elsp.model.units import listing, number
from elsp.planning.today import Today, Why
from elsp.reports.plan.stock import pallets_text, value_text
from elsp.reports.rows import Rows

NOT_GIVEN = (
    "Today's plan is not given. Add a column 'Made every' or 'Current lot', with a value for each "
    "product."
)
_NAMED = 3  # products in one sentence
_WHY: dict[Why, str] = {
    "min_lot": "Today's lots are below their minimum",
    "max_cover": "Today's lots outlast their maximum cover",
    "period": "Today's intervals are not all whole periods",
    "time": "Today's plan does not fit the line's time",
}


def today_faults(typed: TodayTyped) -> list[str]:
    """What must be mended before today's plan can be used."""
    line, every = typed.line, typed.line.units.duration
    said = [
        f"The lot of {named(product)} lasts {every(lasts)}, but it is made every "
        f"{every(typed.intervals[line.index[product.name]])}. Clear one of the two."
        for product, lasts in typed.clashes
    ]
    if missing := listing([named(product) for product in typed.missing]):
        said.append(f"Still to fill in, with an interval or a lot above 0: {missing}.")
    return [*typed.unreadable, *said]


def departures(today: Today, line: Line) -> Iterator[str]:
    """Where the plan that was costed is not the one that was typed, and which limits it passes."""
    plan, units = today.plan, line.units
    made = {figures.product.name: figures.interval for figures in product_figures(plan)}
    for why, cause in _WHY.items():
        if changes := [
            f"{named(p)} every {units.duration(made[p.name])} "
            f"(not {units.duration(today.intervals[line.index[p.name]])})"
            for p, its in today.moved
            if its == why
        ]:
            makes = listing(changes, _NAMED)
            yield f"{cause}, so the nearest plan that runs is costed. It makes {makes}."
    for over in limits_broken(line, plan):
        pallets = over.setting == "max_pallets"
        holds = pallets_text(over.least) if pallets else value_text(line, over.least)
        most = pallets_text(over.limit) if pallets else value_text(line, over.limit)
        yield f"Today's plan holds {holds}, and the limit is {most}. It is costed as it is."
    if line.max_load and plan.line.max_load is None:
        yield (
            f"Today's plan fills a period to {max(plan.period_loads()):.0%}, and the maximum "
            f"load is {number(100 * line.max_load)}%. It is costed as it is."
        )


def today_rows(today: Today, plan: Plan) -> Rows:
    """Set the plan against today's by product, the largest saving first."""
    units = plan.line.units
    span, cost = units.interval, units.cost
    pairs = zip(_as_scheduled(today.plan), _as_scheduled(plan), strict=True)
    rows = [(now, new, before - after) for (now, before), (new, after) in pairs]
    return [
        {
            "Product": now.product.title,
            span.title("Today: every"): now.interval * span.factor,
            span.title("Proposed: every"): new.interval * span.factor,
            units.amount.title("Today: average stock"): now.curve.average,
            units.amount.title("Proposed: average stock"): new.curve.average,
            cost.title("Saving"): saving * cost.factor,
        }
        for now, new, saving in sorted(rows, key=lambda row: -row[2])
    ]


def _as_scheduled(plan: Plan) -> list[tuple[ProductFigures, float]]:
    each = zip(product_figures(plan), expected(plan).by_product, strict=True)
    return [(figures, figures.cost + more) for figures, more in each]
