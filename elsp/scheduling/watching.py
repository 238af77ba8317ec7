"""Following a schedule's search from outside, and stopping it with the best that it has so far."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from elsp.model.search import Progress, StopLatch, Watcher

_LATCH: ContextVar[StopLatch | None] = ContextVar("latch", default=None)


@contextmanager
def watched(watcher: Watcher | None) -> Iterator[StopLatch]:
    """Every schedule that is made within reports to the watcher, however it is asked for.

    Once the watcher has returned True, each of them is finished as quickly as it can be.
    """
    latch = StopLatch(watcher)
    token = _LATCH.set(latch)
    try:
        yield latch
    finally:
        _LATCH.reset(token)


def has_stopped() -> bool:
    """Whether the watcher has told the search to stop."""
    latch = _LATCH.get()
    return bool(latch and latch.stopped)


def report(share_done: float) -> bool:
    """Pass on how far a search has got, and say whether to stop."""
    latch = _LATCH.get()
    progress = Progress("time-varying", "full", "search", round(100 * share_done), 100, None)
    return bool(latch and (latch.stopped or latch(progress)))
