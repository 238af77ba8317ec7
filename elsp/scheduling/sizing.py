"""The first draft: the wheel's order, with each lot sized to last until the product's next run.

A turn that is not needed is skipped, and what would run out before its turn is pulled forward.
Times here are usual hours, as if the line never closed: `timing` builds ahead of a closure.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from elsp.model.dated import sells_steadily
from elsp.scheduling.given_lots import Given
from elsp.scheduling.layout import SLIP, Layout
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.search_data import (
    BEGUN,
    LOT,
    MADE_BY_USUAL,
    NEED,
    NEVER,
    OFF_WHEEL,
    SOLD_AT,
    Records,
    SearchData,
)
from elsp.scheduling.tabulating import opening_state
from elsp.solvers.arrays import Array

# Lots depend on the times of the runs, and the times on the lots. The first rounds take the new
# times as they come. Later rounds only put them back, which must come to an end.
_FREE_ROUNDS, _ROUNDS = 2, 7
# A product that runs out within this share of a cover before its turn has that turn pulled
# forward. If it runs out earlier, it gets an extra run.
_PULL_WITHIN = 0.25
# A booked run is dropped only if the stock lasts this many covers beyond the product's next run.
_OVERSTOCKED = 1.0
# With more lots than this, the search would have too little time for each order.
_MOST_LOTS_BY_ORDER = 5_000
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
    """The opening state and the lots, not yet timed; and the data with the turns that are open."""
    times = data.turns["time"].copy()
    kept = _kept_drafts(data, given)
    sizers = [_Sizer(problem, data, given, kept, place) for place in range(len(problem.stock))]
    sized = [draft for draft in kept if draft.quantity]
    layout = Layout(problem, data)
    for round_ in range(_ROUNDS):
        drafts = [draft for sizer in sizers for draft in sizer.lots(times)]
        on_turns = [(d.turn, d.quantity) for d in sized + drafts if d.turn != OFF_WHEEL]
        new_times = layout.turn_times(sorted(on_turns))
        if round_ >= _FREE_ROUNDS and (new_times <= times + 1e-6).all():
            break
        times = new_times if round_ < _FREE_ROUNDS else np.maximum(times, new_times)
    new = [draft for draft in drafts if draft.kept == _NEW]
    fresh = np.zeros(len(new), LOT)
    for field in ("beat", "product", "quantity", "turn"):
        fresh[field] = [getattr(draft, field) for draft in new]
    fresh["aim"], fresh["start"] = NEVER, [draft.place_in_beat for draft in new]
    lots = np.concatenate([given.kept, fresh, given.firm])
    for draft in drafts:
        if draft.kept != _NEW:
            lots["quantity"][draft.kept] = draft.quantity
    places = [*(draft.place_in_beat for draft in kept + new), *given.firm["start"]]
    is_open = np.arange(1, len(lots) + 1) >= data.terms["first"]
    lots = lots[np.lexsort((np.array(places), lots["beat"], is_open, lots["firm"] != BEGUN))]
    if (lots["firm"] == BEGUN).any():  # it is on the line, so nothing can come before it
        data.terms["first"] = max(2, data.terms["first"][0])
    lots = lots[lots["quantity"] > 0]
    firm = np.flatnonzero(lots["firm"])
    lots[firm] = lots[firm[np.argsort(lots["release"][firm], kind="stable")]]
    lots = _cut_between_orders(data, layout.cut_into_runs(lots))
    lots["turn"][data.products["on_wheel"][lots["product"]] == 0] = OFF_WHEEL
    on_turn = lots["turn"] != OFF_WHEEL
    lots["aim"][on_turn] = data.turns["aim"][lots["turn"][on_turn]]
    return _with_turns_settled(data, lots), np.concatenate([opening_state(problem, data), lots])


def _with_turns_settled(data: SearchData, lots: Records) -> SearchData:
    """A turn is worth keeping if it is needed and not in a closure. One gone by cannot be taken."""
    turns = data.turns.copy()
    needed = np.isin(np.arange(len(turns)), lots["turn"])
    line = np.interp(turns["time"][:, None] + [0, 1], *data.calendar[::-1])
    turns["worth"] *= needed & (line[:, 0] < line[:, 1])
    offered = (needed | (turns["time"] >= -1e-6))[data.turn_keys.astype(int) % len(turns)]
    return data._replace(turns=turns, turn_keys=np.append(data.turn_keys[offered], NEVER**2))


def _cut_between_orders(data: SearchData, lots: Records) -> Records:
    """A lot for each day's orders, so that the search can place each of them on its own."""
    supply, parts = data.products["stock"].tolist(), []
    for product, firm, quantity in lots[["product", "firm", "quantity"]].tolist():
        own, cuts = data.products[product], [0.0]
        if own["by_order"] and not firm and len(lots) < _MOST_LOTS_BY_ORDER:
            need = data.curves[NEED, own["first_knot"] : own["end_knot"]]
            heads = need + own["safety"] - supply[product]
            heads = (
                np.ceil(heads[(heads > 0) & (heads < quantity)] / own["multiple"]) * own["multiple"]
            )
            for head in heads.tolist():
                if min(head - cuts[-1], quantity - head) >= own["smallest"]:
                    cuts.append(head)
        parts.append(np.diff([*cuts, quantity]))
        supply[product] += quantity
    if not 0 < sum(map(len, parts)) <= _MOST_LOTS_BY_ORDER:
        return lots
    lots = lots.repeat([*map(len, parts)])
    lots["quantity"] = np.concatenate(parts)
    lots["booked"] *= np.diff(lots["booked"], prepend=-1) != 0
    return lots


def _kept_drafts(data: SearchData, given: Given) -> list[DraftLot]:
    """With places that keep their order, and fall in with the wheel's for the other products."""
    drafts, place, times = list[DraftLot](), -math.inf, data.turns["time"].tolist()
    on_wheel = data.products["on_wheel"].any()
    figures = given.kept[["product", "beat", "quantity", "turn", "start"]].tolist()
    for product, beat, quantity, turn, start in figures:
        place = max(place, times[turn] if turn != OFF_WHEEL else -math.inf if on_wheel else start)
        drafts.append(DraftLot(beat, place, product, quantity, turn, len(drafts)))
    return drafts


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
        self.place, self.data, self.unrolled = place, data, problem.unrolled
        record, turns, product = data.products[place], data.turns, problem.line.products[place]
        curves = data.curves[:, record["first_knot"] : record["end_knot"]]
        self.need, self.made_by, self.sold_at = curves[[NEED, MADE_BY_USUAL, SOLD_AT]]
        self.to_order = bool(record["by_order"]) or not sells_steadily(product)
        # The most supply that is of any use. Safety stock is used up by a product's last date.
        self.most = float(self.need[-1]) if product.last_date else math.inf
        if record["withdrawn"]:
            self.most = -math.inf
        self.figures = dict(zip(record.dtype.names, record.item(), strict=True))
        kept, firm = (lots[lots["product"] == place] for lots in (given.kept, given.firm))
        self.supply = float(record["stock"] + kept["quantity"].sum())
        self.drafts, self.booked = drafts, given.kept["booked"]
        unsized = np.flatnonzero((given.kept["product"] == place) & (given.kept["quantity"] == 0))
        self.given = [_Chance(lot["start"], firm_quantity=lot["quantity"]) for lot in firm]
        self.given += [
            _Chance(given.kept["start"][k], drafts[k].turn, kept=k) for k in unsized.tolist()
        ]
        self.earliest = float(
            np.interp(max(record["held_until"], data.terms["free_from"][0]), *data.calendar)
        )
        own = np.flatnonzero(turns["product"] == place)
        self.end = problem.horizon
        if len(own):
            self.end = max(self.end, turns["time"][own[-1]] + turns["cover"][own[-1]])
        # A turn's changeover may begin a little before the time at which a hold ends.
        ahead = turns["time"][own] >= max(0.0, self.earliest - SLIP * problem.week_hours) - 1e-6
        self.turns = own[ahead & (turns["beat"][own] > kept["beat"].max(initial=-1))]
        self.horizon, self.slip = problem.horizon, SLIP * problem.week_hours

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
            while self._falls_short(supply, used[number]) and time > now:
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
            if self._can_skip(supply, used[number + 1]):
                continue
            quantity = self._quantity(supply, now, used[number + 1])
            if pulled and time - now > self.slip:  # less than that, and it keeps its turn
                quantity = quantity or product["smallest"]
                yield self._off_turn(now, quantity)
            elif quantity := quantity or product["smallest"] * pulled:
                yield DraftLot(turns["beat"][turn], turns["time"][turn], self.place, quantity, turn)
            supply += quantity

    def _resized(self, supply: float, time: float, until: float, booked: bool) -> float:
        """A booked lot is made even if it could wait, as long as it would keep and be used."""
        product = self.figures
        if quantity := self._quantity(supply, time, self._used(until)):
            return quantity
        wanted = self._used(until + _OVERSTOCKED * product["cover"]) + product["safety"] > supply
        if not (booked and wanted) or self.to_order or supply >= self.most:
            return 0.0
        return self._quantity(supply, time, supply - product["safety"] + product["small"])

    def _off_turn(self, time: float, quantity: float) -> DraftLot:
        return DraftLot(self.unrolled.beat_at(time), time, self.place, quantity, OFF_WHEEL)

    def _can_skip(self, supply: float, used: float) -> bool:
        """Whether a turn is not needed, if so much is used by the next one.

        The buffer is for surprises, so it is planned into only to spare a lot of a few units.
        """
        product = self.figures
        is_tiny = product["smallest"] < product["small"]
        floor = self._floor(supply) if is_tiny else product["safety"]
        return bool(supply >= min(self.most, used + floor) - 1e-4)

    def _falls_short(self, supply: float, used: float) -> bool:
        return bool(supply < min(self.most, used + self._floor(supply)) - 1e-4)

    def _floor(self, supply: float) -> float:
        product = self.figures
        return (
            product["first_floor"]
            if supply <= product["first_supply"] + 1e-6
            else product["safety"]
        )

    def _used(self, times: float | list[float]) -> Array:
        return np.interp(times, self.made_by, self.need)

    def _runs_out(self, supply: float) -> float:
        return float(np.interp(supply + 1e-9, self.need, self.made_by))

    def _quantity(self, supply: float, time: float, used: Array | float) -> float:
        """To last until so much is used, within the shelf life. 0 if no lot would keep so long."""
        product = self.figures
        multiple, lacking = (
            product["multiple"],
            min(self.most, float(used) + product["safety"]) - supply,
        )
        fresh = math.inf
        if product["life"] < NEVER:
            fresh = float(np.interp(time + product["life"], self.sold_at, self.need)) - supply
        if self.to_order:
            lacking, fresh = min(lacking, fresh), math.inf
        if lacking <= 0:
            return 0.0
        quantity = max(product["smallest"], math.ceil(lacking / multiple - 1e-9) * multiple)
        # A lot that is cut into several runs needs the smallest lot for each.
        quantity = max(
            quantity, math.ceil(quantity / product["largest"] - 1e-9) * product["smallest"]
        )
        if quantity > fresh + product["grace"]:
            quantity = math.floor((fresh + product["grace"]) / multiple) * multiple
        return quantity if quantity >= product["smallest"] else 0.0
