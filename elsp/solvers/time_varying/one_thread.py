"""Keep linear algebra on one thread while any search runs.

The matrices are small, so more threads only wait for each other, and the number of threads can
change the last digits of a result. The setting is for the whole process, hence the count.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from threadpoolctl import threadpool_limits

_lock = threading.Lock()
_limit = ExitStack()
_searches = 0


@contextmanager
def one_thread() -> Iterator[None]:
    global _searches
    with _lock:
        if not _searches:
            _limit.enter_context(threadpool_limits(1, user_api="blas"))
        _searches += 1
    try:
        yield
    finally:
        with _lock:
            _searches -= 1
            if not _searches:
                _limit.close()
