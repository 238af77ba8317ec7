"""A first tour: give each product its best successor, then join the loops (Karp's patching)."""

import numpy as np

from elsp.solvers.arrays import Array


def cheapest(weights: Array) -> tuple[Array, Array]:
    """Give each product its best successor.

    The Hungarian method, by shortest augmenting paths. The weights must be finite.

    Returns each product's successor, and each pair's excess: no excess is below 0, and any tour
    weighs as much as this assignment plus the excess of its pairs.
    """
    size = len(weights)
    leave, enter = np.zeros(size), weights.min(axis=0)  # the prices of rows and of columns
    successor, predecessor = np.full(size, -1), np.full(size, -1)
    for first in range(size):
        distance, came_from = np.full(size, np.inf), np.zeros(size, dtype=int)
        open_price, free = enter.copy(), np.flatnonzero(predecessor < 0)
        row, reached, settled = first, 0.0, []
        while row >= 0:
            through = weights[row] - open_price + (reached - leave[row])
            came_from[through < distance] = row
            np.minimum(distance, through, out=distance)
            column, nearest_free = distance.argmin(), free[distance[free].argmin()]
            if distance[nearest_free] <= distance[column]:  # ties are many, so end at once
                column = nearest_free
            reached, row = distance[column], predecessor[column]
            settled.append((column, reached))
            distance[column], open_price[column] = np.inf, -np.inf
        leave[first] += reached
        for passed, at in settled[:-1]:
            leave[predecessor[passed]] += reached - at
            enter[passed] -= reached - at
        while column >= 0:
            row = came_from[column]
            predecessor[column], successor[row], column = row, column, successor[row]
    return successor, np.maximum(weights - leave[:, None] - enter, 0)


def patched(weights: Array, successor: Array) -> Array:
    """Join the loops of successors into one order.

    The smallest loop joins another where trading two successors adds least.
    """
    successor, everyone = successor.copy(), np.arange(len(successor))
    loop_of = np.full(len(successor), -1)
    for product in everyone.tolist():
        if loop_of[product] < 0:
            loop_of[_loop_from(product, successor)] = product
    while (loop_of != loop_of[0]).any():
        loop = np.flatnonzero(loop_of == loop_of[np.bincount(loop_of)[loop_of].argmin()])
        now = weights[everyone, successor]
        added = weights[loop][:, successor] + weights[:, successor[loop]].T - now - now[loop, None]
        added[:, loop] = np.inf
        place, other = np.unravel_index(added.argmin(), added.shape)
        successor[[loop[place], other]] = successor[[other, loop[place]]]
        loop_of[loop] = loop_of[other]
    return np.array(_loop_from(0, successor))


def _loop_from(first: int, successor: Array) -> list[int]:
    loop = [first]
    while successor[loop[-1]] != first:
        loop.append(successor[loop[-1]])
    return loop
