"""The steps that take a stock count, a forecast or customers' orders into the work.

One file serves every machine. Pages, the command line and the library all take these steps.
"""

import datetime as dt
import gc
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal

from elsp.model.errors import Fault, InputError
from elsp.model.facts import Facts
from elsp.model.moments import monday_of
from elsp.model.units import shorten
from elsp.model.week import PAST_DUE
from elsp.tables.errors import Question
from elsp.tables.files import Data
from elsp.tables.weekly import kinds, opening
from elsp.tables.weekly.account import Account, FileKind, OpenQuestionsError
from elsp.tables.weekly.answers import Answers
from elsp.tables.weekly.catalogue import Catalogue
from elsp.tables.weekly.counts import read_count
from elsp.tables.weekly.forecasts import read_forecast
from elsp.tables.weekly.ledger import Ledger
from elsp.tables.weekly.orders import read_orders
from elsp.work import facts
from elsp.work.scenario import Scenario

GivenAs = FileKind | Literal["demand"]  # 'demand' is a forecast or orders, whichever the file is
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

    `replaced` are the products that lose earlier figures or orders, and `not_counted` those
    that a count leaves out. `start_before` is the start as it was.
    """

    work: Scenario
    account: Account
    titles: dict[str, str]
    differences: tuple[Difference, ...]
    start_before: dt.date
    replaced: tuple[str, ...] = ()
    not_counted: tuple[str, ...] = ()
    file_date: dt.date | None = None
    counted_on: dt.date | None = None


def kind_of(work: Scenario, data: Data, name: str) -> GivenAs | None:
    """None for any other file, such as a product table or a history of sales."""
    products = Catalogue(work.inputs.table, work.inputs.plant)
    try:
        blocks = opening.product_sheets(data, name, products)
        ledgers = (Ledger(block, products, Answers("", {}, {})) for block in blocks)
        found = {kinds.guess(ledger, work.week.first_day) for ledger in ledgers}
    except InputError:
        return None
    if found == {"demand"} and work.inputs.table.has_units:
        return "demand"
    return "count" if found == {"count"} else None


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Python's search for cycles would walk a long list over and over, for a third of the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_collector_paused()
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
    """Raises OpenQuestionsError until `answers`, or those saved for such a file, leave no doubt.

    A count is of the start date, unless the file or `counted_on` dates it. If that is later, the
    work first moves on to it, but not with `keep_start`.
    """
    if kind != "count" and not work.inputs.table.has_units:
        raise InputError(
            "A forecast or orders need a table with units, such as 'Demand (cases/week)'."
        )
    products = Catalogue(work.inputs.table, work.inputs.plant)
    blocks = opening.product_sheets(data, name, products, encoding)
    shape = opening.shape_of(blocks)
    given = Answers(OPTIONS[kind], answers or {}, work.answers.get(shape, {}))
    try:
        ledger = Ledger(opening.chosen_sheet(blocks, kind, given), products, given, decimal)
        if kind == "demand":
            kind = kinds.forecast_or_orders(ledger, work.week.first_day)
            given.option = OPTIONS[kind]
        if kind == "count":
            taken = _take_count(work, ledger, shape, counted_on, keep_start)
        else:
            taken = (_take_forecast if kind == "forecast" else _take_orders)(work, ledger, shape)
    except OpenQuestionsError:
        raise
    except InputError as error:
        raise InputError(*(_about(name, fault) for fault in error.faults)) from None
    new = {each.key: each.chosen for each in taken.account.decisions if each.answered}
    saved = work.answers | ({shape: work.answers.get(shape, {}) | new} if new else {})
    return replace(taken, work=replace(taken.work, answers=saved))


def _about(name: str, fault: Fault) -> Fault:
    if isinstance(fault, Question):
        return fault
    return Fault(f"{shorten(name, 120)}: {fault.message}", fault.flag)


def _take_count(
    work: Scenario, ledger: Ledger, shape: str, counted_on: dt.date | None, keep_start: bool
) -> TakenFile:
    products, start = ledger.products, work.facts.first_day
    count = read_count(ledger, shape, start, start if keep_start else counted_on)
    day = counted_on or count.day or start
    day = min(day, start) if keep_start else day
    work = facts.record_count(work, {}, day)  # which moves on to a later day
    before = facts.stock_of(work)
    work = facts.record_count(work, count.stock, day, count.batches)
    after = facts.stock_of(work)
    figures = (
        (name, None, was.quantity, after[name].quantity or 0.0)
        for name, was in before.items()
        if name in count.stock and was.quantity is not None
    )
    missing = tuple(name for name in products.names if name not in count.stock)
    differences = _largest_first(products, figures)
    return TakenFile(
        work, count.account, products.titles, differences, start, (), missing, count.day, day
    )


def _take_forecast(work: Scenario, ledger: Ledger, shape: str) -> TakenFile:
    products, before = ledger.products, work.facts
    new = read_forecast(ledger, shape, work.week)
    expected = _demand_by_week(before, products)
    figures = ((e.product, e.week, expected(e.product, e.week), e.quantity) for e in new.entries)
    again = {(entry.product, entry.week) for entry in new.entries}
    ahead = (e for e in before.forecast if (before.first_day - e.week).days < 7)
    lost = (e.product for e in ahead if (e.product, e.week) not in again)
    return TakenFile(
        facts.record_forecast(work, new.entries, new.products, new.past_due),
        new.account,
        products.titles,
        _largest_first(products, figures),
        before.first_day,
        tuple(name for name in dict.fromkeys(lost) if name in new.products),
    )


def _take_orders(work: Scenario, ledger: Ledger, shape: str) -> TakenFile:
    products, before, start = ledger.products, work.facts, work.facts.first_day
    new = read_orders(ledger, shape, work.week)
    days = {due: max(due, start) for due in {order.due for order in new.orders}}
    mondays = {due: monday_of(day) for due, day in days.items()}
    ordered: dict[tuple[str, dt.date], float] = defaultdict(float)
    for order in new.orders:
        ordered[order.product, mondays[order.due]] += order.quantity
    expected = _demand_by_week(before, products)
    figures = ((*key, expected(*key), amount) for key, amount in ordered.items())
    return TakenFile(
        facts.record_orders(work, new.orders),
        new.account,
        products.titles,
        _largest_first(products, (each for each in figures if each[3] > each[2])),
        start,
        tuple(dict.fromkeys(o.product for o in before.orders if o.number != PAST_DUE)),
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
