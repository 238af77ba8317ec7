"""From timed lots to what a planner reads: dated runs, and the reason for each."""

import datetime as dt
from bisect import bisect_left

import numpy as np

from elsp.model.dated import negligible
from elsp.model.week import DatedRun, Reason, Skipped
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.search_data import BEGUN, NEVER, OFF_WHEEL, Records, SearchData
from elsp.scheduling.timing import ON_TIME

# A run that begins this share of a week before its beat is built ahead.
_AHEAD = 0.1
# Firm runs are saved to the second, which must not move those that follow.
_ROUNDING = dt.timedelta(seconds=1)


def dated_runs(
    problem: ScheduleProblem, data: SearchData, lots: Records, reasons: list[Reason]
) -> list[DatedRun]:
    line, timeline, (times, costs) = problem.line, problem.timeline, problem.changeovers
    beats = problem.unrolled.beats / problem.wheel.cycle + problem.position
    names, before, supply = [*line.names, ""], problem.on_line, data.products["stock"].tolist()
    usual = np.interp(lots["start"] + 1e-9, data.line_hours, data.usual_hours)
    runs: list[DatedRun] = []
    firm = iter(problem.firm)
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
        used, in_life = problem.demand.outflow[place].at([now, now + life])
        rate = min(quantity / max(end - start, 1e-12), product.production_rate)
        if rate > product.production_rate * (1 - 1e-7):
            rate = product.production_rate
        begins = timeline.moment(start)
        asked = next(firm) if reason in ("frozen", "carried over") else None
        if asked and abs(begins - asked.start) <= _ROUNDING:
            begins = asked.start
        runs.append(
            DatedRun(
                product=product.name,
                setup_start=min(begins, timeline.moment(start - setup)) if setup else begins,
                start=begins,
                end=max(begins, timeline.moment(end, ending=True)),
                rate=rate,
                quantity=quantity,
                after=names[before],
                changeover_time=setup,
                changeover_cost=float(costs[before, place]),
                stock_before=float(supply[place] - used),
                reason=reason,
                outlasts=bool(life and supply[place] + quantity > in_life + negligible(product)),
                beat=float(beats[beat]),
                number=asked.number if asked else "",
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
        reasons.append("carried over" if firm == BEGUN else "frozen" if firm else reason)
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
