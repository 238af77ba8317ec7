"""Made-up lines of any size, for experiments and benchmarks."""

from typing import TYPE_CHECKING

import numpy as np

from elsp.model.line import Line, Product

if TYPE_CHECKING:
    import pandas as pd


def made_up_line(size: int, seed: int = 0, load: float = 0.7) -> Line:
    """Make up a line of any size, with a few fast movers and a long tail.

    Larger lines have shorter setups, so they stay as full.
    """
    rng = np.random.default_rng([size, seed])
    demand = rng.lognormal(5, 1, size)
    speed = rng.uniform(0.5, 1.5, size)
    speed *= (demand / speed).sum() / load
    setup_cost, setup_time = rng.uniform(20, 400, size), rng.uniform(0.3, 2.5, size) / size
    figures = np.column_stack([demand, speed, setup_cost, setup_time, rng.lognormal(-4.6, 1, size)])
    rows = ([float(f"{value:.4g}") for value in row] for row in figures)
    return Line(
        tuple(Product(f"P{at:04d}", d, p, a, s, h) for at, (d, p, a, s, h) in enumerate(rows, 1))
    )


def made_up_plant(size: int, machines: int, seed: int = 0) -> tuple["pd.DataFrame", "pd.DataFrame"]:
    """A product table whose families are scattered over the machines, and a matrix of speeds.

    Each machine is about 60% loaded today, and each product can run on about two others.
    """
    import pandas as pd

    rng = np.random.default_rng([size, machines, seed])
    today, demand = np.arange(size) % machines, rng.lognormal(4, 0.7, size)
    speeds = rng.uniform(0.7, 1.3, (size, machines)) * np.bincount(today, demand) / 0.6
    able = (rng.random((size, machines)) < 2 / machines) | (np.arange(machines) == today[:, None])
    names, lines = [f"P{at + 1:04d}" for at in range(size)], [f"M{m + 1}" for m in range(machines)]
    products = {
        "product": names,
        "machine": [lines[at] for at in today],
        "family": [f"F{at + 1}" for at in rng.integers(2 * machines, size=size)],
        "demand": demand.round(1),
        "holding_cost": rng.lognormal(-7.6, 0.4, size).round(7),
    }
    matrix = pd.DataFrame(np.where(able, speeds.round(), np.nan), columns=lines)
    matrix.insert(0, "product", names)
    return pd.DataFrame(products), matrix
