"""The limits that hold a plan back, in sentences."""

from collections.abc import Iterator, Sequence

from elsp.analysis.plan import limits
from elsp.analysis.plan.limits import ProductLimit, Wish
from elsp.model.line import named
from elsp.model.plan import Plan
from elsp.model.run_rules import usable_cover
from elsp.model.search import Options
from elsp.model.units import listing, number
from elsp.work.pins import pinned_products

_MOST_NAMES = 3  # in one sentence; the table of products has the rest
_PRODUCT_LIMITS: dict[ProductLimit, str] = {
    "min_rate": "The minimum speed",
    "min_lot": "The minimum lot",
    "max_cover": "The maximum cover",
}
_WISHES: dict[Wish, str] = {
    "weekly": "the weekly pattern",
    "period": "the given period",
    "wheel_length": "the wheel's length",
    "pins": "the pins",
    "max_load": "the maximum load of each period",
    "cleans": "the clean start of each period",
}


def given_up_text(wishes: Sequence[Wish]) -> str:
    """Name the settings that a plan gives up, such as 'the weekly pattern and the pins'.

    Empty if there are none.
    """
    return listing([_WISHES[wish] for wish in wishes])


def binding_limits(plan: Plan, options: Options) -> list[str]:
    """A sentence for each limit that binds."""
    said = [
        f"{_PRODUCT_LIMITS[limit]} is reached by "
        f"{listing([named(figures.product) for figures in products], _MOST_NAMES)}."
        for limit, products in limits.binding_products(plan).items()
    ]
    if limits.largest_multiplier(plan) == options.max_multiplier:
        said.append(
            f"The limit of {options.max_multiplier} on how seldom a product is made is reached."
        )
    return [
        *said,
        *_tanks_too_large(plan),
        *_load_cap(plan, options),
        *_period_and_pins(plan, options),
    ]


def _tanks_too_large(plan: Plan) -> Iterator[str]:
    products = plan.line.products
    if slow := [named(p) for p in products if (p.lot_multiple or 0) > p.demand * usable_cover(p)]:
        yield (
            f"One tank or batch of {listing(slow, _MOST_NAMES)} lasts longer than its maximum "
            "cover allows, so some of each will expire. That loss is not in the cost."
        )


def _load_cap(plan: Plan, options: Options) -> Iterator[str]:
    line, week = plan.line, plan.line.units.hours_per_week
    if not line.max_load or line.max_load >= 1:
        return
    cap = f"maximum load of {number(100 * line.max_load)}%"
    if plan.basic_period:
        if limits.is_reached(max(plan.period_loads()), line.max_load):
            yield f"The {cap} is reached."
        return
    said = f"In free order the {cap} holds only on average, over the whole cycle"
    if length := options.period or week:
        name = "week" if length == week else "period"
        said += f": the fullest {name} is {limits.fullest_stretch(plan, length):.0%} full"
    yield f"{said}."


def _period_and_pins(plan: Plan, options: Options) -> Iterator[str]:
    units, pinned = plan.line.units, pinned_products(plan.line)
    if options.period and plan.basic_period:
        yield f"The period is held at {units.duration(options.period)}."
    elif options.period:
        yield (
            f"Free order has no periods: nothing repeats within its cycle of "
            f"{units.duration(plan.cycle_length)}."
        )
    if pinned and plan.basic_period:
        yield f"Pinned: {listing([named(product) for product in pinned], 8)}."
    elif pinned:
        yield "Free order leaves the pins out."
