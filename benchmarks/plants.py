"""Made-up weekly lines with families, tanks and a service level, in working hours."""

from pathlib import Path

import numpy as np

from elsp import Changeovers, Line, Product, read_line

WEEK = 112.0
_CARRYING_RATE = 0.22 / (52 * WEEK)


def sauce_line() -> Line:
    """The made-up workbook of the tests, with the settings that it states and 98% service."""
    return read_line(
        Path(__file__).parents[1] / "tests" / "data" / "sauce.xlsx",
        shifts=["Mon-Fri 06:00-06:00"],
        stops=["Wed 06:00-14:00"],
        efficiency="75%",
        carrying_rate="22%",
        changeover_hour_cost=310,
        service_level=0.98,
    )


def made_up_plant(size: int, seed: int = 0, load: float = 0.65) -> Line:
    """About five products to a family, which shares a speed, a tank and a pallet."""
    rng = np.random.default_rng([size, seed])
    families = max(3, round(size / 5))
    family = np.sort(np.arange(size) % families)
    speed = rng.choice([500.0, 600.0, 700.0, 800.0], families)[family]
    tank = rng.choice([1200.0, 1600.0, 2000.0], families)[family]
    pallet = rng.choice([72.0, 96.0, 120.0], families)[family]
    demand = rng.lognormal(0, 1, size)
    demand *= load / (demand / speed).sum()
    spread = rng.uniform(0.2, 0.6, size) * demand * WEEK**0.5
    price = rng.uniform(6, 12, size)
    hours = rng.integers(5, 14, (families, families)) / 4
    np.fill_diagonal(hours, rng.choice([0.25, 0.5], families))
    products = [
        Product(
            f"P{at + 1:02d}",
            demand=demand[at],
            production_rate=speed[at],
            setup_cost=0,
            setup_time=0,
            holding_cost=price[at] * _CARRYING_RATE,
            demand_sd=spread[at],
            lot_multiple=tank[at],
            pallet_size=pallet[at],
            unit_cost=price[at],
            family=f"Family {family[at] + 1}",
        )
        for at in range(size)
    ]
    changeovers = Changeovers(hours[family][:, family].tolist(), ((0.0,) * size,) * size)
    return Line(
        tuple(products), changeovers=changeovers, changeover_hour_cost=300, service_level=0.98
    )
