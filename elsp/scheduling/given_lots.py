"""The lots that are given: the planner's firm runs, and the earlier schedule's that still hold."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from elsp.model.dated import negligible
from elsp.model.week import DatedRun, FirmRun
from elsp.scheduling.problem import ScheduleProblem, lot_steps
from elsp.scheduling.search_data import LOT, Records, SearchData

# A count is as projected if it differs by less than the demand of so many hours.
_SAME_STOCK_HOURS = 0.25


@dataclass(frozen=True)
class Given:
    """`kept` are in their old order, and were `runs`. `firm` are the other firm lots, by time."""

    kept: Records
    runs: list[DatedRun]
    firm: Records
    all_kept: bool


def firm_runs(problem: ScheduleProblem) -> list[FirmRun]:
    begins, known = problem.timeline.begins, problem.line.index
    runs = [run for run in problem.week.firm if run.product in known and run.start >= begins]
    return sorted(runs, key=lambda run: run.start)


def given_lots(problem: ScheduleProblem, data: SearchData) -> Given:
    """A product whose stock is as projected keeps its lots. This adjusts `data.products`."""
    earlier, line, begins = problem.earlier, problem.line, problem.timeline.begins
    firm = {(run.product, run.start, run.quantity): run for run in firm_runs(problem)}
    ahead = [run for run in (earlier.runs if earlier else ()) if run.end > begins]
    # What is left of a run in progress is firm, and has taken its place.
    carried = [run for run in firm.values() if run.begun]
    if ahead and ahead[0].setup_start < begins:
        first = ahead.pop(0)
        ahead[:0] = [
            replace(first, start=run.start, quantity=run.quantity, reason="carried over")
            for run in carried
            if run.product == first.product
        ]
    by_product: dict[str, list[DatedRun]] = defaultdict(list)
    for run in ahead:
        by_product[run.product].append(run)
    holding: set[DatedRun] = set()
    for name in by_product.keys() & line.index.keys():
        own_firm = [key for key in firm if key[0] == name]
        holding.update(_still_holding(problem, data, by_product[name], own_firm))
    runs = [run for run in ahead if run in holding]
    kept = np.zeros(len(runs), LOT)
    beats = problem.unrolled.beats / problem.wheel.cycle + problem.position
    for lot, run in zip(kept, runs, strict=True):
        if fixed := firm.pop((run.product, run.start, run.quantity), None):
            _make_firm(problem, lot, fixed)
        lot["product"], lot["quantity"] = line.index[run.product], run.quantity
        lot["beat"] = np.abs(beats - run.beat).argmin()
    others = np.zeros(len(firm), LOT)
    for lot, fixed in zip(others, firm.values(), strict=True):
        _make_firm(problem, lot, fixed)
    return Given(kept, runs, others, bool(ahead) and len(runs) == len(ahead) and not firm)


def _make_firm(problem: ScheduleProblem, lot: Records, run: FirmRun) -> None:
    place = problem.line.index[run.product]
    lot["product"], lot["quantity"], lot["firm"] = place, run.quantity, 1 + run.begun
    lot["rate"] = min(run.rate, problem.line.products[place].production_rate)
    lot["release"] = problem.timeline.line_hours(run.start)
    lot["start"] = usual = problem.timeline.usual_hours(run.start)
    lot["beat"] = max(0, np.searchsorted(problem.unrolled.beats, usual, side="right") - 1)


def _still_holding(
    problem: ScheduleProblem, data: SearchData, runs: list[DatedRun], firm: Collection[object]
) -> list[DatedRun]:
    """One product's runs, as far as they would still meet the stock that they were planned for."""
    place, timeline = problem.line.index[runs[0].product], problem.timeline
    product, record = problem.line.products[place], data.products[place]
    multiple, smallest = lot_steps(product)
    keys = [(run.product, run.start, run.quantity) for run in runs]
    if not set(firm) <= set(keys):
        return []
    times = [timeline.usual_hours(run.start) for run in runs]
    used = np.interp(times, data.usual_hours, data.demand[place])
    leeway = max(negligible(product), _SAME_STOCK_HOURS * product.demand)
    supply = record["stock"]
    errors: list[float] = []
    for number, (run, key) in enumerate(zip(runs, keys, strict=True)):
        lots = run.quantity / multiple
        allowed = key in firm or (
            not run.firm
            and run.quantity >= smallest * (1 - 1e-9)
            and abs(lots - round(lots)) < 1e-6
            and timeline.line_hours(run.start) >= record["held_until"] - 1 / 3600
        )
        if run.reason != "carried over":
            errors.append(run.stock_before - (supply - used[number]))
        if not allowed or (errors and abs(errors[-1]) > leeway):
            return runs[: max(0, number - 1)]  # the lot before was sized for what has changed
        supply += run.quantity
    # Rounding in the count must not move a run, nor must a floor that is now a first run's.
    record["stock"] += np.clip(errors[0], -record["grace"], record["grace"]) if errors else 0.0
    if runs[0].reason != "carried over":
        record["first_floor"] = np.clip(
            runs[0].stock_before, record["first_floor"], record["safety"]
        )
    return runs
