"""The lots that are given before any is drafted: the firm runs, and the last schedule's.

A product whose stock is as that schedule projected *keeps* its lots as they were. The other
products keep only their places in the weeks that are *booked*, and those lots are sized afresh.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from elsp.model.dated import sells_steadily
from elsp.model.week import DatedRun, FirmRun
from elsp.scheduling.keeping import leeway
from elsp.scheduling.objective import evaluate
from elsp.scheduling.problem import ScheduleProblem, lot_steps
from elsp.scheduling.search_data import (
    BEGUN,
    FROZEN,
    HAIR,
    KEPT,
    LOT,
    NEVER,
    OFF_WHEEL,
    Records,
    SearchData,
)
from elsp.scheduling.tabulating import opening_state

# Materials and crews are booked for a schedule's first two weeks.
_BOOKED = dt.timedelta(weeks=2)

RunKey = tuple[str, dt.datetime, float]


@dataclass(frozen=True)
class Given:
    """The lots that are settled before any is drafted.

    `kept` are the last schedule's lots, in their order. `firm` are the other firm lots.

    A kept lot with a quantity of 0 is still to be sized. `start` is in usual hours here.
    """

    kept: Records
    firm: Records


def given_lots(problem: ScheduleProblem, data: SearchData) -> Given:
    """Gather the firm runs and the last schedule's as lots.

    It also writes into the data what the last schedule settles about floors and booked weeks.
    """
    line, timeline = problem.line, problem.timeline
    lots = _firm_lots(problem, data)
    firm = {_key(run): place for place, run in enumerate(problem.firm)}
    ahead = [run for run in _runs_ahead(problem) if run.product in line.index]
    until = _booked_until(problem) if ahead else timeline.begins
    data.terms["booked_until"] = timeline.line_hours(until)
    soon = lots[(lots["release"] < data.terms["booked_until"]) | (lots["firm"] == BEGUN)]
    np.add.at(data.products["first_supply"], soon["product"], soon["quantity"])

    by_product: dict[str, list[DatedRun]] = defaultdict(list)
    for run in ahead:
        by_product[run.product].append(run)
    holding: set[int] = set()
    for name, own in by_product.items():
        keys = [key for key in firm if key[0] == name]
        holding.update(map(id, _still_holding(problem, data, own, keys)))
    taken = {run.number for run in problem.firm if run.number}
    held, runs = data.products["held_until"], list[DatedRun]()
    for run in ahead:
        is_booked = (
            run.setup_start < until
            and not (run.reason == "carried over" or run.number in taken or _key(run) in firm)
            and timeline.line_hours(run.start) >= held[line.index[run.product]] - 1 / 3600
        )
        # Runs that were cut from one lot are sized as one again.
        goes_on = runs and runs[-1].product == run.product and id(runs[-1]) not in holding
        if id(run) in holding or (is_booked and not (goes_on and runs[-1].beat == run.beat)):
            runs.append(run)
    kept, others = _as_lots(problem, data, runs, until), np.ones(len(lots), bool)
    kept["quantity"] *= [id(run) in holding for run in runs]
    kept["seen_at"] *= kept["quantity"] > 0
    for lot, run in zip(kept, runs, strict=True):
        if (place := firm.get(_key(run))) is not None:
            others[place], lot["booked"] = False, 0
            for name in ("firm", "rate", "release", "clean_first"):
                lot[name] = lots[name][place]
    return Given(kept, lots[others])


def standing_lots(problem: ScheduleProblem, data: SearchData, runs: list[DatedRun]) -> Given:
    """The lots to keep from a schedule that still stands.

    For when no fact has changed. At a later start, the runs that it showed stay just as they are,
    however many weeks are shown now. At the same start, all that it had in sight do.
    """
    earlier = problem.earlier
    assert earlier and earlier.premises
    until = earlier.premises.sight
    if earlier.now < problem.week.now:
        until = min(until, dt.datetime.combine(earlier.end, earlier.start_time or dt.time()))
    lots = _as_lots(problem, data, runs, problem.timeline.begins)
    for lot, run in zip(lots, runs, strict=True):
        if run.firm or run.setup_start < until:
            lot["firm"] = {"carried over": BEGUN, "frozen": FROZEN}.get(run.reason, KEPT)
            lot["rate"], lot["release"] = run.rate, problem.timeline.line_hours(run.start)
            lot["clean_first"] = run.clean_time > 0
    data.terms["first"] = 1 + sum(run.setup_start < until for run in runs)
    data.terms["free_from"] = problem.timeline.line_hours(until)
    return Given(lots, lots[:0])


def _as_lots(
    problem: ScheduleProblem, data: SearchData, runs: list[DatedRun], booked_until: dt.datetime
) -> Records:
    """Each has the turn that it had. One that had none aims for the time that it had."""
    timeline, beats, turns = problem.timeline, problem.unrolled.beats, data.turns
    numbers = {key: turn for turn, key in enumerate(turns[["product", "beat"]].tolist())}
    hours = (np.array([run.beat for run in runs]) - problem.position) * problem.wheel.cycle
    nearest = np.searchsorted((beats[1:] + beats[:-1]) / 2, hours).tolist()
    rows = []
    for k, (run, beat) in enumerate(zip(runs, nearest, strict=True)):
        place, start = problem.line.index[run.product], timeline.usual_hours(run.start)
        on_wheel = data.products["on_wheel"][place]
        turn = (
            numbers.get((place, beat), OFF_WHEEL) if on_wheel and not run.off_wheel else OFF_WHEEL
        )
        if problem.follows == "cost":
            beat = problem.unrolled.beat_at(start)
        # A run that should have begun already is made only if it is still needed.
        booked = (k + 1) * (timeline.begins <= run.setup_start < booked_until)
        aim = timeline.line_hours(run.setup_start) if on_wheel or booked else NEVER
        seen_at = timeline.line_hours(run.start) + HAIR
        rows.append((place, turn, booked, beat, run.quantity, aim, start, seen_at))
    lots = np.zeros(len(runs), LOT)
    if rows:
        names = "product", "turn", "booked", "beat", "quantity", "aim", "start", "seen_at"
        for name, values in zip(names, zip(*rows, strict=True), strict=True):
            lots[name] = values
    lots["beat"] = np.maximum.accumulate(lots["beat"])
    return lots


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
    last = problem.week.last_schedule
    cleaned = {run.number for run in (last.runs if last else ()) if run.clean_time}
    lots = np.concatenate([opening_state(problem, data), np.zeros(len(problem.firm), LOT)])
    for lot, run in zip(lots[1:], problem.firm, strict=True):
        lot["product"] = place = problem.line.index[run.product]
        lot["quantity"], lot["firm"] = run.quantity, BEGUN if run.begun else FROZEN
        lot["rate"] = min(run.rate, problem.line.products[place].production_rate)
        lot["release"] = problem.timeline.line_hours(run.start)
    lots["turn"], lots["aim"] = OFF_WHEEL, NEVER
    # Other runs may come between two of them, so a forbidden changeover or a clean may not arise.
    terms = data.terms.copy()
    terms["clean_time"] = 0.0
    times = np.where(data.setup_price < NEVER, data.setup_time, 0.0)
    evaluate(data._replace(terms=terms, setup_time=times), lots)
    lots = lots[1:]
    lots["release"], lots["start"] = lots["start"], np.interp(lots["start"], *data.calendar)
    lots["beat"] = [*map(problem.unrolled.beat_at, lots["start"])]
    lots["clean_first"] = [run.number in cleaned for run in problem.firm]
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
    used, supply = problem.demand.outflow[place].at(times).tolist(), problem.stock[place]
    held_until, largest = float(record["held_until"]), float(record["largest"])
    same_stock = leeway(problem, product.name)
    for number, run in enumerate(runs):
        lots = run.quantity / multiple
        allowed = _key(run) in firm or (
            not run.firm
            and run.setup_start >= timeline.begins
            and smallest * (1 - 1e-9) <= run.quantity <= largest * (1 + 1e-9)
            and abs(lots - round(lots)) < 1e-6
            and not (held_until and timeline.line_hours(run.start) < held_until - 1 / 3600)
            and not record["withdrawn"]
        )
        error = run.stock_before - (supply - used[number]) if run.reason != "carried over" else 0.0
        if not allowed or abs(error) > same_stock:
            return runs[: max(0, number - 1)]  # the lot before was sized for what has changed
        supply += run.quantity
    # A run must not start later just because it has become the first, which has a lower floor.
    if first := next((run for run in runs if _key(run) not in firm), None):
        record["first_floor"] = np.clip(first.stock_before, record["first_floor"], record["safety"])
    # The last lot is kept only if what it was made for is still wanted.
    premises = problem.earlier and problem.earlier.premises
    if premises and product.name in (closing := dict(premises.closing)):
        made = sum(run.quantity for run in runs if run.start < premises.sight)
        left = problem.stock_at(place, premises.sight) + made
        unsure = runs[-1].end > premises.sight and sells_steadily(product)
        if not unsure and abs(left - closing[product.name]) > same_stock:
            return runs if _key(runs[-1]) in firm else runs[:-1]
    return runs
