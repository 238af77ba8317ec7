"""The lengths of wheel and their costs, as the words of a list to choose from."""

from collections.abc import Sequence

from elsp.analysis.plan.lengths import WheelOfLength
from elsp.model.policies import Rates
from elsp.model.units import count_text
from elsp.work.study import Inputs


def length_name(inputs: Inputs, periods: int | None) -> str:
    """Name a wheel length: '4 weeks' where the period is given, or else '4 periods'."""
    if periods is None:
        return "Any length"
    if period := inputs.reading.period:
        return inputs.reading.line.units.duration(periods * period)
    return count_text(periods, "period")


def length_cost(wheel: WheelOfLength, among: Sequence[WheelOfLength], rates: Rates) -> str:
    """Word what a wheel length costs, against the cheapest of them."""
    if wheel.result is None:
        return "no plan found"
    plan = wheel.result.plan(rates)
    least = min(each.result.plan(rates).cost.total for each in (wheel, *among) if each.result)
    more = round(100 * (plan.cost.total / least - 1), 1)
    return plan.line.units.cost_text(plan.cost.total) + f", {more}% more than the cheapest" * bool(
        more
    )
