"""Made-up lines with units, and stock positions that are known to be enough."""

import datetime as dt
import math
from dataclasses import replace

import numpy as np

from elsp import Changeovers, Line, Product
from elsp.model.units import Units
from elsp.model.week import Order, WorkingWeek

MONDAY = dt.date(2027, 1, 4)
HOURS = 80


def week(**changes):
    return replace(WorkingWeek(MONDAY, weeks=13), **changes)


def plant(size, seed=0, load=0.65, families=0, multiples=True, **line_settings):
    """A few fast movers and a long tail, on two shifts. Changeovers shrink as the line grows."""
    rng = np.random.default_rng([size, seed])
    demand, speed = rng.lognormal(0, 0.9, size), rng.integers(40, 120, size) * 10.0
    demand *= load / (demand / speed).sum()
    shrink = min(1.0, 12 / size) * min(1.0, (1 - load) / 0.3)
    setups = rng.choice([0.5, 0.75, 1.0, 1.5], size) * shrink
    products = [
        Product(
            name=f"P{number:03d}",
            demand=float(d),
            production_rate=float(p),
            setup_cost=float(200 * s),
            setup_time=float(s),
            holding_cost=float(rng.uniform(0.02, 0.07)) / HOURS,
            lot_multiple=10.0 * math.ceil(d * HOURS * rng.uniform(0.02, 0.06))
            if multiples
            else None,
        )
        for number, (d, p, s) in enumerate(zip(demand, speed, setups, strict=True))
    ]
    changeovers = None
    if families:
        family, between = rng.integers(families, size=size), rng.uniform(1.5, 4, (families,) * 2)
        np.fill_diagonal(between, 0.25)
        times = between[family][:, family] * min(1.0, 4 / families, 2 * shrink)
        changeovers = Changeovers(times.tolist(), (200 * times).tolist())
        products = [replace(p, family=f"F{f}") for p, f in zip(products, family, strict=True)]
    return Line(products, Units(HOURS, 5, "cases", "$"), changeovers, **line_settings)


def order_book(size, orders, weeks, seed=0, load=0.7):
    """A line that makes only to order, in families of five, and the week that has its orders."""
    rng = np.random.default_rng([size, orders, seed])
    family, places = np.arange(size) // 5, rng.integers(size, size=orders)
    hours = load * weeks * HOURS / orders  # that an order takes
    between = rng.uniform(0.5, 1.0, (family[-1] + 1,) * 2) * hours
    np.fill_diagonal(between, 0.08 * hours)
    times = between[family][:, family]
    quantities = np.ceil(400 * hours * rng.uniform(0.2, 1.8, orders))
    holding = rng.uniform(0.05, 0.12, size) / HOURS
    demand = np.maximum(1, np.bincount(places, quantities, size)) / weeks / HOURS
    products = [
        Product(f"P{k:03d}", demand[k], 400, 0, 0, holding[k], make_to_order=True)
        for k in range(size)
    ]
    line = Line(products, Units(HOURS, 5), Changeovers(times.tolist(), (200 * times).tolist()))
    days = rng.integers(5, 5 * (weeks + 1), size=orders).tolist()
    book = tuple(
        Order(products[place].name, MONDAY + dt.timedelta(day // 5 * 7 + day % 5), quantity)
        for place, day, quantity in zip(places, days, quantities.tolist(), strict=True)
    )
    return line, week(weeks=weeks + 1, orders=book, on_line="P000")


def enough_stock(line, seed, margin=0.05, overstocked=0.3):
    """Stock on which a random order, repeated for ever, just lasts; and its last product.

    The order knows nothing of the wheel. Its cycle is the shortest that fits, and the margin more.
    """
    rng = np.random.default_rng(seed)
    ranks = {family: rng.random() for family in sorted({p.family for p in line.products})}
    order = sorted(
        rng.permutation(len(line.products)), key=lambda i: ranks[line.products[i].family]
    )

    def starts(cycle):
        found, clock = {}, 0.0
        for before, place in zip([order[-1], *order], order, strict=False):
            product = line.products[place]
            multiple = product.lot_multiple or 1
            lot = math.ceil(max(product.demand * cycle, product.min_lot or 0) / multiple) * multiple
            found[place] = clock = clock + line.changeover(before, place).time
            clock += lot / product.production_rate
        return found, clock

    cycle = 1.0
    while (needed := starts(cycle)[1]) > cycle:
        cycle = needed * 1.001
    stock = {}
    for place, start in starts(cycle)[0].items():
        product = line.products[place]
        spare = rng.uniform(0, 5) * HOURS * (rng.random() < overstocked)
        stock[product.name] = math.ceil(product.demand * (start * (1 + margin) + spare))
    return stock, line.products[order[-1]].name


def changed(line, **rules):
    """With each named field of every product set by its rule."""
    products = [
        replace(p, **{name: rule(p) for name, rule in rules.items()}) for p in line.products
    ]
    return replace(line, products=tuple(products))


def projected(schedule, day):
    """The count that would be made on that morning if all went as planned."""
    clock = schedule.timeline.usual_hours
    then = clock(dt.datetime.combine(day, dt.time(6)))
    return {
        name: round(np.interp(then, [*map(clock, path.times)], path.stock))
        for name, path in schedule.paths.items()
    }
