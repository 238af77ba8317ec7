"""Running a search's independent rounds on all cores. Kernels let other threads run meanwhile."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from elsp.model.computer import CORES
from elsp.solvers.monitor import Monitor

Value = TypeVar("Value")
_ASK_EVERY = 0.2  # seconds between asking the watcher whether to stop


def side_by_side(rounds: Sequence[Callable[[], Value]], monitor: Monitor) -> Iterator[Value]:
    """What each round gives, in their order. Once the search is stopped, no further one begins.

    The rounds must share no scratch arrays and no random generator, and must not report to the
    monitor. The result then does not depend on the number of cores.
    """
    threads = ThreadPoolExecutor(CORES, "elsp-round")
    try:
        futures = [threads.submit(each) for each in rounds]
        for future in futures:
            if monitor.stopped:
                threads.shutdown(wait=False, cancel_futures=True)
            if future.cancelled():
                return
            while not wait([future], _ASK_EVERY).done:
                monitor.still_busy()
            yield future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
