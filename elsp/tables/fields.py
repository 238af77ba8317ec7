"""What a column can hold: its usual names, and the units that it may come in."""

from dataclasses import dataclass
from typing import Literal

Field = Literal[
    "product",
    "demand",
    "production_rate",
    "time_per_piece",
    "setup_cost",
    "setup_time",
    "holding_cost",
    "unit_cost",
    "min_rate",
    "min_lot",
    "max_cover",
    "safety_stock",
    "on_hand",
    "today_every",
    "today_lot",
]
UNKNOWN_UNIT = "?"
CLOCK = "h:mm"
PERCENT = "% of top speed"
CALENDAR_DAY = "per calendar day"
_FLOWS = ("per second", "per minute", "per hour", "per day", "per week", "per month", "per year")
_AGES = ("hours", "days", "weeks", "months", "years")


@dataclass(frozen=True)
class Spec:
    """`names` are comma-separated; `weak_names` count only if no column has one of `names`."""

    label: str
    help: str
    names: str
    units: tuple[str, ...] = ()
    weak_names: str = ""
    symbol: str = ""


SPECS: dict[Field, Spec] = {
    "product": Spec(
        "Product",
        "A name or code, different for each row.",
        "product, products, sku, item, part, material, article, product code, item code, sku code, "
        "part number, part no, item number, item no, product id, item id, material number, "
        "product no, product number, stock code, article number, sku id, material code",
        weak_names="product name, item name, part name, sku name, name, description, "
        "item description, product description, material description, code, id, i, no",
    ),
    "demand": Spec(
        "Demand",
        "How much is sold or used per unit of time (d).",
        "demand, demand rate, sales, usage, consumption, forecast, sales forecast, "
        "demand forecast, offtake, requirement, requirements",
        (*_FLOWS, CALENDAR_DAY),
        "volume, quantity, qty",
        "d",
    ),
    "production_rate": Spec(
        "Top speed",
        "The production rate: how much the line makes per unit of running time (p).",
        "production rate, prod rate, rate, run rate, speed, line speed, top speed, max speed, "
        "maximum speed, max rate, maximum rate, max production rate, production speed, "
        "line rate, output rate, run speed, machine speed, throughput",
        _FLOWS,
        "output, capacity, production",
        "p",
    ),
    "time_per_piece": Spec(
        "Time per piece",
        "The time to make one unit, in place of a top speed.",
        "time per piece, time per unit, time per part, time per item, cycle time, "
        "processing time, process time, piece time, unit time, run time",
        ("seconds", "minutes", "hours"),
    ),
    "setup_cost": Spec(
        "Setup cost",
        "What one changeover to this product costs (a).",
        "setup cost, changeover cost, co cost, cost per setup, cost per changeover, "
        "order cost, ordering cost, cost of setup, cost of changeover",
        symbol="a",
    ),
    "setup_time": Spec(
        "Setup time",
        "How long the line stands for one changeover to this product (s).",
        "setup time, changeover time, changeover, setup, co time, co, setup duration, "
        "changeover duration, time per setup, time per changeover",
        ("seconds", "minutes", "hours", CLOCK, "days", "weeks"),
        symbol="s",
    ),
    "holding_cost": Spec(
        "Holding cost",
        "What it costs to keep one unit in stock for one unit of time (h).",
        "holding cost, holding, carrying cost, inventory cost, inventory holding cost, "
        "inventory carrying cost, storage cost, unit holding cost, stock holding cost",
        _FLOWS[2:],
        symbol="h",
    ),
    "unit_cost": Spec(
        "Unit cost",
        "What one unit is worth. With a carrying rate, it stands in for the holding cost.",
        "unit cost, standard cost, std cost, cost per unit, cost per piece, cost per case, "
        "item cost, piece cost, product cost, unit value, cost price, part cost",
    ),
    "min_rate": Spec(
        "Minimum speed",
        "The slowest the line may run this product. 100% means never slow it.",
        "min rate, min speed, minimum rate, minimum speed, min production rate, "
        "minimum production rate, min run rate, minimum run rate, slowest speed",
        (PERCENT, *_FLOWS),
    ),
    "min_lot": Spec(
        "Minimum lot",
        "The smallest lot, such as one tank.",
        "min lot, minimum lot, min lot size, minimum lot size, min batch, minimum batch, "
        "min batch size, minimum batch size, moq, min run, minimum run, minimum order quantity",
    ),
    "max_cover": Spec(
        "Maximum cover",
        "Shelf life: the longest that a lot and its safety stock may last, in calendar time.",
        "max cover, maximum cover, shelf life, max shelf life, max age, maximum age",
        _AGES,
    ),
    "safety_stock": Spec(
        "Safety stock",
        "Stock never falls below this.",
        "safety stock, buffer stock, min stock, minimum stock",
    ),
    "on_hand": Spec(
        "Stock on hand",
        "What is in stock when the run list starts.",
        "on hand, stock on hand, current stock, inventory on hand, soh",
        weak_names="stock, inventory, opening stock",
    ),
    "today_every": Spec(
        "Made today every",
        "The time from one run to the next in today's plan.",
        "today every, made today every, made every, current interval",
        _AGES,
    ),
    "today_lot": Spec(
        "Today's lot",
        "The lot size in today's plan.",
        "today lot, todays lot, current lot, current lot size, current batch size",
    ),
}
ALTERNATIVES: dict[Field, Field] = {
    "production_rate": "time_per_piece",
    "time_per_piece": "production_rate",
    "holding_cost": "unit_cost",
    "unit_cost": "holding_cost",
}
MONEY: tuple[Field, ...] = ("setup_cost", "holding_cost", "unit_cost")
LIMIT_FIELDS: tuple[Field, ...] = ("min_rate", "min_lot", "max_cover", "safety_stock")
# These describe the plant as it is now. No plan depends on them.
SIDE_FIELDS: tuple[Field, ...] = ("on_hand", "today_every", "today_lot")
