"""A first tour: give each product its best successor, then join the loops (Karp's patching)."""

import numpy as np

from elsp.solvers.arrays import Array


def cheapest(weights: Array) -> tuple[Array, Array]:
    """The Hungarian method, by shortest augmenting paths. The weights must be finite.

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
    """An order. The smallest loop joins another where trading two successors adds least."""
    successor = successor.copy()
    while len(found := loops(successor)) > 1:
        loop = np.array(min(found, key=len))
        now = weights[np.arange(len(successor)), successor]
        added = weights[loop][:, successor] + weights[:, successor[loop]].T - now - now[loop, None]
        added[:, loop] = np.inf
        place, other = np.unravel_index(added.argmin(), added.shape)
        successor[[loop[place], other]] = successor[[other, loop[place]]]
    return np.array(found[0])


def loops(successor: Array) -> list[list[int]]:
    following, found = dict(enumerate(successor.tolist())), []
    while following:
        product, loop = next(iter(following)), []
        while product in following:
            loop.append(product)
            product = following.pop(product)
        found.append(loop)
    return found
