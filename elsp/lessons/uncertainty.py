"""The price of uncertainty: a longer cycle needs more safety stock."""

from dataclasses import dataclass

from elsp.lessons import alone
from elsp.model.line import Line, Product
from elsp.model.units import Units

CYCLES = tuple(tenths / 10 for tenths in range(5, 81))  # weeks: the stops of the student's slider


def sauce_line(service_level: float) -> Line:
    """Two made-up sauces, in cases and weeks, that differ only in how much their demand varies."""
    sauces = (
        Product(name, 1000, 5000, 1280, 0.02, 0.2, demand_sd=deviation)
        for name, deviation in (("Steady", 100), ("Erratic", 600))
    )
    units = Units(quantity="cases", currency="$", time_name="week")
    return Line(tuple(sauces), units, service_level=service_level)


@dataclass(frozen=True)
class Price:
    """What one product costs on one cycle.

    `setup`, `holding` and `safety` are costs per time unit.
    """

    cycle: float
    safety_stock: float
    setup: float
    holding: float
    safety: float

    @property
    def total(self) -> float:
        return self.setup + self.holding + self.safety


def price(line: Line, product: Product, cycle: float) -> Price:
    """Cost a product on this cycle, with the safety stock that it then needs."""
    cost = alone.cost_at(product, cycle)
    stock = line.safety_stock_for(product, product.demand * cycle)
    return Price(cycle, stock, cost.setup, cost.holding, product.holding_cost * stock)


def cheapest(line: Line, product: Product) -> Price:
    """The cheapest cycle, to the nearest stop of the slider."""
    return min((price(line, product, cycle) for cycle in CYCLES), key=lambda each: each.total)
