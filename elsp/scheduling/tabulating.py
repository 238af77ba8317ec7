"""A scheduling problem as the arrays that the search's compiled loops read."""

import math

import numpy as np

from elsp.model.dated import negligible
from elsp.model.line import is_overloaded, per_pallet
from elsp.scheduling.problem import ScheduleProblem, lot_steps
from elsp.scheduling.search_data import NEVER, PRODUCT, Records, SearchData

# A buffer for varying demand is there to be used: a product waits for its turn on this share.
_BUFFER_KEPT = 0.5
# A changeover of typical length counts for this much more, since its time has other uses.
_TIME_PRICE = 0.3
# Leaving out a run that the wheel asks for must save this much more than its changeover.
_KEEP_MARGIN = 0.2
# A lot under this share of the wheel's is hardly worth its changeover.
_SMALL_LOT = 0.2
# The harm of being short of an average product's demand in one run's length, for that long.
_URGENCY = 100.0
# Every unit short counts the same, plus this, so that a slow mover is not left for ever.
_SLOW_MOVERS = 0.1
# Room is left in the warehouse for all but the slowest week in twenty: so many standard deviations
# of a week's pallets sold.
_PALLET_MARGIN = 1.65


def search_data(problem: ScheduleProblem) -> SearchData:
    (times, costs), knots = problem.changeovers, problem.demand.knots
    edges = np.unique(np.concatenate([curve.hours for curve in problem.demand.outflow]))
    points = [*zip(*knots, strict=True), *zip(np.interp(edges, *knots[::-1]), edges, strict=True)]
    line_hours, usual_hours = np.unique(np.round(points, 7), axis=0).T.copy()
    usual_hours = np.maximum.accumulate(usual_hours)
    demand = np.array([curve.at(usual_hours) for curve in problem.demand.outflow])
    demand = np.maximum.accumulate(np.maximum(0.0, demand.round(4) - 1e-6), axis=1)
    order, turns = problem.wheel.once.turns["product"], problem.unrolled.turns
    allowed = np.isfinite(times)
    times, costs = np.where(allowed, times, 0.0), np.where(allowed, costs, 0.0)
    on_wheel = np.roll(order, 1), order
    stock_cost = sum(
        product.holding_cost * product.demand * float(covers @ covers) / 2
        for product, covers in zip(problem.line.products, problem.covers, strict=True)
    )
    typical = (costs[on_wheel].mean() + stock_cost / len(order)) / 2
    prices = costs / typical + _TIME_PRICE * times / (times[on_wheel].mean() or 1.0)
    run_length = float(
        problem.wheel.cycle * min(1.0, problem.line.load) / len(order) + times[on_wheel].mean()
    )
    products = _products(problem, typical)
    typical_pace = products["demand"].mean()
    products["urgency"] = 1 / typical_pace + _SLOW_MOVERS / products["demand"]
    products["urgency"] *= _URGENCY / run_length**2
    lot_pallets = (products["demand"] * products["cover"] * products["pallets"]).mean()
    turns = turns.copy()
    turns["keep"] = prices[np.roll(turns["product"], 1), turns["product"]] + _KEEP_MARGIN
    keys = turns["product"].astype(float) * len(problem.unrolled.beats) + turns["beat"]
    return SearchData(
        products=products,
        line_hours=line_hours,
        usual_hours=usual_hours,
        demand=demand,
        pallets_sold=products["pallets"] @ demand,
        setup_time=times,
        setup_price=np.where(allowed, prices, NEVER),
        beats=np.interp(problem.unrolled.beats + 1e-8, usual_hours, line_hours) - 1e-8,
        turns=turns,
        turn_keys=np.sort(keys),
        turn_numbers=np.argsort(keys),
        run_length=run_length,
        week=float(problem.wheel.week),
        max_pallets=_pallets_planned(problem),
        lot_pallets=float(lot_pallets),
        booked_until=0.0,
        stock_lasts=_stock_lasts(problem, products),
    )


def _pallets_planned(problem: ScheduleProblem) -> float:
    line = problem.line
    if not line.max_pallets:
        return NEVER
    hourly = math.hypot(*((p.demand_sd or 0.0) / (p.pallet_size or 1.0) for p in line.products))
    return line.max_pallets - _PALLET_MARGIN * hourly * math.sqrt(problem.wheel.week)


def _stock_lasts(problem: ScheduleProblem, products: Records) -> float:
    """The hours of work that are in stock, over the share of an hour that each hour lacks."""
    if not is_overloaded(problem.line):
        return 0.0
    in_stock = (products["stock"] / products["top_rate"]).sum()
    return float(min(problem.horizon, in_stock / max(problem.line.load - 1, 1e-9)))


def _products(problem: ScheduleProblem, typical_cost: float) -> Records:
    records = np.zeros(len(problem.line.products), PRODUCT)
    for place, (product, record) in enumerate(zip(problem.line.products, records, strict=True)):
        safety = problem.safety[place]
        record["to_order"], record["stock"] = product.make_to_order, problem.stock[place]
        record["demand"], record["top_rate"] = product.demand, product.production_rate
        record["holding"] = product.holding_cost / typical_cost
        record["multiple"], record["smallest"] = lot_steps(product)
        record["life"], record["grace"] = product.max_cover or NEVER, negligible(product) / 2
        record["safety"], record["cover"] = safety, problem.covers[place].mean()
        usual_lot = 0.0 if product.make_to_order else product.demand * problem.covers[place].min()
        record["small"] = max(_SMALL_LOT * usual_lot, record["smallest"])
        record["first_floor"] = max(product.least_safety_stock, _BUFFER_KEPT * safety)
    records["pallets"] = per_pallet(problem.line)
    records["first_supply"] = records["stock"]
    for hold in problem.week.holds:
        if hold.product in problem.line.index:
            until = problem.timeline.line_hours(hold.until)
            records["held_until"][problem.line.index[hold.product]] = until
    return records
