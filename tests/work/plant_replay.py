"""A plant's stock worked out hour by hour, sharing no code with the product's own replay.

It knows one calendar, Monday to Friday from 06:00 to 22:00, with closures and extra shifts.
"""

import datetime as dt
from collections import Counter

HOUR, HOURS_A_WEEK = dt.timedelta(hours=1), 80


def hours_between(start, end):
    """Each clock hour that the span touches, with the share of it that is inside."""
    hour = start.replace(minute=0, second=0)
    while hour < end:
        yield hour, (min(end, hour + HOUR) - max(start, hour)) / HOUR
        hour += HOUR


def is_usual(hour):
    return hour.weekday() < 5 and 6 <= hour.hour < 22


def is_open(hour, week):
    worked = is_usual(hour) and hour.date() not in week.closed
    extra = any(span.start <= hour < span.end for span in week.extra_shifts)
    return (worked or extra) and not any(s.start <= hour < s.end for s in week.closed_hours)


def monday(day):
    return day - dt.timedelta(day.weekday())


def output(runs, week, until):
    """By product and clock hour, what these runs make on that machine's calendar."""
    made = Counter()
    for run in runs:
        for hour, share in hours_between(run.start, min(run.end, until)):
            made[run.product, hour] += share * run.rate * is_open(hour, week)
    return made


def stock_levels(product, usual, facts, opening, made, until):
    """The stock at the end of each hour until then. `opening` is the product's `Stock`."""
    weekly = {entry.week: entry.quantity for entry in facts.forecast if entry.product == product}
    orders = [order for order in facts.orders if order.product == product]
    ordered = Counter()
    for order in (*(o for o in orders if o.due >= facts.first_day), *facts.shipped):
        ordered[monday(order.due)] += order.quantity * (
            order.product == product and not order.extra
        )
    batches = sorted([batch.expires, batch.quantity] for batch in opening.batches)
    level = opening.quantity

    def sell(quantity):
        nonlocal level
        level -= quantity
        for batch in batches:
            used = min(batch[1], quantity)
            batch[1], quantity = batch[1] - used, quantity - used

    def write_off(before):
        nonlocal level
        for batch in (batch for batch in batches if batch[0] < before):
            level, batch[1] = level - batch[1], 0

    # Batches that add up to more than the stock have lost their oldest units.
    sell(max(0, sum(batch[1] for batch in batches) - level))
    level = opening.quantity
    write_off(facts.first_day)
    sell(sum(order.quantity for order in orders if order.due < facts.first_day))
    for hour, _ in hours_between(facts.now, until):
        level += made[product, hour]
        if is_usual(hour):
            week = monday(hour.date())
            sell(max(0, weekly.get(week, usual) - ordered[week]) / HOURS_A_WEEK)
        if is_usual(hour) and hour.hour == 21:
            next_day = hour.date() + dt.timedelta(3 if hour.weekday() == 4 else 1)
            sell(sum(order.quantity for order in orders if hour.date() <= order.due < next_day))
            write_off(next_day)
        yield level
