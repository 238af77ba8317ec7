"""Slow results, kept by the figures that they come from, so that other planners find them too."""

import hashlib
import threading
from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

import numpy as np

from elsp.solvers.monitor import Monitor

Value = TypeVar("Value")
_KEPT = 256  # results of one kind; a sweep of every policy needs well under this


class Memory(Generic[Value]):
    """Remembers slow results by the figures that they come from.

    The work must depend on nothing but the figures, so that remembering changes no plan.
    """

    def __init__(self) -> None:
        self._kept: dict[bytes, Value] = {}
        self._lock = threading.Lock()

    def recall(self, figures: Iterable[Any], monitor: Monitor, work: Callable[[], Value]) -> Value:
        """`figures` are numbers or arrays. What a stopped search gives is not kept."""
        digest = hashlib.sha256()
        for figure in figures:
            array = np.asarray(figure, dtype=float)
            digest.update(repr(array.shape).encode() + array.tobytes())
        key = digest.digest()
        with self._lock:
            if key in self._kept:
                return self._kept[key]
        value = work()
        if not monitor.stopped:
            with self._lock:
                self._kept[key] = value
                if len(self._kept) > _KEPT:
                    del self._kept[next(iter(self._kept))]
        return value
