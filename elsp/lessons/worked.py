"""The worked lines, in LaTeX. Each comes out right with the digits that it shows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from elsp.lessons import alone, by_hand
from elsp.lessons.uncertainty import Price
from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.reports.rounding import add_up

_MOST_PLACES = 9


def enough_digits(
    values: Sequence[float], formula: Callable[[Sequence[float]], float], places: int = 3
) -> list[str]:
    """The values and then the result. The values get more decimals until they give that result."""
    result = f"{formula(values):.{places}f}"
    for shown in range(places, _MOST_PLACES):
        texts = [f"{value:.{shown}f}" for value in values]
        if abs(formula([float(text) for text in texts]) - float(result)) < 0.499 * 10**-places:
            break
    return [*texts, result]


def lot_cost(product: Product, cycle: float) -> str:
    """Work out a product's cost on this cycle."""
    a, h, d, p = product.setup_cost, product.holding_cost, product.demand, product.production_rate
    return (
        rf"\frac{{a}}{{T}} + \frac{{h\,d\,(1-d/p)\,T}}{{2}} = \frac{{{a:g}}}{{{cycle:.2f}}}"
        rf" + \frac{{{h:g} \cdot {d:g} \cdot (1 - {d:g}/{p:g}) \cdot {cycle:.2f}}}{{2}}"
        rf" = \mathbf{{{alone.cost_at(product, cycle).total:.3f}}}"
    )


def independent_cost(products: Sequence[Product]) -> str:
    """Work out what the products cost if each has its own best cycle."""
    costs = [alone.cost_at(product, alone.best_cycle(product)).total for product in products]
    *terms, total = enough_digits(costs, sum)
    return rf"\sum \sqrt{{2\,a\,h\,d\,(1-d/p)}} = {' + '.join(terms)} = \mathbf{{{total}}}"


def first_period(tried: by_hand.Attempt) -> str:
    """Eq. 5, with as many decimals as it takes to see which side is larger."""
    period, need = tried.plan.basic_period or 0, by_hand.period_needs(tried.plan)[0]
    setups = sum(product.setup_time for product in tried.plan.line.products)
    places = next(p for p in range(3, _MOST_PLACES) if tried.fits or round(need, p) > period)
    load, total = enough_digits([tried.load], lambda v: setups + period * v[0], places)
    sign = r"\le" if tried.fits else ">"
    return (
        rf"\sum s + B \sum k\,d/p = {setups:.2f} + {period:.2f} \cdot {load}"
        rf" = \mathbf{{{total}}} {sign} {period:.2f} = B"
    )


def _gain(product: Product, longer: float) -> float:
    return product.demand * product.holding_cost * longer / 2


def slowing_gain(product: Product, longer: float) -> str:
    """Work out what a longer run saves."""
    d, h = product.demand, product.holding_cost
    x, gain = enough_digits([longer], lambda v: _gain(product, v[0]))
    return rf"\frac{{d\,h\,x}}{{2}} = \frac{{{d:g} \cdot {h:g} \cdot {x}}}{{2}} = \mathbf{{{gain}}}"


def gain_in_words(product: Product, longer: float) -> str:
    """The result of `slowing_gain`, and not the difference of two rounded costs."""
    gain = _gain(product, longer)
    return f"the shaded stock is the whole saving, {gain:.3f} per time unit"


@dataclass(frozen=True)
class TwoSpeedGain:
    """What a run saves by making only what is sold for `slow_for`, once in each `cycle`."""

    product: Product
    slow_for: float
    cycle: float

    def _figures(self) -> list[str]:
        """What one speed would save in the same time, how many times that two save, and that."""
        one_speed = _gain(self.product, self.slow_for * (1 - self.product.load))
        return enough_digits([one_speed, 2 - self.slow_for / self.cycle], math.prod)

    def formula(self) -> str:
        one_speed, times, gain = self._figures()
        return (
            r"\frac{d\,h\,x}{2} \left(2 - \frac{u}{T}\right)"
            rf" = {one_speed} \cdot {times} = \mathbf{{{gain}}}"
        )

    def in_words(self) -> str:
        times = float(self._figures()[1])
        return (
            f"That is **{times:.2f} times** what one speed saves. The first moments save twice as "
            "much, and later ones less, since the triangle has already shrunk."
        )

    def shades(self) -> str:
        one_speed, _, gain = (round(float(figure), 3) for figure in self._figures())
        return f"lighter {one_speed:.3f} + darker {gain - one_speed:.3f} = {gain:.3f} per time unit"


def above_bound(cost: float, bound: float) -> str:
    """Work out the gap to the bound, to a tenth, from the three decimals shown of each."""
    return f"{round(cost, 3) / round(bound, 3) - 1:.1%}"


def idle(plan: Plan, idle_time: float, with_k: bool = True) -> str:
    """Eq. 7, for this plan's period."""
    length = plan.basic_period or 0
    period, busy, left = enough_digits([length, length - idle_time], lambda v: v[0] - v[1])
    k = r"k\," if with_k else ""
    return rf"I = B - \sum (s + {k}B\,d/p) = {period} - {busy} = \mathbf{{{left}}}"


def first_period_load(line: Line, multipliers: Sequence[int], fits: bool) -> str:
    """Work out the share of period 1 that its runs take."""
    pairs = list(zip(multipliers, line.products, strict=True))
    terms = (rf"\frac{{{k} \cdot {p.demand:g}}}{{{p.production_rate:g}}}" for k, p in pairs)
    load, sign = sum(k * p.load for k, p in pairs), "<" if fits else r"\ge"
    return rf"\sum k\,d/p = {' + '.join(terms)} = \mathbf{{{load:.3f}}} {sign} 1"


def chance_to_breed(rank: int, size: int, chance: float) -> str:
    """Eq. 14, at a selection pressure of 2."""
    return (
        r"P = \frac{2\,(N - \text{rank})}{N\,(N - 1)}"
        rf" = \frac{{2 \cdot ({size} - {rank})}}{{{size} \cdot {size - 1}}}"
        rf" = \mathbf{{{chance:.3f}}}"
    )


def changeover_sum(hours: Sequence[float]) -> str:
    """Add up the changeovers' hours."""
    terms = " + ".join(f"{each:g}" for each in hours)
    return rf"\sum s = {terms} = \mathbf{{{sum(hours):g}}}"


def safety_stock(line: Line, product: Product, price: Price) -> str:
    """Work out the safety stock that a cycle needs."""
    deviation = product.demand_sd or 1
    z, stock = enough_digits(
        [line.safety_factor(product) / deviation], lambda v: v[0] * deviation * price.cycle**0.5, 0
    )
    return (
        rf"z\,\sigma \sqrt{{T}} = {z} \cdot {deviation:g} \cdot \sqrt{{{price.cycle:g}}}"
        rf" = \mathbf{{{stock}}} \text{{ {line.units.quantity}}}"
    )


def cost_with_safety(price: Price) -> str:
    """Add up the costs of setups, the lot and the safety stock."""
    terms = " + ".join(f"{part:.0f}" for part in add_up([price.setup, price.holding, price.safety]))
    return (
        r"\text{changeovers} + \text{lot} + \text{safety}"
        rf" = {terms} = \mathbf{{{price.total:.0f}}} \text{{ \$ a week}}"
    )
