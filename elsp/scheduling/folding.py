"""The last pass of the search: a tiny lot is not worth a production order, so others take it over.

The annealing gives a lot whole to a neighbour, which fails where that one is already the largest.
Here it is shared out over as many of the product's lots as it takes. None of it is left unmade.
"""

from collections.abc import Iterator

import numpy as np

from elsp.scheduling.objective import REBOOKED, evaluate
from elsp.scheduling.search_data import HAIR, NEGLIGIBLE_PALLETS, OFF_WHEEL, Records, SearchData

# A lot is tiny below this share of one that is hardly worth its changeover.
_TINY = 0.25
# One order fewer is worth this many typical changeovers, in holding or a dip into safety stock.
_WORTH_OF_AN_ORDER = 0.25
# Each try times the whole schedule, so only so many are made. The earliest lots come first.
_MOST_TRIED = 100


def folded(data: SearchData, lots: Records) -> Records:
    """The lots, without the tiny ones that others of the same product can take over."""
    products = data.products[lots["product"]]
    is_tiny = lots["quantity"] < _TINY * products["small"]
    tiny = np.flatnonzero(is_tiny & (lots["firm"] == 0) & (products["by_order"] == 0))
    count = len(lots)
    for place in tiny[tiny >= data.terms["first"][0]][:_MOST_TRIED]:
        k = place - (count - len(lots))
        if lots["quantity"][k] < _TINY * products["small"][place]:  # it may have grown since
            lots = _best_without(data, lots, k)
    return lots


def _best_without(data: SearchData, lots: Records, k: int) -> Records:
    """The cheapest way to do without lot k, or the lots as they are if each way is worse."""
    lot, terms = lots[k], data.terms[0]
    # A booking is not given up if the product is made there all the same, so that is not charged.
    is_made_anyway = (lots["product"][k - 1 : k + 2] == lot["product"]).sum() > 1
    is_soon = lot["start"] - lot["setup"] < terms["booked_until"]
    refund = REBOOKED * terms["unit"] * (is_made_anyway and is_soon)
    best, most = lots, lots["cost"].sum() + _WORTH_OF_AN_ORDER * terms["unit"]
    for tried in _shared_out(data, lots, k):
        evaluate(data, tried)
        unbooked = np.count_nonzero(lots["booked"]) - np.count_nonzero(tried["booked"])
        cost = tried["cost"].sum() - refund * unbooked
        if (
            cost < most
            and tried["harm"].sum() <= lots["harm"].sum() * (1 + HAIR)
            and tried["excess"].sum() <= lots["excess"].sum() + NEGLIGIBLE_PALLETS
        ):
            best, most = tried, cost
    return best


def _shared_out(data: SearchData, lots: Records, k: int) -> Iterator[Records]:
    """With lot k given to the earlier lots that have room, to the later ones, or to the nearest."""
    lot, rest = lots[k], np.delete(lots, k)
    own = np.flatnonzero((rest["product"] == lot["product"]) & (rest["firm"] == 0))
    own = own[own >= data.terms["first"][0]]
    for beside in own[(own == k) | (own == k - 1)][:1]:  # it takes the lot's place on the wheel
        rest["booked"][beside] = rest["booked"][beside] or lot["booked"]
        if rest["turn"][beside] == OFF_WHEEL:
            rest["turn"][beside] = lot["turn"]
    nearest = own[np.argsort(abs(rest["start"][own] - lot["start"]), kind="stable")]
    for takers in (own[own < k][::-1], own[own >= k], nearest):
        room = (data.products["largest"][lot["product"]] - rest["quantity"][takers]).clip(0)
        room = np.minimum(room, lot["quantity"])
        if room.sum() >= lot["quantity"] - HAIR:
            tried, given = rest.copy(), np.minimum(np.cumsum(room), lot["quantity"])
            tried["quantity"][takers] += np.diff(given, prepend=0.0)
            yield tried
