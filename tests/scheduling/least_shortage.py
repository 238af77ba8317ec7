"""The least shortage that a small line can have, by an integer programme, to measure the search by.

Changeovers take whole hours and a lot multiple is one hour's output, so the line's work is a path
through a network of (hour, product that it is set up for). Shortage is the sum of all backlogs at
the end of each hour.
"""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array

from elsp import Changeovers, Line, Product
from elsp.model.units import Units

HOURS = 20


def small_case(seed, size=3):
    """A line, and a count that is too low for any order of runs. The line is set up for P0."""
    rng = np.random.default_rng(seed)
    speeds = rng.integers(4, 11, size) * 100.0
    demands = (speeds * rng.dirichlet([4] * size) * 0.4).round()
    products = [
        Product(f"P{k}", demand, speed, 100, 1, 0.0006, lot_multiple=speed)
        for k, (demand, speed) in enumerate(zip(demands, speeds, strict=True))
    ]
    times = rng.integers(1, 4, (size, size)).astype(float)
    line = Line(products, Units(80, 5), Changeovers(times.tolist(), (100 * times).tolist()))
    return line, {p.name: round(p.demand * rng.uniform(0, 5)) for p in products}


def shortage_of(schedule):
    total, hours = 0.0, np.arange(1, HOURS + 1)
    for path in schedule.paths.values():
        times = [schedule.timeline.usual_hours(time) for time in path.times]
        total += np.maximum(0, -np.interp(hours, times, path.stock)).sum()
    return total


def least_shortage(line, stock):
    """Each arc is an hour of making a product, or a changeover with the first hour after it."""
    size = len(line.products)
    arcs = [
        (hour, i, hour + 1 + (0 if i == j else int(line.changeover(i, j).time)), j)
        for hour in range(HOURS)
        for i in range(size)
        for j in range(size)
    ]
    nodes = HOURS * size
    flow, made, backlog = (lil_array((nodes, len(arcs) + nodes)) for _ in range(3))
    for arc, (hour, i, ends, j) in enumerate(arcs):
        flow[hour * size + i, arc] = 1
        if ends < HOURS:
            flow[ends * size + j, arc] = -1
        for later in range(ends - 1, HOURS):
            made[later * size + j, arc] = 1
    speeds = np.tile([product.production_rate for product in line.products], HOURS)
    backlog.setdiag(1 / speeds, len(arcs))
    source = np.eye(1, nodes)[0]
    needed = [p.demand * (h + 1) - stock[p.name] for h in range(HOURS) for p in line.products]
    needed /= speeds
    # Output comes in whole hours, so the part of an hour that is needed can be rounded up.
    part = (needed % 1)[:, None]
    rounded = LinearConstraint(made.multiply(part) + backlog, part[:, 0] * np.ceil(needed))
    is_arc = np.arange(len(arcs) + nodes) < len(arcs)
    found = milp(
        1.0 * ~is_arc,
        constraints=[
            LinearConstraint(flow, source, source),
            LinearConstraint(made + backlog, needed),
            rounded,
        ],
        integrality=is_arc,
        bounds=Bounds(0, np.where(is_arc, 1, np.inf)),
    )
    assert found.success
    return found.fun
