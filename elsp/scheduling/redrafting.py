"""Getting back onto the wheel after a shortage.

The hard search that mends a shortage may leave a lot of many weeks' demand behind it. No single
move splits that well, since the other products' lots have grown round it. So all that comes after
such a lot is drafted afresh, and kept if that is better.
"""

import numpy as np

from elsp.scheduling import watching
from elsp.scheduling.given_lots import Given
from elsp.scheduling.mending import tidied
from elsp.scheduling.objective import evaluate
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.search_data import OFF_WHEEL, Records, SearchData
from elsp.scheduling.sizing import first_draft
from elsp.solvers.arrays import Array

# A lot is outsize if it is so many times its product's usual one in the draft: nearly two in one.
_OUTSIZE = 1.75
# Each try takes as long as a schedule with no trouble. So there are few, and none where outsize
# lots are under this share of the line's running time: a large line has a few at any time.
_MOST_TRIES, _WORTH_A_TRY = 4, 0.08
# The new draft stirs up the runs, so it must save at least this many typical changeovers.
_LEAST_SAVING = 1.0


def back_on_the_wheel(
    problem: ScheduleProblem, data: SearchData, draft: Records, lots: Records
) -> Records:
    """The lots that the search made of the draft, or a better order from an outsize one on."""
    value, place = _value(problem, data, lots), int(data.terms["first"][0])
    least_saving = _LEAST_SAVING * data.terms["unit"][0]
    for _ in range(_MOST_TRIES):
        outsize = np.flatnonzero(_is_outsize(data, draft, lots)[place:])
        hours = lots["quantity"] / data.products["top_rate"][lots["product"]]
        if hours[place + outsize].sum() <= _WORTH_A_TRY * hours[1:].sum() or watching.has_stopped():
            break
        place += int(outsize[0])
        # The gentle pass may undo the hard search's work on the shortage. If so, that is held fast.
        new, held_fast = _drafted_from(problem, data, lots, place), data.terms.copy()
        held_fast["first"] = place
        for terms in (data.terms, held_fast):
            tried = tidied(data._replace(terms=terms), new.copy())
            if (found := _value(problem, data, tried)) < value - least_saving:
                lots, value = tried, found
                break
        place += 1
    return lots


def _value(problem: ScheduleProblem, data: SearchData, lots: Records) -> float:
    """With each lot held until the horizon, since two drafts may not make the same in all."""
    held = data.products["holding"][lots["product"][1:]] @ lots["quantity"][1:]
    return float(evaluate(data, lots) + held * problem.horizon)


def _is_outsize(data: SearchData, draft: Records, lots: Records) -> Array:
    """A lot that the draft had too is as large as the demand asks, as it is in a peak."""
    usual, on_turns = np.full(len(data.products), np.inf), draft[draft["turn"] != OFF_WHEEL]
    for product in np.unique(on_turns["product"]):
        usual[product] = np.median(on_turns["quantity"][on_turns["product"] == product])
    steady = (data.products["by_order"][lots["product"]] == 0) & (lots["firm"] == 0)
    grown = ~np.isin(lots[["product", "quantity"]], draft[["product", "quantity"]])
    return np.asarray(steady & grown & (lots["quantity"] > _OUTSIZE * usual[lots["product"]]))


def _drafted_from(problem: ScheduleProblem, data: SearchData, lots: Records, place: int) -> Records:
    """The lots before this place stay. That lot and the booked ones are sized again."""
    terms, given = data.terms.copy(), lots.copy()
    terms["first"], terms["free_from"] = place + 1, lots["start"][place]
    given["start"] = np.interp(lots["start"], *data.calendar)
    beats = [*map(problem.unrolled.beat_at, given["start"])]
    on_turn = given["turn"] != OFF_WHEEL
    given["beat"] = np.maximum.accumulate(
        np.where(on_turn, np.minimum(beats, data.turns["beat"][given["turn"]]), beats)
    )
    places, is_firm = np.arange(len(lots)), lots["firm"] > 0
    given["quantity"] *= (places < place) | is_firm
    kept = (places > 0) & ((places <= place) | (lots["booked"] > 0))
    later_firm = is_firm & (places > place)
    staying = Given(given[kept], given[later_firm])
    return first_draft(problem, data._replace(terms=terms), staying)[1]
