"""From timed lots to what a planner reads: dated runs, and the reason for each."""

import datetime as dt

import numpy as np

from elsp.model.dated import negligible
from elsp.model.week import DatedRun, Reason, Skipped
from elsp.scheduling.bridges import unwanted
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.search_data import (
    BEGUN,
    FROZEN,
    NEVER,
    OFF_WHEEL,
    ON_TIME,
    Records,
    SearchData,
)
from elsp.solvers.arrays import Array

# A run that begins this share of a week before its beat is built ahead.
_AHEAD = 0.1
# Firm runs are saved to the second, which must not move those that follow.
_ROUNDING = dt.timedelta(seconds=1)


def dated_runs(
    problem: ScheduleProblem, data: SearchData, lots: Records, reasons: list[Reason]
) -> list[DatedRun]:
    """Turn timed lots into dated runs. `lots` are evaluated, and do not have the opening state."""
    line, timeline = problem.line, problem.timeline
    beats = problem.unrolled.beats[_beats(problem, data, lots)] / problem.wheel.cycle
    in_life = _sold_in_life(problem, data, lots)
    before = problem.week.on_line if problem.week.on_line in line.index else ""
    runs: list[DatedRun] = []
    firm = iter(problem.firm)
    names = "product firm quantity start end setup price cleaning running after_clean supply upto"
    for k, figures in enumerate(lots[names.split()].tolist()):
        (
            place,
            kind,
            quantity,
            start,
            end,
            setup,
            price,
            cleaning,
            running,
            cleaned,
            supply,
            upto,
        ) = figures
        product = line.products[place]
        if kind == BEGUN and not runs:
            # Less than one unit's time comes from rounding what is left, and is no changeover.
            setup = start if start > 1 / lots["rate"][0] + ON_TIME else 0.0
        rate = float(lots["rate"][k]) if kind else quantity / max(end - start, 1e-12)
        begins = timeline.moment(start)
        asked = next(firm, None) if reasons[k] in ("frozen", "carried over") else None
        if asked and abs(begins - asked.start) <= _ROUNDING:
            begins = asked.start
        is_guest = product.name in problem.week.guests
        runs.append(
            DatedRun(
                product=product.name,
                setup_start=min(begins, timeline.moment(start - setup)) if setup else begins,
                start=begins,
                end=max(begins, timeline.moment(end, ending=True)),
                rate=rate
                if rate < product.production_rate * (1 - 1e-7)
                else product.production_rate,
                quantity=round(quantity, 9),
                after=before,
                changeover_time=setup,
                changeover_cost=price,
                stock_before=supply - problem.stock[place] + problem.stock_at(place, begins),
                reason=reasons[k],
                outlasts=upto > in_life[k] + negligible(product) and not is_guest,
                beat=float(beats[k]) + problem.position,
                number=asked.number if asked else "",
                clean_time=cleaning,
                running=running,
                after_clean=bool(cleaned),
            )
        )
        before = product.name
    return runs


def _sold_in_life(problem: ScheduleProblem, data: SearchData, lots: Records) -> list[float]:
    """What has gone of each lot's product when its first unit is too old."""
    now, found = np.interp(lots["start"] + 1e-9, *data.calendar), np.full(len(lots), np.inf)
    for place in np.flatnonzero(data.products["life"][:-1] < NEVER):
        own = lots["product"] == place
        found[own] = problem.demand.outflow[place].at(now[own] + data.products["life"][place])
    return list(found.tolist())


def _beats(problem: ScheduleProblem, data: SearchData, lots: Records) -> Array:
    """A lot with no turn goes by its time, as far as that keeps the beats in order."""
    by_time = np.searchsorted(
        problem.unrolled.beats, np.interp(lots["start"], *data.calendar), "right"
    )
    on_turn, own = lots["turn"] != OFF_WHEEL, data.turns["beat"][lots["turn"]]
    next_turn = np.minimum.accumulate(np.where(on_turn, own, len(problem.unrolled.beats))[::-1])
    return np.where(on_turn, own, np.minimum(np.maximum(0, by_time - 1), next_turn[::-1]))


def explain(
    problem: ScheduleProblem, data: SearchData, lots: Records
) -> tuple[list[Reason], list[Skipped]]:
    """Why each lot is where it is, and the turns that no lot has taken."""
    turns, products, on_wheel = data.turns, lots["product"], data.products["on_wheel"] > 0
    usual = np.interp(lots["start"], *data.calendar)
    early = (
        usual < problem.unrolled.beats[turns["beat"][lots["turn"]]] - _AHEAD * problem.week_hours
    )
    open_turns = on_wheel[turns["product"]] & (turns["time"] >= 0)
    open_turns[lots["turn"][lots["turn"] != OFF_WHEEL]] = False
    around = np.concatenate([[problem.on_line], products, products[-1:]])
    reasons, only_bridges = list[Reason](), unwanted(data, lots)
    figures = lots[["product", "turn", "last_turn", "firm"]].tolist()
    for k, (place, turn, last_turn, firm) in enumerate(figures):
        reason: Reason = "extra run" if on_wheel[place] else "when needed"
        if turn != OFF_WHEEL:
            reason = (
                "delayed" if turn < last_turn else "built ahead" if early[k] else "on the wheel"
            )
        elif on_wheel[place]:
            distance = np.abs(turns["time"] - usual[k]) / turns["cover"]
            near = np.flatnonzero(open_turns & (turns["product"] == place) & (distance < 1))
            if len(near):
                taken = near[distance[near].argmin()]
                open_turns[taken] = False
                reason = "pulled forward" if turns["time"][taken] > usual[k] else "delayed"
        is_way_round = data.setup_price[around[k], around[k + 2]] >= NEVER
        if only_bridges[k] or (reason == "extra run" and is_way_round and len(data.cleans) == 1):
            reason = "bridge"
        reasons.append("carried over" if firm == BEGUN else "frozen" if firm == FROZEN else reason)
    skipped = turns[open_turns & (turns["time"] < problem.in_sight)][["product", "time"]].tolist()
    names, moment = problem.line.names, problem.timeline.usual_moment
    return reasons, [Skipped(names[place], moment(time)) for place, time in skipped]
