"""What the search works on, as arrays that compiled loops can read.

Times are line hours unless they are called usual (see `model.timeline`), and prices are money. A
product's *supply* is its opening stock plus all that has been made, and lasts until its *need*
reaches it.
"""

from typing import Any, NamedTuple

import numpy as np

from elsp.solvers.arrays import Array

# A structured array. Compiled code reads its fields as attributes, which no type can express.
Records = Any
NEVER = 1e9
OFF_WHEEL = -1
# The kinds of firm lot. A kept one is the last schedule's, where no fact has changed.
FROZEN, BEGUN, KEPT = 1, 2, 3
NEGLIGIBLE_PALLETS = 0.5
# Firm runs are saved to the second, so two seconds late is on time.
ON_TIME = 2 / 3600
# Hours that differ by less than this differ only by the rounding of arithmetic.
HAIR = 1e-6
# The rows of `SearchData.curves`.
NEED, MADE_BY, MADE_BY_USUAL, SOLD_AT = range(4)


def _record(integers: str, numbers: str) -> np.dtype[Any]:
    fields = [(name, "i4") for name in integers.split()]
    return np.dtype(fields + [(name, "f8") for name in numbers.split()], align=True)


PRODUCT = _record(
    "first_knot end_knot on_wheel by_order withdrawn",
    "stock top_rate holding multiple smallest largest life safety first_floor first_supply grace "
    "held_until cover small pallets urgency start_time start_price running_limit reserve",
)
"""Its curves lie from `first_knot` up to `end_knot`. If it is not `on_wheel`, it has no turns.

One that goes `by_order` has next to no demand but orders, so its lots are cut between those. One
that is `withdrawn` gets no lots but firm ones: it is discontinued, or belongs to another machine.
`smallest` and `largest` are lots in whole multiples, and `life` is in usual hours.

`first_supply` is the stock with the firm lots that are about to be made. While the product lives on
that, it may fall to `first_floor`, and afterwards only to `safety`. `reserve` is the last part of
that, which is kept for a surprise within the week. `grace` is a quantity too small
to matter. `cover` is the usual hours that a usual lot lasts, and one under `small` is hardly
worth its changeover. `pallets` is the room that a unit takes,
and `urgency` the harm of one unit short for one hour. `start_time` and `start_price` are those of
its start-up loss, and `running_limit` the hours that it allows between cleans.
"""

TURN = _record("product beat", "time cover rate aim worth")
"""`time` is when production begins on the wheel, and `cover` lasts to the product's next turn.

`aim` is the line hour of its beat. `worth` is what a lot in this turn earns, so that the search
does not redesign the wheel.
"""

LOT = _record(
    "product turn firm booked beat for_order opens_order clean_first after_clean last_turn "
    "last_booked link",
    "quantity aim seen_at rate release supply upto floor due safe_due slow_due "
    "latest last_chance target end_by to_run to_run_limit "
    "setup price cleaning start end running running_limit pallets cost harm depth dip excess",
)
"""A run to be. The first of all lots is no run, but the state of the line at the start.

Chosen: `product`, `quantity`, `turn` and `aim`, which is when its changeover should begin if stock
allows. With an aim of NEVER it is made as late as it can be. `booked` is its place, from 1, among
the last schedule's runs in the booked weeks. `seen_at` is the start that it had there, if
its stock is as projected, or else 0. `beat` orders the first draft.

From `needs`: `supply` is the product's before the lot, and `upto` after it. It must start by `due`
for stock to last, by `safe_due` to keep `floor`, and by `slow_due` to keep it at `rate`, which is
the wheel's. `release` is the earliest start that shelf life allows. A `firm` lot has its own
`release` and `rate`. Of a product that goes by its orders, a lot is `for_order` unless it meets
only steady demand, and `opens_order` if it does not just go on with the order of the lot before.

From the lots after it: `latest` is `safe_due`, and `last_chance` is `due`, with time left for
those. `target` is its latest start that delays no aim, and a slowed run may take until `end_by`.
`to_run` hours are run from its start to the next clean, and it needs a `clean_first` for that.

From the lots before it: its changeover's `setup` hours and `price`, its times, the hours `running`
since a clean, and all `pallets` made. `cleaning` is the part of the changeover that is a clean.

From `objective`: `cost` and `harm`; the `depth` of its shortage and of its `dip` below the floor,
and the pallets in `excess` when it ends.
"""

TALLY = _record("last", "supply")
"""Room for a loop over the lots to note each product's supply so far, and one of its lots."""

TERMS = _record(
    "first",
    "unit run_length week lot_pallets spare_pallets booked_until free_from stock_lasts "
    "clean_time hour_cost longest_run",
)
"""The lots before the `first` stay as they are, and no other changeover begins before `free_from`.

`unit` is the price of a typical changeover, `run_length` the hours of a typical run with its
changeover, and `lot_pallets` its room. `spare_pallets` are kept free for a slow week. `stock_lasts`
is how long stock could make up for an overload. `longest_run` is the most that fits between two
weekly cleans.
"""


class SearchData(NamedTuple):
    """A scheduling problem as the arrays that the kernels read.

    For n products. The last row of `products` and of the matrices is a line that is not set up.

    Each knot of `curves` has a product's need, the line hour and the usual hour by which that much
    must be made, and the usual hour at which it is sold. `room` has line hours, and the most
    pallets that may have been made by then; it is empty if there is no limit. `turn_keys` is
    product × turns + turn, in rising order.
    """

    terms: Records  # (1,) TERMS
    products: Records  # (n + 1,) PRODUCT
    curves: Array  # (4, knots)
    calendar: Array  # (2, k): line hours and usual hours
    room: Array  # (2, r)
    cleans: Array  # the line hours of the weekly cleans, and then NEVER
    setup_time: Array  # (n + 1, n + 1)
    setup_price: Array  # (n + 1, n + 1), NEVER if forbidden
    turns: Records  # (turns,) TURN
    turn_keys: Array  # (turns,)
    tally: Records  # (n + 1,) TALLY
