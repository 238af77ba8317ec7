"""The lots that are given before any is drafted: the firm runs, and the last schedule's.

A product whose stock is as that schedule projected *keeps* its lots as they were. The other
products keep only their places in the weeks that are *booked*, and those lots are sized afresh.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from elsp.model.dated import negligible
from elsp.model.week import DatedRun, FirmRun
from elsp.scheduling.problem import ScheduleProblem, lot_steps
from elsp.scheduling.search_data import BEGUN, FROZEN, LOT, Records, SearchData

# A count is as projected if it differs by less than the demand of so many hours.
_SAME_STOCK_HOURS = 0.25
# Materials and crews are booked for a schedule's first two weeks.
_BOOKED = dt.timedelta(weeks=2)

RunKey = tuple[str, dt.datetime, float]


@dataclass(frozen=True)
class Given:
    """`kept` are the last schedule's `runs`, in their order. `firm` are the other firm lots.

    A kept lot with a quantity of 0 is still to be sized. `start` is in usual hours here.
    """

    kept: Records
    runs: list[DatedRun]
    firm: Records
    all_kept: bool


def given_lots(problem: ScheduleProblem, data: SearchData) -> tuple[SearchData, Given]:
    """Also the data, with what the last schedule settles about floors and the booked weeks."""
    line, timeline = problem.line, problem.timeline
    lots = _firm_lots(problem, data)
    firm = {_key(run): place for place, run in enumerate(problem.firm)}
    ahead = [run for run in _runs_ahead(problem) if run.product in line.index]
    until = _booked_until(problem) if ahead else timeline.begins
    data = data._replace(products=data.products.copy(), booked_until=timeline.line_hours(until))
    soon = lots[(lots["release"] < data.booked_until) | (lots["firm"] == BEGUN)]
    np.add.at(data.products["first_supply"], soon["product"], soon["quantity"])

    by_product: dict[str, list[DatedRun]] = defaultdict(list)
    for run in ahead:
        by_product[run.product].append(run)
    holding: set[DatedRun] = set()
    for name, own in by_product.items():
        holding.update(_still_holding(problem, data, own, [key for key in firm if key[0] == name]))
    taken = {run.number for run in problem.firm if run.number}
    held = data.products["held_until"]
    runs = [
        run
        for run in ahead
        if run in holding
        or (
            run.setup_start < until
            and not (run.reason == "carried over" or run.number in taken or _key(run) in firm)
            and timeline.line_hours(run.start) >= held[line.index[run.product]] - 1 / 3600
        )
    ]
    kept, others = np.zeros(len(runs), LOT), np.ones(len(lots), bool)
    beats = problem.unrolled.beats / problem.wheel.cycle + problem.position
    for k, run in enumerate(runs):
        if _key(run) in firm:
            kept[k], others[firm[_key(run)]] = lots[firm[_key(run)]], False
        lot = kept[k]
        lot["product"], lot["quantity"] = line.index[run.product], run.quantity * (run in holding)
        lot["beat"], lot["start"] = (
            np.abs(beats - run.beat).argmin(),
            timeline.usual_hours(run.start),
        )
        # A run that should have begun already is made only if it is still needed.
        lot["booked"] = (k + 1) * (timeline.begins <= run.setup_start < until and not lot["firm"])
    all_kept = bool(ahead) and len(holding) == len(ahead) and not others.any()
    return data, Given(kept, runs, lots[others], all_kept)


def _key(run: DatedRun | FirmRun) -> RunKey:
    return run.product, run.start, run.quantity


def _booked_until(problem: ScheduleProblem) -> dt.datetime:
    assert problem.earlier
    week = replace(
        problem.week, start=problem.earlier.start + _BOOKED, start_time=problem.earlier.start_time
    )
    frozen_until = problem.timeline.begins + dt.timedelta(problem.week.frozen_days)
    return max(week.timeline(problem.line.units).begins, frozen_until)


def _runs_ahead(problem: ScheduleProblem) -> list[DatedRun]:
    """The last schedule's runs from the start on. What is left of one in progress comes first."""
    earlier, begins = problem.earlier, problem.timeline.begins
    if not earlier or earlier.released:
        return []
    ahead = earlier.still_to_begin(begins)
    for rest in (run for run in problem.firm if run.begun):
        same = [r for r in earlier.runs if r.product == rest.product and r.setup_start <= begins]
        if same and (same[-1].setup_start < begins or same[-1].reason == "carried over"):
            first = replace(
                same[-1], start=rest.start, quantity=rest.quantity, reason="carried over"
            )
            ahead = [first, *(run for run in ahead if run != same[-1])]
    return ahead


def _firm_lots(problem: ScheduleProblem, data: SearchData) -> Records:
    """Each is released at its own time, or as soon as the firm lots before it allow."""
    lots, before, free = np.zeros(len(problem.firm), LOT), problem.on_line, 0.0
    for lot, run in zip(lots, problem.firm, strict=True):
        place = problem.line.index[run.product]
        lot["product"], lot["quantity"] = place, run.quantity
        lot["firm"] = BEGUN if run.begun else FROZEN
        lot["rate"] = min(run.rate, problem.line.products[place].production_rate)
        wished, ready = (
            problem.timeline.line_hours(run.start),
            free + data.setup_time[before, place],
        )
        lot["release"] = max(wished, ready)
        lot["start"] = usual = np.interp(lot["release"], data.line_hours, data.usual_hours)
        lot["beat"] = max(0, np.searchsorted(problem.unrolled.beats, usual, side="right") - 1)
        before, free = place, lot["release"] + run.quantity / lot["rate"]
    return lots


def _still_holding(
    problem: ScheduleProblem, data: SearchData, runs: list[DatedRun], firm: Collection[RunKey]
) -> list[DatedRun]:
    """One product's runs, as far as they would still meet the stock that they were planned for."""
    place, timeline = problem.line.index[runs[0].product], problem.timeline
    product, record = problem.line.products[place], data.products[place]
    multiple, smallest = lot_steps(product)
    if not set(firm) <= set(map(_key, runs)):
        return []
    times = [timeline.usual_hours(run.start) for run in runs]
    used = np.interp(times, data.usual_hours, data.demand[place])
    leeway = max(negligible(product), _SAME_STOCK_HOURS * product.demand)
    supply = record["stock"]
    errors: list[float] = []
    for number, run in enumerate(runs):
        lots = run.quantity / multiple
        allowed = _key(run) in firm or (
            not run.firm
            and run.setup_start >= timeline.begins
            and run.quantity >= smallest * (1 - 1e-9)
            and abs(lots - round(lots)) < 1e-6
            and timeline.line_hours(run.start) >= record["held_until"] - 1 / 3600
        )
        if run.reason != "carried over":
            errors.append(run.stock_before - (supply - used[number]))
        if not allowed or (errors and abs(errors[-1]) > leeway):
            return runs[: max(0, number - 1)]  # the lot before was sized for what has changed
        supply += run.quantity
    # Rounding in the count must not move a run.
    rounding = np.clip(errors[0], -record["grace"], record["grace"]) if errors else 0.0
    record["stock"] += rounding
    record["first_supply"] += rounding
    # Nor must a run start later just because it has become the first, which has a lower floor.
    if first := next((run for run in runs if _key(run) not in firm), None):
        record["first_floor"] = np.clip(first.stock_before, record["first_floor"], record["safety"])
    return runs
