"""Today's plan, and the case for the proposed one."""

import math
import re
from dataclasses import replace

import pytest

import elsp
from elsp import GeneticSettings, Line, Product
from elsp.analysis.comparison.case import make_case
from elsp.analysis.comparison.footprint import Footprint
from elsp.analysis.comparison.today import Today, typed_today
from elsp.examples import EXAMPLES
from elsp.model.changeovers import FORBIDDEN, Changeovers
from elsp.reports.comparison import case as words
from elsp.reports.comparison.figures import case_figures, column_names, side_by_side
from elsp.reports.comparison.today import today_faults, today_rows
from elsp.tables import load_table
from elsp.work.study import Inputs, Settings, run
from tests.helpers import PLAIN_HEADER, PLANT_CSV, changed, read

Z_95 = 1.644854


def typed(*cells):
    rows = [f"{name},10,100,20,0.5,1,{cell}" for name, cell in zip("AB", cells, strict=True)]
    return typed_today(read("\n".join([f"{PLAIN_HEADER},made every,current lot", *rows])))


def todays(*cells):
    return typed(*cells).today


def plant_with_today(*weeks, rates="full"):
    header, *rows = PLANT_CSV.read_text(encoding="utf-8").splitlines()
    rows = [f"{row},{every},80" for row, every in zip(rows, weeks, strict=True)]
    text = "\n".join([f"{header},Made every (weeks),Cases per pallet", *rows])
    settings = Settings("common-cycle", rates, genetic=GeneticSettings(generations=20))
    return Inputs(load_table(text, "plant.csv"), EXAMPLES["plant"].plant, settings)


def case_of(inputs):
    return make_case(inputs, run(inputs))


def test_todays_plan_from_intervals_or_lots():
    now = todays("2,", ",40")
    assert now.costs == pytest.approx([10 + 9, 5 + 18])
    assert now.load == pytest.approx(0.2 + 0.25 + 0.125)
    best = elsp.solve(now.line, "common-cycle")
    saved = sum(row["Saving (per time unit)"] for row in today_rows(now, best))
    assert saved == pytest.approx(42 - best.cost.total)
    assert todays(",", ",") is None


@pytest.mark.parametrize(
    ("cells", "words"), [(("2,", ","), "fill in.*product B"), (("2,90", "2,"), "Clear one")]
)
def test_todays_plan_must_be_whole_and_consistent(cells, words):
    assert todays(*cells) is None
    assert re.search(words, " ".join(today_faults(typed(*cells))))


def test_today_holds_the_safety_stock_of_its_own_cycles():
    line = replace(changed(todays("1,", "1,").line, demand_sd=3), service_level=0.95)
    assert Today(line, (1, 4)).safety_stock == pytest.approx([3 * Z_95, 6 * Z_95])
    assert Today(line, (1, 4)).costs == pytest.approx([24.5 + 3 * Z_95, 23 + 6 * Z_95])


def ring(a_to_b=5.0):
    """The best order is A, C, B, with changeovers of 1. The table's order takes 5 each."""
    time = ((0, a_to_b, 1), (1, 0, 5), (5, 1, 0))
    products = [Product(name, 1, 100, 0, 0, 1) for name in "ABC"]
    return Line(products, changeovers=Changeovers(time, [[0] * 3] * 3), changeover_hour_cost=10)


def test_today_pays_true_changeovers_in_the_best_order():
    assert Today(ring(), (8, 8, 8)).changeovers == [(1 / 8, 10 / 8)] * 3
    # In 20 time units the line goes A, C, B, A, B: B is entered for 1 and for 5.
    times = [20 * changeover.time for changeover in Today(ring(), (10, 10, 20)).changeovers]
    assert times == pytest.approx([2, 6, 1])
    assert math.isfinite(sum(Today(ring(FORBIDDEN), (10, 10, 20)).costs))


def test_a_plan_typed_in_as_todays_shows_no_change():
    line = replace(changed(ring(), demand_sd=2), service_level=0.95)
    plan = elsp.solve(line, "common-cycle", "full")
    today = Today(line, (plan.cycle_length,) * 3)
    figures = side_by_side(line, Footprint.of_today(today), Footprint.of_plan(plan))
    assert [figure.label for figure in figures if figure.part][-1] == "safety stock"
    known = [figure for figure in figures if figure.label != "Peak stock"]
    assert all(figure.before > 0 for figure in known)
    assert [figure.change_text for figure in known] == ["no change"] * (len(figures) - 1)


def test_a_wheel_that_is_dearer_only_by_its_rounding_stock_says_what_it_saves_without():
    case = case_of(plant_with_today(*[1] * 8))
    cost, plan = case_figures(case)[0], case.proposed
    rounding = (1000 - cost.change) / plan.line.units.cost.factor
    parts = replace(plan.cost, holding=plan.cost.holding + rounding, rounding_stock=rounding)
    said = words.headline(replace(case, proposed=replace(plan, cost=parts)))
    assert "is 1,000 " in said and f"the wheel is {cost.text(-cost.change)} cheaper" in said


def test_stock_that_rises_is_shown():
    case = case_of(plant_with_today(*[1] * 8))
    figures = {figure.label: figure for figure in case_figures(case)}
    products = case.proposed.line.products
    swings = [80 * product.demand * (1 - product.load) for product in products]
    unit_costs = 6.4, 9.1, 8.75, 8.2, 5.6, 10.3, 12.4, 14.9
    value = sum(swing / 2 * cost for swing, cost in zip(swings, unit_costs, strict=True))
    assert figures["Average stock value"].before == round(value)
    assert figures["Changing over"].before == round(620 / 60, 1)
    assert case.today.stock_value == pytest.approx(value)
    assert figures["Average stock"].before == round(sum(swings) / 2 / 80)
    peak = figures["Peak stock"]
    assert (peak.before, peak.unit) == (None, "pallets")
    assert peak.after == round(case.proposed.peak_pallets, peak.places)
    assert words.headline(case).startswith("The proposed wheel saves about")
    rises = [sentence.partition(" rises")[0] for sentence in words.worse(case)[:2]]
    assert rises == ["Average stock value", "Average stock"]
    assert "8 products are made less often" in words.worse(case)[2]


def test_the_case_is_for_the_chosen_plan_and_its_parts_add_up():
    for rates in ("full", "fixed"):
        case = case_of(plant_with_today(1, 1, 1, 2, 2, 2, 4, 4, rates=rates))
        cost, *parts = (f for f in case_figures(case) if f.part or f.label == "Cost")
        assert case.proposed.rates == rates
        assert cost.after == pytest.approx(case.proposed.cost.total * 80 * 52, abs=0.5)
        assert sum(part.after for part in parts) == cost.after
        assert sum(part.change for part in parts) == cost.change
        assert any("Below half of top speed" in s for s in words.worse(case)) == (rates == "fixed")


def test_a_today_that_does_not_fit_or_breaks_limits_is_told():
    inputs = plant_with_today(*[0.2] * 8)
    inputs = replace(inputs, plant=replace(inputs.plant, min_lot="100"))
    overload, limits = words.cautions(case_of(inputs))
    assert "needs 15.67 hours a week more" in overload
    assert "minimum lot or maximum cover of Garlic aioli." in limits


def test_without_a_whole_today_it_is_top_speed_against_slowed():
    case = case_of(plant_with_today(1, *[""] * 7))
    assert column_names(case) == ("Top speed", "Slowed")
    assert words.headline(case).startswith("The wheel runs at top speed. Slowing would save")
    assert "Today's plan is left out" in words.cautions(case)[0]
    assert any(sentence.startswith("Load rises") for sentence in words.worse(case))
