"""How the advice words products, lists and figures."""

from collections.abc import Sequence

import numpy as np

from elsp.model.line import Line, named
from elsp.model.units import Measure, Units, listing, singular
from elsp.solvers.arrays import Array


def in_full(items: Sequence[str]) -> str:
    """Join a list with every item named.

    Nothing is hidden behind 'and 1 more', for a list in which each item needs an edit.
    """
    return listing(items, most=len(items))


def names(line: Line, products: Array) -> list[str]:
    """The names of the chosen products. `products` is a mask of shape (products,)."""
    return [named(line.products[place]) for place in np.flatnonzero(products)]


def labels(line: Line, products: Array) -> str:
    """The chosen products as one phrase, with none left out."""
    return in_full(names(line, products))


def rounded(measure: Measure, value: float) -> str:
    """Word a figure to three digits, with its unit."""
    text = measure(value, digits=3)
    return singular(text) if text.startswith("1 ") and text.count(" ") == 1 else text


def work(units: Units, time: float) -> str:
    """Word an amount of the line's time, such as a run takes."""
    return rounded(Measure(1, "hours") if units.hours_per_week else units.time, time)
