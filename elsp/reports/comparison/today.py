"""Today's plan in words and rows."""

from collections.abc import Iterator

from elsp.analysis.comparison.typed_today import TodayTyped
from elsp.analysis.plan.expected import expected
from elsp.analysis.plan.figures import ProductFigures, product_figures
from elsp.model.line import Line, named
from elsp.model.plan import Plan
from elsp.model.stock_limits import limits_broken
from elsp.model.units import listing, number
from elsp.planning.conflicts.naming import work
from elsp.planning.today import Crowding, Today, Why
from elsp.reports.plan.stock import pallets_text, value_text
from elsp.reports.rows import Rows

NOT_GIVEN = (
    "Today's plan is not given. Add a column 'Made every' or 'Current lot', with a value for each "
    "product."
)
_NOT_HELD = "Only the wheel has to keep that limit."
COSTED_AS = "Costed as: every"  # the column for today's intervals after they were altered
_NAMED = 3  # products in one sentence
_WHY: dict[Why, str] = {
    "min_lot": "Today's lots are below their minimum",
    "max_cover": "Today's lots outlast their maximum cover",
    "period": "Today's intervals are not all whole periods",
    "time": "No timetable was found for today's intervals",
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


def alterations(today: Today, line: Line) -> Iterator[str]:
    """Where the plan that was costed is not the one that was typed, and why."""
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
            if why == "time" and today.crowding:
                yield _crowding_text(today.crowding, line)


def _crowding_text(crowding: Crowding, line: Line) -> str:
    units, (period, mean, run, product) = line.units, crowding
    span = "week" if period == units.hours_per_week else "period"
    need = f"at least {work(units, mean)} a {span}"
    has, takes = work(units, period), f"{work(units, run)} with its changeover"
    if mean > period:
        return f"Today's runs and changeovers need {need}, and a {span} has {has}."
    if run > period:
        return f"One run of {named(product)} takes {takes}, and a {span} has {has}."
    order = "allowed order" if line.changeovers else "order"
    return (
        f"On average today's runs and changeovers fit: they need {need}, of {has}. But each run "
        f"must lie within one {span}, and no {order} was found in which all do. The longest, "
        f"{named(product)}, takes {takes}."
    )


def departures(today: Today, line: Line) -> Iterator[str]:
    """How today's plan was altered, and which limits it passes."""
    yield from alterations(today, line)
    plan = today.plan
    for over in limits_broken(line, plan):
        pallets = over.setting == "max_pallets"
        holds = pallets_text(over.least) if pallets else value_text(line, over.least)
        most = pallets_text(over.limit) if pallets else value_text(line, over.limit)
        yield f"Today's plan holds {holds}, and the limit is {most}. {_NOT_HELD}"
    if line.max_load and plan.line.max_load is None:
        yield (
            f"Today's plan fills a period to {max(plan.period_loads()):.0%}, and the maximum "
            f"load is {number(100 * line.max_load)}%. {_NOT_HELD}"
        )


def today_rows(today: Today, plan: Plan) -> Rows:
    """Set the plan against today's by product, the largest saving first."""
    units = plan.line.units
    span, cost = units.interval, units.cost
    typed = today.typed
    pairs = zip(_as_scheduled(today.plan), _as_scheduled(plan), strict=True)
    rows = [(now, new, before - after) for (now, before), (new, after) in pairs]
    return [
        {
            "Product": now.product.title,
            span.title("Today: every"): typed[now.product.name] * span.factor,
            **({span.title(COSTED_AS): now.interval * span.factor} if today.moved else {}),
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
