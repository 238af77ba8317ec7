"""Lists in which nothing is hidden behind 'and 1 more', since each item may need an edit."""

from collections.abc import Sequence

import numpy as np

from elsp.model.line import Line
from elsp.model.units import listing
from elsp.solvers.arrays import Array


def in_full(items: Sequence[str]) -> str:
    return listing(items, most=len(items))


def labels(line: Line, products: Array) -> str:
    """`products` is a mask of shape (products,)."""
    return in_full([line.products[place].label for place in np.flatnonzero(products)])
