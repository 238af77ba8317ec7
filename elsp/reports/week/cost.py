"""What a schedule costs, and what keeping to the wheel adds to that."""

from elsp.model.dated import DatedSchedule
from elsp.model.units import Units, count_text

# A smaller share of the cost is within what the search and the weeks' end make uncertain.
_SLIGHT = 0.005
# Two schedules that differ by more than this share of what is made are not like for like.
_SAME_OUTPUT = 0.03


def _money(units: Units, amount: float) -> str:
    return f"{amount:,.0f} {units.currency}".strip()


def cost_figure(schedule: DatedSchedule) -> tuple[str, str, str]:
    """A label, a value and its parts. With no prices, it is the hours of changeovers."""
    units, weeks = schedule.line.units, count_text(schedule.week.weeks, "week")
    if not units.money:
        hours = sum(run.changeover_time for run in schedule.runs)
        return f"Changeovers in {weeks}", f"{hours:,.0f} hours", "The runs keep the least stock"
    changing, holding = round(schedule.cost.changeovers), round(schedule.cost.holding)
    parts = f"{_money(units, changing)} for changeovers, {_money(units, holding)} for holding stock"
    return f"Cost of {weeks}", _money(units, changing + holding), parts


def price_of_the_wheel(on_wheel: DatedSchedule, cheapest: DatedSchedule) -> str:
    """Say what keeping to the wheel costs, from two schedules of the same facts."""
    units, weeks = on_wheel.line.units, on_wheel.week.weeks
    over = "this week" if weeks == 1 else f"these {weeks} weeks"
    more, base = on_wheel.cost.total - cheapest.cost.total, cheapest.cost.total
    if more <= _SLIGHT * base or not base:
        said = f"Over {over}, keeping to the wheel costs no more than the cheapest runs found."
    elif units.money:
        said = (
            f"Over {over}, keeping to the wheel costs {_money(units, more)} more than the cheapest "
            f"runs found, or {more / base:.1%}."
        )
    else:
        said = f"Over {over}, keeping to the wheel holds {more / base:.1%} more stock."
    if units.money:
        said += f" That counts only the changeovers and the holding of stock in {over}."
    said += _stock_left(on_wheel, cheapest)
    short, otherwise = (len({s.product for s in each.shortages}) for each in (on_wheel, cheapest))
    if short != otherwise:
        first = f"{count_text(short, 'product')} run{'s' * (short == 1)} out on the wheel"
        said = f"{first}, and {otherwise or 'none'} at the lowest cost. {said}"
    return said


def _stock_left(on_wheel: DatedSchedule, cheapest: DatedSchedule) -> str:
    """Both meet the same demand, so what one makes more is still there when its runs are done."""
    made, other = (sum(run.quantity for run in each.runs) for each in (on_wheel, cheapest))
    if abs(made - other) <= _SAME_OUTPUT * max(made, other):
        return ""
    amount = on_wheel.line.units.quantity_text(abs(made - other))
    fewer, later = ("less", "more") if other < made else ("more", "less")
    # Where something is short, the difference may be in what is owed and not in stock.
    is_short = on_wheel.shortages or cheapest.shortages
    differs = f"make {amount} {fewer}" if is_short else f"end with {amount} {fewer} in stock"
    return f" The cheapest runs {differs}, so they leave {later} to be made in the weeks after."
