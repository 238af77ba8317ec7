"""Timing, and rows as Markdown."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Row = dict[str, str]
Value = TypeVar("Value")


def timed(work: Callable[[], Value]) -> tuple[float, Value]:
    began = time.perf_counter()
    value = work()
    return time.perf_counter() - began, value


def markdown(rows: Iterable[Row]) -> Iterator[str]:
    """Line by line, so that a long part shows its rows as they come."""
    for number, row in enumerate(rows):
        if not number:
            yield f"| {' | '.join(row)} |"
            yield "|---" * len(row) + "|"
        yield f"| {' | '.join(row.values())} |"
