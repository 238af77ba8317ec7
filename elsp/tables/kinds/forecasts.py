"""A forecast: each product's demand by week."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from elsp.model.errors import InputError
from elsp.model.moments import monday_of
from elsp.model.units import shorten
from elsp.model.week import PAST_DUE, Forecast, Order, WorkingWeek
from elsp.tables.account import Account
from elsp.tables.kinds import figures
from elsp.tables.kinds.catalogue import Catalogue
from elsp.tables.kinds.series import (
    FORECAST,
    choose_series,
    keep_one_series,
    likely_forecasts,
    settle_repeats,
)
from elsp.tables.kinds.spreading import hours_by_weekday, weekly_entries
from elsp.tables.kinds.weeks import WEEK, DateRange, LabelReader, week_from
from elsp.tables.sheets.ledger import Ledger
from elsp.tables.sheets.periods import PeriodKind
from elsp.tables.sheets.sorting import ALL, settle_columns
from elsp.tables.sheets.totals import keep_product_rows
from elsp.tables.vocabulary import words

_NO_WEEKS = (
    "It needs a column for each week, headed by the week's first date, like 2027-01-04; or a list "
    "with a product, a date and a quantity in each row."
)
FigurePlaces = list[tuple[int, int, str]]  # each one's row, its column and the label of its period


@dataclass(frozen=True)
class NewForecast:
    """`products` are all that the file names, even with no figure ahead."""

    products: frozenset[str]
    entries: tuple[Forecast, ...]
    past_due: tuple[Order, ...]
    account: Account


def read_forecast(ledger: Ledger, products: Catalogue, week: WorkingWeek) -> NewForecast:
    """Read a forecast as each product's demand by week."""
    start, hours = week.first_day, hours_by_weekday(products, week)
    ledger.take_units()
    headers = figures.period_headers(ledger, start)
    found, hint, context = _across(ledger, headers) if headers else _listed(ledger, start)
    named = frozenset(ledger.owners[row] for row in ledger.live)
    found = [each for each in found if ledger.amount(*each[:2]) is not None]
    overdue = {k for k in {label for _, _, label in found} if "past due" in words.meanings(k)}
    late = _past_due(ledger, start, [each for each in found if each[2] in overdue])
    found = [each for each in found if each[2] not in overdue]
    ledger.leave_out(set(ledger.live) - {row for row, _, _ in found} - late.keys(), "no figure")
    if not ledger.live:
        raise InputError("It has no figure for any of the table's products.")
    labels = list(dict.fromkeys(label for _, _, label in sorted(found, key=lambda each: each[1])))
    worked = frozenset(day for day in range(7) if hours[day])
    size = figures.size_of_figures(ledger, products)
    ranges = LabelReader(ledger, start, hint, context, bool(headers), size, worked).read(labels)
    _require_whole_periods(ledger, ranges)
    if not headers and any(each and each.kind == "day" for each in ranges.values()):
        ledger.remark("due dates", labels)
        ranges |= {
            k: week_from(monday_of(s.first)) for k, s in ranges.items() if s and s.kind == "day"
        }
    ahead = _ahead(ledger, ranges, found, start, bool(headers))
    totals: dict[str, dict[DateRange, float]] = {}
    added = []
    for row, at, label in (each for each in found if each[2] in ahead):
        own = totals.setdefault(ledger.owners[row], {})
        added += [ledger.owners[row]] * (ahead[label] in own)
        own[ahead[label]] = own.get(ahead[label], 0.0) + (ledger.amount(row, at) or 0.0)
    entries = weekly_entries(ledger, products, totals, hours, start)
    if not any(entry.week < start + week.weeks * WEEK for entry in entries) and not late:
        figures.remark_outside(ledger, week)
    read = [week_from(entry.week) for entry in entries] or filter(None, ranges.values())
    days = [day for each in read for day in (each.first, each.last)]
    account = ledger.account(added, days)
    named = named if entries or late else frozenset()  # so an old file removes nothing
    return NewForecast(named, tuple(entries), tuple(late.values()), account)


def _across(
    ledger: Ledger, headers: dict[int, figures.PeriodHeader]
) -> tuple[FigurePlaces, PeriodKind | None, str]:
    every = list(headers)
    series = list(dict.fromkeys(each.series for each in headers.values()))
    twice = len({each.label for each in headers.values()}) < len(headers)
    if len(series) > 1 and twice:
        chosen = choose_series(ledger, "series", "The weeks each have columns for", series)
        headers = {at: each for at, each in headers.items() if chosen in (ALL, each.series)}
    if repeated := [
        k for k, n in Counter((h.label, h.series) for h in headers.values()).items() if n > 1
    ]:
        raise InputError(
            f"Two columns are headed '{shorten(repeated[0][0])}'. Add the year, or remove one."
        )
    ledger.figure_columns = list(headers)
    ledger.roles |= dict.fromkeys(headers, "forecast")
    for at in ledger.free():
        if "past due" in ledger.said(at) and not ledger.is_label(at):
            ledger.roles[at] = "backlog"
    figures.require_no_unread_period(ledger, every)
    _settle_backlog(ledger, min(every) - 1)
    keep_product_rows(ledger)
    keep_one_series(ledger, None)
    settle_columns(ledger, FORECAST, amounts=False)
    settle_repeats(ledger)
    first = min(headers)
    context = f"{ledger.block.above[first]} {ledger.headers[first]} {figures.titles_above(ledger)}"
    labels = {at: PAST_DUE for at, role in ledger.roles.items() if role == "backlog"}
    labels |= {at: each.label for at, each in headers.items()}
    found = [(row, at, label) for row in ledger.live for at, label in labels.items()]
    return found, headers[first].hint, context


def _settle_backlog(ledger: Ledger, at: int) -> None:
    """Unknown figures just before the first week may be what is left over from earlier ones."""
    if at not in ledger.amount_columns() or ledger.said(at) or ledger.block.columns[at].field:
        return
    title = ledger.title(at)
    question = f"What are the figures under '{shorten(title)}', before the first week?"
    choices = {
        "Something else: do not use it": "unused",
        "A backlog, which is due at once": "backlog",
    }
    if ledger.largest(at) and ledger.answers.choose(title, question, choices) == "backlog":
        ledger.roles[at] = "backlog"


def _listed(ledger: Ledger, start: dt.date) -> tuple[FigurePlaces, PeriodKind | None, str]:
    among = figures.period_columns(ledger, start)
    if not among:
        raise InputError(_NO_WEEKS)
    when, labels = _period_labels(ledger, among, start)
    amounts = [at for at in ledger.amount_columns() if at not in among]
    amounts = amounts or [
        at for at in ledger.free() if ledger.holds_numbers(at) and at not in among
    ]
    if not amounts:
        raise InputError(_NO_WEEKS)
    titles = likely_forecasts([ledger.headers[at] for at in amounts])
    likely = [at for at in amounts if ledger.headers[at] in titles]
    likely = likely or [at for at in amounts if "quantity" in ledger.said(at)] or amounts
    column = ledger.pick("quantity", "the forecast", amounts, likely)[0]
    ledger.figure_columns, ledger.roles[column] = [column], "forecast"
    keep_product_rows(ledger, when)
    keep_one_series(ledger, labels, [at for at in among if _is_finer(ledger, at, when)])
    settle_columns(ledger, FORECAST, labels)
    for row in ledger.live:
        if not labels[row] and ledger.amount(row, column):
            raise InputError(
                f"{ledger.describe(row)} has a figure, and nothing under "
                f"'{shorten(ledger.title(when))}'. Fill it in, like 2027-01-04."
            )
    context = f"{ledger.headers[when]} {labels[ledger.live[0]] if ledger.live else ''}"
    found = [(row, column, labels[row]) for row in ledger.live if labels[row]]
    return found, figures.hint_of(ledger, when), f"{context} {figures.titles_above(ledger)}"


def _period_labels(ledger: Ledger, among: list[int], start: dt.date) -> tuple[int, list[str]]:
    """The column that dates the rows, and each row's label. 'From' and 'To' make one label."""
    dated = [at for at in among if ledger.holds_dates(at)]
    ends = [[at for at in dated if end in ledger.said(at)] for end in ("starting", "ending")]
    if len(ends[0]) == len(ends[1]) == 1 and ends[0] != ends[1]:
        (first,), (last,) = ends
        ledger.roles |= dict.fromkeys((first, last), "period")
        pairs = zip(ledger.texts(first), ledger.texts(last), strict=True)
        return first, [" - ".join(filter(None, pair)) for pair in pairs]
    when = ledger.pick("period", "the week", among, _likely_periods(ledger, among))[0]
    ledger.roles[when] = "period"
    return when, figures.row_labels(ledger, when, start)


def _require_whole_periods(ledger: Ledger, ranges: Mapping[str, DateRange | None]) -> None:
    """A figure is its period's whole demand, and not a rate such as cases a day."""
    kinds = {f"per {each.kind}" for each in ranges.values() if each}
    for column in (ledger.block.columns[at] for at in ledger.figure_columns):
        if column.unit.startswith("per ") and kinds - {column.unit}:
            raise InputError(
                f"The figures in {column.name} are {column.unit}, and the periods are not. Give "
                "each period's whole quantity."
            )


def _is_finer(ledger: Ledger, at: int, when: int) -> bool:
    """Whether its dates are those of single orders, and not of a forecast's versions."""
    return bool(ledger.said(at) & {"due", "order"}) and "due" in ledger.said(when)


def _likely_periods(ledger: Ledger, among: list[int]) -> list[int]:
    """A due date or a week, before a month, and never the day on which the row was made."""
    plain = [at for at in among if "due" in ledger.said(at) or "other date" not in ledger.said(at)]
    weekly = [at for at in plain if figures.hint_of(ledger, at) == "week"]
    ranks = (
        [at for at in plain if "due" in ledger.said(at)],
        [at for at in weekly if ledger.holds_dates(at) and "ending" not in ledger.said(at)],
        weekly,
        [at for at in plain if figures.hint_of(ledger, at) != "month"],
    )
    return next(filter(None, ranks), plain)


def _past_due(ledger: Ledger, start: dt.date, found: FigurePlaces) -> dict[int, Order]:
    """By row."""
    amounts: dict[int, float] = {}
    for row, at, _ in found:
        amounts[row] = amounts.get(row, 0) + (ledger.amount(row, at) or 0)
    yesterday = start - dt.timedelta(1)
    return {r: Order(ledger.owners[r], yesterday, n, PAST_DUE) for r, n in amounts.items() if n > 0}


def _ahead(
    ledger: Ledger,
    ranges: Mapping[str, DateRange | None],
    found: FigurePlaces,
    start: dt.date,
    across: bool,
) -> dict[str, DateRange]:
    """The periods that are not over at the start."""
    ahead, reasons = {}, dict[str, Literal["before the start", "no such week"]]()
    for label, each in ranges.items():
        if each and each.last >= (monday_of(start) if each.kind == "day" else start):
            ahead[label] = each
        else:
            reasons[label] = "before the start" if each else "no such week"
    for reason in dict.fromkeys(reasons.values()):
        gone = [each for each in found if reasons.get(each[2]) == reason]
        if across:
            ledger.remark(reason, [label for label, own in reasons.items() if own == reason])
            for at in {at for _, at, _ in gone}:
                del ledger.roles[at]
        else:
            ledger.leave_out((row for row, _, _ in gone), reason)
    return ahead
