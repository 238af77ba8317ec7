"""What each limit costs, in sentences."""

from elsp.analysis.plan.prices import LimitPrice, PricedLimit
from elsp.model.units import number
from elsp.reports.plan.stock import limit_text, pallets_text, value_text
from elsp.reports.rounding import cost_difference

_LABELS: dict[PricedLimit, str] = {
    "max_pallets": "Warehouse",
    "max_stock_value": "Stock value",
    "max_load": "Maximum load",
    "pins": "Pinned products",
}


def price_label(price: LimitPrice) -> str:
    """The name of the limit that is priced."""
    return _LABELS[price.limit]


def price_sentence(price: LimitPrice) -> str:
    """Say what a limit costs, in money and as a share."""
    units, cost, freer = price.plan.line.units, price.plan.cost.total, price.freer.cost.total
    if not (shown := cost_difference(units, cost, freer)):
        return f"{_subject(price)} nothing."
    return f"{_subject(price)} {units.cost_text(shown, cost)}, or {shown / freer:.1%} more."


def price_detail(price: LimitPrice) -> str:
    """Say what a limit costs, and what the plan without it is like."""
    line, cost, freer = price.plan.line, price.plan.cost.total, price.freer
    if not cost_difference(line.units, cost, freer.cost.total):
        return price_sentence(price)
    beyond = ""
    if price.limit == "max_pallets" and freer.peak_pallets:
        beyond = f", and fills up to {pallets_text(freer.peak_pallets)}"
    elif price.limit == "max_stock_value" and freer.mean_stock_value:
        beyond = f", and holds {value_text(line, freer.mean_stock_value)} in stock"
    elif price.limit == "max_load":
        beyond = f", and is up to {max(freer.period_loads()):.0%} full"
    without = "the pins" if price.limit == "pins" else "that limit"
    return (
        f"{price_sentence(price)} The best plan found without {without} costs "
        f"{line.units.cost_figure(freer.cost.total, cost)}{beyond}."
    )


def _subject(price: LimitPrice) -> str:
    line = price.plan.line
    if price.limit == "pins":
        return "Pinning products costs"
    if price.limit == "max_load":
        average = "" if price.plan.basic_period else " on average"
        return f"Keeping to a load of {number(100 * (line.max_load or 0))}%{average} costs"
    return f"Keeping to {limit_text(line, price.limit)} costs"
