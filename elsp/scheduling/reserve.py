"""How far a schedule lets a product's safety stock run down before it brings a run forward."""

import math

from elsp.model import buffer
from elsp.model.line import Line, Product

# A buffer for varying demand is there to be used: a product waits for its turn on this share.
_BUFFER_KEPT = 0.5
# Of what the service level needs for one week, this share is held in reserve. With less, a line
# whose demand varies much lives below its service level; with more, it has needless extra runs.
_RESERVED = 0.2


def reserve(line: Line, product: Product, safety: float) -> float:
    """The stock that a schedule should not plan to use, as it is not looked at again for a week."""
    if not ((level := line.service_level_of(product)) and product.demand):
        return 0.0
    for_skew = buffer.for_skew(level, (product.demand_sd or 0.0) ** 2 / product.demand)
    for_a_week = line.safety_factor(product) * math.sqrt(line.units.hours_per_week or 1.0)
    return min(safety, _RESERVED * for_a_week + for_skew)


def waiting_floor(line: Line, product: Product, safety: float) -> float:
    """The least stock on which a product waits for its turn on the wheel."""
    kept = max(product.least_safety_stock, _BUFFER_KEPT * safety, reserve(line, product, safety))
    return min(safety, kept)
