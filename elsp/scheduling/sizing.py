"""The first draft: the wheel's order, with each lot sized to last until the product's next run.

A turn that is not needed is skipped, and what would run out before its turn is pulled forward.
Times here are usual hours, as if the line never closed: `timing` builds ahead of a closure.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from elsp.scheduling.given_lots import Given
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.search_data import LOT, NEVER, OFF_WHEEL, Records, SearchData
from elsp.solvers.arrays import Array

# Lots depend on the times of the runs, and the times on the lots. The first rounds take the new
# times as they come. Later rounds only put them back, which must come to an end.
_FREE_ROUNDS, _ROUNDS = 2, 7
# Within a period, a beat may be put back by this share of a week by the one before.
_SLIP = 0.1
# A product that runs out within this share of a cover before its turn has that turn pulled
# forward. If it runs out earlier, it gets an extra run.
_PULL_WITHIN = 0.25
# A booked run is dropped only if the stock lasts this many covers beyond the product's next run.
_OVERSTOCKED = 1.0
_NEW = -1


class DraftLot(NamedTuple):
    """A lot before it is in the array. `kept` is its place among the kept lots, if any."""

    beat: int
    place_in_beat: float
    product: int
    quantity: float
    turn: int
    kept: int = _NEW


class _Chance(NamedTuple):
    """A time at which a product may be made: a turn, a kept lot to be sized, or a firm lot."""

    time: float
    turn: int = OFF_WHEEL
    firm_quantity: float = 0.0
    kept: int = _NEW


def first_draft(
    problem: ScheduleProblem, data: SearchData, given: Given
) -> tuple[SearchData, Records]:
    """The lots in order, not yet timed; and the data with what that settles about the turns."""
    times = data.turns["time"].copy()
    kept = _kept_drafts(data, given)
    sizers = [_Sizer(problem, data, given, kept, place) for place in range(len(data.products))]
    sized = [draft for draft in kept if draft.quantity]
    for round_ in range(_ROUNDS):
        drafts = [draft for sizer in sizers for draft in sizer.lots(times)]
        new_times = _turn_times(problem, data, sized + drafts)
        if round_ >= _FREE_ROUNDS and (new_times <= times + 1e-6).all():
            break
        times = new_times if round_ < _FREE_ROUNDS else np.maximum(times, new_times)
    new = [draft for draft in drafts if draft.kept == _NEW]
    fresh = np.zeros(len(new), LOT)
    for field in ("beat", "product", "quantity"):
        fresh[field] = [getattr(draft, field) for draft in new]
    lots = np.concatenate([given.kept, fresh, given.firm])
    for draft in drafts:
        if draft.kept != _NEW:
            lots["quantity"][draft.kept] = draft.quantity
    places = [*(draft.place_in_beat for draft in kept + new), *given.firm["start"]]
    lots = lots[np.lexsort((np.array(places), lots["beat"]))]
    lots = lots[lots["quantity"] > 0]
    firm = np.flatnonzero(lots["firm"])
    lots[firm] = lots[firm[np.argsort(lots["release"][firm], kind="stable")]]
    return _with_turns_settled(data, sized + drafts), lots


def _with_turns_settled(data: SearchData, drafts: list[DraftLot]) -> SearchData:
    """A turn is worth keeping if it is needed and not in a closure. One gone by cannot be taken."""
    turns = data.turns.copy()
    needed = np.isin(np.arange(len(turns)), [draft.turn for draft in drafts])
    line = np.interp(turns["time"][:, None] + [0, 1], data.usual_hours, data.line_hours)
    turns["keep"] *= needed & (line[:, 0] < line[:, 1])
    offered = (needed | (turns["time"] >= -1e-6))[data.turn_numbers]
    offered[0] |= not offered.any()
    keys, numbers = data.turn_keys[offered], data.turn_numbers[offered]
    return data._replace(turns=turns, turn_keys=keys, turn_numbers=numbers)


def _kept_drafts(data: SearchData, given: Given) -> list[DraftLot]:
    """With places that keep their order, and fall in with the wheel's for the other products."""
    numbers = dict(zip(data.turn_keys.tolist(), data.turn_numbers.tolist(), strict=True))
    drafts, place = list[DraftLot](), -math.inf
    for product, beat, quantity in given.kept[["product", "beat", "quantity"]].tolist():
        turn = numbers.get(product * len(data.beats) + beat, OFF_WHEEL)
        if turn != OFF_WHEEL:
            place = max(place, data.turns["time"][turn])
        drafts.append(DraftLot(beat, place, product, quantity, turn, len(drafts)))
    return drafts


def _turn_times(problem: ScheduleProblem, data: SearchData, drafts: list[DraftLot]) -> Array:
    """When each turn's production would begin, if every beat ran with no idle time."""
    made = {draft.turn: draft.quantity for draft in drafts}
    beats, opens = problem.unrolled.beats.tolist(), problem.unrolled.opens_period.tolist()
    times, before, free, last_beat = [], problem.on_line, 0.0, -1
    for number, (product, beat, rate) in enumerate(
        data.turns[["product", "beat", "rate"]].tolist()
    ):
        if beat != last_beat:
            slip = 0.0 if opens[beat] else _SLIP * data.week
            free, last_beat = max(0.0, beats[beat], min(free, beats[beat] + slip)), beat
        times.append(free + data.setup_time[before, product])
        if number in made:
            free, before = times[-1] + made[number] / rate, product
    return np.array(times)


class _Sizer:
    """One product's lots, from where its kept lots end."""

    def __init__(
        self,
        problem: ScheduleProblem,
        data: SearchData,
        given: Given,
        drafts: list[DraftLot],
        place: int,
    ) -> None:
        self.place, self.data, self.beats = place, data, problem.unrolled.beats
        record, turns = data.products[place], data.turns
        self.figures = dict(zip(record.dtype.names, record.item(), strict=True))
        kept, firm = (lots[lots["product"] == place] for lots in (given.kept, given.firm))
        self.supply = record["stock"] + kept["quantity"].sum()
        self.drafts, self.booked = drafts, given.kept["booked"]
        unsized = np.flatnonzero((given.kept["product"] == place) & (given.kept["quantity"] == 0))
        self.given = [_Chance(lot["start"], firm_quantity=lot["quantity"]) for lot in firm]
        self.given += [
            _Chance(given.kept["start"][k], drafts[k].turn, kept=k) for k in unsized.tolist()
        ]
        self.earliest = float(np.interp(record["held_until"], data.line_hours, data.usual_hours))
        own = np.flatnonzero(turns["product"] == place)
        self.end = problem.horizon
        if len(own):
            self.end = max(self.end, turns["time"][own[-1]] + turns["cover"][own[-1]])
        # A turn's changeover may begin a little before the time at which a hold ends.
        ahead = turns["time"][own] >= max(0.0, self.earliest - _SLIP * data.week) - 1e-6
        self.turns = own[ahead & (turns["beat"][own] > kept["beat"].max(initial=-1))]
        self.horizon = problem.horizon

    def lots(self, turn_times: Array) -> Iterator[DraftLot]:
        product, turns = self.figures, self.data.turns
        times = np.maximum(turn_times[self.turns], self.earliest).tolist()
        chances = [
            *sorted([*map(_Chance, times, self.turns.tolist()), *self.given]),
            _Chance(self.end),
        ]
        used = self._used([chance.time for chance in chances]).tolist()
        supply, now = self.supply, self.earliest
        for number, (time, turn, firm_quantity, kept) in enumerate(chances):
            if kept != _NEW:
                now, next_time = max(now, time), chances[number + 1].time
                if quantity := self._resized(supply, now, next_time, bool(self.booked[kept])):
                    yield self.drafts[kept]._replace(quantity=quantity)
                supply += quantity
                continue
            pulled = False
            while supply - self._floor(supply) < used[number] - product["grace"] and time > now:
                now = max(now, self._runs_out(supply - self._floor(supply)))
                pulled = turn != OFF_WHEEL and time - now < _PULL_WITHIN * product["cover"]
                if pulled or now >= min(time, self.horizon):
                    break
                until = time if time - now < 1.5 * product["cover"] else now + product["cover"]
                quantity = self._quantity(supply, now, self._used(until)) or product["smallest"]
                yield self._off_turn(now, quantity)
                supply += quantity
            supply += firm_quantity
            if turn == OFF_WHEEL:
                continue
            now = now if pulled else time
            if supply - self._floor(supply) >= used[number + 1] - product["grace"]:
                continue
            quantity = self._quantity(supply, now, used[number + 1])
            if pulled:
                quantity = quantity or product["smallest"]
                yield self._off_turn(now, quantity)
            elif quantity:
                yield DraftLot(turns["beat"][turn], turns["time"][turn], self.place, quantity, turn)
            supply += quantity

    def _resized(self, supply: float, time: float, until: float, booked: bool) -> float:
        """A booked lot is made even if it could wait, as long as it would keep and be used."""
        product = self.figures
        if quantity := self._quantity(supply, time, self._used(until)):
            return quantity
        wanted = self._used(until + _OVERSTOCKED * product["cover"]) + product["safety"] > supply
        if not (booked and wanted) or product["to_order"]:
            return 0.0
        return self._quantity(supply, time, supply - product["safety"] + product["smallest"])

    def _off_turn(self, time: float, quantity: float) -> DraftLot:
        beat = max(0, int(np.searchsorted(self.beats, time, side="right")) - 1)
        return DraftLot(beat, time, self.place, quantity, OFF_WHEEL)

    def _floor(self, supply: float) -> float:
        product = self.figures
        return (
            product["first_floor"]
            if supply <= product["first_supply"] + 1e-6
            else product["safety"]
        )

    def _used(self, times: float | list[float]) -> Array:
        return np.interp(times, self.data.usual_hours, self.data.demand[self.place])

    def _runs_out(self, supply: float) -> float:
        demand = self.data.demand[self.place]
        return float(np.interp(supply + 1e-9, demand, self.data.usual_hours))

    def _quantity(self, supply: float, time: float, used: Array | float) -> float:
        """To last until so much is used, within the shelf life. 0 if no lot would keep so long."""
        product = self.figures
        multiple, lacking = product["multiple"], float(used) + product["safety"] - supply
        fresh = math.inf
        if product["life"] < NEVER:
            fresh = float(self._used(time + product["life"])) - supply
        if product["to_order"]:
            lacking, fresh = min(lacking, fresh), math.inf
        if lacking <= 0:
            return 0.0
        quantity = max(product["smallest"], math.ceil(lacking / multiple - 1e-9) * multiple)
        if quantity > fresh + product["grace"]:
            quantity = math.floor((fresh + product["grace"]) / multiple) * multiple
        return quantity if quantity >= product["smallest"] else 0.0
