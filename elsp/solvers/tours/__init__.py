"""The order in which to go round all products once: an asymmetric travelling-salesman tour.

A matrix of `weights` is (products before, products after), and infinite for a forbidden pair. Its
diagonal is not read. An `order` is (products,), and its first follows its last.
"""

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.memory import Memory
from elsp.solvers.monitor import Monitor
from elsp.solvers.tours import assignment, exact, local_search
from elsp.solvers.tours.tour import Tour, length

__all__ = ["Tour", "length", "shortest", "shortest_within"]

_KICKS = 2  # of the local search, for each product that is not a twin of another
_MOST_KICKS = 300  # about a second at 500 products
_NOISE = 1e-12  # of a weight: what subtracting leaves of it where the true result is 0

_memory: Memory[Tour] = Memory()


def shortest(weights: Array, monitor: Monitor) -> Tour:
    """The same weights always give the same tour. A stopped search gives the best so far."""
    plain = _essence(weights)
    return _memory.recall([plain], monitor, lambda: _search(plain, monitor))


def shortest_within(weights: Array, times: Array, most_time: float, monitor: Monitor) -> Tour:
    """The shortest of the tours whose `times` add up to `most_time` or less."""
    plain = _essence(weights)
    shares = np.where(np.isfinite(plain), times / most_time, np.inf)
    return _memory.recall(
        (plain, shares), monitor, lambda: exact.Tours(plain, shares).shortest(None, monitor)
    )


def _essence(weights: Array) -> Array:
    """Without what every tour pays alike, and scaled to at most 1, in seven digits.

    So times, and costs that only put a price on those times, are seen to be the same question.
    """
    plain = given = np.where(np.eye(len(weights), dtype=bool), np.inf, weights)
    for axis in (0, 1):
        least = plain.min(axis=axis, keepdims=True)
        plain = plain - np.where(np.isfinite(least), least, 0)
    plain[plain < _NOISE * given] = 0
    largest = plain[np.isfinite(plain)].max(initial=0)
    return (plain / (largest or 1)).astype(np.float32).astype(float)


def _search(weights: Array, monitor: Monitor) -> Tour:
    size = len(weights)
    # One forbidden pair outweighs a whole tour of allowed ones.
    successor, excess = assignment.cheapest(np.minimum(weights, size + 1.0))
    if np.isinf(weights[np.arange(size), successor]).any():
        return Tour(None, proven=True)
    order = assignment.patched(excess, successor)
    tours = exact.Tours(weights)
    kicks = min(_KICKS * len(tours.nodes), _MOST_KICKS)
    order = local_search.improve(excess, order, kicks, monitor)
    found = order if length(weights, order) < np.inf else None
    if length(excess, order) <= local_search.NO_GAIN:
        return Tour(found, proven=True)
    return tours.shortest(found, monitor)
