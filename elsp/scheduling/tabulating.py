"""A problem as the arrays that the engine's compiled loops read."""

import numpy as np

from elsp.model.dated import negligible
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


def search_data(problem: ScheduleProblem) -> SearchData:
    """A new copy each time, since going on from an earlier schedule changes its products."""
    (times, costs), (line_hours, usual_hours) = problem.changeovers, problem.knots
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
    products = _products(problem, typical)
    turns = turns.copy()
    turns["keep"] = prices[np.roll(turns["product"], 1), turns["product"]] + _KEEP_MARGIN
    keys = turns["product"].astype(float) * len(problem.unrolled.beats) + turns["beat"]
    return SearchData(
        products=products,
        line_hours=line_hours,
        usual_hours=usual_hours,
        demand=problem.demand,
        setup_time=times,
        setup_price=np.where(allowed, prices, NEVER),
        beats=np.interp(problem.unrolled.beats + 1e-8, usual_hours, line_hours) - 1e-8,
        turns=turns,
        turn_keys=np.sort(keys),
        turn_numbers=np.argsort(keys),
        run_length=float(
            problem.wheel.cycle * problem.line.load / len(order) + times[on_wheel].mean()
        ),
        typical_pace=float(products["demand"].mean()),
        week=float(problem.wheel.week),
    )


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
    for hold in problem.week.holds:
        if hold.product in problem.line.index:
            until = problem.timeline.line_hours(hold.until)
            records["held_until"][problem.line.index[hold.product]] = until
    return records
