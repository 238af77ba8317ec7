"""The trade between cost and stock, in a sentence and a table."""

from elsp.analysis.comparison.trade import Trade
from elsp.analysis.plan.figures import limited_stock
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.stock_limits import StockSetting
from elsp.reports.comparison.plan_table import plan_table
from elsp.reports.plan.stock import pallets_text, value_text
from elsp.reports.plan.summary import PEAK_TITLE, value_title
from elsp.reports.rounding import cost_difference
from elsp.reports.rows import Rows

LIMIT_NAMES: dict[StockSetting, str] = {"max_stock_value": "Stock value", "max_pallets": "Pallets"}


def stock_title(line: Line, limit: StockSetting) -> str:
    """The title of the figure that this limit holds down."""
    return PEAK_TITLE if limit == "max_pallets" else value_title(line.units)


def stock_text(line: Line, limit: StockSetting, stock: float) -> str:
    """Word an amount of stock in the unit of this limit."""
    return pallets_text(stock) if limit == "max_pallets" else value_text(line, stock)


def trade_message(trade: Trade) -> str:
    """What the least stock costs."""
    leanest, cheapest = trade.plans[0], trade.plans[-1]
    if leanest is cheapest:
        return "No plan was found that holds less stock than the cheapest one."
    line, cost = cheapest.line, cheapest.cost.total
    least, most = (limited_stock(plan, trade.limit) for plan in (leanest, cheapest))
    what = "peak" if trade.limit == "max_pallets" else "stock value"
    more = cost_difference(line.units, leanest.cost.total, cost)
    return (
        f"The cheapest plan has a {what} of {stock_text(line, trade.limit, most)}. Cutting it by "
        f"{1 - least / most:.0%} adds {line.units.cost_text(more, cost)} ({more / cost:.1%})."
    )


def plan_caption(trade: Trade, plan: Plan, limit: StockSetting) -> str:
    """Describe one plan on the curve."""
    stock = stock_text(plan.line, limit, limited_stock(plan, limit))
    where = "at the peak" if limit == "max_pallets" else "in stock"
    return f"{stock} {where}, for {plan.line.units.cost_text(trade.cost(plan))}"


def limit_question(line: Line, plan: Plan) -> str:
    """What to ask before taking a plan that was made under other limits than this line's.

    Empty if they are the same.
    """
    changes = []
    for limit in LIMIT_NAMES:
        now, new = getattr(line, limit), getattr(plan.line, limit)
        if new and new != now:
            held = stock_text(line, limit, limited_stock(plan, limit))
            yours = f"you have no limit on {LIMIT_NAMES[limit].lower()}"
            yours = f"your limit is {stock_text(line, limit, now)}" if now else yours
            changes.append(
                f"This plan's stock comes to {held}, and {yours}. Taking it sets the limit to "
                f"{stock_text(line, limit, new)}, for later plans and schedules too."
            )
    return " ".join(changes)


def trade_rows(trade: Trade) -> Rows:
    """The plans on the curve, as the rows of a table."""
    return [dict(row) for row in plan_table(trade.plans, rounded=False)]
