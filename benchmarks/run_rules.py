"""The time that cleans and the other rules of a run add to the search for a weekly wheel."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.plants import WEEK, made_up_plant
from benchmarks.report import Row
from benchmarks.wheels import compared, solved
from elsp import Line
from elsp.planning import compile_searches


def _each(line: Line, **values: float) -> Line:
    return replace(line, products=tuple(replace(p, **values) for p in line.products))  # type: ignore[arg-type]


def _with_rules(line: Line) -> dict[str, Line]:
    cleaned = replace(line, clean_periods=True, clean_after=16, clean_time=1.5)
    return {
        "Each week begins clean": replace(line, clean_periods=True),
        "A clean after 16 hours": replace(line, clean_after=16, clean_time=1.5),
        "A maximum lot": _each(line, max_lot=6000),
        "Start-up loss": _each(line, startup_loss=40),
        "Release time": _each(line, release_time=32),
        "All of them": _each(cleaned, max_lot=6000, startup_loss=40, release_time=32),
    }


def measure() -> Iterator[Row]:
    compile_searches()
    for size in (25, 60):
        line = made_up_plant(size)
        plain = solved(line, "staggered", "full", period=WEEK)
        for rule, ruled in _with_rules(line).items():
            found = solved(ruled, "staggered", "full", period=WEEK)
            yield compared(f"{size} in families, weekly", rule, found, plain)
