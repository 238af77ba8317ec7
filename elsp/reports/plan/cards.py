"""The headline figures of the Plan page."""

from dataclasses import dataclass

from elsp.analysis.plan.figures import average_stock, time_use
from elsp.analysis.plan.slowing import saving
from elsp.model.plan import Plan
from elsp.model.policies import PAPER_RATE_NAMES, RATE_NAMES, Rates
from elsp.model.units import number
from elsp.reports.plan.slowing import shown_saving
from elsp.reports.rounding import cost_places
from elsp.work.study import Result


@dataclass(frozen=True)
class HeadlineFigure:
    """One card of the Plan page.

    `aside` is the paper's word for it. `better` is the sign of a change that is welcome.
    """

    label: str
    value: float
    places: int
    unit: str
    aside: str = ""
    sign: str = ""
    better: int = -1


def _rounded(label: str, value: float, unit: str) -> HeadlineFigure:
    return HeadlineFigure(label, value, len(number(value, 3).partition(".")[2]), unit)


def both_speeds(result: Result, rates: Rates = "fixed") -> list[HeadlineFigure]:
    """The cards for top speed, the plan that is slowed at these rates, and the saving."""
    units, saved = result.fixed.line.units, saving(result.traditional, result.slowed(rates))
    cost, places = units.cost, cost_places(units, result.traditional.cost.total)
    unit = cost.unit if units.money else f"{cost.unit} in stock, on average"
    figures = [
        HeadlineFigure(
            RATE_NAMES[plan.rates].capitalize(),
            plan.cost.total * cost.factor,
            places,
            unit,
            PAPER_RATE_NAMES[plan.rates],
        )
        for plan in (result.traditional, saved.slowed)
    ]
    amount = units.cost_text(shown_saving(saved), result.traditional.cost.total)
    return [*figures, HeadlineFigure("Saving", 100 * saved.share, 2, amount, sign="%", better=1)]


def one_speed(plan: Plan) -> list[HeadlineFigure]:
    """The cards for a plan that is shown alone."""
    units, total = plan.line.units, plan.cost.total
    cost = HeadlineFigure(
        "Cost", total * units.cost.factor, cost_places(units, total), units.cost.unit
    )
    changing = _rounded("Changeovers", time_use(plan).setups * units.share.factor, units.share.unit)
    return [*[cost] * units.money, changing, _stock(plan), _fullest(plan)]


def _stock(plan: Plan) -> HeadlineFigure:
    """In the measure that a limit was set in, if there is one."""
    line = plan.line
    if line.max_pallets and plan.peak_pallets is not None:
        return _rounded("Peak stock", plan.peak_pallets, f"of {number(line.max_pallets)} pallets")
    if line.max_stock_value and plan.mean_stock_value is not None:
        most = f"of {number(line.max_stock_value)} {line.units.currency}".strip()
        return _rounded("Stock value", plan.mean_stock_value, most)
    return _rounded("Average stock", average_stock(plan), line.units.amount.unit)


def _fullest(plan: Plan) -> HeadlineFigure:
    loads, length = plan.period_loads(), plan.basic_period or plan.cycle_length
    label = "Fullest period" if len(loads) > 1 else "Line busy"
    of = f"of {plan.line.units.duration(length)}"
    return HeadlineFigure(label, 100 * max(loads), 0, of, sign="%")
