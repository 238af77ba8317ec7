"""Today's plan, and the case for the proposed one."""

import re
from dataclasses import replace

import pytest

import elsp
from elsp import GeneticSettings, Line, Product
from elsp.analysis.comparison.case import make_case, with_today
from elsp.analysis.comparison.lived import SideBySide, own_sales
from elsp.analysis.comparison.today import AS_MUCH
from elsp.analysis.comparison.typed_today import typed_today
from elsp.analysis.week.weekly_roll import LivedWeeks, OverTries, ProductService
from elsp.charts.manager_page import manager_page
from elsp.examples import EXAMPLES
from elsp.model.changeovers import FORBIDDEN, Changeovers
from elsp.model.search import Options
from elsp.model.stock_limits import limits_broken
from elsp.planning.today import plan_today
from elsp.reports.comparison import case as words
from elsp.reports.comparison.figures import case_figures, column_names, side_by_side
from elsp.reports.comparison.lived import lived_rows, lived_text, misses
from elsp.reports.comparison.today import departures, today_faults, today_rows
from elsp.reports.comparison.verdict import headline
from elsp.simulation import replay
from elsp.tables import load_table
from elsp.work.study import Inputs, Settings, run
from tests.helpers import PLAIN_HEADER, PLANT_CSV, changed, read
from tests.sauce import sauce_inputs
from tests.tight_line import TODAY_WEEKS, tight_line

pytestmark = pytest.mark.usefixtures("short_searches")


def typed(*cells):
    rows = [f"{name},10,100,20,0.5,1,{cell}" for name, cell in zip("AB", cells, strict=True)]
    return typed_today(read("\n".join([f"{PLAIN_HEADER},made every,current lot", *rows])))


def today_of(line, *intervals, period=None):
    today = plan_today(line, intervals, Options(period=period, tight_bound=False))
    assert replay(today.plan) == []
    return today


def intervals_of(today):
    return [k * today.plan.basic_period for k in today.plan.multipliers]


def plant_with_today(*weeks, rates="full"):
    header, *rows = PLANT_CSV.read_text(encoding="utf-8").splitlines()
    rows = [f"{row},{every},80" for row, every in zip(rows, weeks, strict=True)]
    text = "\n".join([f"{header},Made every (weeks),Cases per pallet", *rows])
    settings = Settings("common-cycle", rates, genetic=GeneticSettings(generations=20))
    return Inputs(load_table(text, "plant.csv"), EXAMPLES["plant"].plant, settings)


def case_of(inputs):
    return with_today(make_case(inputs, run(inputs)))


def test_todays_plan_from_intervals_or_lots():
    given = typed("2,", ",40")
    now = today_of(given.line, *given.intervals)
    assert now.plan.cost.total == pytest.approx(10 + 9 + 5 + 18)
    best = elsp.solve(given.line, "common-cycle")
    saved = sum(row["Saving (per time unit)"] for row in today_rows(now, best))
    assert saved == pytest.approx(42 - best.cost.total)
    assert not typed(",", ",").begun


@pytest.mark.parametrize(
    ("cells", "words"), [(("2,", ","), "fill in.*product B"), (("2,90", "2,"), "Clear one")]
)
def test_todays_plan_must_be_whole_and_consistent(cells, words):
    assert not typed(*cells).whole
    assert re.search(words, " ".join(today_faults(typed(*cells))))


def ring(a_to_b=5.0):
    """The best order is A, C, B, with changeovers of 1. The table's order takes 5 each."""
    time = ((0, a_to_b, 1), (1, 0, 5), (5, 1, 0))
    products = [Product(name, 1, 100, 0, 0, 1) for name in "ABC"]
    return Line(products, changeovers=Changeovers(time, [[0] * 3] * 3), changeover_hour_cost=10)


def test_today_pays_true_changeovers_in_the_best_order():
    assert today_of(ring(), 8, 8, 8).plan.cost.setup == pytest.approx(3 * 10 / 8)
    # In 20 time units the line goes A, C, B, A, B: B is entered for 1 and for 5.
    assert today_of(ring(), 10, 10, 20).plan.cost.setup == pytest.approx((1 + 1 + 1 + 1 + 5) / 2)


def test_a_plan_typed_in_as_todays_costs_the_same():
    line = replace(changed(ring(), demand_sd=2, lot_multiple=9), service_level=0.95)
    plan = elsp.solve(line, "common-cycle", "full")
    today = today_of(line, *[plan.cycle_length] * 3).plan
    assert today.cost.total == pytest.approx(plan.cost.total)
    assert today.cost.rounding_stock == plan.cost.rounding_stock > 0


def test_an_interval_of_no_whole_periods_gets_a_period_that_holds_it():
    today = today_of(ring(), 20, 30, 60, period=20)
    assert (today.plan.basic_period, today.plan.multipliers, today.moved) == (10, (2, 3, 6), ())


@pytest.mark.parametrize(
    ("line", "typed", "made", "said"),
    [
        (
            changed(ring(), min_lot=30),
            (20, 40, 40),
            (40, 40, 40),
            "below their minimum.*A every 40",
        ),
        (changed(ring(), max_cover=45), (20, 20, 80), (20, 20, 40), "outlast their maximum cover"),
        (ring(), (20, 20, 21.3), (20, 20, 20), "not all whole periods.*C every 20.*not 21.3"),
        (ring(FORBIDDEN), (20, 20, 40), (20, 20, 20), "No timetable was found.*no allowed order"),
        (replace(ring(), max_load=0.1), (20, 20, 20), (20, 20, 20), "18%, and the maximum load"),
        (
            replace(changed(ring(), pallet_size=1), max_pallets=20),
            (20, 20, 20),
            (20, 20, 20),
            "pallets, and the limit is 20",
        ),
    ],
)
def test_a_today_that_breaks_a_limit_or_does_not_fit_says_which(line, typed, made, said):
    today = today_of(line, *typed, period=20)
    assert intervals_of(today) == pytest.approx(made)
    assert re.search(said, " ".join(departures(today, line)))


def test_a_monthly_history_is_spread_over_its_weeks():
    reading = sauce_inputs().reading
    sales, ketchup = own_sales(reading), reading.line.products[0]
    assert sales.shape == (52, 25)
    assert sales[:, 0].mean() == pytest.approx(ketchup.demand * 112)
    assert sales[0, 0] == pytest.approx(37166 * 12 / 52)
    assert own_sales(plant_with_today(*[1] * 8).reading) is None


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
    assert (peak.before, peak.unit) == (round(case.today.plan.peak_pallets), "pallets")
    assert peak.after == round(case.proposed.peak_pallets, peak.places)
    assert headline(case).startswith("A wheel saves")
    rises = [sentence.partition(" rises")[0] for sentence in words.worse(case)[:2]]
    assert rises == ["Average stock value", "Average stock"]
    assert "8 products are made less often" in words.worse(case)[3]


def test_the_case_is_for_the_chosen_plan_and_its_parts_add_up():
    for rates in ("full", "fixed"):
        case = case_of(plant_with_today(1, 1, 1, 2, 2, 2, 4, 4, rates=rates))
        cost, *parts = (f for f in case_figures(case) if f.part or f.label == "Cost")
        assert case.proposed.rates == rates
        assert cost.after == pytest.approx(case.proposed.cost.total * 80 * 52, abs=0.5)
        assert sum(part.after for part in parts) == cost.after
        assert sum(part.change for part in parts) == cost.change
        assert any("Below half of top speed" in s for s in words.worse(case)) == (rates == "fixed")


def test_a_today_that_does_not_fit_is_told():
    said, why = words.cautions(case_of(plant_with_today(*[0.2] * 8)))
    assert said.startswith("No timetable was found for today's intervals, so the nearest plan")
    assert re.fullmatch("Today's runs and changeovers need at least .* has 16 hours.", why)


def test_runs_that_fit_only_on_average_are_told_from_too_little_time():
    line = tight_line()
    today = today_of(line, *(90 * weeks for weeks in TODAY_WEEKS), period=90)
    why = list(departures(today, line))[1]
    assert re.match("On average .* fit: they need at least 8.* of 90 hours.*BBQ, takes 40 h", why)


def test_an_altered_today_is_the_same_everywhere_and_stated_under_the_verdict():
    case = case_of(plant_with_today(4, *[1] * 7))
    first = case.proposed.line.products[0].title
    row = next(r for r in today_rows(case.today, case.proposed) if r["Product"] == first)
    assert [row["Today: every (weeks)"], row["Costed as: every (weeks)"]] == pytest.approx([4, 3])
    page = manager_page(case)
    assert re.search(f"{first}</th><td>4</td><td>3</td>", page)
    assert page.count("No timetable") == 1
    assert page.index("No timetable") < page.index("<table")
    assert "keeps each product" not in page
    oftener = replace(case.today, intervals=(8.0, *case.today.intervals[1:]))
    assert f"{first} goes from every 0.1 to" in " ".join(words.worse(replace(case, today=oftener)))


def lived_at(service, overfull=0.0):
    products = tuple(
        ProductService(name, target, service, 1.0, runs=400)
        for name, target in (("A", 0.9), ("B", 0.95))
    )
    figures = (OverTries(*[figure] * 3) for figure in (100, service, 509, 0))
    return LivedWeeks(8, 26, *figures, 100, 495, products, overfull)


@pytest.mark.parametrize(
    ("wheel", "answer", "comparable", "advised"),
    [
        (lived_at(0.98), "Yes. ", True, False),
        (lived_at(0.96), "Yes, but it serves worse", False, False),
        (lived_at(0.98, overfull=0.04), "Yes. The wheel keeps its service levels, th", True, True),
        (lived_at(0.98, overfull=0.12), "No. The wheel does not always fit", True, True),
        (lived_at(0.9, overfull=0.04), "No. These fell short", False, False),
    ],
)
def test_will_it_hold_is_answered_first(wheel, answer, comparable, advised):
    line, both = (
        replace(changed(ring(), pallet_size=1), max_pallets=500),
        SideBySide(wheel, lived_at(0.98)),
    )
    said = lived_text(line, both)
    assert said.startswith(answer)
    assert ("not comparable" not in said, "plan with a limit" in said) == (comparable, advised)
    assert ("by up to 9 pallets" in said) == bool(wheel.overfull)
    assert lived_rows(line, both)[1]["Estimate or target"] == "90% to 95%, by product"


def test_the_managers_page_has_the_simulated_peak_without_a_history():
    case = replace(case_of(plant_with_today(*[1] * 8)), lived=SideBySide(*[lived_at(0.98)] * 2))
    assert "stock peaked at 509 pallets" in manager_page(case)


def test_without_a_whole_today_it_is_top_speed_against_slowed():
    case = case_of(plant_with_today(1, *[""] * 7))
    assert column_names(case) == ("Top speed", "Slowed")
    assert headline(case).startswith("The wheel runs at top speed. Slowing would save")
    assert "Today's plan is left out" in words.cautions(case)[0]
    assert any(sentence.startswith("Time in use rises") for sentence in words.worse(case))


def test_of_a_today_that_does_not_fit_the_longest_run_is_shortened_as_little_as_will_do():
    """Setting free either of two other products would make room too."""
    today = case_of(plant_with_today(4, *[1] * 7)).today
    assert today.plan.multipliers == (3, *[1] * 7)


def test_a_wheel_right_at_its_limit_counts_in_the_verdict():
    inputs = plant_with_today(1, 1, 1, 2, 2, 2, 4, 4)
    case = case_of(replace(inputs, plant=replace(inputs.plant, max_stock_value="200000")))
    value = case.proposed.mean_stock_value
    at_it = replace(case.proposed.line, max_stock_value=value * (1 - 1e-9))
    assert limits_broken(at_it, case.proposed) == ()


def test_a_saving_that_does_not_come_when_lived_leads_the_verdict():
    def lived(cost, service):
        figures = (OverTries(*[figure] * 3) for figure in (cost, service, 0, 0))
        return LivedWeeks(8, 26, *figures, cost, None, ())

    case = case_of(plant_with_today(*[1] * 8))
    case = replace(case, lived=SideBySide(lived(110, 0.95), lived(100, 0.98)))
    assert re.match("Keep today's plan: .* costs 10.0% more", headline(case))
    assert "Service in the simulated weeks falls from 98% to 95%." in words.worse(case)
    case = replace(case, lived=SideBySide(lived(90, 0.95), lived(100, 0.98)))
    assert re.fullmatch("A wheel saves .* the proposed wheel runs short too often.", headline(case))
    case = replace(case, lived=SideBySide(lived(95, 0.98), lived(100, 0.98)))
    assert re.fullmatch("A wheel saves .* Count on less: .* saves 5.0%.", headline(case))


def test_today_does_not_pay_for_turns_that_one_tank_outlasts():
    """Tanks last eight weeks, so any shorter wheel has the same changeovers, and more stock."""
    inputs = plant_with_today(*[1] * 8)
    line = changed(inputs.reading.line, lot_multiple=lambda p: 8 * 80 * p.demand)
    today, proposed = today_of(line, *[80] * 8), elsp.solve(line, "common-cycle", "full")
    assert today.moved == ()
    assert proposed.cost.total < 0.9 * today.plan.cost.total
    case = replace(case_of(inputs), today=today, proposed=proposed)
    assert re.match("Against today's plan, the proposed wheel costs .* more", headline(case))
    figures = {figure.label: figure for figure in case_figures(case)}
    skipped, changeovers = figures["saved by runs left out"], figures["changeovers"]
    assert skipped.before == pytest.approx(-7 / 8 * changeovers.before, abs=1)
    assert figures["Changing over"].change == 0
    assert sum(f.before for f in figures.values() if f.part) == figures["Cost"].before
    saved = sum([*row.values()][-1] for row in today_rows(today, proposed))
    assert saved == pytest.approx(-figures["Cost"].change, abs=1)


def test_a_wheel_with_no_more_stock_than_today_shows_none_more():
    case = case_of(plant_with_today(*[1] * 8))
    before, _ = case.footprints
    after = replace(before, average_stock=tuple(s * AS_MUCH**0.9 for s in before.average_stock))
    assert not any(figure.change for figure in side_by_side(case.proposed.line, before, after))


def test_a_product_is_said_to_miss_its_service_level_only_beyond_chance():
    assert not misses(ProductService("A", 0.98, 0.95, 1.0, runs=100))
    assert misses(ProductService("A", 0.98, 0.95, 1.0, runs=400))
