"""The dates in a stock count: when each product was counted, and when its batches expire."""

import datetime as dt
import re
from collections.abc import Callable
from typing import NamedTuple

from elsp.model.moments import date_text
from elsp.model.units import listing, shorten
from elsp.tables.kinds import figures
from elsp.tables.kinds.weeks import LabelReader
from elsp.tables.sheets.dates import readings
from elsp.tables.sheets.ledger import Ledger
from elsp.tables.sheets.sorting import (
    keep_the_last,
    parts_of,
)
from elsp.tables.table import cell_text
from elsp.tables.vocabulary import words

_LONGEST_LIFE = 36_500  # days
_FAR_AHEAD = dt.timedelta(weeks=5)  # a bare 'Date' this long after the start may be an expiry date
_DATE_IN_TEXT = re.compile(r"\d{1,4}[-/. ]+\w{1,9}[-/., ]+\d{2,4}")
_DATED_TITLE = re.compile(r"\b(as (of|at|on)|count(ed)?( date| on)?|stichtag|stand|per|au|al) \d")
_TIME_OF_DAY = re.compile(r"\b(\d\d?):(\d\d)(?::(\d\d))?\S*( pm)?", re.IGNORECASE)
_LONG_WEEKEND = 4  # days over which one count may be spread


class Timing(NamedTuple):
    """The dates against which a stock count is read.

    `counted_on` is the planner's date for the count, which comes before the file's.

    A count of some day either `is_current`, or `is_carried` forward to the start, or is too old.
    """

    start: dt.date
    counted_on: dt.date | None = None
    is_current: Callable[[dt.date], bool] = lambda day: True
    is_carried: Callable[[dt.date], bool] = lambda day: False


def keep_latest_counts(ledger: Ledger, start: dt.date) -> tuple[dict[str, dt.date], int | None]:
    """Gives the date of each product's count, and the column of expiry dates, if any."""
    expiry, dated = _date_columns(ledger, start)
    days = {} if dated is None else _keep_latest(ledger, dated, ledger.dates(dated, start))
    if not days and (titled := _date_in_titles(ledger, ledger.figure_columns[0], start)):
        days = {ledger.owners[row]: titled for row in ledger.live}
    _keep_latest_week(ledger, start)
    return days, expiry


def too_old(ledger: Ledger, days: dict[str, dt.date], timing: Timing) -> list[str]:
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


def date_in(text: str, start: dt.date) -> str:
    """The date that stands in a text. Empty if there is none."""
    found = _DATE_IN_TEXT.search(text)
    return found[0] if found and any(readings(found[0], start)) else ""


def _date_in_titles(ledger: Ledger, column: int, start: dt.date) -> dt.date | None:
    """From the stock's own header, or from a title such as 'Stock as of 2027-01-04'."""
    above = ledger.block.sheet.rows[: ledger.block.header_row or 0]
    titles = [" ".join(map(cell_text, row)) for row in above]
    titles = [title for title in titles if _DATED_TITLE.search(words.bare(title))]
    texts = (date_in(title, start) for title in (ledger.headers[column], *titles))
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


def leave_out_expired(ledger: Ledger, at: int | None, start: dt.date) -> list[dt.date | None]:
    """Leave out the batches that have expired at the start."""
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
