"""Which of the planner's limits is the one that leaves a strained line no plan."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

from elsp.model.line import Line
from elsp.model.search import Options
from elsp.work.pins import without_pins

Limit = Literal[
    "max_pallets",
    "max_stock_value",
    "max_load",
    "clean_after",
    "max_cover",
    "min_lot",
    "max_lot",
    "pins",
    "wheel_length",
    "period",
]
_OF_THE_LINE: tuple[Limit, ...] = ("max_pallets", "max_stock_value", "max_load", "clean_after")
_OF_PRODUCTS: tuple[Limit, ...] = ("clean_after", "max_cover", "min_lot", "max_lot")
_OF_THE_SEARCH: tuple[Limit, ...] = ("wheel_length", "period")


def each_lifted(line: Line, options: Options) -> Iterator[tuple[Limit, Line, Options]]:
    """Each limit that is in force, with the question that leaves only that one out."""
    for limit in dict.fromkeys((*_OF_THE_LINE, *_OF_PRODUCTS, "pins", *_OF_THE_SEARCH)):
        lifted: dict[str, Any] = {limit: None}
        freer = without_pins(line) if limit == "pins" else line
        if limit in _OF_PRODUCTS:
            freer = replace(freer, products=tuple(replace(p, **lifted) for p in line.products))
        if limit in _OF_THE_LINE:
            freer = replace(freer, **lifted)
        steering = replace(options, **lifted) if limit in _OF_THE_SEARCH else options
        if (freer, steering) != (line, options):
            yield limit, freer, steering
