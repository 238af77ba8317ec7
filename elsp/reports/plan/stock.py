"""A plan's stock in pallets and in money, beside the limits on them."""

from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.stock_limits import StockSetting
from elsp.model.units import listing, number


def pallets_text(pallets: float) -> str:
    """Word a number of pallets."""
    return f"{number(pallets, 3)} pallets"


def value_text(line: Line, value: float) -> str:
    """Word a stock value, with its currency."""
    return f"{number(value, 3)} {line.units.currency}".strip()


def limit_text(line: Line, limit: StockSetting) -> str:
    """Word a limit on stock: '1,300 pallets', or 'a stock value of 500,000 $'.

    The line must have that limit.
    """
    if limit == "max_pallets":
        return pallets_text(line.max_pallets or 0)
    return f"a stock value of {value_text(line, line.max_stock_value or 0)}"


def stock_message(plan: Plan) -> str:
    """Say how much stock the plan holds.

    Empty where the table has neither pallet sizes nor unit costs.
    """
    line, said = plan.line, []
    if (peak := plan.peak_pallets) is not None:
        room = f" (the limit is {number(line.max_pallets, 3)})" if line.max_pallets else ""
        said.append(f"fills up to {pallets_text(peak)}{room}")
    if (value := plan.mean_stock_value) is not None:
        most = line.max_stock_value
        room = f" (the limit is {number(most, 3)})" if most else ""
        said.append(f"is worth {value_text(line, value)} on average{room}")
    return f"It {listing(said)}." if said else ""
