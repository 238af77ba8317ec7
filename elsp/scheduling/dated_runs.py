"""From timed lots to what a planner reads: dated runs, their reasons, and the stock."""

import datetime as dt
from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from elsp.model.dated import Shortage, Skipped, StockPath, negligible
from elsp.model.timeline import to_second
from elsp.model.week import DatedRun, Reason
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.search_data import NEVER, OFF_WHEEL, Array, Records, SearchData
from elsp.scheduling.timing import ON_TIME

# A run that begins this share of a week before its beat is built ahead.
_AHEAD = 0.1


def dated_runs(
    problem: ScheduleProblem, data: SearchData, lots: Records, reasons: list[Reason]
) -> list[DatedRun]:
    line, timeline, (times, costs) = problem.line, problem.timeline, problem.changeovers
    beats = problem.unrolled.beats / problem.wheel.cycle + problem.position
    names, before, supply = [*line.names, ""], problem.on_line, data.products["stock"].tolist()
    usual = np.interp(lots["start"] + 1e-9, data.line_hours, data.usual_hours)
    runs: list[DatedRun] = []
    figures = lots[["product", "beat", "quantity", "start", "end"]].tolist()
    for (place, beat, quantity, start, end), now, reason in zip(
        figures, usual, reasons, strict=True
    ):
        product = line.products[place]
        setup = float(times[before, place])
        if reason == "carried over" and not runs:
            # Less than one unit's time comes from rounding what is left, and is no changeover.
            setup = start if start > 1 / lots["rate"][0] + ON_TIME else 0.0
        life = product.max_cover or 0.0
        used, in_life = np.interp([now, now + life], data.usual_hours, data.demand[place])
        rate = min(quantity / max(end - start, 1e-12), product.production_rate)
        begins = timeline.moment(start)
        runs.append(
            DatedRun(
                product=product.name,
                setup_start=timeline.moment(start - setup),
                start=begins,
                end=max(begins, timeline.moment(end, ending=True)),
                rate=product.production_rate
                if rate > product.production_rate * (1 - 1e-7)
                else rate,
                quantity=quantity,
                after=names[before],
                changeover_time=setup,
                changeover_cost=float(costs[before, place]),
                stock_before=float(supply[place] - used),
                reason=reason,
                outlasts=bool(life and supply[place] + quantity > in_life + negligible(product)),
                beat=float(beats[beat]),
            )
        )
        before, supply[place] = place, supply[place] + quantity
    return runs


def explain(
    problem: ScheduleProblem, data: SearchData, lots: Records
) -> tuple[list[Reason], list[Skipped]]:
    """Why each lot is where it is, and the turns that no lot has taken."""
    turns, products = data.turns, lots["product"]
    usual = np.interp(lots["start"], data.line_hours, data.usual_hours)
    ahead = usual < problem.unrolled.beats[lots["beat"]] - _AHEAD * data.week
    in_order = _longest_rising(lots["turn"].tolist())
    open_turns = np.ones(len(turns), bool)
    open_turns[lots["turn"][lots["turn"] != OFF_WHEEL]] = False
    around = np.concatenate([[problem.on_line], products, products[-1:]])
    reasons: list[Reason] = []
    last_turn = -1
    for k, (place, turn, firm) in enumerate(lots[["product", "turn", "firm"]].tolist()):
        reason: Reason = "extra run"
        if k in in_order:
            reason, last_turn = "built ahead" if ahead[k] else "on the wheel", turn
        elif turn != OFF_WHEEL:
            reason = "pulled forward" if turn > last_turn else "delayed"
        else:
            distance = np.abs(turns["time"] - usual[k]) / turns["cover"]
            near = np.flatnonzero(open_turns & (turns["product"] == place) & (distance < 1))
            near = near[turns["time"][near] >= 0]
            if len(near):
                taken = near[distance[near].argmin()]
                open_turns[taken] = False
                reason = "pulled forward" if turns["time"][taken] > usual[k] else "delayed"
            elif data.setup_price[around[k], around[k + 2]] >= NEVER:
                reason = "bridge"
        reasons.append("carried over" if firm > 1 else "frozen" if firm else reason)
    shown = problem.week.weeks * data.week
    skipped = turns[open_turns & (turns["time"] >= 0) & (turns["time"] < shown)]
    names, moment = problem.line.names, problem.timeline.usual_moment
    return reasons, [Skipped(names[turn["product"]], moment(turn["time"])) for turn in skipped]


def _longest_rising(turns: list[int]) -> set[int]:
    """The places of the most lots that are in the wheel's order, by patience sorting."""
    ends: list[int] = []
    before: dict[int, int] = {}
    for place, turn in enumerate(turns):
        if turn != OFF_WHEEL:
            pile = bisect_left(ends, turn, key=turns.__getitem__)
            before[place] = ends[pile - 1] if pile else -1
            ends[pile : pile + 1] = [place]
    found, place = set(), ends[-1] if ends else -1
    while place >= 0:
        found.add(place)
        place = before[place]
    return found


class Projection:
    """Stock up to a moment. Its clock counts every hour in which the line or demand runs."""

    def __init__(
        self, problem: ScheduleProblem, data: SearchData, lots: Records, end: dt.datetime
    ) -> None:
        self.problem, self.data, self.lots, self.end = problem, data, lots, end
        timeline = problem.timeline
        stretches = timeline.through(timeline.usual_hours(end) + 1)
        self.stretches = [stretch for stretch in stretches if stretch.start < end]
        hours = np.array([stretch.hours for stretch in self.stretches])
        kinds = np.array([(True, stretch.open, stretch.usual) for stretch in self.stretches])
        totals = np.cumsum(hours[:, None] * kinds, axis=0)
        self.clock, self.line, self.usual = np.pad(totals, ((1, 0), (0, 0))).T
        changes = np.flatnonzero((kinds[1:] != kinds[:-1]).any(axis=1)) + 1
        weeks = np.interp(data.usual_hours, self.usual, self.clock)
        self.knots = np.concatenate([self.clock[[0, *changes, -1]], weeks])

    @cached_property
    def curves(self) -> list[tuple[Array, Array]]:
        """Each product's clock times and stock."""
        found = []
        for place, stock in enumerate(self.problem.stock):
            own = self.lots[self.lots["product"] == place]
            edges = np.concatenate([[-1.0], np.column_stack([own["start"], own["end"]]).ravel()])
            made = np.concatenate([[0.0], np.cumsum(own["quantity"])]).repeat(2)[:-1]
            times = np.concatenate([self.knots, np.interp(edges, self.line, self.clock)])
            times = np.unique(times.round(7))
            usual = np.interp(times, self.clock, self.usual)
            used = np.interp(usual, self.data.usual_hours, self.data.demand[place])
            line = np.interp(times, self.clock, self.line)
            found.append((times, stock + np.interp(line, edges, made) - used))
        return found

    def paths(self) -> dict[str, StockPath]:
        return {
            name: StockPath(tuple(map(self._moment, times.tolist())), tuple(stock.tolist()))
            for name, (times, stock) in zip(self.problem.line.names, self.curves, strict=True)
        }

    def below(self, levels: list[float | None]) -> tuple[Shortage, ...]:
        """Every spell below the product's level, soonest first. None is for no level."""
        spells = [
            Shortage(product.name, self._moment(start), self._moment(until, True), depth)
            for product, level, (times, stock) in zip(
                self.problem.line.products, levels, self.curves, strict=True
            )
            if level is not None
            for start, until, depth in _spells(times, stock - level)
            if depth > negligible(product)
        ]
        return tuple(sorted(spells, key=lambda spell: spell.start))

    def _moment(self, clock: float, ending: bool = False) -> dt.datetime:
        if clock >= self.clock[-1] - 1e-6:
            return self.end
        place = max(0, bisect_left(self.clock, clock + (-1e-6 if ending else 1e-6)) - 1)
        return to_second(self.stretches[place].start, clock - self.clock[place])


def _spells(times: Array, stock: Array) -> Iterator[tuple[float, float, float]]:
    """From when to when the stock is negative, and by how much at most."""

    def crossing(after: int) -> float:
        if after in (0, len(times)):
            return float(times[min(after, len(times) - 1)])
        share = stock[after - 1] / (stock[after - 1] - stock[after])
        return float(times[after - 1] + share * (times[after] - times[after - 1]))

    edges = np.flatnonzero(np.diff(stock < -1e-6, prepend=False, append=False))
    for first, after in edges.reshape(-1, 2):
        yield crossing(first), crossing(after), float(-stock[first:after].min())
