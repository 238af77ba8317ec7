"""The families that the changeovers themselves show, found by single-linkage clustering.

Any sets would give a valid bound. These are the ones that are dear to leave and come back to.
"""

from typing import NamedTuple

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.changeovers import Setups

_MOST_FAMILIES = 30
# Flows are counted from each source to each product, so large lines get fewer sources.
_FEWEST_SOURCES, _MOST_SOURCES, _FLOWS = 24, 50, 5_000
_FORBIDDEN = 1e3  # as a distance, in mean changeovers


class Families(NamedTuple):
    """`source` is (products,): close products share one, numbered from 0, on large lines.

    `members` is (families, products). Families may nest, and each is made of whole sources.
    """

    source: Array
    members: Array


def families(setups: Setups) -> Families:
    """Find the families that a line's changeovers show."""
    size = len(setups.time)
    links = sorted(_spanning_links(_round_trips(setups)))
    to_merge = size - int(np.clip(_FLOWS // size, _FEWEST_SOURCES, _MOST_SOURCES))
    within_source = links[to_merge - 1][0] if to_merge > 0 else -1.0
    cluster, formed_at, found = np.arange(size), np.zeros(size), []
    source = cluster.copy()
    for distance, one, other in links:
        for end in (one, other):
            members = cluster == cluster[end]
            if distance > max(within_source, formed_at[end]) and members.sum() > 1:
                found.append((distance - formed_at[end], members))
        cluster[cluster == cluster[other]] = cluster[one]
        formed_at[cluster == cluster[one]] = distance
        if distance <= within_source:
            source = cluster.copy()
    found.sort(key=lambda family: -family[0])
    masks = np.array([members for _, members in found[:_MOST_FAMILIES]], dtype=bool)
    return Families(np.unique(source, return_inverse=True)[1], masks.reshape(-1, size))


def partition(setups: Setups) -> Array:
    """Give each product the number of its family. Of nested ones, the most distinct counts."""
    family = np.arange(len(setups.time))
    taken = np.zeros(len(family), dtype=bool)
    for members in families(setups).members:
        if not taken[members].any():
            family[members], taken = family[members][0], taken | members
    return family


def _round_trips(setups: Setups) -> Array:
    """(products, products): there and back, with time and cost counting alike."""
    allowed = np.isfinite(setups.time)
    one_way = sum(table / (table[allowed].mean() or 1) for table in (setups.time, setups.cost))
    one_way = np.minimum(one_way, _FORBIDDEN)
    return one_way + one_way.T


def _spanning_links(distance: Array) -> list[tuple[float, int, int]]:
    """The links of a minimum spanning tree (Prim's method), as (distance, one end, the other)."""
    size = len(distance)
    outside, nearest, gap = np.arange(size) > 0, np.zeros(size, dtype=int), distance[0].copy()
    links = []
    for _ in range(size - 1):
        joins = int(np.where(outside, gap, np.inf).argmin())
        links.append((float(gap[joins]), int(nearest[joins]), joins))
        outside[joins] = False
        nearest[distance[joins] < gap] = joins
        gap = np.minimum(gap, distance[joins])
    return links
