"""The plant's warehouse: the machines' pallets together, and when they are too many."""

import datetime as dt
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from elsp.model.dated import Overflow, StockPath
from elsp.scheduling.search_data import NEGLIGIBLE_PALLETS
from elsp.solvers.arrays import Array

_SECOND = dt.timedelta(seconds=1)


class Warehouse(NamedTuple):
    """The pallets of all of a plant's machines together.

    `pallets` and `peak` are None if no machine knows its pallets.
    """

    pallets: StockPath | None
    peak: float | None
    overflows: tuple[Overflow, ...]


def plant_pallets(paths: Iterable[StockPath | None], limit: float | None = None) -> Warehouse:
    """The sum of the machines' pallets, whatever their calendars, and its overflows.

    Each path is straight between its moments, and level before the first and after the last.
    """
    known = [path for path in paths if path]
    if not known:
        return Warehouse(None, None, ())
    total = known[0] if len(known) == 1 else _summed(known)
    return Warehouse(total, max(total.stock), tuple(_overflows(total, limit)) if limit else ())


def seconds_of(path: StockPath, zero: dt.datetime) -> Array:
    """The moments of a stock's path, in seconds from `zero`."""
    return np.array([(moment - zero) / _SECOND for moment in path.times])


def _summed(paths: list[StockPath]) -> StockPath:
    zero = min(path.times[0] for path in paths)
    own = [seconds_of(path, zero) for path in paths]
    seconds = np.unique(np.concatenate(own))
    before, after = np.zeros((2, len(seconds)))
    for times, path in zip(own, paths, strict=True):
        stock = np.array(path.stock)
        after += np.interp(seconds, times, stock)
        before += np.interp(-seconds, -times[::-1], stock[::-1])
    # A moment at which an order leaves comes twice, as it does in each path.
    shown = np.column_stack([~np.isclose(before, after), np.ones(len(seconds), bool)]).ravel()
    moments = (zero + second * _SECOND for second in seconds.repeat(2)[shown].tolist())
    return StockPath(
        tuple(moments), tuple(np.column_stack([before, after]).ravel()[shown].tolist())
    )


def _overflows(path: StockPath, limit: float) -> Iterator[Overflow]:
    """Spells over the limit on one day are given as one."""
    over, found = np.array(path.stock) - limit, list[Overflow]()

    def crossing(after: int) -> dt.datetime:
        if after in (0, len(over)):
            return path.times[min(after, len(over) - 1)]
        share = over[after - 1] / (over[after - 1] - over[after])
        gap = (path.times[after] - path.times[after - 1]) / _SECOND
        return path.times[after - 1] + round(share * gap) * _SECOND

    edges = np.flatnonzero(np.diff(over > 1e-6, prepend=False, append=False))
    for first, after in edges.reshape(-1, 2).tolist():
        start, most = crossing(first), float(over[first:after].max())
        if found and found[-1].until.date() == start.date():
            earlier = found.pop()
            start, most = earlier.start, max(most, earlier.pallets)
        if most > NEGLIGIBLE_PALLETS:
            found.append(Overflow(start, crossing(after), most))
    yield from found
