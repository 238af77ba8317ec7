"""The steps that record the plant's facts. Each kind has one, wherever the fact comes from."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from elsp.model.calendar import closures_text
from elsp.model.errors import InputError
from elsp.model.facts import WHOLE_PLANT, Closures, Stock, StockSource
from elsp.model.moments import date_text
from elsp.model.units import Units
from elsp.model.week import PAST_DUE, Batch, Forecast, Order
from elsp.tables.reading.machines import plant_machines
from elsp.tables.reading.plant import read_plant
from elsp.work import moving, shares
from elsp.work.digests import digest
from elsp.work.scenario import Scenario

_USUAL_DAYS = range(5)  # Monday to Friday, while the line's own are not known


def stock_of(work: Scenario) -> dict[str, Stock]:
    """The whole plant's stock, by product."""
    return shares.plant_stock(work.inputs.table, work.inputs.plant, work.facts)


def record_count(
    work: Scenario,
    figures: Mapping[str, float | None],
    day: dt.date | None = None,
    batches: Iterable[Batch] = (),
    source: StockSource = "file",
) -> Scenario:
    """Record a stock count.

    A count takes the place of a product's stock and batches, even where the figure is the same.

    It is of the start, or of that `day`. The work first moves on to a later day. An older count is
    carried forward if it can be, and gives way to a newer one.
    """
    work = moving.with_stock_dated(work)
    day = day or work.facts.first_day
    if day > work.facts.first_day and work.inputs.table.has_units:
        work = moving.move_on(work, _next_working_day(work, day))
    start, own = work.facts.first_day, defaultdict(list)
    for batch in batches:
        own[batch.product].append(batch)
    is_old = not is_current(work, day) and can_carry_forward(work, day)
    stock = dict(work.facts.stock)
    for name, quantity in figures.items():
        new = Stock(quantity, source, day, start, batches=tuple(own[name]))
        if not is_old:
            parts = {} if new.batches else _parts_after(work, name, quantity)
            stock[name] = replace(new, parts=parts)
        elif name not in stock or (stock[name].counted_on or day) <= day:
            stock[name] = _carried_forward(work, name, new, day)
    seen = {digest(figures): day} if figures and source != "typed" else {}
    return work.with_facts(stock=stock, counts=work.facts.counts | seen)


def _parts_after(work: Scenario, name: str, counted: float | None) -> dict[str, float]:
    """Machines that share a product keep their parts of it, and share out only the difference.

    It is not for stock in batches, which expire as the plant's only if it is shared as demand is.
    """
    share, held = shares.of_product(work.inputs.table, name), work.facts.stock.get(name)
    if counted is None or not (held and held.parts and held.parts.keys() == share.keys()):
        return {}
    more = counted - sum(held.parts.values())
    parts = {machine: part + more * share[machine] for machine, part in held.parts.items()}
    return parts if min(parts.values()) >= 0 else {}


def record_table_stock(work: Scenario) -> Scenario:
    """Record the stock that a table gives.

    The stock in a later export is a count at the start, unless those figures came before.
    """
    figures = shares.table_stock(work.inputs.table, work.inputs.plant)[0]
    if not (figures and work.facts.stock) or digest(figures) in work.facts.counts:
        return work
    return record_count(work, figures, source="table")


def counted_before(work: Scenario, figures: Mapping[str, float | None]) -> dt.date | None:
    """The date of an earlier count with these very figures, if the line has run since."""
    day = work.facts.counts.get(digest(figures))
    return day if day and not is_current(work, day) and can_carry_forward(work, day) else None


def _working_days(work: Scenario) -> Collection[int]:
    try:
        time = read_plant(work.inputs.plant, work.inputs.table, []).time
        units = Units(time.hours_per_week, time.days_per_week, pattern=time.pattern)
        return {shift.weekday for shift in work.week.pattern(units).shifts}
    except InputError:
        return _USUAL_DAYS


def _next_working_day(work: Scenario, day: dt.date) -> dt.date:
    """What is counted on Sunday is Monday's stock."""
    return day + dt.timedelta(min((weekday - day.weekday()) % 7 for weekday in _working_days(work)))


def is_current(work: Scenario, day: dt.date) -> bool:
    """Whether a count of that day is the stock at the start. The last working day's is."""
    start = work.facts.first_day
    return (start - day).days <= min((start.weekday() - d - 1) % 7 + 1 for d in _working_days(work))


def can_carry_forward(work: Scenario, day: dt.date) -> bool:
    """Whether it is known what has been made and sold since that day."""
    flows = work.facts.flows
    return bool(flows) and flows[0].since.date() <= _next_working_day(work, day)


def _carried_forward(work: Scenario, name: str, count: Stock, day: dt.date) -> Stock:
    """Its oldest batches are sold first, and what is left of one after its date is gone."""
    if count.quantity is None:
        return count
    quantity, batches = count.quantity, sorted(count.batches, key=lambda batch: batch.expires)
    for flow in (flow for flow in work.facts.flows if flow.since.date() >= day):
        quantity -= sum(b.quantity for b in batches if b.expires < flow.since.date())
        batches = [batch for batch in batches if batch.expires >= flow.since.date()]
        sold = flow.sold.get(name, 0.0)
        quantity += flow.made.get(name, 0.0) - sold
        for place, batch in enumerate(batches):
            used = min(batch.quantity, max(0.0, sold))
            batches[place], sold = replace(batch, quantity=batch.quantity - used), sold - used
    left = tuple(batch for batch in batches if batch.quantity >= 0.5)
    return replace(count, quantity=float(round(quantity)), carried=True, batches=left)


def record_forecast(
    work: Scenario,
    entries: Iterable[Forecast],
    products: Collection[str],
    past_due: Iterable[Order] = (),
) -> Scenario:
    """Record a forecast, in place of the earlier one for these products."""
    facts = work.facts
    kept = (entry for entry in facts.forecast if entry.product not in products)
    orders = (o for o in facts.orders if o.number != PAST_DUE or o.product not in products)
    return work.with_facts(forecast=(*kept, *entries), orders=(*orders, *past_due))


def set_forecast(work: Scenario, product: str, day: dt.date, quantity: float | None) -> Scenario:
    """Set one product's demand in the week from `day`. None gives it back the table's."""
    kept = (e for e in work.facts.forecast if (e.product, e.week) != (product, day))
    added = () if quantity is None else (Forecast(product, day, quantity),)
    return work.with_facts(forecast=(*kept, *added))


def remove_forecast(work: Scenario) -> Scenario:
    """Drop the whole forecast, so that the table's demand holds again."""
    return work.with_facts(forecast=())


def record_orders(work: Scenario, orders: Collection[Order]) -> Scenario:
    """Record the open orders, in place of the last list.

    An order that is on it has not been shipped after all.
    """
    facts = work.facts
    listed = {(order.number, order.product) for order in orders} if facts.shipped else set()
    return work.with_facts(
        orders=(*(order for order in facts.orders if order.number == PAST_DUE), *orders),
        shipped=tuple(
            o for o in facts.shipped if not o.number or (o.number, o.product) not in listed
        ),
    )


def add_order(work: Scenario, order: Order) -> Scenario:
    """Add one order to the open ones."""
    return work.with_facts(orders=(*work.facts.orders, order))


def remove_order(work: Scenario, order: Order) -> Scenario:
    """Remove an order, and only one if there are several alike."""
    orders = list(work.facts.orders)
    if order in orders:
        orders.remove(order)
    return work.with_facts(orders=tuple(orders))


def remove_orders(work: Scenario) -> Scenario:
    """Drop all open orders."""
    return work.with_facts(orders=())


def record_closures(work: Scenario, machine: str, closures: Closures) -> Scenario:
    """Record all of one machine's own closures, or those of the `WHOLE_PLANT`.

    Days that were worked cannot be closed.
    """
    facts = work.facts
    gone = before_the_start(work, closures - facts.closed(machine))
    worked = {flow.since.date() for flow in facts.flows}
    if worked & {*gone.days, *(span.start.date() for span in gone.hours)}:
        raise InputError(
            f"The closure {closures_text(gone.days, gone.hours)} lies before the start, "
            f"{date_text(facts.first_day)}, and the runs until then are booked as made. Give a "
            "stock count, or go back to the earlier start and give the closure before moving on."
        )
    changed = facts.closures | {machine: closures}
    return work.with_facts(closures={name: each for name, each in changed.items() if each})


def before_the_start(work: Scenario, closures: Closures) -> Closures:
    """The closures that are over, and so change nothing."""
    facts = work.facts
    return Closures(
        tuple(day for day in closures.days if day < facts.first_day),
        tuple(span for span in closures.hours if span.end <= facts.now),
    )


def close(work: Scenario, machine: str, closures: Closures) -> Scenario:
    """Add closures to those of a machine, or of the `WHOLE_PLANT`."""
    return record_closures(work, machine, work.facts.closures.get(machine, Closures()) | closures)


def reopen(work: Scenario, machine: str, opened: Closures) -> Scenario:
    """Take closures back.

    For one machine, the others stay shut. For the `WHOLE_PLANT`, every machine opens.
    """
    saved = work.facts.closures
    if part := [s for s in opened.hours if s.start.date() in work.facts.closed(machine).days]:
        raise InputError(
            f"{date_text(part[0].start)} is closed as a whole. Reopen the day, and then close the "
            "hours that are not worked."
        )
    of_the_plant = saved.get(WHOLE_PLANT, Closures())
    lifted, changed = of_the_plant - (of_the_plant - opened), {}
    for name in (WHOLE_PLANT, *plant_machines(work.inputs.table), *saved):
        own = saved.get(name, Closures())
        opens = machine == WHOLE_PLANT or name in (machine, WHOLE_PLANT)
        changed[name] = own - opened if opens else own | lifted
    return work.with_facts(closures={name: each for name, each in changed.items() if each})
