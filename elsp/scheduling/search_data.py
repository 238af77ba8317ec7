"""What the engine works on, as arrays that compiled loops can read.

Times are line hours unless they are called usual (see `model.timeline`). A product's *supply* is
its opening stock plus all that has been made, and it lasts until cumulative demand reaches it.
Costs are counted in typical changeovers, so that one set of weights suits every line.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
# A structured array. Compiled code reads its fields as attributes, which no type can express.
Records = Any
NEVER = 1e9
OFF_WHEEL = -1


def _record(integers: str, numbers: str) -> np.dtype[Any]:
    fields = [(name, "i4") for name in integers.split()]
    return np.dtype(fields + [(name, "f8") for name in numbers.split()], align=True)


PRODUCT = _record(
    "to_order",
    "stock demand top_rate holding multiple smallest life safety first_floor grace held_until "
    "cover small",
)
"""`smallest` is the smallest lot in whole multiples, and `life` the shelf life in usual hours.

Until its first run a product may fall to `first_floor`, and after that to `safety`. `grace` is a
quantity too small to matter. `cover` is the usual hours that a lot lasts on the wheel, and a lot
under `small` is hardly worth its changeover.
"""

TURN = _record("product beat", "time cover rate keep")
"""`time` is when production begins on the wheel, and `cover` lasts to the product's next turn.

`keep` is what a lot in this turn is worth, so that the search does not redesign the wheel.
"""

LOT = _record(
    "product beat firm turn",
    "quantity rate keep release due safe_due slow_due runs_out pace floor latest start end",
)
"""A run to be. Only `product`, `beat` and `quantity` are chosen, and `timing` works out the rest.

A `firm` lot has its own `release` and `rate`. Otherwise `rate` is the wheel's, and `release` the
earliest start that shelf life allows. Production must start by `due` for stock to last, by
`safe_due` to keep `floor`, and by `slow_due` to keep it at the wheel's rate. `runs_out` is in usual
hours, and `pace` is the rate of demand then. `latest` also leaves time for the lots that follow.
"""

TALLY = _record("last", "supply")
"""Room for a loop over the lots to note each product's supply so far, and its last lot."""


class SearchData(NamedTuple):
    """n products, k knots (where a closure, an extra shift or a forecast week begins or ends).

    The changeover matrices have a last row for a line whose set-up is not known. `turn_keys` is
    product × beats + beat in rising order, and `turn_numbers` gives each one's place in `turns`.
    """

    products: Records  # (n,) PRODUCT
    line_hours: Array  # (k,)
    usual_hours: Array  # (k,)
    demand: Array  # (n, k), cumulative
    setup_time: Array  # (n + 1, n)
    setup_price: Array  # (n + 1, n), NEVER if forbidden
    beats: Array  # (beats,)
    turns: Records  # (turns,) TURN
    turn_keys: Array  # (turns,)
    turn_numbers: Array  # (turns,)
    run_length: float  # of a typical run with its changeover
    typical_pace: float
    week: float


class Edges(NamedTuple):
    """What surrounds some consecutive lots. `following` is OFF_WHEEL if nothing follows them.

    The following lot would like to start by `wished`, and must not be put back past `allowed`.
    """

    on_line: int
    free_from: float
    first_beat: int
    supply: Array  # (n,), before these lots
    tally: Records  # (n,) TALLY
    following: int
    following_beat: int
    wished: float
    allowed: float
