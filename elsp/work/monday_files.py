"""The steps that take a stock count, a forecast or customers' orders into the work.

One file serves every machine. Pages, the command line and the library all take these steps.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

from elsp.model.errors import Fault, InputError
from elsp.model.facts import Facts
from elsp.model.moments import date_text, monday_of
from elsp.model.week import PAST_DUE, Order
from elsp.tables.account import Account
from elsp.tables.files import Data, collector_paused, naming
from elsp.tables.kinds import opening, telling
from elsp.tables.kinds.catalogue import Catalogue
from elsp.tables.kinds.count_dates import Timing
from elsp.tables.kinds.counts import read_count
from elsp.tables.kinds.forecasts import read_forecast
from elsp.tables.kinds.orders import read_orders
from elsp.tables.kinds.telling import FileKind
from elsp.tables.questions import Answers, with_saved
from elsp.tables.sheets.ledger import Ledger
from elsp.work import facts, machines
from elsp.work.scenario import Scenario

GivenAs = FileKind | Literal["demand"]  # 'demand' is whichever of the three the file is
# The key of an answer begins with one of these, which are also the command line's options.
OPTIONS: dict[GivenAs, str] = {
    "count": "stock",
    "forecast": "forecast",
    "orders": "orders",
    "demand": "file",
}


@dataclass(frozen=True)
class Difference:
    """What the file has for a product, beside what was expected: its stock, or one `week`'s demand.

    `weeks` is the gap in weeks of the product's usual demand.
    """

    product: str
    week: dt.date | None
    expected: float
    found: float
    unit: str
    weeks: float


@dataclass(frozen=True)
class TakenFile:
    """The work with the file in it. `differences` has the largest first.

    `replaced` are the products that lose earlier figures or orders, and `not_counted` those that a
    count leaves out. `start_before` is the start as it was. The `netted` products had one backlog
    in both the forecast and the orders. `cannot_be_made` says why a product that is wanted cannot.
    """

    work: Scenario
    kind: FileKind
    account: Account
    answers: Answers
    differences: tuple[Difference, ...]
    start_before: dt.date
    replaced: tuple[str, ...] = ()
    not_counted: tuple[str, ...] = ()
    file_date: dt.date | None = None
    counted_on: dt.date | None = None
    netted: tuple[str, ...] = ()
    cannot_be_made: dict[str, Fault] = field(default_factory=dict)


def kind_of(work: Scenario, data: Data, name: str) -> GivenAs | None:
    """Whether a file is a stock count, a forecast or a list of orders.

    None for any other, such as a product table or a history of sales.
    """
    products = Catalogue(work.inputs.table, work.inputs.plant)
    try:
        blocks = opening.product_sheets(data, name, products, Answers(), surely=False)
        ledgers = (Ledger(block, products, Answers()) for block in blocks)
        found = {telling.guess(ledger, work.week.first_day) for ledger in ledgers}
    except InputError:
        return None
    if found == {"demand"} and work.inputs.table.has_units:
        return "demand"
    return "count" if found == {"count"} else None


@collector_paused()
def take_file(
    work: Scenario,
    data: Data,
    name: str,
    kind: GivenAs,
    answers: Mapping[str, str] | None = None,
    *,
    decimal: str = "",
    encoding: str = "",
    counted_on: dt.date | None = None,
    keep_start: bool = False,
) -> TakenFile:
    """Take one of Monday's files into the work.

    It raises all its questions, until `answers` or those saved for such a file leave no doubt.

    A count is of the start date, unless the file or `counted_on` dates it. If that is later, the
    work first moves on to it, but not with `keep_start`.
    """
    if kind != "count" and not work.inputs.table.has_units:
        raise InputError(
            "A forecast or orders need a table with units, such as 'Demand (cases/week)'."
        )
    products = Catalogue(work.inputs.table, work.inputs.plant)
    given = Answers(OPTIONS[kind], answers, work.answers)
    with given.together():
        encoding = encoding or (answers or {}).get("encoding", "")
        blocks = opening.product_sheets(data, name, products, given, encoding)
        with naming(name):
            ledger = Ledger(opening.chosen_sheet(blocks, kind, given), products, given, decimal)
            if kind != "count" and telling.is_count_instead(
                ledger, work.facts.first_day, any_kind=kind == "demand"
            ):
                kind = "count"
            elif kind == "demand":
                kind = telling.forecast_or_orders(ledger, work.facts.first_day)
            given.option = OPTIONS[kind]
            if kind == "count":
                taken = _take_count(work, ledger, products, counted_on, keep_start)
            else:
                taken = (_take_forecast if kind == "forecast" else _take_orders)(
                    work, ledger, products
                )
                taken = replace(taken, cannot_be_made=_cannot_be_made(work, taken.account.products))
    saved = with_saved(work.answers, given.shape, given.to_save())
    return replace(taken, work=replace(taken.work, answers=saved))


def _cannot_be_made(work: Scenario, names: Iterable[str]) -> dict[str, Fault]:
    lacking: dict[str, Fault] = {}
    with suppress(InputError):  # a table that needs mending says so itself
        for each in machines.at_work(work).values():
            lacking |= each.inputs.reading.cannot_be_made
    return {name: lacking[name] for name in names if name in lacking}


def _take_count(
    work: Scenario,
    ledger: Ledger,
    products: Catalogue,
    counted_on: dt.date | None,
    keep_start: bool,
) -> TakenFile:
    start, timed = work.facts.first_day, work.inputs.table.has_units

    def is_current(day: dt.date) -> bool:
        return not timed or facts.is_current(work, day)

    def is_carried(day: dt.date) -> bool:
        return not is_current(day) and facts.can_carry_forward(work, day)

    count = read_count(ledger, Timing(start, counted_on, is_current, is_carried))
    undated = start if count.file_date or counted_on else _day_of_figures(work, ledger, count.stock)
    days = {name: count.days.get(name, undated) for name in count.stock}
    days = {name: min(day, start) if keep_start else day for name, day in days.items()}
    newest = max(days.values(), default=start)
    new = facts.record_count(work, {}, newest)  # which moves on to a later day
    before = facts.stock_of(new)
    for day in sorted(set(days.values())):
        stock = {name: quantity for name, quantity in count.stock.items() if days[name] == day}
        new = facts.record_count(new, stock, day, count.batches)
    after = facts.stock_of(new)
    figures = (
        (name, None, was.quantity, after[name].quantity or 0.0)
        for name, was in before.items()
        if name in count.stock and was.quantity is not None
    )
    return TakenFile(
        new,
        "count",
        count.account,
        ledger.answers,
        _largest_first(products, figures),
        start,
        not_counted=tuple(name for name in products.names if name not in count.stock),
        file_date=count.file_date,
        counted_on=newest,
    )


def _day_of_figures(work: Scenario, ledger: Ledger, stock: Mapping[str, float]) -> dt.date:
    """A file with no date is of the start, unless it is an earlier week's once more."""
    if not (earlier := facts.counted_before(work, stock)):
        return work.facts.first_day
    question = (
        f"These are the very figures that were counted on {date_text(earlier)}. Is this that old "
        f"count, or the stock on {date_text(work.facts.first_day)}?"
    )
    choices = {"The old count: carry it forward": "old", "It is the stock now": "now"}
    is_old = ledger.answers.choose("again", question, choices, save=False) == "old"
    return earlier if is_old else work.facts.first_day


def _overdue(orders: Iterable[Order], start: dt.date) -> dict[str, float]:
    """By product, of the customers' own orders."""
    totals: dict[str, float] = defaultdict(float)
    for order in orders:
        if order.due < start and order.number != PAST_DUE:
            totals[order.product] += order.quantity
    return totals


def _net_of(past_due: Iterable[Order], overdue: Mapping[str, float]) -> list[Order]:
    """A forecast's backlog is those same overdue orders, so only the rest of it comes on top."""
    net = (replace(o, quantity=o.quantity - max(0, overdue.get(o.product, 0))) for o in past_due)
    return [order for order in net if order.quantity > 0]


def _take_forecast(work: Scenario, ledger: Ledger, products: Catalogue) -> TakenFile:
    before = work.facts
    new = read_forecast(ledger, products, work.week)
    expected, overdue = _demand_by_week(before, products), _overdue(before.orders, before.first_day)
    figures = ((e.product, e.week, expected(e.product, e.week), e.quantity) for e in new.entries)
    again = {(entry.product, entry.week) for entry in new.entries}
    ahead = (e for e in before.forecast if (before.first_day - e.week).days < 7)
    lost = (e.product for e in ahead if (e.product, e.week) not in again)
    return TakenFile(
        facts.record_forecast(work, new.entries, new.products, _net_of(new.past_due, overdue)),
        "forecast",
        new.account,
        ledger.answers,
        _largest_first(products, figures),
        before.first_day,
        tuple(name for name in dict.fromkeys(lost) if name in new.products),
        netted=tuple(order.product for order in new.past_due if order.product in overdue),
    )


def _take_orders(work: Scenario, ledger: Ledger, products: Catalogue) -> TakenFile:
    before, start = work.facts, work.facts.first_day
    new = read_orders(ledger, work.week)
    mondays = {due: monday_of(max(due, start)) for due in {order.due for order in new.orders}}
    ordered: dict[tuple[str, dt.date], float] = defaultdict(float)
    for order in new.orders:
        ordered[order.product, mondays[order.due]] += order.quantity
    expected = _demand_by_week(before, products)
    figures = ((*key, expected(*key), amount) for key, amount in ordered.items())
    # The last list's overdue orders have been taken off the backlog already.
    known = _overdue(before.orders, start)
    more = {name: total - known[name] for name, total in _overdue(new.orders, start).items()}
    backlog = [o for o in before.orders if o.number == PAST_DUE and more.get(o.product, 0) > 0]
    netted = tuple(order.product for order in backlog)
    entries = [entry for entry in before.forecast if entry.product in netted]
    work = facts.record_forecast(work, entries, netted, _net_of(backlog, more))
    return TakenFile(
        facts.record_orders(work, new.orders),
        "orders",
        new.account,
        ledger.answers,
        _largest_first(products, (each for each in figures if each[3] > each[2])),
        start,
        tuple(dict.fromkeys(o.product for o in before.orders if o.number != PAST_DUE)),
        netted=netted,
    )


def _demand_by_week(known: Facts, products: Catalogue) -> Callable[[str, dt.date], float]:
    """The forecast so far, or else the table's demand."""
    forecast = {(entry.product, entry.week): entry.quantity for entry in known.forecast}
    return lambda name, day: forecast.get((name, day), products.weekly_demand(name))


def _largest_first(
    products: Catalogue, figures: Iterable[tuple[str, dt.date | None, float, float]]
) -> tuple[Difference, ...]:
    """Each product's largest difference, from its name, week, expected figure and new figure."""
    largest: dict[str, tuple[float, dt.date | None, float, float]] = {}
    for name, day, expected, found in figures:
        if abs(found - expected) > largest.get(name, (0.5,))[0]:  # less is only rounding
            largest[name] = abs(found - expected), day, expected, found
    differences = []
    for name, (gap, day, expected, found) in largest.items():
        usual = products.weekly_demand(name) or max(abs(expected), abs(found))
        unit = products.counted_in(name)
        differences.append(Difference(name, day, expected, found, unit, gap / usual))
    return tuple(sorted(differences, key=lambda each: -each.weeks))
