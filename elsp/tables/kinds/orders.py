"""A list of customers' orders: what is still open of each, and when it is due."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.model.week import Order, WorkingWeek
from elsp.tables.account import Account
from elsp.tables.kinds import figures
from elsp.tables.kinds.weeks import WEEK, LabelReader
from elsp.tables.sheets.ledger import INSTEAD, SHARE_GONE, SHARE_LEFT, TAKE_OFF, Ledger
from elsp.tables.sheets.sorting import Sorting, settle_columns, sort_by_label
from elsp.tables.sheets.totals import keep_product_rows
from elsp.tables.table import cell_text
from elsp.tables.vocabulary import words

_OPEN = {"It is open": "open", "Leave it out": "leave out"}
_INVOICED = re.compile("invoic|bill|fa[ck]tur", re.IGNORECASE)
_NEEDS = "An order list needs a product, a due date and a quantity in each row."


@dataclass(frozen=True)
class OrderList:
    """The orders that a file gives, with its account."""

    orders: tuple[Order, ...]
    account: Account


def read_orders(ledger: Ledger, week: WorkingWeek) -> OrderList:
    """Read a list of orders: what is open of each, and when it is due."""
    start = week.first_day
    ledger.take_units()
    dated = figures.period_columns(ledger, start)
    if not dated:
        by_column = figures.period_headers(ledger, start)
        raise InputError(_NEEDS + " Give a file with weeks across as a forecast." * bool(by_column))
    due = ledger.pick("due", "the due date", dated, _likely_due(ledger, dated))[0]
    ledger.roles[due] = "due date"
    flags = [at for at in ledger.free() if _is_flag(ledger, at)]
    ledger.roles |= dict.fromkeys(flags, "status")
    extra = next((at for at in ledger.free() if _is_extra(ledger, at)), None)
    ledger.roles |= {} if extra is None else {extra: "mark of an order on top"}
    number = _number_column(ledger, dated)
    column, less = _quantity_columns(ledger, dated)
    keep_product_rows(ledger, due, listed_singly=True)
    numbers = [""] * len(ledger.names) if number is None else ledger.texts(number)
    for row in ledger.live if number is not None else ():  # so that the account names the order
        ledger.names[row] = numbers[row] or ledger.names[row]
    net = bool(less) or "open" in ledger.said(column)
    _leave_out_closed(ledger, flags, net, [at for at in dated if at != due])
    amounts = ledger.amounts(column)
    ledger.leave_out((row for row in ledger.live if row not in amounts), "no figure")
    ledger.leave_out((row for row, amount in amounts.items() if amount <= 0), "nothing open")
    days = _due_days(ledger, due, start)
    on_top = set() if extra is None else set(_marked_extra(ledger, extra))
    orders = [
        Order(ledger.owners[row], days[row], amounts[row], numbers[row], row in on_top)
        for row in ledger.live
    ]
    ledger.remark("overdue", [ledger.names[row] for row in ledger.live if days[row] < start])
    if orders and min(days.values()) >= start + week.weeks * WEEK:
        figures.remark_outside(ledger, week)
    return OrderList(tuple(orders), ledger.account((), days.values()))


def _likely_due(ledger: Ledger, among: list[int]) -> list[int]:
    """Never the day on which an order was placed, or on which it left."""
    coming = [at for at in among if "actual" not in ledger.said(at)]
    due = [at for at in coming if "due" in ledger.said(at)]
    ranks = (
        [at for at in due if "due" in words.bare(ledger.headers[at]).split()],
        [at for at in due if ledger.holds_dates(at)],
        due,
        [at for at in coming if not ledger.said(at) & {"other date", "order", "expiry"}],
    )
    return next(filter(None, ranks), [])


def _is_flag(ledger: Ledger, at: int) -> bool:
    """As a column 'Cancelled' that says yes or no."""
    header, texts = ledger.headers[at], [cell_text(cell) for cell in ledger.distinct(at)]
    named = words.has(words.CLOSED_ORDER, header) or words.has(words.OPEN_ORDER, header)
    if not named or ledger.said(at) & {"quantity", "ordered"} or not texts:
        return False
    counts = ledger.said(at) & {"open", "delivered"} and ledger.holds_numbers(at)
    if counts and ("1" not in texts or len(ledger.amount_columns()) < 2):
        return False
    return all(words.yes_or_no(text) is not None for text in texts)


def _is_extra(ledger: Ledger, at: int) -> bool:
    return "extra" in ledger.said(at) and not ledger.said(at) & {"description", "money", "quantity"}


def _number_column(ledger: Ledger, dated: list[int]) -> int | None:
    """'Order' and 'Order no' hold numbers of orders, but 'Orders' and 'Order qty' quantities."""
    others = {"quantity", "money", "measure", "date", "status", "unit", "open", "description"}
    free = [at for at in ledger.free() if at not in dated and not ledger.said(at) & others]
    plural = r"\b(orders|commandes|pedidos|ordini|auftrage|bestellt|type|art|auftragsart)\b"
    named = [at for at in free if "order" in ledger.said(at)]
    named = [at for at in named if not re.search(plural, words.bare(ledger.headers[at]))]
    if not set(ledger.amount_columns()) - set(named):
        named = [at for at in named if ledger.is_label(at)]
    named = named or [at for at in free if ledger.said(at) in ({"code"}, {"product", "code"})][:1]
    if named:
        ledger.roles[named[0]] = "order's number"
    return named[0] if named else None


def _quantity_columns(ledger: Ledger, dated: list[int]) -> tuple[int, list[int]]:
    """The column of quantities, and those that are to be taken off it."""
    among = [at for at in ledger.amount_columns() if at not in dated]
    among = among or [at for at in ledger.free() if ledger.holds_numbers(at) and at not in dated]
    if not among:
        raise InputError(_NEEDS)
    still_open = [at for at in among if "open" in ledger.said(at)]
    gone = [at for at in among if ledger.said(at) & {"delivered", "cancelled"}]
    gone = [at for at in gone if at not in still_open]
    others = [at for at in among if at not in gone and not ledger.said(at) & {"stock", "reserved"}]
    named = [at for at in others if ledger.said(at) & {"quantity", "ordered"}]
    column = ledger.pick("quantity", "the open quantity", among, still_open or named or others)[0]
    less = [] if column in still_open + gone else gone
    delivered = [at for at in less if "delivered" in ledger.said(at)]
    if len(delivered) > 1:  # what was invoiced was shipped too
        likely = [at for at in delivered if not _INVOICED.search(ledger.headers[at])]
        chosen = ledger.pick("delivered", "what has been delivered", delivered, likely)
        less = [at for at in less if at in chosen or at not in delivered]
    ledger.figure_columns, ledger.roles[column] = [column], "quantity"
    for at in less:
        ledger.adjust(at, TAKE_OFF)
    return column, less


def is_open(status: str) -> bool | None:
    """Whether a status says that an order is still open.

    None for a status that says neither, such as 'Draft' or 'On hold'.
    """
    closed, still_open = (
        words.has(each, status) for each in (words.CLOSED_ORDER, words.OPEN_ORDER)
    )
    if words.has(words.PARTLY, status):
        return True
    if words.has(words.NEGATION, status):
        return True if closed else None
    return None if closed == still_open else still_open


def _stands_out(label: str) -> bool:
    """As 'Cancelled' or 'Quote' does, under any header."""
    return any(
        each.fullmatch(words.bare(label)) for each in (words.CLOSED_ORDER, words.NOT_AN_ORDER)
    )


ORDERS = Sorting(
    "Is an order with {} still to be delivered?",
    ("It is open", "open"),
    lambda label: bool(words.SALE.fullmatch(words.bare(label))) or is_open(label),
    _stands_out,
    singly=True,
    likely_all=True,
)


def _leave_out_closed(ledger: Ledger, flags: list[int], net: bool, dates: list[int]) -> None:
    """With `net`, the quantities are already less what has been delivered."""
    for at in flags:
        sort_by_label(
            ledger, at, ORDERS, partial(words.says, is_open(ledger.headers[at]) is not False)
        )
    for at in ledger.free():
        said = ledger.said(at)
        if at in dates:
            unknown = said <= {"date"} and not all(map(ledger.texts(at).__getitem__, ledger.live))
            if "cancelled" in said or (not net and ("actual" in said or unknown)):
                _leave_out_filled(ledger, at)
        elif "cancelled" in said and ledger.is_label(at) and "status" not in said:
            _leave_out_filled(ledger, at)  # such as a reason for rejection
    settle_columns(ledger, ORDERS)
    net = net or bool({TAKE_OFF, INSTEAD, SHARE_GONE, SHARE_LEFT} & set(ledger.roles.values()))
    for at in (at for at, role in ledger.roles.items() if role == "status" and not net):
        texts = ledger.texts(at)
        partly = {text for text in set(texts) if words.has(words.PARTLY, text)}
        ledger.remark(
            "partly delivered", [ledger.names[r] for r in ledger.live if texts[r] in partly]
        )


def _leave_out_filled(ledger: Ledger, at: int) -> None:
    texts, title = ledger.texts(at), ledger.title(at)
    if filled := [row for row in ledger.live if texts[row].strip("0./- ")]:
        question = f"Is an order with something under '{shorten(title)}' still to be delivered?"
        # A 'Cancel date' may be the day after which a customer would cancel.
        doubt = len(filled) == len(ledger.live) or ledger.said(at) >= {"cancelled", "date"}
        default = None if doubt or ledger.said(at) <= {"date"} else "leave out"
        ledger.roles[at] = "mark of a closed order"
        if ledger.answers.choose(title, question, _OPEN, default) != "open":
            ledger.leave_out(filled, "closed")


def _due_days(ledger: Ledger, at: int, start: dt.date) -> dict[int, dt.date]:
    """By row. An order for a week or a month is due on its first day."""
    hint = figures.hint_of(ledger, at)
    if ledger.holds_dates(at) or hint not in ("week", "month"):
        found = _dates_or_weeks(ledger, at, start)
    else:
        found = _first_days(ledger, at, start)
    if undated := [row for row in ledger.live if not found[row]]:
        question = f"{ledger.describe(undated[0])} has no due date. When are such orders due?"
        choices = {"At once": "at once", "Leave them out": "leave out"}
        if ledger.answers.choose("undated", question, choices) != "at once":
            ledger.leave_out(undated, "no date")
    return {row: found[row] or start - dt.timedelta(1) for row in ledger.live}


def _dates_or_weeks(ledger: Ledger, at: int, start: dt.date) -> list[dt.date | None]:
    texts = map(cell_text, ledger.distinct(at))
    if all(re.search(r"(?i)(?<![a-z])(k|c)?w(k|eek)? ?\d", text) for text in texts):
        return _first_days(ledger, at, start)
    return ledger.dates(at, start)


def _first_days(ledger: Ledger, at: int, start: dt.date) -> list[dt.date | None]:
    texts = figures.row_labels(ledger, at, start)
    labels = list(dict.fromkeys(filter(None, (texts[row] for row in ledger.live))))
    hint = figures.hint_of(ledger, at)
    reader = LabelReader(ledger, start, hint, ledger.headers[at])
    days = {
        label: max(each.first, start) if each.last >= start else each.first
        for label, each in reader.read(labels).items()
        if each
    }
    ledger.remark("due by period", labels)
    return [days.get(text) for text in texts]


def _marked_extra(ledger: Ledger, at: int) -> Iterator[int]:
    texts = ledger.texts(at)
    said = {text: words.yes_or_no(text) for text in set(texts)}
    for row in ledger.live:
        if said[texts[row]] is None:
            raise InputError(f"{ledger.where(row, at)} is neither yes nor no. Type one of them.")
        if said[texts[row]]:
            yield row
