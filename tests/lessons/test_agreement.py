"""What a lesson says, what it works out and what it draws are the same thing."""

import math
import re
from itertools import combinations, product

import pytest

from elsp.charts import lessons as charts
from elsp.lessons import alone, by_hand, evolution, exercise, uncertainty, worked
from elsp.lessons.paper import reproduce
from elsp.ui.learn import genetic, your_turn
from elsp.ui.learn.paper import VIEWS
from elsp.ui.learn.uncertainty import SERVICE_LEVELS

ATTEMPTS = [
    ((8, 4, 1, 1, 1), 2.0),
    ((2, 2, 2, 1, 2), 1.56),
    ((4, 4, 2, 1, 2), 3.0),
    ((8, 2, 2, 2, 2), 0.3),
    *((k, period) for k in product((1, 4), (2,), (2, 8), (1, 2), (1, 8)) for period in (0.5, 3.33)),
]


def check(latex):
    """Do the sum before the bold result as a reader would, from the digits shown."""
    shown = re.search(r"\\mathbf\{([\d.]+)\}", latex)
    sum_ = latex[: shown.start()].split("=")[-2].replace(r"\cdot", "*")
    sum_ = re.sub(r"\\frac\{(.*?)\}\{(.*?)\}", r"(\1)/(\2)", sum_)
    sum_ = re.sub(r"\\sqrt\{(.*?)\}", r"(\1)**0.5", sum_)
    half_a_digit = 0.5 * 10 ** -len(shown[1].partition(".")[2])
    assert eval(sum_) == pytest.approx(float(shown[1]), abs=half_a_digit + 1e-9), latex
    return float(shown[1])


def drawn_overflowing(plan):
    """By the bars, and by the red marks."""
    figure = charts.periods_chart(plan)
    bars = [bar for t in figure.data if t.base for bar in zip(t.y, t.base, t.x, strict=True)]
    late = {row + 1 for row, start, length in bars if start + length > plan.basic_period + 1e-7}
    marked = [round((shape.y0 + shape.y1) / 2) + 1 for shape in figure.layout.shapes]
    assert sorted(late) == marked
    return marked


@pytest.fixture(scope="module")
def views():
    again = reproduce()
    return {name: view(again) for name, view in VIEWS.items()}


def verdict(line, multipliers, period):
    tried = by_hand.attempt(line, multipliers, period)
    words, _, lead = your_turn.verdict(tried, by_hand.optimum(line, "full"))
    return tried, lead, words


def test_the_periods_drawn_as_overflowing_are_those_named(paper):
    for multipliers, period in ATTEMPTS:
        tried, lead, _ = verdict(paper, multipliers, period)
        named = [int(n) for n in re.findall(r"\d+", lead)] if "overflow" in lead else []
        assert drawn_overflowing(tried.plan) == named
        assert tried.fits == (not named)
    assert verdict(paper, (8, 4, 1, 1, 1), 2)[1] == "Period 1 overflows."
    assert verdict(paper, (8, 4, 1, 1, 1), 0.5)[1] == "Periods 1 and 5 overflow."


def test_the_fit_can_be_seen_in_the_digits(paper):
    for multipliers, period in ATTEMPTS:
        tried = by_hand.attempt(paper, multipliers, period)
        assert (check(worked.first_period(tried)) <= period) == tried.fits
    close = by_hand.attempt(paper, (2, 2, 2, 1, 2), 1.56)
    assert "{1.5604} > 1.56" in worked.first_period(close)
    assert charts.periods_chart(close.plan).layout.yaxis.ticktext[0] == "Period 1: over 100% full"


def test_an_advised_period_is_the_first_on_the_slider_that_fits(paper):
    advised = 0
    for multipliers in product((1, 2, 4), (1, 2, 4), (1, 2), (1, 2), (1, 2, 8)):
        words = verdict(paper, multipliers, 0.3)[2]
        if found := re.search(r"from B = (\d+\.\d+)", words):
            period, advised = float(found[1]), advised + 1
            assert period <= by_hand.LONGEST_PERIOD
            assert by_hand.attempt(paper, multipliers, period).fits
            assert not by_hand.attempt(paper, multipliers, period - 0.01).fits
        else:
            assert not by_hand.attempt(paper, multipliers, by_hand.LONGEST_PERIOD).fits
    assert advised > 20


def test_the_optimum_can_be_found_on_the_slider(paper):
    assert verdict(paper, (2, 2, 2, 1, 2), 1.68)[1] == "You found the optimum."
    assert "now move B" in verdict(paper, (2, 2, 2, 1, 2), 1.75)[2]
    assert verdict(paper, (1, 1, 1, 1, 1), 2.51)[1] == "It fits, and costs 79.745."


def test_each_view_of_the_paper_is_about_the_plan_that_it_draws(views):
    for name, (plan, formula, words) in views.items():
        period = re.search(r"(?:d/p\)|B) = (\d\.\d+)", formula)[1]
        assert float(period) == pytest.approx(plan.basic_period, abs=5e-4)
        assert f"**{plan.cost.total:.3f}**" in words
        assert drawn_overflowing(plan) == ([1] if name == "As printed" else [])
    idle = [check(view.formula) for view in views.values() if "I =" in view.formula]
    assert idle == [0.446, 0.019, 0.787]


def test_the_lots_worked_lines(paper):
    for each, twentieths in product(paper.products, range(6, 201, 7)):
        check(worked.lot_cost(each, twentieths / 20))
    for count in range(1, 6):
        for chosen in combinations(paper.products, count):
            check(worked.independent_cost(chosen))


def test_every_collision_counted_is_marked_in_view(paper):
    for horizon in range(5, 41, 3):
        runs = alone.independent_runs(paper, paper.names, horizon)
        marks = charts.clash_chart(paper, runs, horizon).data[-1].x
        assert sum(x <= horizon for x in marks) == len(alone.collisions(runs, horizon))


def test_the_worked_gain_is_what_the_slowed_plan_saves(paper):
    fast = by_hand.by_the_rule(paper, [1] * 5, "full")
    for each in paper.products:
        for rate in range(math.ceil(by_hand.slowest_rate(fast, each)), 151, 9):
            slow = by_hand.with_rate(fast, each, rate)
            longer = by_hand.idle_time(fast) - by_hand.idle_time(slow)
            gain = check(worked.slowing_gain(each, longer))
            assert gain == pytest.approx(fast.cost.total - slow.cost.total, abs=5.001e-4)
            assert f" {gain:.3f} " in worked.gain_in_words(each, longer)


def test_the_distance_to_the_bound_is_what_a_calculator_gives():
    assert worked.above_bound(70.57998, 69.73659) == "1.2%"  # 70.580 / 69.737 is 1.01209
    assert worked.above_bound(69.87842, 69.73659) == "0.2%"


def test_the_safety_stocks_worked_lines():
    for level in SERVICE_LEVELS.values():
        line = uncertainty.sauce_line(level)
        for sauce, cycle in product(line.products, uncertainty.CYCLES):
            price = uncertainty.price(line, sauce, cycle)
            assert check(worked.safety_stock(line, sauce, price)) == round(price.safety_stock)
            assert check(worked.cost_with_safety(price)) == round(price.total)


@pytest.fixture(scope="module")
def populations():
    numbers = range(genetic.LAST_GENERATION + 1)
    return [evolution.one_generation(by_hand.paper_line(), number) for number in numbers]


def test_each_stages_worked_line_shows_its_work(populations):
    for population in populations:
        for stage in ("Cost", "Rank", "Selection"):
            check(genetic.formula(stage, population))
        changed = {
            "Multipliers": [c.row for c in population.rows if c.read_bits != c.bits],
            "Crossover": [c.row for c in population.rows if c.crossed_bits != c.parent_bits],
            "Mutation": [c.row for c in population.rows if c.child_bits != c.crossed_bits],
        }
        for stage, rows in changed.items():
            line = genetic.formula(stage, population)
            assert ("underline" in line) == bool(rows)
            assert not rows or f"row {rows[0]}:" in line


def test_bits_are_flipped_just_where_their_number_is_too_large(populations):
    for population in populations:
        for each in population.rows:
            groups = each.bits.split(), each.read_bits.split(), population.top_levels
            for bits, read, top, k in zip(*groups, each.multipliers, strict=True):
                assert (read != bits) == (int(bits, 2) > top)
                assert 2 ** int(read, 2) == k


def test_a_lost_optimum_is_explained(paper, populations):
    optimum, least = by_hand.optimum(paper, "full").cost.total, math.inf
    for population in populations:
        cost = population.leader.cost or math.inf
        assert ("lose its best" in genetic.standing(population, optimum)) == (cost > least + 1e-6)
        least = min(least, cost)
    assert "generation 0 held the optimum, 71.268" in genetic.standing(populations[1], optimum)


def test_the_parts_of_a_students_cost_add_up_to_its_total():
    line = exercise.student_line(17)
    for hundredths in range(150, 250):
        plan = by_hand.packed(line, [1] * 5, hundredths / 100)
        shown = [round(row["Your cost"], by_hand.COST_PLACES) for row in by_hand.attempt_rows(plan)]
        assert f"{sum(shown):.3f}" == f"{plan.cost.total:.3f}"
