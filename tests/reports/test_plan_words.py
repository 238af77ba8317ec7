"""What is said about a plan adds up, and is in the planner's words."""

import re
from dataclasses import replace

import pytest

from elsp import GeneticSettings, solve
from elsp.analysis.comparison.case import make_case, with_today
from elsp.analysis.plan.figures import cost_parts
from elsp.analysis.plan.limits import fullest_stretch
from elsp.analysis.plan.prices import LimitPrice
from elsp.analysis.plan.slowing import saving
from elsp.charts.stock import sawtooth_chart
from elsp.examples import EXAMPLES, example_line, example_table
from elsp.model.search import Options
from elsp.model.units import Units, for_use, listing
from elsp.reports.comparison.figures import case_figures
from elsp.reports.plan.headline import cost_with_parts
from elsp.reports.plan.kanban import kanban_rows
from elsp.reports.plan.limits import binding_limits
from elsp.reports.plan.prices import price_sentence
from elsp.reports.plan.slowing import saving_sum, shown_saving
from elsp.reports.rounding import add_up, cost_figures
from elsp.work.study import Inputs, Settings, run
from tests.analysis.test_today import plant_with_today
from tests.helpers import changed, plant_inputs


@pytest.mark.parametrize(
    ("hours", "words"),
    [
        (1792, "16 weeks"),
        (111.99, "1 week"),
        (56, "3.5 working days"),
        (16, "1 working day"),
        (6.5, "6.5 hours"),
        (0.1852, "11.1 minutes"),
        (0, "0 hours"),
    ],
)
def test_a_length_of_time_is_in_the_unit_that_suits_it(hours, words):
    assert Units(112, 7).duration(hours) == words


def test_a_quantity_is_rounded_for_use():
    assert Units(quantity="cases").quantity_text(8905.4) == "8,905 cases"
    assert [for_use(2933.1075, "up"), for_use(0.18524), for_use(0)] == [2934, 0.185, 0]


def test_parts_reach_a_total_that_is_a_step_beyond_them():
    assert add_up([1.6], total=3) == [3]
    assert sum(add_up([1.2, 2.1], total=2)) == 2


def test_rounding_stock_is_a_part_of_its_own():
    inputs = plant_with_today(*[1] * 8)
    line = changed(inputs.reading.line, lot_multiple=200)
    plan = solve(line, "common-cycle", "full")
    half_lots = sum(100 * product.holding_cost for product in line.products)
    assert cost_parts(plan)["rounding_stock"] == pytest.approx(half_lots)
    assert sum(cost_parts(plan).values()) == pytest.approx(plan.cost.total)
    assert "rounding stock" in cost_with_parts(plan)
    chart = sawtooth_chart(plan, "Mustard")
    assert {trace.name: trace.y for trace in chart.data}["Rounding stock"] == (100, 100)
    assert chart.layout.xaxis.title.text == "Time (weeks)"
    assert chart.layout.xaxis.range[1] == pytest.approx(2 * plan.cycle_length / 80)
    case = replace(with_today(make_case(inputs, run(inputs))), proposed=plan)
    (rounding,) = (figure for figure in case_figures(case) if figure.label == "rounding stock")
    assert (rounding.before, rounding.after) == pytest.approx((0, half_lots * 80 * 52), abs=1)


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("policy", ["common-cycle", "basic-period"])
def test_the_shaded_saving_adds_up_to_the_headline(name, policy):
    plant = replace(EXAMPLES[name].plant, running_cost="5" * (name == "plant"))
    settings = Settings(policy, genetic=GeneticSettings(generations=20))
    result = run(Inputs(example_table(name), plant, settings))
    saved, units = saving(result.traditional, result.fixed), result.fixed.line.units
    headline = units.cost_figure(shown_saving(saved), result.traditional.cost.total)
    for product in saved.by_product:
        said = saving_sum(saved, product)
        if ", so " not in said:
            assert f"the whole saving, {headline}" in said
            assert saved.stock_saved(product) == pytest.approx(saved.total)
            continue
        terms, total = said.removesuffix(" is saved").replace("costs ", "saves -").split(", so ")
        figures = re.findall(r"saves (-?[\d,.]*\d)", terms)
        values = [float(figure.replace(",", "")) for figure in figures]
        assert total == headline
        assert sum(values) == pytest.approx(float(headline.replace(",", "")))
        assert values[0] == pytest.approx(saved.stock_saved(product) * units.cost.factor, rel=0.01)


def test_kanban_figures_can_be_counted():
    plan = solve(changed(plant_inputs().reading.line, safety_stock=123.456), "common-cycle")
    for row in kanban_rows(plan):
        assert all(value % 1 == 0 for value in row.values() if not isinstance(value, str))
        assert row["Safety stock (cases)"] == 124


def test_free_order_does_not_claim_a_cap_that_its_weeks_break():
    line = replace(plant_inputs().reading.line, max_load=0.7)
    packed = solve(line, "common-cycle", "full", period=240)
    free = replace(packed, policy="time-varying", basic_period=None, multipliers=None)
    assert fullest_stretch(free, 80) > 0.7 >= fullest_stretch(free, 240)
    said = " ".join(binding_limits(free, Options()))
    assert "holds only on average" in said
    assert f"the fullest week is {fullest_stretch(free, 80):.0%} full" in said
    assert "70% on average" in price_sentence(LimitPrice("max_load", free, free))


def test_a_part_that_two_plans_share_reads_the_same_in_both():
    units = example_line("paper").units
    shown = [
        cost_figures(units, {"setup": 100 / 3, "cycle_stock": stock}, 81)
        for stock in (47.69425, 31.90375)
    ]
    assert [list(each.values()) for each in shown] == [["33.333", "47.695"], ["33.333", "31.904"]]


def test_a_listing_names_the_last_one():
    assert listing("ABCD", 3) == "A, B, C and D"
    assert listing("ABCDE", 3) == "A, B, C and 2 more"
