"""The curve of cost against stock, and what a limit on stock costs."""

import re
from dataclasses import replace
from itertools import pairwise

import pytest

from elsp import workers
from elsp.analysis.comparison.case import make_case, with_today
from elsp.analysis.comparison.trade import PLANS, tradable, trade_curve, with_limit
from elsp.analysis.plan.figures import limited_stock
from elsp.analysis.plan.prices import limit_prices
from elsp.charts.trade import trade_chart
from elsp.planning import Planner
from elsp.reports.comparison.trade import limit_question, trade_message
from elsp.reports.comparison.verdict import headline, proposed_text
from elsp.reports.plan.prices import price_detail, price_sentence
from elsp.simulation import replay
from elsp.work import results
from elsp.work.scenario import Scenario
from elsp.work.study import Result, run
from tests.analysis.test_today import plant_with_today

LIMITS = ("max_stock_value", "max_pallets")


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    monkeypatch.setattr(workers, "stream", workers.here)


@pytest.fixture(scope="module")
def free():
    """Everything every cycle. Today that is every 1.5 weeks, and the cheapest cycle is longer."""
    return run(plant_with_today(*[1.5] * 8))


def case_of(result):
    return with_today(make_case(result.inputs, result))


def curve(result, limit="max_stock_value"):
    *_, trade = trade_curve(result.inputs, result, limit, case_of(result).today)
    assert trade.finished
    return trade


@pytest.fixture(scope="module")
def trade(free):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(workers, "stream", workers.here)
        return curve(free)


def test_the_curve_is_of_real_plans_that_cost_more_as_they_hold_less(free, trade):
    assert len(trade.plans) == PLANS
    assert trade.plans[-1] == free.traditional
    for leaner, fuller in pairwise(trade.plans):
        assert leaner.mean_stock_value < fuller.mean_stock_value
        assert leaner.cost.total > fuller.cost.total
    for result in trade.results:
        assert replay(result.traditional) == replay(result.fixed) == []
        work = results.adopt(Scenario(free.inputs, free), result)
        assert work.result.answers(work.inputs)


def test_a_common_cycle_follows_the_textbook_curve(free, trade):
    """With a share x of the best cycle's stock, the cost is (x + 1/x) / 2 times the least."""
    best = free.traditional
    for plan in trade.plans:
        share = plan.mean_stock_value / best.mean_stock_value
        assert plan.cost.total == pytest.approx(best.cost.total * (share + 1 / share) / 2)


def test_one_plan_has_as_much_stock_as_today(free, trade):
    case = replace(case_of(free), trade=trade)
    lean, cheapest = case.choices
    assert lean.cost.total == pytest.approx(case.today.plan.cost.total, rel=1e-4)  # it is today's
    assert cheapest == free.traditional
    assert headline(case).startswith("With no more stock, today's plan is hard to beat; with ")
    assert proposed_text(case).startswith("The proposed wheel, shown below, saves")
    assert trade_message(trade).startswith("The cheapest plan has a stock value of")


@pytest.mark.parametrize(
    ("weeks", "words"),
    [
        ((4, 1, 1, 1, 1, 1, 1, 1), "With no more stock than today, a wheel saves"),
        ((9,) * 8, "A wheel saves .* with .*% less stock"),
        ((3,) * 8, "On cost, today's plan is good: .* But a wheel with .*% less stock costs about"),
    ],
)
def test_the_verdict(weeks, words):
    result = run(plant_with_today(*weeks))
    assert re.match(words, headline(replace(case_of(result), trade=curve(result))))


def test_the_curve_goes_past_the_limit_in_force_and_marks_it_with_today(free):
    limited = run(with_limit(free.inputs, "max_pallets", 400))
    trade, today = curve(limited, "max_pallets"), case_of(limited).today
    assert trade.plans[0].peak_pallets < 400 < trade.plans[-1].peak_pallets
    assert limited.traditional in trade.plans
    assert trade.plans[-1].cost.total == pytest.approx(free.traditional.cost.total)
    chart = trade_chart(trade, limited.traditional, today)
    assert [shape.x0 for shape in chart.layout.shapes if shape.type == "line"] == [400]
    marks = [trace.x for trace in chart.data if trace.name == "Today's plan"]
    assert marks == [(today.plan.peak_pallets,), (today.stock_value,)]
    line, beyond = limited.fixed.line, trade.plans[-1]
    assert "your limit is 400 pallets" in limit_question(line, beyond)
    assert beyond.peak_pallets <= beyond.line.max_pallets, "it is raised, and not removed"
    assert "sets the limit to" in limit_question(line, trade.plans[0])
    assert not limit_question(line, limited.traditional)
    choices = replace(case_of(limited), trade=trade).choices
    assert max(plan.peak_pallets for plan in choices) <= 400 * (1 + 1e-9)


def test_a_plan_that_beats_the_current_one_is_handed_back_with_no_new_limit(free):
    options = replace(free.inputs.options, period=2 * free.traditional.cycle_length)
    poor = Planner(free.fixed.line, options)
    plans = (poor.plan("common-cycle", rates) for rates in ("full", "fixed"))
    best = curve(Result(free.inputs, *plans)).results[-1]
    assert best.traditional.cost.total < poor.plan("common-cycle", "full").cost.total
    assert best.inputs == free.inputs
    assert best.traditional.line.max_stock_value is None


def test_a_stopped_curve_keeps_the_current_plan(free):
    *_, trade = trade_curve(free.inputs, free, "max_pallets", None, lambda _: True)
    assert not trade.finished
    assert trade.plans == [free.traditional]


def test_only_a_table_with_the_figures_has_a_trade(free, paper):
    assert tradable(free.fixed.line) == list(LIMITS)
    assert tradable(paper) == []


@pytest.mark.parametrize("limit", LIMITS)
def test_what_a_limit_on_stock_costs(free, limit):
    """The cost follows from the cycle: x times the best one costs (x + 1/x) / 2 times the least."""
    stock = limited_stock(free.traditional, limit)
    for share, more in ((0.5, True), (1.5, False)):
        limited = run(with_limit(free.inputs, limit, round(share * stock, 2)))
        (price,) = limit_prices(limited.traditional, limited.inputs.options)
        assert price.limit == limit
        x, least = (
            price.plan.cycle_length / free.traditional.cycle_length,
            free.traditional.cost.total,
        )
        assert 0 <= price.amount == pytest.approx(least * ((x + 1 / x) / 2 - 1), abs=1e-9)
        assert price_sentence(price).endswith("costs nothing.") == (not more)
        assert ("without that limit" in price_detail(price)) == more


def test_a_cheaper_plan_that_keeps_the_limit_is_no_price_of_it(free):
    line = replace(free.fixed.line, max_pallets=10_000)
    options = replace(free.inputs.options, period=2 * free.traditional.cycle_length)
    poor = Planner(line, options).plan("common-cycle", "full")
    (price,) = limit_prices(poor, free.inputs.options)
    assert price.amount == 0
