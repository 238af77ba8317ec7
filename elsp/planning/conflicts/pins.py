"""Pins that cannot be kept."""

from collections.abc import Iterable, Iterator

import numpy as np

from elsp.model.line import Line, named
from elsp.model.policies import POLICY_NAMES, Policy
from elsp.model.search import Options
from elsp.model.units import listing, number
from elsp.planning.conflicts.naming import labels
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.problem import Problem


def off_the_wheel(line: Line, options: Options) -> Iterator[str]:
    """Pins that the given wheel length does not allow. They are bad input, whatever the policy."""
    if not (wheel := options.wheel_length):
        return
    divisors = listing([str(k) for k in range(1, wheel + 1) if not wheel % k], most=wheel)
    for product in line.products:
        pin = product.multiplier or 1
        turns, rest = divmod(pin, wheel)
        half_lot = product.demand * (options.period or 0) * pin / 2
        occasional = not rest and turns.bit_count() == 1 and half_lot < product.smallest_lot
        if wheel % pin and not occasional:
            yield (
                f"The pin of {named(product)} is every {pin} periods, and a wheel of {wheel} "
                f"allows only {divisors}. Change the pin or the wheel length."
            )


def obstacles(line: Line, problem: Problem, policy: Policy) -> Iterator[str]:
    """The reasons why the pins cannot be kept under this policy."""
    limits, title = problem.limits, f"'{POLICY_NAMES[policy]}'"
    pinned = np.array([bool(p.multiplier) for p in line.products])
    k, most = limits.lowest_multiplier, limits.largest_multiplier
    reasons = [
        (k > most, f"the largest multiplier allowed is {most}"),
        ((k > 1) & (problem.load * k > limits.max_load), "one run would not fit in its period"),
    ]
    if policy == "common-cycle":
        reasons.append((k > 1, f"{title} makes every product in every period"))
    if policy == "basic-period":
        reasons.append((limits.first_period > 0, f"{title} makes every product in period 1"))
    if limits.period:
        cover = k * limits.period
        too_small = pinned & (cover < limits.shortest * (1 - ROUNDING))
        too_old = pinned & (cover > limits.longest * (1 + ROUNDING))
        reasons.append((too_small, "with the given period, a lot would be below the minimum"))
        reasons.append((too_old, "with the given period, a lot would outlast the maximum cover"))
    k = np.where(np.any([products for products, _ in reasons], axis=0), 1, k)  # without those pins
    in_period_1 = (
        (limits.highest_multiplier == 1) | (limits.first_period == 0) | (policy == "basic-period")
    )
    if (load := problem.load[in_period_1] @ k[in_period_1]) > limits.max_load:
        taken = f"the runs of period 1 would take {number(100 * load, 3)}% of it"
        reasons.append((in_period_1 & (k > 1), taken))
    yield from _said_once(line, reasons)


def _said_once(line: Line, reasons: Iterable[tuple[Array, str]]) -> Iterator[str]:
    """Each product is named for its first reason only."""
    said = np.zeros(len(line.products), dtype=bool)
    for products, reason in reasons:
        if count := (products & ~said).sum():
            pins = "pin of {} does" if count == 1 else "pins of {} do"
            yield f"The {pins.format(labels(line, products & ~said))} not fit: {reason}."
        said |= products
