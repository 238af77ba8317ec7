"""A stock count: what is usable of each product, and when its batches expire."""

import datetime as dt
import math
import re
from dataclasses import dataclass, replace
from functools import partial

from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.model.week import Batch
from elsp.tables.account import Account
from elsp.tables.kinds import count_dates
from elsp.tables.kinds.count_dates import Timing
from elsp.tables.sheets.dates import readings
from elsp.tables.sheets.ledger import ADD, TAKE_OFF, Ledger
from elsp.tables.sheets.sorting import (
    Sorting,
    settle_columns,
    sort_by_label,
)
from elsp.tables.sheets.totals import keep_product_rows
from elsp.tables.table import cell_text
from elsp.tables.vocabulary import words

_NOT_BLOCKED = re.compile(
    r"(un|ent|de|(not?|non|nicht) )(block|blo[qc]|sperr|gesperr|hold|restrict)\w*"
)
# Stock for which an earlier rank has a column is read from that column.
_RANKS: tuple[set[words.Meaning], ...] = (
    {"usable", "available", "counted", "closing"},
    {"stock", "total"},
    {"quantity"},
)
_NOT_STOCK: set[words.Meaning] = {"opening", "movement", "blocked", "reserved"}


@dataclass(frozen=True)
class StockCount:
    """`days` has the date of each product's count, where the file or the planner gives one."""

    stock: dict[str, float]
    batches: tuple[Batch, ...]
    days: dict[str, dt.date]
    file_date: dt.date | None
    account: Account


def read_count(ledger: Ledger, timing: Timing) -> StockCount:
    """Read a stock count: each product's usable stock, and its batches."""
    start, counted_on = timing.start, timing.counted_on
    ledger.take_units()
    flags = [at for at in ledger.free() if _is_flag(ledger, at)]
    ledger.roles |= dict.fromkeys(flags, "status")
    columns = ledger.figure_columns = _stock_columns(ledger, start)
    ledger.roles |= dict.fromkeys(columns, "stock")
    keep_product_rows(ledger)
    texts = list(map(ledger.texts, columns))
    ledger.leave_out((r for r in ledger.live if not any(own[r] for own in texts)), "no figure")
    # A product whose stock is all blocked or expired has been counted, and has none.
    parts: dict[str, list[float]] = {ledger.owners[row]: [] for row in ledger.live}
    if not parts:
        raise InputError(f"It has no figure in '{ledger.title(columns[0])}' for any product.")
    days, expires = keep_usable_stock(ledger, timing, flags)
    file_date = max(days.values(), default=None)
    ledger.remark("counted earlier", [name for name, day in days.items() if day != file_date])
    if day := counted_on or file_date:
        days = {name: counted_on or days.get(name, day) for name in parts}
    for name in count_dates.too_old(ledger, days, timing):
        del parts[name], days[name]
    label = next((at for at in ledger.free() if "batch" in ledger.said(at)), None)
    labels = ledger.texts(label) if label is not None and expires else None
    ledger.roles |= {label: "batch"} if labels and label is not None else {}
    batches = []
    for row in ledger.live:
        amount = sum(ledger.amount(row, at) or 0 for at in columns)
        parts[ledger.owners[row]].append(amount)
        if amount > 0 and (last := expires and expires[row]):
            batches.append(Batch(ledger.owners[row], amount, last, labels[row] if labels else ""))
    stock = {name: round(math.fsum(amounts), 9) + 0.0 for name, amounts in parts.items()}
    ledger.remark("backlog", [name for name, amount in stock.items() if amount < 0])
    added = [name for name, amounts in parts.items() if len(amounts) > 1]
    return StockCount(stock, _within(batches, stock), days, file_date, ledger.account(added))


def keep_usable_stock(
    ledger: Ledger,
    timing: Timing,
    flags: list[int] | None = None,
) -> tuple[dict[str, dt.date], list[dt.date | None]]:
    """Leaves out earlier counts, and what is blocked, expired or another plant's.

    Gives the date of each product's count, and each row's expiry date, if the sheet has those.
    """
    start = timing.start
    days, expiry = count_dates.keep_latest_counts(ledger, start)
    for at in [at for at in ledger.free() if _is_flag(ledger, at)] if flags is None else flags:
        sort_by_label(ledger, at, _STOCK, partial(words.says, "blocked" not in ledger.said(at)))
    _adjust_for_holds(ledger, stock := ledger.figure_columns[0])
    # Beside a column that says just what it is, another of stock is a total or a book figure.
    specific = ledger.said(stock) & _RANKS[0]
    settle_columns(ledger, _STOCK if specific else replace(_STOCK, doubtful=frozenset({"stock"})))
    day = timing.counted_on or max(days.values(), default=start)
    # What has expired since an earlier count is written off as that is carried forward.
    return days, count_dates.leave_out_expired(
        ledger, expiry, day if timing.is_carried(day) else max(start, day)
    )


def _within(batches: list[Batch], stock: dict[str, float]) -> tuple[Batch, ...]:
    """A row below 0, such as a backorder, takes from the batches that expire first."""
    left, kept = dict(stock), []
    for batch in sorted(batches, key=lambda batch: batch.expires, reverse=True):
        if (quantity := min(batch.quantity, left[batch.product])) > 0:
            kept.append(replace(batch, quantity=quantity))
            left[batch.product] -= quantity
    return tuple(reversed(kept))


def _is_flag(ledger: Ledger, at: int) -> bool:
    """As a column 'Blocked' that says yes or no."""
    texts = [cell_text(cell) for cell in ledger.distinct(at)]
    said = ledger.said(at)
    if not said & {"blocked", "usable", "available"} or said & {"quantity", "stock"}:
        return False
    if "blocked" not in said and ledger.holds_numbers(at) and len(ledger.amount_columns()) < 2:
        return False
    return bool(texts) and all(words.yes_or_no(text) is not None for text in texts)


def _stock_columns(ledger: Ledger, start: dt.date) -> list[int]:
    among = ledger.amount_columns()
    plain = [at for at in among if not ledger.said(at) & _NOT_STOCK]
    days = {
        at: day for at in ledger.free() if (day := count_dates.date_in(ledger.headers[at], start))
    }
    if dated := [
        at for at in days if ledger.holds_numbers(at) and (at in plain or at not in among)
    ]:
        among = sorted({*among, *dated})  # a column for each count: the latest, if that is clear
        latest = [
            max(dated, key=lambda at: readings(days[at], start)[way] or start) for way in (0, 1)
        ]
        plain = [at for at in plain if at not in dated] + list(dict.fromkeys(latest))
        ledger.roles |= dict.fromkeys(set(dated) - set(latest), "earlier count")
    ranks = ([at for at in plain if ledger.said(at) & rank] for rank in _RANKS)
    likely = next(filter(None, ranks), plain)
    said = set().union(*map(ledger.said, likely))
    if "available" in said and "usable" not in said:  # it may be less what orders have reserved
        likely += [at for at in plain if "stock" in ledger.said(at) and at not in likely]
        if any(_less_reserved(ledger, at, likely[0]) for at in likely[1:]):
            likely = [at for at in likely[1:] if _less_reserved(ledger, at, likely[0])]
    elif "usable" in said:
        likely = [at for at in likely if ledger.said(at) & {"usable", "available"}]
    if len(likely) > 1 and (totals := [at for at in likely if "total" in ledger.said(at)]):
        likely = totals
    if len(among) == 1 and ledger.said(among[0]) & _NOT_STOCK == {"opening"}:
        likely = among  # Monday's opening stock
    among = among or [at for at in ledger.free() if ledger.holds_numbers(at)]
    if not among:
        raise InputError("It has no column of quantities. Add one, headed 'Stock on hand'.")
    unnamed = not said & {"usable", "available", "counted", "closing"}
    likely = likely or (among if len(among) > 1 else [])
    return ledger.pick("quantity", "the stock on hand", among, likely, add=unnamed)


def _reserved(ledger: Ledger) -> list[int]:
    return [at for at in ledger.amount_columns() if ledger.said(at) & {"reserved", "order", "due"}]


def _less_reserved(ledger: Ledger, stock: int, available: int) -> bool:
    """Whether what is available is just this stock, less what orders have reserved."""
    parts = [available, *_reserved(ledger)]
    return len(parts) > 1 and all(
        math.isclose(ledger.peek(row, stock), sum(ledger.peek(row, at) for at in parts))
        for row in ledger.live
    )


def _is_usable(label: str) -> bool | None:
    if words.has(words.BLOCKED_STOCK, label):
        return bool(_NOT_BLOCKED.fullmatch(words.bare(label)))
    if words.has(words.NEGATION, label):
        return None
    if words.has(words.USABLE_STOCK, label):
        return True
    return False if words.has(words.TESTED_STOCK, label) else None


def _stands_out(label: str) -> bool:
    """Any place is usable, but one called 'Quarantine'. One called 'QC' is asked about."""
    return words.has(words.BLOCKED_STOCK, label) or words.has(words.TESTED_STOCK, label)


_STOCK = Sorting(
    "Is stock with {} usable here?",
    ("It is usable", "usable"),
    _is_usable,
    _stands_out,
    one_row_status=True,
)


def _adjust_for_holds(ledger: Ledger, stock: int) -> None:
    """Blocked stock that is a part of the stock's own column is taken off it.

    What is available is net of orders. Those still have to leave, so their stock is added back.
    """
    if ledger.said(stock) & {"usable", "available"}:
        for at in _reserved(ledger):
            holders = [ledger.owners[row] for row in ledger.live if ledger.peek(row, at)]
            ours, theirs = (f"'{shorten(ledger.title(each))}'" for each in (stock, at))
            question = f"Has what is under {theirs} been taken off {ours} already?"
            choices = {"Yes: add it back": "add", "No: it is a part of it": "part"}
            default: str | None = "part" if "usable" in ledger.said(stock) else "add"
            default = default if "reserved" in ledger.said(at) or default == "part" else None
            if (
                holders
                and ledger.answers.choose(ledger.title(at), question, choices, default) == "add"
            ):
                ledger.adjust(at, ADD)
                ledger.remark("reserved", holders)
        return
    blocked = [at for at in ledger.amount_columns() if "blocked" in ledger.said(at)]
    for at in blocked:
        if not any(ledger.peek(row, at) for row in ledger.live):
            continue
        ours, theirs = (f"'{shorten(ledger.title(each))}'" for each in (stock, at))
        larger = any(ledger.peek(row, at) > max(0, ledger.peek(row, stock)) for row in ledger.live)
        default = "apart" if larger else "part" if "total" in ledger.said(stock) else None
        choices = {"It is a part: take it off": "part", "It is counted apart": "apart"}
        question = f"Is the stock under {theirs} a part of {ours}?"
        if ledger.answers.choose(ledger.title(at), question, choices, default) == "part":
            ledger.adjust(at, TAKE_OFF)
