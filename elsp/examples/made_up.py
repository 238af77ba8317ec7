"""Made-up lines of any size, for experiments and benchmarks."""

import numpy as np

from elsp.model.line import Line, Product


def made_up_line(size: int, seed: int = 0, load: float = 0.7) -> Line:
    """A few fast movers and a long tail. Larger lines have shorter setups, so they stay as full."""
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
