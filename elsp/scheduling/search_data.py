"""What the search works on, as arrays that compiled loops can read.

Times are line hours unless they are called usual (see `model.timeline`). A product's *supply* is
its opening stock plus all that has been made, and it lasts until cumulative demand reaches it.
Costs are counted in typical changeovers, so that one set of weights suits every line.
"""

from typing import Any, NamedTuple

import numpy as np

from elsp.solvers.arrays import Array

# A structured array. Compiled code reads its fields as attributes, which no type can express.
Records = Any
NEVER = 1e9
OFF_WHEEL = -1
FROZEN, BEGUN = 1, 2  # the kinds of firm lot
NEGLIGIBLE_PALLETS = 0.5
# Firm runs are saved to the second, so two seconds late is on time.
ON_TIME = 2 / 3600


def _record(integers: str, numbers: str) -> np.dtype[Any]:
    fields = [(name, "i4") for name in integers.split()]
    return np.dtype(fields + [(name, "f8") for name in numbers.split()], align=True)


PRODUCT = _record(
    "to_order",
    "stock demand top_rate holding multiple smallest life safety first_floor first_supply grace "
    "held_until cover small pallets urgency",
)
"""`smallest` is the smallest lot in whole multiples, and `life` the shelf life in usual hours.

`first_supply` is the stock with the firm lots that are about to be made. While the product lives on
that, it may fall to `first_floor`, and afterwards only to `safety`. `grace` is a quantity too small
to matter. `cover` is the usual hours that a lot lasts on the wheel, and a lot under `small` is
hardly worth its changeover. `pallets` is the room that one unit takes, and `urgency` the weight of
one unit short for one hour.
"""

TURN = _record("product beat", "time cover rate keep")
"""`time` is when production begins on the wheel, and `cover` lasts to the product's next turn.

`keep` is what a lot in this turn is worth, so that the search does not redesign the wheel.
"""

LOT = _record(
    "product beat firm turn booked",
    "quantity rate keep release supply due safe_due slow_due pace floor latest last_chance start "
    "end depth excess",
)
"""A run to be. Only `product`, `beat` and `quantity` are chosen, and `timing` works out the rest.

`booked` is its place, from 1, among the last schedule's runs in the booked weeks, or else 0. A
`firm` lot has its own `release` and `rate`. Otherwise `rate` is the wheel's, and `release` the
earliest start that shelf life allows. `supply` is the product's before this lot, and `pace` the
rate of demand when that runs out.

Production must start by `due` for stock to last, by `safe_due` to keep `floor`, and by `slow_due`
to keep it at the wheel's rate. `latest` is `safe_due`, and `last_chance` is `due`, with time left
for the lots that follow. `depth` is the most that the product is short while it waits for this
lot, and `excess` the pallets over the limit when the lot ends.
"""

TALLY = _record("last", "supply")
"""Room for a loop over the lots to note each product's supply so far, and its last lot."""


class SearchData(NamedTuple):
    """n products, k knots (where the calendar or the rate of any demand changes).

    The changeover matrices have a last row for a line whose set-up is not known. `turn_keys` is
    product × beats + beat in rising order, and `turn_numbers` gives each one's place in `turns`.
    """

    products: Records  # (n,) PRODUCT
    line_hours: Array  # (k,)
    usual_hours: Array  # (k,)
    demand: Array  # (n, k), cumulative
    pallets_sold: Array  # (k,), cumulative
    setup_time: Array  # (n + 1, n)
    setup_price: Array  # (n + 1, n), NEVER if forbidden
    beats: Array  # (beats,)
    turns: Records  # (turns,) TURN
    turn_keys: Array  # (turns,)
    turn_numbers: Array  # (turns,)
    run_length: float  # of a typical run with its changeover
    week: float
    max_pallets: float  # less a margin for slow sales; NEVER if there is no limit
    lot_pallets: float  # of a typical lot
    booked_until: float
    stock_lasts: float  # how long stock could make up for an overload; 0 if there is none


class WindowEdges(NamedTuple):
    """What surrounds some consecutive lots. `following` is OFF_WHEEL if nothing follows them.

    The following lot would like to start by `wished`, and must not be put back past `allowed`.
    """

    on_line: int
    free_from: float
    first_beat: int
    supply: Array  # (n,), before these lots
    pallets: float  # of that supply
    tally: Records  # (n,) TALLY
    following: int
    following_beat: int
    wished: float
    allowed: float
