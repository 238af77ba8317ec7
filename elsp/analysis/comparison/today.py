"""Today's plan for a planner's inputs, searched once for each question."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from elsp.analysis.comparison.typed_today import TodayTyped
from elsp.model.line import Line
from elsp.model.search import Options, Watcher
from elsp.model.units import typed_number
from elsp.planning.today import Today, plan_today

_DIGITS = 6  # of a limit at today's stock, which is rounded up so that today's plan keeps it
AS_MUCH = 1 + 10.0 ** (1 - _DIGITS)


class TodayQuestion(NamedTuple):
    """All that today's plan depends on. A limit on stock value is not among it."""

    line: Line
    intervals: tuple[float, ...]
    options: Options

    @classmethod
    def of(cls, typed: TodayTyped, options: Options) -> "TodayQuestion | None":
        """None unless today's plan is filled in soundly for every product."""
        if not typed.whole:
            return None
        own = Options(options.seed, options.period, tight_bound=False)
        return cls(replace(typed.line, max_stock_value=None), typed.intervals, own)


def answer(question: TodayQuestion, watcher: Watcher | None = None) -> Today:
    """Search for today's plan."""
    return plan_today(*question, watcher)


@lru_cache(maxsize=8)
def remembered_answer(question: TodayQuestion) -> Today:
    """Today's plan, searched only once, for a caller that shows no progress."""
    return answer(question)


def stock_limit_like(today: Today) -> str:
    """The limit on stock value that allows no more than today's, as it would be typed."""
    return typed_number(today.stock_value or 0.0, _DIGITS, "up")
