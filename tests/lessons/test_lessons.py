import itertools
import subprocess
import sys

import pytest

from elsp import example_line
from elsp.analysis.plan.slowing import saving
from elsp.lessons import alone, by_hand, evolution, exercise, experiments, paper, turns
from elsp.simulation import replay
from tests.helpers import changed, family_line


@pytest.fixture(scope="module")
def again():
    return paper.reproduce()


def costs(plan):
    return [round(cost, 3) for cost in paper.costs_by_product(plan)]


def test_both_printed_plans_product_by_product(again):
    assert costs(again.traditional) == [8.432, 11.917, 10.925, 29.782, 10.212, 71.268]
    assert costs(again.printed) == [8.432, 11.917, 10.925, 22.669, 10.212, 64.154]
    assert (round(again.printed_idle, 3), round(again.true_idle, 4)) == (0.446, 0.0194)
    assert round(by_hand.period_needs(again.printed)[0], 3) == 2.110


def test_the_two_ways_to_mend_it(again):
    assert [costs(plan)[-1] for plan in (again.mended, again.optimum)] == [70.958, 67.198]
    assert costs(again.moved) == costs(again.printed)
    assert by_hand.period_needs(again.moved) == pytest.approx([1.561, 1.606], abs=5e-4)
    assert replay(again.moved) == []


def test_own_best_cycles_collide(paper):
    total = sum(alone.cost_at(p, alone.best_cycle(p)).total for p in paper.products)
    assert total == pytest.approx(69.737, abs=5e-4)
    assert alone.collisions(alone.independent_runs(paper, paper.names, 15), 15)[0].products == (
        "2",
        "4",
    )
    assert alone.collisions(alone.independent_runs(paper, ["4"], 15), 15) == []


def test_a_students_attempts(paper):
    good = by_hand.attempt(paper, (2, 2, 2, 1, 2), 1.68379)
    assert (good.fits, round(good.plan.cost.total, 3)) == (True, 71.268)
    assert by_hand.period_needs(good.plan) == pytest.approx([1.664, 0.611], abs=1e-3)
    short = by_hand.attempt(paper, (2, 2, 2, 1, 2), 1.5)
    assert (short.fits, short.shortest) == (False, 1.57)
    assert by_hand.attempt(paper, (1, 8, 1, 1, 1), 3).shortest is None


def test_the_rate_slider_ends_at_the_papers_saving(paper):
    fast, fourth = by_hand.by_the_rule(paper, [1] * 5, "full"), paper.products[3]
    slow = by_hand.with_rate(fast, fourth, by_hand.slowest_rate(fast, fourth))
    assert round(saving(fast, slow).total, 3) == 12.547


def test_different_periods_slow_different_products():
    runs = by_hand.table_two_case().runs
    assert [(run.product, run.rate < 100) for run in runs] == [
        ("1", False),
        ("2", True),
        ("1", True),
    ]


def test_one_generation_leads_to_the_next(paper):
    first, second = (evolution.one_generation(paper, number).rows for number in (0, 1))
    assert [c.child_bits for c in first] == [c.bits for c in second]
    assert all(c.parent_bits == first[c.parent - 1].bits for c in first)
    assert sum(c.chance for c in first) == pytest.approx(1)


def test_the_experiments(paper):
    found = list(experiments.trials(paper, experiments.variants("paper"), seeds=3))
    assert [trial.reached for trial in found] == [1] * 8
    assert not list(experiments.trials(paper, experiments.variants("grid"), watcher=lambda _: True))
    (row,) = experiments.growth(sizes=(15,))
    assert row.proven
    assert row.our_excess < 0.005 < row.literal_excess


@pytest.mark.parametrize("rates", ["full", "fixed"])
def test_the_trials_reach_the_optimum_of_a_plants_own_table(rates):
    line = changed(family_line(1, 4), lot_multiple=2.0)
    settings = dict(list(experiments.variants("paper").items())[:1])
    (trial,) = experiments.trials(line, settings, rates, seeds=2)
    assert trial.reached == 1


def test_whole_numbers_beat_powers_of_two_on_bombergers_line():
    (found,) = experiments.whole_or_powers({"44%": example_line("bomberger", 44)}, "full")
    assert [round(plan.cost.total, 3) for plan in (found.powers, found.whole)] == [23.872, 23.511]


def test_table_one_and_when_two_products_can_keep_apart():
    ticks = [[list(row.periods(product, 6)) for product in (0, 1)] for row in turns.TABLE_ONE[1:]]
    assert ticks == [[[1, 3, 5], [1, 4]], [[2, 4, 6], [3, 6]], [[1, 3, 5], [2, 5]]]
    for pair in itertools.product(range(1, 7), repeat=2):
        starts = itertools.product(*(range(1, k + 1) for k in pair))
        apart = any(not turns.TwoRhythms(pair, firsts).shared for firsts in starts)
        assert apart == turns.TwoRhythms(pair).can_avoid_each_other


def test_each_student_has_a_table_of_their_own_whose_optimum_can_be_reached():
    lines = [exercise.student_line(number) for number in range(1, 9)]
    assert len(set(lines)) == 8
    for line in lines:
        best = by_hand.optimum(line, "full")
        near = (round(best.basic_period + step, 2) for step in (-0.01, 0, 0.01))
        assert any(by_hand.attempt(line, best.multipliers, b).reaches(best) for b in near)
        assert not by_hand.attempt(line, [1] * 5, 2.0).reaches(best)


def test_what_a_page_works_out_itself_needs_no_compiler():
    script = """
import sys
from elsp.lessons import by_hand, evolution, order, paper
import elsp.ui.learn.page
line = by_hand.paper_line()
by_hand.optimum(line, "full"), by_hand.table_two_case(), evolution.one_generation(line, 1)
paper.reproduce(), order.every_order(order.paint_line())
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
