"""A forecast: each product's demand by week."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.model.week import Forecast, Order, WorkingWeek
from elsp.tables.shapes.periods import PeriodKind
from elsp.tables.weekly import figures, words
from elsp.tables.weekly.account import Account, Remark
from elsp.tables.weekly.ledger import Ledger
from elsp.tables.weekly.orders import is_open, sort_by_order_status
from elsp.tables.weekly.rows import sort_rows
from elsp.tables.weekly.weeks import WEEK, DateRange, LabelReader, monday_of, week_from

PAST_DUE = "Past due"  # the number of the order that such a column gives
_ALL = "all"
_MOST_SERIES = 50  # a column with more labels names customers or orders
_FINEST_FIRST = ("day", "week", "month", "quarter")
_ADDABLE: set[words.Meaning] = {"party", "place", "order", "code", "batch", "product"}
_NO_WEEKS = (
    "It needs a column for each week, headed by the week's first date, like 2027-01-04; or a list "
    "with a product, a date and a quantity in each row."
)
Figures = list[tuple[int, int, str]]  # each one's row, its column and the label of its period


@dataclass(frozen=True)
class NewForecast:
    """`products` are all that the file names, even with no figure ahead."""

    products: frozenset[str]
    entries: tuple[Forecast, ...]
    past_due: tuple[Order, ...]
    account: Account


def read_forecast(ledger: Ledger, shape: str, week: WorkingWeek) -> NewForecast:
    start, hours = week.first_day, _hours_by_weekday(ledger, week)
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
    size = figures.size_of_figures(ledger)
    ranges = LabelReader(ledger, start, hint, context, bool(headers), size, worked).read(labels)
    _require_whole_periods(ledger, ranges)
    if not headers and any(each and each.kind == "day" for each in ranges.values()):
        ledger.remark("due dates", labels)
        ranges |= {
            k: week_from(monday_of(s.first)) for k, s in ranges.items() if s and s.kind == "day"
        }
    ahead = _ahead(ledger, ranges, found, start, bool(headers))
    totals: dict[str, Counter[DateRange]] = {}
    counts: Counter[tuple[str, DateRange]] = Counter()
    for row, at, label in found:
        if label in ahead:
            totals.setdefault(ledger.owners[row], Counter())[ahead[label]] += ledger.amount(row, at)  # type: ignore[arg-type]
            counts[ledger.owners[row], ahead[label]] += 1
    entries = _entries(ledger, totals, hours, start)
    if not any(entry.week < start + week.weeks * WEEK for entry in entries) and not late:
        ledger.remarks.append(Remark("outside"))
    days = [day for each in ranges.values() if each for day in each[1:]]
    days = [day for entry in entries for day in week_from(entry.week)[1:]] or days
    added = [name for (name, _), count in counts.items() if count > 1]
    account = ledger.account("forecast", shape, added, days)  # type: ignore[arg-type]
    named = named if entries or late else frozenset()  # so an old file removes nothing
    return NewForecast(named, tuple(entries), tuple(late.values()), account)


def _hours_by_weekday(ledger: Ledger, week: WorkingWeek) -> list[float]:
    """As shares of the usual week."""
    hours = [0.0] * 7
    for piece, shift in week.pattern(ledger.products.units).worked:
        hours[shift.weekday % 7] += piece.end - piece.start
    return [each / sum(hours) for each in hours]


def _likely_forecasts(names: Sequence[str]) -> list[str]:
    """Of the names of several series, such as 'Forecast' and 'Projected stock'."""
    said = [name for name in names if "forecast" in words.meanings(name)]
    return [name for name in said if not words.has(words.NOT_DEMAND, name)]


def _choose_series(ledger: Ledger, point: str, where: str, names: Sequence[str]) -> str:
    likely = _likely_forecasts(names)
    choices = {f"'{shorten(name)}'": name for name in names if name}
    question = f"{where} {listing(list(choices), 8)}. Which is the forecast?"
    choices["All of them, added up"] = _ALL
    return ledger.answers.choose(point, question, choices, likely[0] if len(likely) == 1 else None)


def _across(
    ledger: Ledger, headers: dict[int, figures.PeriodHeader]
) -> tuple[Figures, PeriodKind | None, str]:
    every = list(headers)
    series = list(dict.fromkeys(each.series for each in headers.values()))
    twice = len({each.label for each in headers.values()}) < len(headers)
    if len(series) > 1 and twice:
        chosen = _choose_series(ledger, "series", "The weeks each have columns for", series)
        headers = {at: each for at, each in headers.items() if chosen in (_ALL, each.series)}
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
            ledger.roles[at] = "past due"
    figures.require_no_unread_period(ledger, every)
    sort_rows(ledger)
    _keep_one_series(ledger, None)
    _settle_repeats(ledger)
    first = min(headers)
    context = f"{ledger.block.above[first]} {ledger.headers[first]} {figures.titles_above(ledger)}"
    labels = {at: PAST_DUE for at, role in ledger.roles.items() if role == "past due"}
    labels |= {at: each.label for at, each in headers.items()}
    found = [(row, at, label) for row in ledger.live for at, label in labels.items()]
    return found, headers[first].hint, context


def _listed(ledger: Ledger, start: dt.date) -> tuple[Figures, PeriodKind | None, str]:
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
    titles = _likely_forecasts([ledger.headers[at] for at in amounts])
    likely = [at for at in amounts if ledger.headers[at] in titles]
    likely = likely or [at for at in amounts if "quantity" in ledger.said(at)] or amounts
    column = ledger.pick("quantity", "the forecast", amounts, likely)[0]
    ledger.figure_columns, ledger.roles[column] = [column], "forecast"
    sort_rows(ledger, when)
    _keep_one_series(ledger, labels, [at for at in among if _is_finer(ledger, at, when)])
    for row in ledger.live:
        if not labels[row] and ledger.amount(row, column):
            raise InputError(
                f"{figures.describe(ledger, row)} has a figure, and nothing under "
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


def _keep_one_series(ledger: Ledger, when: list[str] | None, addable: Sequence[int] = ()) -> None:
    """Rows for several customers are added up. Rows for forecast, orders and stock are not."""
    for at in ledger.free():
        said = ledger.said(at)
        if at in addable or not ledger.is_label(at) or "description" in said or not ledger.live:
            continue
        if "status" in said:
            _leave_out_closed(ledger, at)
            continue
        texts, spellings = ledger.labels(at), dict[str, str]()
        labels = dict.fromkeys(texts[row] for row in ledger.live)
        if len(labels) > _MOST_SERIES and said & _ADDABLE:
            continue
        first = {text: spellings.setdefault(words.bare(text), text) for text in labels}
        names = list(spellings.values())
        named = "series" in said or bool(_likely_forecasts(names))
        if len(names) == 1:
            doubt = "series" in said and words.has(words.NOT_DEMAND, names[0])
        else:
            keys = {(ledger.owners[r], when and when[r], first[texts[r]]) for r in ledger.live}
            doubt = named or (not said & _ADDABLE and len({key[:2] for key in keys}) < len(keys))
        if doubt:
            title = ledger.title(at)
            chosen = _choose_series(ledger, title, f"The column '{shorten(title)}' has", names)
            if chosen != _ALL:
                ledger.roles[at] = "series"
                others = (row for row in ledger.live if first[texts[row]] != chosen)
                ledger.leave_out(others, "other series", at)


def _settle_repeats(ledger: Ledger) -> None:
    """Two rows of one product that no label tells apart may be two forecasts, or two parts."""
    columns = [ledger.texts(at) for at in ledger.free() if ledger.is_label(at)]
    seen: dict[tuple[str, ...], int] = {}
    keys = ((row, (ledger.owners[row], *(texts[row] for texts in columns))) for row in ledger.live)
    if repeats := [row for row, key in keys if seen.setdefault(key, row) != row]:
        question = f"{figures.describe(ledger, repeats[0])} repeats a product. Do such rows add up?"
        choices = {"Add them up": "add", "Only the first counts": "first"}
        if ledger.answers.choose("repeats", question, choices) == "first":
            ledger.leave_out(repeats, "repeat")


def _leave_out_closed(ledger: Ledger, at: int) -> None:
    """An order list may be given as a forecast. Any other status says nothing against a row."""
    texts = ledger.texts(at)
    if any(is_open(text) is False for text in set(texts)):
        sort_by_order_status(ledger, at, lambda text: is_open(text) is not False)


def _past_due(ledger: Ledger, start: dt.date, found: Figures) -> dict[int, Order]:
    """By row."""
    amounts: dict[int, float] = {}
    for row, at, _ in found:
        amounts[row] = amounts.get(row, 0) + (ledger.amount(row, at) or 0)
    yesterday = start - dt.timedelta(1)
    return {r: Order(ledger.owners[r], yesterday, n, PAST_DUE) for r, n in amounts.items() if n > 0}


def _ahead(
    ledger: Ledger,
    ranges: Mapping[str, DateRange | None],
    found: Figures,
    start: dt.date,
    across: bool,
) -> dict[str, DateRange]:
    """The periods that are not over at the start."""
    ahead = {label: each for label, each in ranges.items() if each and each.last >= start}
    ahead |= {
        k: s for k, s in ranges.items() if s and s.kind == "day" and s.last >= monday_of(start)
    }
    for reason, exists in (("before the start", True), ("no such week", False)):
        gone = [k for k, each in ranges.items() if k not in ahead and bool(each) == exists]
        if across:
            ledger.remark(reason, gone)  # type: ignore[arg-type]
            for at in {at for _, at, label in found if label in gone} if gone else ():
                del ledger.roles[at]
        else:
            labels = set(gone)
            ledger.leave_out((row for row, _, label in found if label in labels), reason)  # type: ignore[arg-type]
    return ahead


def _entries(
    ledger: Ledger, totals: dict[str, Counter[DateRange]], hours: list[float], start: dt.date
) -> list[Forecast]:
    ranges = {each for own in totals.values() for each in own}
    plain = {(each.kind, each.first.weekday()) for each in ranges}
    in_weeks = len(plain) == 1 and plain.pop()[0] == "week"
    long = sorted(each.first for each in ranges if each.kind in ("month", "quarter"))
    ledger.remark("spread", [f"{first:%b %Y}" for first in long])
    ledger.remark("summed by week", [str(s.first) for s in sorted(ranges) if s.kind == "day"])
    entries = []
    for name, own in totals.items():
        if negative := [each for each, amount in own.items() if amount < 0]:
            raise InputError(
                f"The forecast for {shorten(name)} from {negative[0].first} is "
                f"{own[negative[0]]:g}. Give 0 or more."
            )
        by_week: Mapping[dt.date, float] = {each.first: amount for each, amount in own.items()}
        if not in_weeks:
            by_week = _spread(own, hours, ledger.products.weekly_demand(name), ranges)
        entries += [
            Forecast(name, day, by_week[day]) for day in sorted(by_week) if day + WEEK > start
        ]
    return entries


def _spread(
    amounts: Mapping[DateRange, float], hours: list[float], usual: float, every: set[DateRange]
) -> dict[dt.date, float]:
    """Each figure over its working hours, and then by week from Monday.

    Where periods overlap, the shorter counts. A day that none covers keeps the `usual` demand,
    unless it lies among the days of a daily forecast.
    """
    by_day: dict[dt.date, float] = {}
    for each in sorted(amounts, key=lambda each: _FINEST_FIRST.index(each.kind)):
        days = [each.first + dt.timedelta(n) for n in range((each.last - each.first).days + 1)]
        whole = sum(hours[day.weekday()] for day in days)
        for day in days:
            share = hours[day.weekday()] / whole if whole else 1 / len(days)
            if share:
                by_day.setdefault(day, amounts[each] * share)
    daily = sorted(each.first for each in every if each.kind == "day")

    def of_day(day: dt.date) -> float:
        among_days = bool(daily) and daily[0] <= day <= daily[-1]
        return by_day.get(day, 0.0 if among_days else usual * hours[day.weekday()])

    return {
        monday: round(sum(of_day(monday + dt.timedelta(n)) for n in range(7)), 6)
        for monday in set(map(monday_of, by_day))
    }
