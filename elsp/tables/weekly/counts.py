"""A stock count: what is usable of each product, and when its batches expire."""

import datetime as dt
import math
import re
from dataclasses import dataclass, replace
from functools import partial

from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.model.week import Batch
from elsp.tables.table import cell_text
from elsp.tables.weekly import figures, words
from elsp.tables.weekly.account import Account
from elsp.tables.weekly.dates import column_dates, read_dates, readings
from elsp.tables.weekly.ledger import Ledger
from elsp.tables.weekly.rows import keep_product_rows
from elsp.tables.weekly.weeks import LabelReader

_USABLE = {"It is usable": "usable", "Leave it out": "leave out"}
_IS_IT_USABLE = "Is stock with {} usable?"
_FEW_STATUSES = 6
_LONGEST_LIFE = 36_500  # days
_FAR_AHEAD = dt.timedelta(weeks=5)  # a bare 'Date' this long after the start may be an expiry date
_NOT_BLOCKED = re.compile(
    r"(un|ent|de|(not?|non|nicht) )(block|blo[qc]|sperr|gesperr|hold|restrict)\w*"
)
_DATE_IN_TEXT = re.compile(r"\d{1,4}[-/. ]+\w{1,9}[-/., ]+\d{2,4}")
_DATED_TITLE = re.compile(r"\b(as (of|at|on)|count(ed)?( date| on)?|stichtag|stand|per|au|al) \d")
# Stock for which an earlier rank has a column is read from that column.
_RANKS: tuple[set[words.Meaning], ...] = (
    {"usable", "available", "counted", "closing"},
    {"stock", "total"},
    {"quantity"},
)
_NOT_STOCK: set[words.Meaning] = {"opening", "movement", "blocked", "reserved"}


@dataclass(frozen=True)
class StockCount:
    """`day` is the date that the file gives the count, if it gives one."""

    stock: dict[str, float]
    batches: tuple[Batch, ...]
    day: dt.date | None
    account: Account


def read_count(
    ledger: Ledger, shape: str, start: dt.date, counted_on: dt.date | None = None
) -> StockCount:
    """`counted_on` is the planner's date for the count, which comes before the file's."""
    ledger.take_units()
    flags = [at for at in ledger.free() if _is_flag(ledger, at)]
    ledger.roles |= dict.fromkeys(flags, "status")
    columns = ledger.figure_columns = _stock_columns(ledger, start)
    ledger.roles |= dict.fromkeys(columns, "stock")
    keep_product_rows(ledger)
    expiry, dated = _date_columns(ledger, start)
    day = None if dated is None else _keep_latest(ledger, dated, column_dates(ledger, dated, start))
    _keep_latest_week(ledger, start)
    day = day or _date_in_titles(ledger, columns[0], start)
    blank = [row for row in ledger.live if all(ledger.amount(row, at) is None for at in columns)]
    ledger.leave_out(blank, "no figure")
    # A product whose stock is all blocked or expired has been counted, and has none.
    parts: dict[str, list[float]] = {ledger.owners[row]: [] for row in ledger.live}
    if not parts:
        raise InputError(f"It has no figure in '{ledger.title(columns[0])}' for any product.")
    _leave_out_blocked(ledger, flags)
    expires = _leave_out_expired(ledger, expiry, max(start, counted_on or day or start))
    held = _held_back(ledger, columns[0])
    label = next((at for at in ledger.free() if "batch" in ledger.said(at)), None)
    labels = ledger.texts(label) if label is not None and expires else None
    ledger.roles |= {label: "batch"} if labels and label is not None else {}
    batches = []
    for row in ledger.live:
        amount = sum(ledger.amount(row, at) or 0 for at in columns)
        amount -= sum(ledger.amount(row, at) or 0 for at in held)
        parts[ledger.owners[row]].append(amount)
        if amount > 0 and (last := expires and expires[row]):
            batches.append(Batch(ledger.owners[row], amount, last, labels[row] if labels else ""))
    stock = {name: round(math.fsum(amounts), 9) + 0.0 for name, amounts in parts.items()}
    ledger.remark("backlog", [name for name, amount in stock.items() if amount < 0])
    added = [name for name, amounts in parts.items() if len(amounts) > 1]
    return StockCount(stock, _within(batches, stock), day, ledger.account("count", shape, added))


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
    days = {at: day for at in ledger.free() if (day := _date_in(ledger.headers[at], start))}
    if dated := [
        at for at in days if ledger.holds_numbers(at) and (at in plain or at not in among)
    ]:
        among = sorted({*among, *dated})  # a column for each count: the latest, if that is clear
        latest = [
            max(dated, key=lambda at: readings(days[at], start)[way] or start) for way in (0, 1)
        ]
        plain = [at for at in plain if at not in dated] + list(dict.fromkeys(latest))
    ranks = ([at for at in plain if ledger.said(at) & rank] for rank in _RANKS)
    likely = next(filter(None, ranks), plain)
    said = set().union(*map(ledger.said, likely))
    if "available" in said and "usable" not in said:  # it may be less what orders have reserved
        likely += [at for at in plain if "stock" in ledger.said(at) and at not in likely]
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


def _date_in(text: str, start: dt.date) -> str:
    found = _DATE_IN_TEXT.search(text)
    return found[0] if found and any(readings(found[0], start)) else ""


def _date_in_titles(ledger: Ledger, column: int, start: dt.date) -> dt.date | None:
    """From the stock's own header, or from a title such as 'Stock as of 2027-01-04'."""
    above = ledger.block.sheet.rows[: ledger.block.header_row or 0]
    titles = [" ".join(map(cell_text, row)) for row in above]
    titles = [title for title in titles if _DATED_TITLE.search(words.bare(title))]
    texts = (_date_in(title, start) for title in (ledger.headers[column], *titles))
    text = next(filter(None, texts), "")
    return read_dates(ledger, [text], start).get(text)


def _date_columns(ledger: Ledger, start: dt.date) -> tuple[int | None, int | None]:
    """The columns of expiry dates and of count dates."""
    found: dict[str, list[int]] = {"expiry": [], "days left": [], "count": [], "neither": []}
    for at in ledger.free():
        said = ledger.said(at)
        if "expiry" in said and ledger.is_label(at) and not said & {"status", "measure"}:
            dated = any(re.search(r"\d", cell_text(cell)) for cell in ledger.distinct(at))
            found["expiry" if dated else "neither"].append(at)
        elif _counts_days_left(ledger, at):
            found["days left"].append(at)
        elif ledger.holds_dates(at):
            found[_date_meaning(ledger, at, start)].append(at)
    found["expiry"] = found["expiry"] or found["days left"]
    expiry, count = (
        ledger.pick(point, what, among, among)[0] if (among := found[point]) else None
        for point, what in (("expiry", "the expiry date"), ("count", "the date of the count"))
    )
    ledger.roles |= {} if expiry is None else {expiry: "expiry"}
    ledger.roles |= {} if count is None else {count: "count date"}
    return expiry, count


def _counts_days_left(ledger: Ledger, at: int) -> bool:
    left = words.has(words.DAYS_LEFT, ledger.headers[at])
    return left and "expiry" in ledger.said(at) and ledger.holds_numbers(at)


def _date_meaning(ledger: Ledger, at: int, start: dt.date) -> str:
    said, default = ledger.said(at), None
    if said & {"other date", "batch", "opening", "due"}:  # 'Last count' does not date this one
        default = "neither"
    elif "count date" in said:
        default = "count"
    elif said == {"date"}:
        batched = any("batch" in ledger.said(other) for other in ledger.free())
        days = [
            min(filter(None, both))
            for cell in ledger.distinct(at)
            if any(both := readings(cell_text(cell), start))
        ]
        soon = max(days) < start + _FAR_AHEAD
        default = "count" if soon and (len(days) == 1 or not batched) else None
    choices = {"The date of the count": "count", "The expiry date": "expiry", "Neither": "neither"}
    question = f"What are the dates under '{shorten(ledger.title(at))}'?"
    return ledger.answers.choose(ledger.title(at), question, choices, default)


def _keep_latest(ledger: Ledger, at: int, dates: list[dt.date | None]) -> dt.date | None:
    """Leaves out each product's earlier counts. A row with no date has that of the row above."""
    latest, last = dict[str, dt.date](), None
    for row in ledger.live:
        last = dates[row] = dates[row] or last
        if last and any(ledger.amount(row, each) is not None for each in ledger.figure_columns):
            latest[ledger.owners[row]] = max(last, latest.get(ledger.owners[row], last))
    older = [
        r for r in ledger.live if (day := dates[r]) and day < latest.get(ledger.owners[r], day)
    ]
    ledger.leave_out(older, "older count", at)
    newest = max(latest.values(), default=None)
    ledger.remark("counted earlier", [name for name, day in latest.items() if day != newest])
    return newest


def _keep_latest_week(ledger: Ledger, start: dt.date) -> None:
    """A week's number tells the counts apart, but does not date them to the day."""
    for at in figures.period_columns(ledger, start):
        hint, texts = figures.hint_of(ledger, at), ledger.labels(at)
        if hint != "week" or ledger.said(at) & {"other date", "expiry"} or ledger.holds_dates(at):
            continue
        labels = list(dict.fromkeys(filter(None, (texts[row] for row in ledger.live))))
        weeks = LabelReader(ledger, start, hint).read(labels)
        dates = [week.first if (week := weeks.get(text)) else None for text in texts]
        ledger.roles[at] = "count date"
        _keep_latest(ledger, at, dates)


def _is_usable(label: str) -> bool | None:
    if words.has(words.BLOCKED_STOCK, label):
        return bool(_NOT_BLOCKED.fullmatch(words.bare(label)))
    if words.has(words.NEGATION, label):
        return None
    if words.has(words.USABLE_STOCK, label):
        return True
    return False if words.has(words.TESTED_STOCK, label) else None


def _is_usable_place(label: str) -> bool | None:
    """Any place is usable, but one called 'Quarantine'. One called 'QC' is asked about."""
    if words.has(words.BLOCKED_STOCK, label):
        return _is_usable(label)
    return None if words.has(words.TESTED_STOCK, label) else True


def _leave_out_blocked(ledger: Ledger, flags: list[int]) -> None:
    for at in flags:
        usable = partial(words.says, "blocked" not in ledger.said(at))
        ledger.sort_by_status(at, _IS_IT_USABLE, _USABLE, usable)
    for at in ledger.free():
        said, texts = ledger.said(at), ledger.texts(at)
        labels = {texts[row] for row in ledger.live} - {""}
        if "status" in said or ("blocked" in said and ledger.is_label(at) and "date" not in said):
            ledger.sort_by_status(at, _IS_IT_USABLE, _USABLE, _is_usable)
        elif said & {"description", "product"} and not said & {"place", "batch"}:
            # A remark may say 'damaged', but so may a name, as in 'Sun block'.
            if re.search("comment|note|re?mark|bemerk", words.bare(ledger.headers[at])):
                _sort_by_remarks(ledger, at, labels)
        elif not ledger.holds_numbers(at):
            named = said & {"place", "batch", "party"}
            if not named and (any(map(_is_plainly_usable, labels)) or _may_be_status(ledger, at)):
                ledger.sort_by_status(at, _IS_IT_USABLE, _USABLE, _is_usable)
            elif not all(map(_is_usable_place, labels)):
                ledger.sort_by_status(at, _IS_IT_USABLE, _USABLE, _is_usable_place)


def _is_plainly_usable(label: str) -> bool:
    """A column with 'OK' in it is one of statuses, whatever its header."""
    return bool(words.USABLE_STOCK.fullmatch(words.bare(label)))


def _may_be_status(ledger: Ledger, at: int) -> bool:
    """Under an unknown header, a few words that tell one product's rows apart."""
    texts = ledger.texts(at)
    pairs = {(ledger.owners[row], texts[row]) for row in ledger.live}
    labels = {label for _, label in pairs}
    worded = not any(re.search(r"\d", label) for label in labels) and len(labels) <= _FEW_STATUSES
    return worded and not ledger.said(at) and len(pairs) > len({owner for owner, _ in pairs})


def _sort_by_remarks(ledger: Ledger, at: int, labels: set[str]) -> None:
    if not all(map(_is_usable_place, labels)):
        ledger.sort_by_status(
            at, _IS_IT_USABLE, _USABLE, lambda text: _is_usable_place(text) or None
        )


def _leave_out_expired(ledger: Ledger, at: int | None, start: dt.date) -> list[dt.date | None]:
    if at is None:
        return []
    if _counts_days_left(ledger, at):
        left = (
            min(max(ledger.peek(row, at), -1), _LONGEST_LIFE) for row in range(len(ledger.names))
        )
        dates = [
            start + dt.timedelta(n) if text else None
            for n, text in zip(left, ledger.texts(at), strict=True)
        ]
    else:
        dates = column_dates(ledger, at, start, months=True)
    ledger.leave_out((r for r in ledger.live if (day := dates[r]) and day < start), "expired", at)
    return dates


def _held_back(ledger: Ledger, stock: int) -> list[int]:
    """The columns of blocked stock that are a part of the stock's own column."""
    if ledger.said(stock) & {"usable", "available"}:
        return []
    blocked = [at for at in ledger.amount_columns() if "blocked" in ledger.said(at)]
    held = []
    for at in blocked:
        if not any(ledger.peek(row, at) for row in ledger.live):
            continue
        ours, theirs = (f"'{shorten(ledger.title(each))}'" for each in (stock, at))
        larger = any(ledger.peek(row, at) > max(0, ledger.peek(row, stock)) for row in ledger.live)
        default = "apart" if larger else "part" if "total" in ledger.said(stock) else None
        choices = {"It is a part: take it off": "part", "It is counted apart": "apart"}
        question = f"Is the stock under {theirs} a part of {ours}?"
        if ledger.answers.choose(ledger.title(at), question, choices, default) == "part":
            held.append(at)
    ledger.roles |= dict.fromkeys(held, "taken off")
    return held
