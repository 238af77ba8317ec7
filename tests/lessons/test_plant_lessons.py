import math

import pytest

from elsp.charts import lessons_plant as charts
from elsp.lessons import order, uncertainty, ways_out, worked
from elsp.model.policies import POLICIES
from elsp.planning import solve


def test_an_order_is_priced_with_its_own_changeovers():
    line = order.paint_line()
    plan = order.in_order(line, ["Sky", "Navy", "Blue", "Red", "Pink", "Maroon"])
    assert order.changeover_hours(plan) == [4, 0.5, 1.5, 4, 1.5, 0.5]
    assert worked.changeover_sum(order.changeover_hours(plan)).endswith(r"0.5 = \mathbf{12}")
    slope = sum(p.holding_cost * p.demand * (1 - p.load) / 2 for p in line.products)
    assert plan.cost.total == pytest.approx(2 * math.sqrt(12 * 150 * slope))


def test_the_best_order_is_one_family_at_a_time_from_light_to_dark():
    line = order.paint_line()
    plans = order.every_order(line)
    assert len({tuple(plan.line.names) for plan in plans}) == 120
    assert plans[0].line.names == ["Pink", "Red", "Maroon", "Sky", "Blue", "Navy"]
    solved = solve(line, "common-cycle", "full")
    assert plans[0].cost.total == pytest.approx(solved.cost.total)
    assert order.cheaper_orders(line, plans[1]) == 1
    turned = order.in_order(line, ["Blue", "Navy", "Pink", "Red", "Maroon", "Sky"])
    assert order.cheaper_orders(line, turned) == 0


def test_the_framed_cells_and_the_bars_are_the_changeovers_priced():
    line = order.paint_line()
    for plan in order.every_order(line)[::17]:
        matrix = charts.matrix_chart(line, plan.line.names)
        hours = matrix.data[0].z
        framed = [hours[round(s.y0 + 0.4)][round(s.x0 + 0.4)] for s in matrix.layout.shapes]
        bars = charts.changeovers_chart({"Yours": plan}).data[0].x
        assert framed == list(bars) == order.changeover_hours(plan)


def test_moving_a_product():
    assert order.moved("abc", "b", -1) == list("bac")
    assert order.moved("abc", "b", 1) == list("acb")


def test_four_times_the_cycle_needs_twice_the_buffer():
    line = uncertainty.sauce_line(0.98)
    one, four = (uncertainty.price(line, line.products[1], weeks) for weeks in (1, 4))
    assert one.safety_stock == pytest.approx(2.0537 * 600, rel=1e-4)
    assert four.safety_stock == pytest.approx(2 * one.safety_stock)


def test_uncertainty_shortens_the_best_cycle_as_drawn():
    line = uncertainty.sauce_line(0.98)
    assert [uncertainty.cheapest(line, sauce).cycle for sauce in line.products] == [3.8, 2.9]
    erratic = line.products[1]
    labels = [
        trace.text[0] for trace in charts.safety_cost_chart(line, erratic, 4).data if trace.text
    ]
    assert labels == ["best: 4", "best: 2.9"]
    floor, sawtooth = charts.safety_stock_chart(line, erratic, 4).data
    needed = uncertainty.price(line, erratic, 4).safety_stock
    assert (floor.y[0], min(sawtooth.y)) == pytest.approx((needed, needed))


def test_each_way_out_is_cheaper_and_a_stopped_search_is_not_shown():
    plans = list(ways_out.top_speed_plans("paper"))
    assert tuple(plan.policy for plan in plans) == POLICIES
    costs = [plan.cost.total for plan in plans]
    assert costs == sorted(costs, reverse=True)
    stopped = ways_out.top_speed_plans("paper", lambda progress: progress.policy == "staggered")
    assert [plan.policy for plan in stopped] == ["common-cycle", "basic-period"]
