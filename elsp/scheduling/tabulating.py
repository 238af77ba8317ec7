"""A scheduling problem as the arrays that the search's compiled loops read."""

import datetime as dt
import math

import numpy as np

from elsp.model import run_rules
from elsp.model.dated import negligible, sells_steadily
from elsp.model.line import is_overloaded, per_pallet
from elsp.scheduling.curves import DECIMALS, INSTANT, Curve, merged
from elsp.scheduling.problem import ScheduleProblem, lot_steps
from elsp.scheduling.reserve import reserve, waiting_floor
from elsp.scheduling.search_data import (
    LOT,
    NEVER,
    OFF_WHEEL,
    PRODUCT,
    TALLY,
    TERMS,
    Records,
    SearchData,
)
from elsp.solvers.arrays import Array

# Leaving out a run that the wheel asks for must save this many typical changeovers, beyond its own.
_KEEP_MARGIN = 0.2
# A lot under this share of the wheel's is hardly worth its changeover.
_SMALL_LOT = 0.2
# Every unit short counts the same, plus this, so that a slow mover is not left for ever.
_SLOW_MOVERS = 0.1
# A product goes by its orders if they are at least this share of all that it sells.
_ORDERED_SHARE = 0.9
# Room is left in the warehouse for all but the slowest week in twenty: so many standard deviations
# of a week's pallets sold.
_PALLET_MARGIN = 1.65
_HOUR = dt.timedelta(hours=1)


def search_data(problem: ScheduleProblem) -> SearchData:
    """Put a scheduling problem into the arrays that the kernels read."""
    line, size, turns = problem.line, len(problem.line.products), problem.unrolled.turns.copy()
    cleans, (times, prices) = problem.cleans, problem.changeovers
    allowed = np.isfinite(times)
    # A weekly clean is a way round any forbidden changeover, and comes before this time is up.
    forbidden_time = 2 * problem.week_hours if len(cleans) else 0.0
    times, prices = np.where(allowed, times, 0.0), np.where(allowed, prices, 0.0)
    order = problem.wheel.once.turns["product"]
    on_wheel = np.roll(order, 1), order
    terms = np.zeros(1, TERMS)
    terms["unit"] = (prices[on_wheel].mean() + _stock_cost(problem) / len(order)) / 2 or 1.0
    running = problem.wheel.cycle * min(1.0, line.load) / len(order)
    terms["run_length"] = running + times[on_wheel].mean() or 1.0
    terms["first"], terms["week"] = 1, problem.week_hours
    terms["hour_cost"] = line.changeover_hour_cost
    if line.clean_after or any(product.clean_after for product in line.products):
        terms["clean_time"] = line.clean_time
    terms["spare_pallets"] = _spare_pallets(problem)
    terms["longest_run"] = problem.longest_run
    curves = [_curves(problem, place) for place in range(size)]
    products = _products(problem, curves, float(terms["run_length"][0]))
    if is_overloaded(line):  # the hours of work in stock, over the share that each hour lacks
        in_stock = (products["stock"] / products["top_rate"]).sum()
        terms["stock_lasts"] = min(problem.horizon, in_stock / max(line.load - 1, 1e-9))
    terms["lot_pallets"] = max(
        1e-9, (products["pallets"] * products["top_rate"])[:-1].mean() * terms["run_length"][0]
    )
    line_hours, usual_hours = problem.demand.knots
    beats = np.interp(problem.unrolled.beats + 1e-8, usual_hours, line_hours) - 1e-8
    turns["aim"] = beats[turns["beat"]]
    turns["worth"] = prices[np.roll(turns["product"], 1), turns["product"]]
    turns["worth"] += _KEEP_MARGIN * terms["unit"]
    square = ((0, 0), (0, 1))
    return SearchData(
        terms=terms,
        products=products,
        curves=np.ascontiguousarray(np.hstack(curves)),
        calendar=np.array(problem.demand.knots),
        room=_room(problem, products),
        cleans=np.append(cleans, NEVER),
        setup_time=np.pad(np.where(allowed, times, forbidden_time), square),
        setup_price=np.pad(np.where(allowed, prices, NEVER), square),
        turns=turns,
        turn_keys=np.sort(turns["product"].astype(float) * len(turns) + np.arange(len(turns))),
        tally=np.zeros(size + 1, TALLY),
    )


def opening_state(problem: ScheduleProblem, data: SearchData) -> Records:
    """The lot that stands before all others."""
    lots = np.zeros(1, LOT)
    lots["product"], lots["firm"] = problem.on_line, True
    lots["turn"] = lots["last_turn"] = OFF_WHEEL
    lots["pallets"] = data.products["stock"] @ data.products["pallets"]
    lots["running"], lots["running_limit"] = problem.running_at_start
    lots["quantity"], lots["rate"] = lots["running"], 1.0  # for the pass back, which counts hours
    return lots


def _stock_cost(problem: ScheduleProblem) -> float:
    """Of one turn of the wheel."""
    turns, products = problem.wheel.once.turns, problem.line.products
    weights = np.array([product.holding_cost * product.demand for product in products])
    return float(weights[turns["product"]] @ turns["cover"] ** 2 / 2)


def _curves(problem: ScheduleProblem, place: int) -> Array:
    """One product's part of `SearchData.curves`."""
    outflow, (line, usual) = problem.demand.outflow[place], problem.demand.knots
    if problem.week.arrivals:
        outflow = outflow.highest_so_far()
    if wait := problem.release_hours[place]:
        made_by, made_by_usual, sold_at = _before_release(problem, outflow, wait)
    else:
        made_by = np.concatenate([line, np.interp(outflow.hours, usual, line).round(DECIMALS)])
        sold_at = np.concatenate([usual, outflow.hours])
        order = np.lexsort((made_by, sold_at))
        made_by, made_by_usual, sold_at = (
            np.maximum.accumulate(made_by[order]),
            sold_at[order],
            sold_at[order],
        )
    # A hair less, so that a supply which exactly meets some orders lasts until the next ones.
    need = np.maximum.accumulate(np.maximum(0.0, outflow.at(sold_at).round(4) - 1e-6))
    knots = np.array([need, made_by, made_by_usual, sold_at])
    return _bends(knots)


def _before_release(problem: ScheduleProblem, outflow: Curve, wait: float) -> tuple[Array, ...]:
    """For sales at each knot, the line hour and usual hour `wait` calendar hours earlier."""
    calendar, line, usual = problem.calendar_edges
    sales = np.interp(outflow.hours, usual, calendar)
    times = merged([calendar, calendar + wait, sales])
    times = times[times <= calendar[-1]]
    made = [np.interp(times - wait, calendar, hours) for hours in (line, usual)]
    # Beyond the calendar, all three clocks run alike.
    beyond = merged([outflow.hours[outflow.hours > usual[-1]], [NEVER]]) - usual[-1]
    clocks = (*made, np.interp(times, calendar, usual))
    return tuple(np.append(hours, hours[-1] + beyond) for hours in clocks)


def _spare_pallets(problem: ScheduleProblem) -> float:
    products = problem.line.products
    hourly = math.hypot(*((p.demand_sd or 0.0) / (p.pallet_size or 1.0) for p in products))
    return _PALLET_MARGIN * hourly * math.sqrt(problem.week_hours)


def _room(problem: ScheduleProblem, products: Records) -> Array:
    """The most pallets that may have been made by each line hour, with the opening stock.

    What is made stays made, so a later time with less room limits the earlier ones too.
    """
    line, outflow = problem.line, problem.demand.outflow
    if not line.max_pallets:
        return np.zeros((2, 0))
    most = line.max_pallets - _spare_pallets(problem)
    calendar, line_hours, usual = problem.calendar_edges
    times = [calendar, *(np.interp(curve.hours, usual, calendar) for curve in outflow)]
    elsewhere = Curve(np.zeros(1), np.zeros(1))
    if path := problem.pallets_elsewhere:
        hours = np.array([(moment - problem.timeline.begins) / _HOUR for moment in path.times])
        hours -= INSTANT * (np.diff(hours, append=math.inf) == 0)
        # Beyond their schedules, the other machines are taken to hold their mean.
        mean = np.trapezoid(path.stock, hours) / np.ptp(hours) if np.ptp(hours) else path.stock[0]
        hours = np.append(np.maximum.accumulate(hours), hours[-1] + 1)
        elsewhere = Curve(hours, np.minimum(most, [*path.stock, mean]))
    when = merged([*times, elsewhere.hours.clip(0, calendar[-1])])
    sold_at = np.append(np.interp(when, calendar, usual), NEVER)
    sold = sum(
        size * curve.at(sold_at) for size, curve in zip(products["pallets"], outflow, strict=False)
    )
    room = most + sold - elsewhere.at(np.append(when, NEVER))
    room = np.minimum.accumulate(room[::-1])[::-1]
    return _bends(np.array([np.append(np.interp(when, calendar, line_hours), NEVER), room]))


def _bends(knots: Array) -> Array:
    """Without the knots that repeat the one before, or at which no row changes its direction."""
    knots = knots[:, np.diff(knots, prepend=-NEVER).any(axis=0)]
    steps = np.diff(knots)
    directions = steps / np.abs(steps).max(axis=0)
    turns = (np.abs(np.diff(directions)) > 1e-9).any(axis=0)
    return np.ascontiguousarray(knots[:, np.pad(turns, 1, constant_values=True)[: knots.shape[1]]])


def _products(problem: ScheduleProblem, curves: list[Array], run_length: float) -> Records:
    line, demand = problem.line, problem.demand
    records = np.zeros(len(line.products) + 1, PRODUCT)
    records["top_rate"], records["running_limit"] = 1.0, NEVER
    own, paces = records[:-1], []
    own["end_knot"] = np.cumsum([curve.shape[1] for curve in curves])
    own["first_knot"][1:] = own["end_knot"][:-1]
    for place, (product, record) in enumerate(zip(line.products, own, strict=True)):
        sold, ordered = (
            float(c[place].at(problem.in_sight)) for c in (demand.sold, demand.ordered)
        )
        paces.append(sold / problem.in_sight)
        by_order = ordered >= _ORDERED_SHARE * sold > 0
        on_wheel = problem.follows == "wheel" and sells_steadily(product) and not by_order
        record["by_order"], record["on_wheel"] = by_order, on_wheel
        record["withdrawn"] = product.discontinued or product.name in problem.week.guests
        record["top_rate"], record["holding"] = product.production_rate, product.holding_cost
        record["multiple"], record["smallest"] = multiple, smallest = lot_steps(product)
        record["start_time"], record["start_price"] = start_up = run_rules.start_up(line, product)
        record["running_limit"] = limit = min(NEVER, run_rules.longest_running(line, product))
        hours = min(limit, problem.longest_run - start_up.time)
        largest = min(run_rules.largest_lot(product), hours * product.production_rate)
        record["largest"] = max(smallest, multiple * math.floor(largest / multiple + 1e-9))
        record["life"] = min(NEVER, run_rules.selling_life(product))
        record["grace"] = 1e-4 if by_order else negligible(product) / 2
        record["safety"] = safety = problem.safety[place]
        record["reserve"] = reserve(line, product, safety)
        waits = problem.follows == "wheel"
        record["first_floor"] = waiting_floor(line, product, safety) if waits else safety
        record["cover"] = problem.covers[place].mean()
        record["small"] = max(
            smallest,
            min(record["largest"], _SMALL_LOT * product.demand * problem.covers[place].min()),
        )
    own["stock"] = own["first_supply"] = problem.stock
    own["pallets"] = [
        size * (n not in problem.week.guests)
        for n, size in zip(line.names, per_pallet(line), strict=True)
    ]
    typical_pace = np.mean(paces) or 1.0
    typical_lot = typical_pace * len(paces) * run_length
    slowness = typical_pace / np.maximum(paces, typical_pace / 1000)
    own["urgency"] = (1 + _SLOW_MOVERS * slowness) / (typical_lot * run_length)
    for hold in problem.week.holds:
        if hold.product in line.index:
            own["held_until"][line.index[hold.product]] = problem.timeline.line_hours(hold.until)
    return records
