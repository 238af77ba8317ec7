"""How hard the search looks, and where: at every lot that has no turn, and around any trouble.

Elsewhere the wheel is left as it is. Effort is counted in steps, so the same input gives the same
schedule on any computer.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from elsp.scheduling import annealing, watching
from elsp.scheduling.bridges import lawful
from elsp.scheduling.folding import folded
from elsp.scheduling.objective import HARM_PRICE, evaluate
from elsp.scheduling.search_data import (
    HAIR,
    LOT,
    NEGLIGIBLE_PALLETS,
    NEVER,
    OFF_WHEEL,
    ON_TIME,
    Records,
    SearchData,
)
from elsp.solvers.arrays import Array


@dataclass(frozen=True)
class Effort:
    """One pass of annealing. Heat and the price of harm are in typical changeovers."""

    weeks: float  # on either side of a lot that is looked at
    steps_per_lot: int
    most_work: float  # for up to _MANY_LOTS. It counts lots timed: about 30 million a second
    heat: float
    first_harm_price: float  # low, so that the search can pass through orders that run short
    thrift: float = 1.0  # how much the steps shrink with the number of products


# Gentle enough to leave the wheel's order standing.
_ON_THE_WHEEL = Effort(
    weeks=1.5, steps_per_lot=300, most_work=3e7, heat=0.15, first_harm_price=300, thrift=2
)
# Each starts from the best so far. The first keeps the draft's campaigns; the next forgets them.
_FOR_COST = tuple(
    Effort(1.5, int(24_000 * share), 8.5e7 * share, heat, price, thrift=2)
    for heat, price, share in ((0.25, 3, 0.12), (1.3, 0.5, 0.4), (0.7, 2, 0.28), (0.35, 3, 0.2))
)
# Tried in turn for as long as something is short that might be saved.
_HARDER = (
    Effort(weeks=2, steps_per_lot=1500, most_work=1e7, heat=2.0, first_harm_price=1000),
    Effort(weeks=5, steps_per_lot=1000, most_work=2e7, heat=1.0, first_harm_price=30),
    Effort(weeks=1, steps_per_lot=4000, most_work=1e7, heat=20.0, first_harm_price=10_000),
)
_MANY_LOTS = 200
_WORK_GROWTH = 0.75  # beyond those, the most work grows with this power of their number
_LAST_HEAT = 0.02
_STAGES = 20  # temperatures, and a last stage that only improves the best order that was seen
_MOST_STAGE_WORK = 4e6  # between two reports of progress
# A line with fewer products than this has fewer orders to try, and gets fewer steps in proportion.
_FULL_VARIETY = 10
# The last schedule's lots give way only to a saving of this many typical changeovers.
_CLEARLY_BETTER = 0.25
# A lot that starts this share of a week before or after its beat is worth a second look.
_FAR_AHEAD, _FAR_BEHIND = 0.5, 1.0
_NO_PAUSE = 0.25  # hours
_SAME_TIME = 0.5  # hours, within which a lot is where the last schedule had it
# So little harm can probably be mended, and gets the full number of steps on any line.
_NEARLY_MENDED = 0.01


def mended(data: SearchData, lots: Records, goes_on: bool, until: float = NEVER) -> Records:
    """The best order that is found from this draft. It `goes_on` from a schedule that was seen.

    Trouble from the line hour `until` on is left for a later schedule to mend.
    """

    def soon(wanted: Array) -> Array:
        return wanted & (lots["start"] < until)

    margin = data.terms["unit"][0] * (_CLEARLY_BETTER if goes_on else HAIR)
    lots = lawful(data, lots)
    free = (data.products["on_wheel"][lots["product"]] == 0) & (lots["firm"] == 0)
    efforts = _FOR_COST if 2 * free.sum() > (lots["firm"] == 0).sum() else (_ON_THE_WHEEL,)
    done = np.cumsum([0, *(effort.most_work for effort in efforts)])
    for effort, shares in zip(efforts, pairwise(0.8 * done / done[-1]), strict=True):
        lots = _pass(data, lots, soon(_troubled(data, lots)), effort, margin, shares)
    before = lots
    for number, effort in enumerate(_HARDER):
        shares = 0.8 + 0.05 * number, 0.85 + 0.05 * number
        lots = _pass(data, lots, soon(_avoidable(data, lots)), effort, margin, shares)
    if lots is not before:
        lots = _pass(data, lots, soon(_troubled(data, lots)), _ON_THE_WHEEL, margin, (0.95, 1.0))
    return _finished(data, lots)


def tidied(data: SearchData, lots: Records) -> Records:
    """A draft after the gentle pass alone, which leaves the wheel's order standing."""
    lots = lawful(data, lots)
    lots = _pass(data, lots, _troubled(data, lots), _ON_THE_WHEEL, HAIR, (1.0, 1.0))
    return _finished(data, lots)


def _finished(data: SearchData, lots: Records) -> Records:
    return _as_one_run(data, folded(data, _joined(data, lots)))


def _pass(
    data: SearchData,
    lots: Records,
    wanted: Array,
    effort: Effort,
    margin: float,
    shares: tuple[float, float],
) -> Records:
    """Anneal around the wanted lots. `shares` of the whole search are done before and after."""
    spans = list(_spans(data, lots, wanted, effort.weeks))
    total = sum(high - low for low, high in spans)
    done, value = shares[0], evaluate(data, lots) if spans else 0.0
    for low, high in reversed(spans):  # so that the places of those still to come stay as they are
        if watching.has_stopped():
            break
        share = (high - low) / total
        progress = done, done + share * (shares[1] - shares[0])
        work = share * effort.most_work * max(1.0, total / _MANY_LOTS) ** _WORK_GROWTH
        tried = lawful(data, _annealed(data, lots, (low, high), effort, work, progress))
        if (found := evaluate(data, tried)) < value - margin:
            lots, value = tried, found
        done = progress[1]
    return lots


def _spans(
    data: SearchData, lots: Records, wanted: Array, weeks: float
) -> Iterator[tuple[int, int]]:
    """The places of the lots within so many weeks of a wanted one, from and up to."""
    first, hours = int(data.terms["first"][0]), weeks * data.terms["week"][0]
    starts, near = lots["start"], np.zeros(len(lots) + 1, int)
    times = starts[first:][wanted[first:]]
    np.add.at(near, np.searchsorted(starts, times - hours).clip(first), 1)
    np.add.at(near, np.searchsorted(starts, times + hours, side="right"), -1)
    edges = np.flatnonzero(np.diff(np.cumsum(near) > 0, prepend=False))
    yield from zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True)


def _annealed(
    data: SearchData,
    lots: Records,
    span: tuple[int, int],
    effort: Effort,
    work: float,
    progress: tuple[float, float],
) -> Records:
    unit, orders = data.terms["unit"][0], np.zeros((3, 2 * len(lots) + 64), LOT)
    orders[0, : len(lots)] = lots
    state = np.array([len(lots), len(lots), np.inf, *span, 0], float)
    variety = min(1.0, (len(np.unique(lots["product"][1:])) / _FULL_VARIETY)) ** effort.thrift
    variety = 1.0 if effort in _HARDER and 0 < lots["harm"].sum() < _NEARLY_MENDED else variety
    steps = effort.steps_per_lot * (span[1] - span[0]) * variety
    stages = int(
        np.clip(min(work, 30 * steps) / _MOST_STAGE_WORK, min(_STAGES, 2 + steps / 300), 200)
    )
    for stage in range(stages + 1):
        done = stage / stages
        if watching.report(progress[0] + done * (progress[1] - progress[0])) and stage:
            break
        heat = effort.heat * (_LAST_HEAT / effort.heat) ** done
        price = effort.first_harm_price * (HARM_PRICE / effort.first_harm_price) ** (done**2)
        if stage == stages:
            orders[0], heat = orders[1], 0.0
            state[annealing.HIGH] += state[annealing.BEST_COUNT] - state[annealing.COUNT]
            state[annealing.COUNT] = state[annealing.BEST_COUNT]
        share = 1 / (stages + 1)
        annealing.anneal(
            data, orders, state, int(steps * share) + 1, work * share, heat * unit, price * unit
        )
    return orders[1, : int(state[annealing.BEST_COUNT])].copy()


def _joined(data: SearchData, lots: Records) -> Records:
    """Lots of a product with no pause between become one run, unless stock would be worse off."""
    evaluate(data, lots)
    one, other = lots[:-1], lots[1:]
    touch = (one["product"] == other["product"]) & (one["firm"] + other["firm"] == 0)
    touch &= (other["start"] - one["end"] < _NO_PAUSE) & (
        other["setup"] + other["after_clean"] == 0
    )
    for k in reversed(np.flatnonzero(touch)):
        if lots["quantity"][k : k + 2].sum() <= data.products["largest"][lots["product"][k]]:
            joined = np.delete(lots, k + 1)
            joined["quantity"][k] += lots["quantity"][k + 1]
            joined["booked"][k] = lots["booked"][k] or lots["booked"][k + 1]
            if lots["turn"][k] == OFF_WHEEL:
                joined["turn"][k] = lots["turn"][k + 1]
            evaluate(data, joined)
            if _is_no_worse(data, joined, lots):
                lots = joined
    return lots


def _as_one_run(data: SearchData, lots: Records) -> Records:
    """Lots that still follow each other without a break are one run, at the times that they have.

    Shelf life counts from a run's start, so a product that has one keeps its lots apart.
    """
    keep, hours = np.ones(len(lots), bool), lots["end"] - lots["start"]
    speeds = lots["quantity"] / np.maximum(hours, HAIR)
    for k in reversed(np.flatnonzero(np.diff(lots["product"]) == 0)):
        one, other, product = lots[k], lots[k + 1], data.products[lots["product"][k]]
        if (
            not (one["firm"] or other["firm"] or other["after_clean"] or product["life"] < NEVER)
            and other["start"] - one["end"] < HAIR
            and math.isclose(speeds[k], speeds[k + 1], rel_tol=1e-7)
            and one["quantity"] + other["quantity"] <= product["largest"]
        ):
            one["quantity"] += other["quantity"]
            one["end"], one["upto"], one["running"] = other["end"], other["upto"], other["running"]
            keep[k + 1] = False
    return lots[keep]


def _is_no_worse(data: SearchData, lots: Records, before: Records) -> bool:
    """For shortages, safety stock and the warehouse, but for rounding."""
    leeways = {
        "harm": HAIR * before["harm"].sum(),
        "dip": data.products["grace"].max(),
        "excess": NEGLIGIBLE_PALLETS,
    }
    return all(lots[name].sum() <= before[name].sum() + some for name, some in leeways.items())


def _avoidable(data: SearchData, lots: Records) -> Array:
    """The lots that do harm or overflow the warehouse, but for those that nothing could save."""
    held = data.products["held_until"][lots["product"]] > lots["start"]
    waits = lots["start"] > lots["release"] + ON_TIME
    in_reach = (lots["due"] > 0) | (np.arange(len(lots)) > 1)
    harmful = (lots["harm"] > 0) & np.where(lots["firm"], waits | ~held, waits & in_reach)
    overflows = lots["excess"] > data.terms["spare_pallets"] + NEGLIGIBLE_PALLETS
    return np.asarray(harmful | (overflows & (lots["firm"] == 0)))


def _troubled(data: SearchData, lots: Records) -> Array:
    products, week = data.products[lots["product"]], data.terms["week"][0]
    begins = lots["start"] - lots["setup"]
    doubtful = (lots["turn"] == OFF_WHEEL) | (lots["quantity"] < products["small"])
    doubtful |= (begins < lots["aim"] - _FAR_AHEAD * week) | (
        begins > lots["aim"] + _FAR_BEHIND * week
    )
    doubtful |= lots["dip"] > 2 * products["grace"]
    doubtful &= (lots["seen_at"] == 0) | (abs(lots["start"] - lots["seen_at"]) > _SAME_TIME)
    doubtful |= lots["excess"] > NEGLIGIBLE_PALLETS
    is_soon, is_booked = begins < data.terms["booked_until"][0] - ON_TIME, lots["booked"] > 0
    doubtful |= np.where(is_booked, ~is_soon, is_soon & (np.diff(lots["product"], prepend=-1) != 0))
    return np.asarray(_avoidable(data, lots) | (doubtful & (lots["firm"] == 0)))
