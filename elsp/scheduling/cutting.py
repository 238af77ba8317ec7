"""Laying the first draft out on its beats, with each lot cut into runs that keep the rules.

The largest lot has its home in the search here, and in the bounds that the moves keep.
"""

import numpy as np

from elsp.scheduling.search_data import NEVER, Records, SearchData
from elsp.scheduling.timing import clean_after, place
from elsp.solvers.kernels import inlined, kernel

# A part of a lot is made before a clean only if it runs for this share of a typical run.
_WORTH_STARTING = 0.15


@inlined
def _whole(product: Records, most: float, left: float) -> float:
    """The largest lot up to `most`, such that what is left can still be made in allowed lots."""
    most = min(left, product.largest, np.floor(most / product.multiple + 1e-9) * product.multiple)
    runs_after = np.ceil((left - most) / product.largest - 1e-9)
    return min(most, left - max(runs_after, 1.0 if left - most > 1e-9 else 0.0) * product.smallest)


@kernel
def lay_out(data: SearchData, drafts: Records, lots: Records) -> int:
    """Fill `lots`, whose first is the opening state, and give their number.

    Each draft begins at its aim, or when the one before ends. It waits for that one no longer than
    until its own `latest`.
    """
    count, terms = 1, data.terms[0]
    for draft in drafts:
        product, left = data.products[draft.product], draft.quantity
        lots[count - 1].end = min(lots[count - 1].end, draft.latest)
        while left > 1e-9 and count < len(lots):
            lots[count] = draft
            before, lot = lots[count - 1], lots[count]
            lot.target = lot.end_by = lot.slow_due = NEVER
            lot.quantity = (
                left if draft.firm else max(product.smallest, _whole(product, left, left))
            )
            place(data, before, lot)
            if not draft.firm and (lot.after_clean or (lot.cleaning and left > lot.quantity)):
                begins = max(before.end, lot.aim) + data.setup_time[before.product, lot.product]
                hours = clean_after(data.cleans, before.end) - begins
                if before.running:
                    hours = min(
                        hours, min(before.running_limit, product.running_limit) - before.running
                    )
                part = _whole(product, hours * product.top_rate, left)
                least = max(product.smallest, _WORTH_STARTING * terms.run_length * product.top_rate)
                if least <= part < lot.quantity:
                    lot.quantity = part
                    place(data, before, lot)
            left -= lot.quantity
            count += 1
    return count
