"""A stock count: what is usable of each product, and when its batches expire."""

import datetime as dt
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from elsp.model.errors import InputError
from elsp.model.moments import date_text
from elsp.model.units import listing, shorten
from elsp.model.week import Batch
from elsp.tables.account import Account
from elsp.tables.kinds import figures
from elsp.tables.kinds.weeks import LabelReader
from elsp.tables.sheets.dates import readings
from elsp.tables.sheets.ledger import ADD, TAKE_OFF, Ledger
from elsp.tables.sheets.sorting import (
    Sorting,
    keep_the_last,
    parts_of,
    settle_columns,
    sort_by_label,
)
from elsp.tables.sheets.totals import keep_product_rows
from elsp.tables.table import cell_text
from elsp.tables.vocabulary import words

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


_TIME_OF_DAY = re.compile(r"\b(\d\d?):(\d\d)(?::(\d\d))?\S*( pm)?", re.IGNORECASE)
_LONG_WEEKEND = 4  # days over which one count may be spread


@dataclass(frozen=True)
class StockCount:
    """`days` has the date of each product's count, where the file or the planner gives one."""

    stock: dict[str, float]
    batches: tuple[Batch, ...]
    days: dict[str, dt.date]
    file_date: dt.date | None
    account: Account


class Timing(NamedTuple):
    """`counted_on` is the planner's date for the count, which comes before the file's.

    A count of some day either `is_current`, or `is_carried` forward to the start, or is too old.
    """

    start: dt.date
    counted_on: dt.date | None = None
    is_current: Callable[[dt.date], bool] = lambda day: True
    is_carried: Callable[[dt.date], bool] = lambda day: False


def read_count(ledger: Ledger, timing: Timing) -> StockCount:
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
    for name in _too_old(ledger, days, timing):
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
    expiry, dated = _date_columns(ledger, start)
    days = {} if dated is None else _keep_latest(ledger, dated, ledger.dates(dated, start))
    if not days and (titled := _date_in_titles(ledger, ledger.figure_columns[0], start)):
        days = {ledger.owners[row]: titled for row in ledger.live}
    _keep_latest_week(ledger, start)
    for at in [at for at in ledger.free() if _is_flag(ledger, at)] if flags is None else flags:
        sort_by_label(ledger, at, _STOCK, partial(words.says, "blocked" not in ledger.said(at)))
    _adjust_for_holds(ledger, stock := ledger.figure_columns[0])
    # Beside a column that says just what it is, another of stock is a total or a book figure.
    specific = ledger.said(stock) & _RANKS[0]
    settle_columns(ledger, _STOCK if specific else replace(_STOCK, doubtful=frozenset({"stock"})))
    day = timing.counted_on or max(days.values(), default=start)
    # What has expired since an earlier count is written off as that is carried forward.
    return days, _leave_out_expired(
        ledger, expiry, day if timing.is_carried(day) else max(start, day)
    )


def _too_old(ledger: Ledger, days: dict[str, dt.date], timing: Timing) -> list[str]:
    """The products whose old counts are left out. If they still hold, they lose their dates."""
    old = [
        name for name, day in days.items() if not (timing.is_current(day) or timing.is_carried(day))
    ]
    if not old:
        return []
    names = listing([shorten(ledger.products.titles.get(name, name), 40) for name in old], 3)
    question = (
        f"The count of {names} is from {date_text(min(days[n] for n in old))}, and no schedule "
        "that was handed over says what has been made and sold since. Is it still the stock?"
    )
    choices = {"It is the stock at the start": "use", "Leave it out": "leave out"}
    likely = "leave out" * (len(old) < len(days))
    if ledger.answers.choose("old", question, choices, likely=likely, save=False) == "use":
        for name in old:
            del days[name]
        return []
    ledger.leave_out((row for row in ledger.live if ledger.owners[row] in old), "too old")
    return old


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
    return ledger.read_dates([text], start).get(text)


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
    ledger.roles |= {} if expiry is None else {expiry: "expiry date"}
    ledger.roles |= {} if count is None else {count: "date of the count"}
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


def _keep_latest(ledger: Ledger, at: int, dates: list[dt.date | None]) -> dict[str, dt.date]:
    """Of several counts of one place, the latest holds. Gives each product's latest date.

    A row with no date has that of the row above.
    """
    texts, days, moments, last = ledger.texts(at), {}, {}, None
    for row in ledger.live:
        if last := dates[row] or last:
            days[row], moments[row] = last, (last.toordinal(), *_time_of_day(texts[row]))
    places = parts_of(ledger, ledger.owners)
    keep_the_last(ledger, at, _with_unknown_labels(ledger, places), moments)
    kept = {row: days[row] for row in ledger.live if row in days}
    recounted = {day for row, day in days.items() if row not in kept and day < max(days.values())}
    latest = {
        ledger.owners[row]: day for row, day in sorted(kept.items(), key=lambda each: each[1])
    }
    # Where a file holds whole counts of several days, a place that the last one lacks is empty.
    stale = [
        row
        for row, day in kept.items()
        if (age := (latest[ledger.owners[row]] - day).days)
        and (age > _LONG_WEEKEND or day in recounted)
    ]
    if stale:
        question = (
            f"{ledger.describe(stale[0])} is from {date_text(days[stale[0]])}. The product "
            "was counted later in other places, but not in this one. Is such stock still there?"
        )
        choices = {"It is still there: add it": "add", "It has gone: leave it out": "leave out"}
        if ledger.answers.choose("earlier", question, choices, likely="leave out") != "add":
            ledger.leave_out(stale, "older count", at)
    return latest


def _with_unknown_labels(ledger: Ledger, places: list[object]) -> list[object]:
    """A label under an unknown header may name a place too."""
    unknown = [at for at in ledger.free() if not ledger.said(at) and ledger.is_label(at)]
    columns = [ledger.labels(at) for at in unknown if not ledger.holds_dates(at)]
    return list(zip(places, *columns, strict=True))


def _time_of_day(text: str) -> tuple[float, ...]:
    if not (time := _TIME_OF_DAY.search(text.replace("T", " "))):
        return ()
    twelve_hours = text.lower().endswith(("am", "pm"))
    hour = int(time[1]) % 12 + 12 * bool(time[4]) if twelve_hours else int(time[1])
    return hour, int(time[2]), int(time[3] or 0)


def _keep_latest_week(ledger: Ledger, start: dt.date) -> None:
    """A week's number tells the counts apart, but does not date them to the day."""
    for at in figures.period_columns(ledger, start):
        hint, texts = figures.hint_of(ledger, at), ledger.labels(at)
        if hint != "week" or ledger.said(at) & {"other date", "expiry"} or ledger.holds_dates(at):
            continue
        labels = list(dict.fromkeys(filter(None, (texts[row] for row in ledger.live))))
        weeks = LabelReader(ledger, start, hint, only_order=True).read(labels)
        dates = [week.first if (week := weeks.get(text)) else None for text in texts]
        ledger.roles[at] = "date of the count"
        _keep_latest(ledger, at, dates)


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
    "Is stock with {} usable here?", ("It is usable", "usable"), _is_usable, _stands_out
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
        dates = ledger.dates(at, start, months=True)
    ledger.leave_out((r for r in ledger.live if (day := dates[r]) and day < start), "expired", at)
    return dates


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
