"""The Compare page's long work, on Bomberger's ten products and on a made-up sauce line."""

import time
from collections.abc import Iterable, Iterator
from functools import partial

from benchmarks.report import Row, timed
from elsp import example_line
from elsp.analysis.comparison.case import make_case
from elsp.analysis.comparison.policies import compare
from elsp.analysis.comparison.today import answer
from elsp.analysis.comparison.trade import tradable, trade_curve
from elsp.analysis.plan.lengths import LENGTHS, wheel_lengths
from elsp.analysis.sweeps.search import run_sweep
from elsp.analysis.sweeps.sweep import POINTS, Sweep
from elsp.analysis.week.weekly_roll import live_weeks
from elsp.model.search import Options
from elsp.model.week import WorkingWeek
from elsp.reports.comparison.trade import LIMIT_NAMES
from elsp.work.study import run
from tests.sauce import sauce_inputs


def _arrivals(items: Iterable[object]) -> list[float]:
    began = time.perf_counter()
    return [time.perf_counter() - began for _ in items]


def _row(work: str, load: int, seconds: float) -> Row:
    return {"Work": work, "Load": f"{load}%", "Time": f"{seconds:.2f} s"}


def _warm_up() -> None:
    """Start the worker processes and load the compiled searches, here and in each of them."""
    line = example_line("paper")
    _arrivals(compare(line, Options()))
    _arrivals(run_sweep(Sweep(line, "demand", 0.5, 1), Options()))


def _on_the_sauce_line() -> Iterator[Row]:
    """A staggered weekly wheel within the warehouse, with families, tanks and a service level."""
    inputs = sauce_inputs()
    result, load = run(inputs), round(100 * inputs.reading.line.load)
    size = f"{len(inputs.reading.line.products)} products"
    _arrivals(wheel_lengths(inputs))  # loads this line's searches in the workers
    question = make_case(inputs, result).today_question
    assert question
    seconds, today = timed(lambda: answer(question))
    yield _row(f"Today's plan, {size}", load, seconds)
    for limit in tradable(inputs.reading.line):
        began = time.perf_counter()
        *_, trade = trade_curve(inputs, result, limit, today)
        seconds, name = time.perf_counter() - began, LIMIT_NAMES[limit].lower()
        work = f"Cost against {name}, {size}: a curve of {len(trade.plans)} plans"
        yield _row(work, load, seconds)
    seconds = _arrivals(wheel_lengths(inputs))[-1]
    yield _row(f"Cost of {len(LENGTHS)} wheel lengths, {size}", load, seconds)
    live_weeks(today.plan, WorkingWeek(), tries=2)  # loads the dated search in the workers
    for name, plan in (("the wheel", result.traditional), ("today's plan", today.plan)):
        seconds, lived = timed(partial(live_weeks, plan, WorkingWeek()))
        yield _row(f"{lived.tries} half-years of {name}, {size}", load, seconds)


def measure() -> Iterator[Row]:
    _warm_up()
    for load in (44, 88):
        line = example_line("bomberger", load)
        rows = _arrivals(compare(line, Options()))
        yield _row("Policy table, first four rows", load, rows[3])
        yield _row("Policy table, all eight rows", load, rows[-1])
        sweeps = {
            "demand": Sweep(line, "demand", 0.5, 0.98 / line.load),  # every point has a plan
            "changeover time": Sweep(line, "setup_time", 0.25, 2),
        }
        for name, sweep in sweeps.items():
            seconds = _arrivals(run_sweep(sweep, Options()))[-1]
            yield _row(f"Staggered sweep of {name}, {POINTS} points", load, seconds)
    yield from _on_the_sauce_line()
