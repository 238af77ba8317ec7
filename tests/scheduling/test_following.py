"""Following the cost: how cheap the runs are, and stopping the search."""

import datetime as dt
import itertools
import json
import math
from dataclasses import replace

import numpy as np
import pytest

import elsp
from elsp import Changeovers, InputError, Line, Product
from elsp.exports.schedule_file import schedule_record
from elsp.model.units import Units
from elsp.model.week import Forecast, Order
from elsp.reports.week.cost import price_of_the_wheel
from elsp.scheduling import make_schedule
from elsp.scheduling.given_lots import given_lots
from elsp.scheduling.moving_on import move_on_with_stock
from elsp.scheduling.objective import evaluate
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.sizing import first_draft
from elsp.scheduling.tabulating import search_data
from elsp.scheduling.watching import watched
from tests.scheduling.cases import HOURS, MONDAY, changed, order_book, plant, week

DAY = 16  # hours


def one_order_a_day(seed):
    """Seven orders that each take a day, so that every order of making them can be tried."""
    rng = np.random.default_rng(seed)
    costs = rng.integers(20, 200, (4, 4)).astype(float)
    products = [Product(f"P{k}", 1, 10, 0, 0, 0.005, make_to_order=True) for k in range(4)]
    line = Line(products, Units(HOURS, 5), Changeovers(np.zeros((4, 4)).tolist(), costs.tolist()))
    due = [int(rng.integers(k + 1, 12)) for k in range(7)]  # in working days
    return line, list(zip(rng.integers(4, size=7).tolist(), due, strict=True)), costs


def least_cost(orders, costs):
    """Over every sequence, with each order made as late as it can be."""
    least, holding = math.inf, 0.005 * 10 * DAY * DAY
    for sequence in itertools.permutations(orders):
        cost, end = 0.0, math.inf
        for _, due in reversed(sequence):
            end = min(due, end - 1)
            cost += holding * (due - end + 0.5)
        pairs = itertools.pairwise([0, *(place for place, _ in sequence)])
        if end >= 1:
            least = min(least, cost + sum(costs[a, b] for a, b in pairs if a != b))
    return least


@pytest.mark.parametrize("seed", range(4))
def test_a_small_order_book_gets_its_optimum(seed):
    line, orders, costs = one_order_a_day(seed)
    days = [MONDAY + dt.timedelta((due - 1) // 5 * 7 + (due - 1) % 5) for _, due in orders]
    book = tuple(Order(f"P{k}", day, 10 * DAY) for (k, _), day in zip(orders, days, strict=True))
    schedule = make_schedule(None, week(weeks=3, orders=book, on_line="P0"), {}, line)
    assert (schedule.follows, schedule.late_orders) == ("cost", ())
    assert schedule_record(schedule)["cost"]["total"] == pytest.approx(
        least_cost(orders, costs), abs=0.1
    )


def test_on_a_wheel_an_order_is_not_made_on_an_earlier_beat(wheel):
    line = changed(
        plant(4, load=0.4), make_to_order=lambda p: p.name == "P001", lot_multiple=lambda p: None
    )
    friday = MONDAY + dt.timedelta(18)
    schedule = make_schedule(wheel(line), week(orders=(Order("P001", friday, 900),)), {})
    (run,) = [run for run in schedule.runs if run.product == "P001"]
    assert (run.end, run.reason) == (dt.datetime.combine(friday, dt.time(22)), "when needed")


def test_with_steady_demand_the_cost_beats_the_wheel_and_needs_none(wheel):
    plan = wheel(plant(6, families=3), "common-cycle")
    stock = {p.name: round(HOURS * p.demand) for p in plan.line.products}
    on_wheel = elsp.schedule(plan, stock, start=MONDAY, weeks=13)
    cheapest = elsp.schedule(None, stock, line=plan.line, start=MONDAY, weeks=13, follow="cost")
    assert cheapest.cost.total < 0.95 * on_wheel.cost.total
    assert (cheapest.plan, cheapest.shortages, cheapest.skipped) == (None, (), ())


def test_a_new_order_leaves_next_weeks_runs_and_their_numbers():
    line, work = order_book(6, 24, weeks=5, load=0.5)
    first = make_schedule(None, work, {}, line)
    later, stock = move_on_with_stock(first, MONDAY + dt.timedelta(7))
    rush = Order("P003", MONDAY + dt.timedelta(30), 700)
    second = make_schedule(None, replace(later, orders=(*later.orders, rush)), stock, line)

    def next_week(schedule):
        days = (MONDAY + dt.timedelta(7), MONDAY + dt.timedelta(14))
        soon = (
            r for r in schedule.runs if days[0] <= r.setup_start.date() < days[1] and not r.firm
        )
        return [(run.number, run.product) for run in soon]

    assert next_week(first)
    assert next_week(second) == next_week(first)


def test_a_search_that_is_stopped_gives_the_best_so_far():
    line, work = order_book(10, 40, weeks=5)
    heard = []
    with watched(lambda progress: heard.append(progress.step) or len(heard) == 3):
        stopped = make_schedule(None, work, {}, line)
    assert (len(heard), stopped.stopped) == (3, True)
    assert sum(r.quantity for r in stopped.record.runs) == sum(o.quantity for o in work.orders)
    assert "The search was stopped" in json.dumps(schedule_record(stopped))


@pytest.mark.parametrize(("follow", "words"), [("", "no wheel to follow"), ("cheap", "'cheap'")])
def test_what_cannot_be_followed_is_refused(follow, words):
    with pytest.raises(InputError, match=words):
        elsp.schedule(None, {}, line=plant(3), follow=follow)


@pytest.mark.parametrize(
    ("quantity", "words"),
    [
        (8_000, "end with 2,000 cases less in stock, so they leave more to be made"),
        (12_000, "end with 2,000 cases more in stock, so they leave less to be made"),
        (9_900, ""),
    ],
)
def test_the_price_of_the_wheel_says_what_it_leaves_out(wheel, quantity, words):
    plan = wheel(plant(3))
    stock = {p.name: round(HOURS * p.demand) for p in plan.line.products}
    made = make_schedule(plan, week(weeks=4), stock)
    both = (replace(made, runs=(replace(made.runs[0], quantity=q),)) for q in (10_000, quantity))
    said = price_of_the_wheel(*both)
    assert "only the changeovers and the holding of stock in these 4 weeks." in said
    assert words in said
    assert ("in the weeks after" in said) == bool(words)


def test_the_search_may_cut_lots_between_orders_for_nothing_but_not_within_steady_demand():
    """Or it would crumble them, and spend its steps on the crumbs."""
    line = plant(3, multiples=False)
    orders = [
        Order(name, MONDAY + dt.timedelta(7 * k + 4), 500) for name in line.names for k in (1, 2)
    ]
    nothing = [
        Forecast(name, MONDAY + dt.timedelta(7 * k), 0) for name in line.names for k in range(13)
    ]
    work = week(orders=tuple(orders), forecast=tuple(nothing))
    problem = ScheduleProblem(None, line, work, dict.fromkeys(line.names, 0))
    data = search_data(problem)
    data, lots = first_draft(problem, data, given_lots(problem, data))
    evaluate(data, lots)
    ordered = lots["supply"][1:] < 1000
    assert ordered.sum() == len(orders) < len(ordered)
    assert (lots["opens_order"][1:] == ordered).all()
