"""The plant's stock and open orders at another start. Each unit and each order counts once."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from elsp.model.facts import REMEMBERED, Flow, Stock
from elsp.model.week import Order
from elsp.scheduling import carrying
from elsp.scheduling.carrying import Carried
from elsp.scheduling.due_runs import DueRun
from elsp.scheduling.moving_on import When, starting
from elsp.work import shares
from elsp.work.scenario import Scenario
from elsp.work.worked import Worked, moment_of


def carried_on(work: Scenario, when: When, plant: Mapping[str, Worked]) -> Scenario:
    """Carry the stock, the batches and the open orders on to a later start."""
    facts, day = work.facts, moment_of(when).date()
    carried = {name: _carried(each, when, plant.values()) for name, each in plant.items()}
    shipped_by = {
        product: carried[name].gone
        for name, each in plant.items()
        for product in each.work.basis.names
        if shares.leads(work.inputs.table, name, product)
    }
    gone, ahead = list[Order](), list[Order]()
    for order in facts.orders:
        (gone if order.due in shipped_by.get(order.product, ()) else ahead).append(order)
    parts = _parts(work, carried, shipped_by)
    totals = {product: sum(own.values()) for product, own in parts.items()}
    owed = carrying.unmet(gone, totals)
    batches = defaultdict(list)
    for batch in (batch for left in carried.values() for batch in left.batches):
        batches[batch.product].append(batch)
    stock = dict(facts.stock)
    for product, quantity in carrying.with_owed(totals, owed).items():
        share = shares.of_product(work.inputs.table, product)
        more = quantity - totals[product]
        stock[product] = replace(
            stock.get(product, Stock(None)),
            quantity=quantity,
            as_of=day,
            carried=True,
            batches=tuple(batches[product]),
            parts={name: parts[product][name] + more * part for name, part in share.items()},
        )
    flows = [flow for left in carried.values() for flow in left.flows]
    shipped = (*facts.shipped, *carrying.as_shipped(gone, facts.first_day))
    oldest = day - REMEMBERED
    return work.with_facts(
        stock=stock,
        orders=(*owed, *ahead),
        shipped=tuple(order for order in shipped if order.due >= oldest),
        forecast=tuple(entry for entry in facts.forecast if entry.week >= oldest),
        flows=tuple(f for f in (*facts.flows, *_merged(flows, owed)) if f.since.date() >= oldest),
        counts={figures: counted for figures, counted in facts.counts.items() if counted >= oldest},
    )


def _carried(machine: Worked, when: When, plant: Iterable[Worked]) -> Carried:
    """Its products gain what any machine has made of them, but a share only what was for it."""
    basis, week, name = machine.work.basis, machine.work.week, machine.work.machine
    shared, due = shares.of_machine(basis.inputs.table, name), list[DueRun]()
    for each in plant:
        maker = each.work.machine
        lent = shares.made_for_others(each.work.facts, maker, each.work.own.firm)
        due += (
            run
            for run in each.due
            if run.run.product not in shared or lent.get(run.run.number, maker) == name
        )
    week = replace(week, guests=basis.guests)
    return carrying.carried(basis.line, week, basis.stock, due, starting(week, when))


def _parts(
    work: Scenario, carried: Mapping[str, Carried], shipped_by: Mapping[str, frozenset[dt.date]]
) -> dict[str, dict[str, float]]:
    """By product and machine, the stock that is left."""
    table, parts = work.inputs.table, defaultdict[str, dict[str, float]](dict)
    for name, left in carried.items():
        for product, quantity in left.stock.items():
            parts[product][name] = quantity
    split = {product: share for product in parts if (share := shares.of_product(table, product))}
    for product, share in split.items():
        for name in share.keys() - carried.keys():  # which has no schedule, and keeps its part
            held = shares.machine_stock(table, work.inputs.plant, work.facts, name)[product]
            parts[product][name] = held.quantity or 0.0
    # Machines that share a product may work different days, but its orders leave on one.
    for order in (order for order in work.facts.orders if order.product in split):
        for name, part in split[order.product].items():
            taken_off = name in carried and order.due in carried[name].gone
            too_soon = taken_off - (order.due in shipped_by.get(order.product, ()))
            parts[order.product][name] += too_soon * part * order.quantity
    return parts


def _merged(flows: Iterable[Flow], owed: Iterable[Order]) -> list[Flow]:
    """The machines' flows as the plant's. What is still owed has not been sold."""
    made, sold = (defaultdict[dt.datetime, Counter[str]](Counter) for _ in range(2))
    for flow in flows:
        made[flow.since].update(flow.made)
        sold[flow.since].update(flow.sold)
    for order in owed if sold else ():
        last = max((since for since in sold if since.date() <= order.due), default=min(sold))
        sold[last].subtract({order.product: order.quantity})
    return [Flow(since, dict(made[since]), dict(sold[since])) for since in sorted(sold)]


def taken_back(work: Scenario, when: When) -> Scenario:
    """Take the stock and the open orders back to an earlier start, if the days since are known."""
    facts, then = work.facts, moment_of(when)
    undone = [flow for flow in facts.flows if flow.since >= then]
    if not undone:
        return work
    as_of = then.date() if len(undone) < len(facts.flows) else undone[0].since.date()

    def before(name: str, stock: Stock) -> Stock:
        if stock.quantity is None or not stock.is_for(facts.first_day):
            return stock
        gained = sum(flow.made.get(name, 0.0) - flow.sold.get(name, 0.0) for flow in undone)
        quantity, carried = float(round(stock.quantity - gained)), stock.counted_on != as_of
        return replace(stock, quantity=quantity, as_of=as_of, carried=carried, parts={})

    again = [order for order in facts.shipped if order.due >= then.date()]
    whole = {(order.product, order.due, order.number) for order in again}
    others = (o for o in facts.orders if (o.product, o.due, o.number) not in whole)
    return work.with_facts(
        stock={name: before(name, each) for name, each in facts.stock.items()},
        orders=(*again, *others),
        shipped=tuple(order for order in facts.shipped if order.due < then.date()),
        flows=facts.flows[: -len(undone)],
    )
