"""Questions about a matrix of pairs. A `set` is a mask of shape (nodes,)."""

import numpy as np

from elsp.solvers.arrays import Array


def twins(*matrices: Array) -> list[list[int]]:
    """Groups of products that can trade places in any tour at no change, as in one family."""
    pairs = np.stack(matrices, axis=-1)
    size = len(pairs)
    pairs[np.arange(size), np.arange(size)] = np.inf
    rows, columns = np.sort(pairs, axis=1), np.sort(pairs, axis=0)
    alike: dict[bytes, list[list[int]]] = {}
    for product in range(size):
        groups = alike.setdefault(rows[product].tobytes() + columns[:, product].tobytes(), [])
        for group in groups:
            traded, other = np.arange(size), group[0]
            traded[[product, other]] = other, product
            same_out = (pairs[product, traded] == pairs[other]).all()
            if same_out and (pairs[traded, product] == pairs[:, other]).all():
                group.append(product)
                break
        else:
            groups.append([product])
    return sorted(group for groups in alike.values() for group in groups)


def reached(linked: Array, start: int) -> Array:
    """The set that can be got to from `start`, where linked[i, j] leads from i to j."""
    seen = newest = np.arange(len(linked)) == start
    while newest.any():
        newest = linked[newest].any(axis=0) & ~seen
        seen = seen | newest
    return seen


def islands(linked: Array) -> list[Array]:
    """The sets within which each node can be got to from each other."""
    left, found = np.ones(len(linked), dtype=bool), []
    while left.any():
        start = int(left.argmax())
        found.append(reached(linked, start) & reached(linked.T, start))
        left &= ~found[-1]
    return found


def thin_cuts(flow: Array, least: float) -> list[Array]:
    """Sets that less than `least` leaves, if there are any (Stoer and Wagner's minimum cut).

    As much must flow into each node as out of it.
    """
    between = (flow + flow.T) / 2
    members, merged, found = np.eye(len(flow), dtype=bool), np.zeros(len(flow)), []
    for left in range(len(flow), 1, -1):
        pull, last = merged.copy(), 0
        for _ in range(left):
            before, last = last, int(pull.argmax())
            cut = pull[last]
            pull += between[last]
            pull[last] = -np.inf
        if cut < least:
            found.append(members[last].copy())
        members[before] |= members[last]
        between[before] += between[last]
        between[:, before] += between[:, last]
        merged[last] = -np.inf
    return found
