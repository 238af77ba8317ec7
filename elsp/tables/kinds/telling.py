"""Telling a stock count, a forecast and an order list apart."""

import datetime as dt
from typing import Literal

from elsp.tables.kinds import figures
from elsp.tables.sheets import periods
from elsp.tables.sheets.dates import readings
from elsp.tables.sheets.ledger import Ledger
from elsp.tables.table import cell_text
from elsp.tables.vocabulary import words

FileKind = Literal["count", "forecast", "orders"]
_OF_A_PRODUCT_TABLE = {
    "production_rate",
    "time_per_piece",
    "setup_time",
    "setup_cost",
    "holding_cost",
}
_KINDS = {"A forecast": "forecast", "Customers' orders": "orders"}


def _file_says(ledger: Ledger) -> frozenset[words.Meaning]:
    return words.meanings(f"{ledger.block.sheet.file} {ledger.block.sheet.name}")


def is_count_instead(ledger: Ledger, start: dt.date, any_kind: bool) -> bool:
    """Whether a file that was given as a forecast or orders is to be read as a stock count.

    One that looks like a count is taken as one where `any_kind` may be given. It is asked about
    if it was said to be something else, or also has the words of a forecast or orders.
    """
    if guess(ledger, start) != "count":
        return False
    said = _file_says(ledger).union(*map(ledger.said, ledger.free()))
    stocked = bool(said & {"stock", "usable", "counted", "expiry", "count date"})
    wanted = bool(said & {"forecast", "order", "due"})
    if not stocked and (wanted or not any_kind):
        return False
    question = "This looks like a stock count. Is it one?"
    choices = {"A stock count": "count", "A forecast or orders": "demand"}
    default = "count" if any_kind and not wanted else None
    return ledger.answers.choose("count", question, choices, default) == "count"


def forecast_or_orders(ledger: Ledger, start: dt.date) -> FileKind:
    """A forecast replaces a week's demand, and orders use it up, so a doubt is asked about."""
    dated = figures.period_columns(ledger, start)
    if figures.period_headers(ledger, start) or not dated:
        return "forecast"
    said = set().union(*map(ledger.said, ledger.free()))
    amounts = set().union(*map(ledger.said, ledger.amount_columns()))
    by_day = any(figures.hint_of(ledger, at) not in ("week", "month") for at in dated)
    default = None
    if any("due" in ledger.said(at) for at in dated):
        default = "orders"
    elif "forecast" in amounts:
        default = "forecast"
    elif said & {"order", "extra"}:
        default = "orders"
    elif len(named := _file_says(ledger) & {"order", "forecast"}) == 1:
        default = "orders" if "order" in named else "forecast"
    elif not by_day:
        default = "forecast"
    question = (
        "Is this a forecast, which replaces each week's demand, or a list of orders, each of which "
        "is due on its day?"
    )
    return (
        "orders"
        if ledger.answers.choose("kind", question, _KINDS, default) == "orders"
        else "forecast"
    )


def guess(ledger: Ledger, start: dt.date) -> str:
    """Guess what kind of file this is.

    'count', 'demand' for a forecast or orders, or '' for a table or a history of sales.
    """
    if ledger.block.fields & _OF_A_PRODUCT_TABLE:
        return ""
    amounts = [ledger.said(at) for at in ledger.amount_columns()]
    headers, dated = figures.period_headers(ledger, start), figures.period_columns(ledger, start)
    stocked = any(said & {"stock", "usable", "counted"} for said in amounts)
    labels = [each.label for each in headers.values()]
    labels += [cell_text(cell) for at in dated for cell in ledger.distinct(at)]
    due = any("due" in ledger.said(at) and "actual" not in ledger.said(at) for at in dated)
    counted = any(ledger.said(at) & {"expiry", "count date", "batch"} for at in ledger.free())
    named = _file_says(ledger)
    if len(headers) > 1 or (labels and not (stocked or counted or "stock" in named)) or due:
        if "stock" in named and not named & {"forecast", "order"}:
            return "count"
        ahead = any(_is_ahead(label, start) for label in labels)
        says_so = "forecast" in named or any("open" in said for said in amounts)
        return "demand" if ahead or says_so else ""
    demanded = any(
        column.field in ("demand", "demand_sd", "unit_cost") and "quantity" not in ledger.said(at)
        for at, column in enumerate(ledger.block.columns)
        if not (stocked and column.field == "unit_cost")
    )
    flows = any(column.field == "demand" and column.unit for column in ledger.block.columns)
    # A table of lots or lives, to be joined to the products, has figures too.
    others = ledger.block.fields - {
        "product",
        "description",
        "family",
        "machine",
        "unit_of_measure",
        "demand",
    }
    if others and not (stocked or counted or any("quantity" in said for said in amounts)):
        return ""
    moved = any(said & {"opening", "closing"} for said in amounts)
    return "count" if amounts and not flows and (moved or not demanded) else ""


def _is_ahead(label: str, start: dt.date) -> bool:
    """A month with no year is more likely a history's, and a week with none a forecast's."""
    period = periods.period_of(label)
    if period and period.kind == "week" and not period.year:
        return not label.lower().startswith("wk") or period.number == start.isocalendar().week
    if period and period.kind in ("week", "month") and period.year:
        now = start.isocalendar()[:2] if period.kind == "week" else (start.year, start.month)
        return (period.year, period.number) >= now
    return any(day and day >= start for day in readings(label, start))
