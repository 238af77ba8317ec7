"""The figures and words that stand around a plan."""

import colorsys
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elsp import Line, Product, example_line, solve
from elsp.analysis.plan.figures import average_stock, cost_parts, product_figures
from elsp.analysis.plan.prices import limit_prices
from elsp.analysis.plan.searching import cheaper
from elsp.analysis.plan.slowing import saving
from elsp.analysis.plan.spans import row_count, row_length, spans
from elsp.charts.marks import colours, labels, tags
from elsp.charts.style import INK
from elsp.charts.wheel_geometry import wheel
from elsp.examples.made_up import made_up_line
from elsp.model.changeovers import FORBIDDEN, Changeovers
from elsp.model.plan import peak_stock
from elsp.model.search import Options
from elsp.model.units import Units
from elsp.reports.plan import slowing
from elsp.reports.plan.headline import plan_text
from elsp.reports.plan.limits import binding_limits, given_up_text
from elsp.reports.plan.prices import price_detail, price_label
from elsp.reports.plan.run_order import changeover_warning, order_message, order_rows
from elsp.reports.plan.wheel import loads_message, row_name
from elsp.reports.rounding import add_up, cost_difference
from elsp.work.pins import with_pin
from elsp.work.study import run
from tests.helpers import changed, plant_inputs

HOURS = Units(hours_per_week=80, days_per_week=5, currency="$")


def two_families(between=2.0):
    """Listed red, blue, red, blue. A changeover takes half an hour within a family."""
    families = ["red", "blue"] * 2
    products = [
        Product(name, 10, 100, 0, 0, 0.01, family=family, description=f"{family} paint")
        for name, family in zip("ABCD", families, strict=True)
    ]
    time = [[0.5 if one == other else between for other in families] for one in families]
    return Line(products, HOURS, Changeovers(time, [[0] * 4] * 4), changeover_hour_cost=100)


@given(st.lists(st.floats(-1e4, 1e6), min_size=1, max_size=30), st.integers(0, 3))
def test_rounded_parts_add_up(parts, places):
    rounded = add_up(parts, places)
    assert sum(rounded) == pytest.approx(sum(parts), abs=0.5001 / 10**places)
    assert all(abs(a - b) <= 1.0001 / 10**places for a, b in zip(rounded, parts, strict=True))


def test_a_difference_is_that_of_the_figures_shown():
    assert cost_difference(Units(), 71.2684, 67.1976) == pytest.approx(4.070)  # not 4.071


def test_a_family_has_one_hue_and_a_product_its_own_colour():
    found = colours(two_families())
    hues = [colorsys.rgb_to_hls(*bytes.fromhex(found[name][1:]))[0] for name in "ABCD"]
    assert hues[:2] == pytest.approx(hues[2:], abs=0.01)
    assert abs(hues[0] - hues[1]) > 0.1
    assert len(set(found.values())) == 4
    assert len(set(colours(made_up_line(40)).values())) == 40


@given(st.lists(st.text("ab 01-é", min_size=1, max_size=8), min_size=2, max_size=25, unique=True))
def test_every_product_has_a_tag_of_its_own(names):
    found = tags(Line([Product(name, 1, 100, 1, 1, 1) for name in names]))
    assert len(set(found.values())) == len(names)


def test_the_wheel_of_every_plan_goes_once_round(paper_plans):
    for plan in paper_plans.values():
        shape = wheel(plan)
        assert sum(arc.end - arc.start for arc in shape.arcs) == pytest.approx(len(shape.rings))
        assert len([arc for arc in shape.arcs if "un" in arc.kind]) == len(plan.runs)
        assert all(shape.hub <= arc.inner < arc.outer <= 1 for arc in shape.arcs)


def test_a_plan_without_periods_is_cut_into_whole_weeks():
    plan = solve(plant_inputs().reading.line, "common-cycle", "full")
    free = replace(plan, basic_period=None, multipliers=None)
    assert row_length(free) % 80 == 0
    assert row_name(free, 0).startswith("Week")
    found = spans(free, range(row_count(free)))
    assert sum(span.end - span.start for span in found) == pytest.approx(plan.cycle_length)


def test_total_stock_by_hand():
    """Each is made for a quarter of the cycle, back to back: peaks of 30, one of them run down."""
    line = Line([Product(name, 10, 40, 15, 0, 1) for name in "AB"])
    plan = solve(line, "common-cycle", "full", period=4)
    assert average_stock(plan) == pytest.approx(30)
    assert peak_stock(plan) == pytest.approx(50)


def test_the_order_and_what_it_saves():
    plan = solve(two_families(), "common-cycle", "full", period=80)
    rows = order_rows(plan)
    assert sorted(row["Changeover (minutes)"] for row in rows) == [30, 30, 120, 120]
    assert order_message(plan).endswith(
        "saves 3 hours a week in changeovers and 15,600 $ a year in their cost."
    )
    assert loads_message(plan) == "Runs and changeovers fill 46% of the cycle."
    assert sum(f.cost for f in product_figures(plan)) == pytest.approx(plan.cost.total)
    assert all(words in plan_text(plan, Options()) for words in ("red paint", "Changeover", "120"))


def test_a_table_whose_own_order_is_forbidden():
    line = two_families()
    time = [list(row) for row in line.changeovers.time]
    time[0][1] = FORBIDDEN
    line = replace(line, changeovers=replace(line.changeovers, time=time))
    said = order_message(solve(line, "common-cycle"))
    assert said.endswith("B blue paint may not follow A red paint.")


def test_the_running_cost_and_safety_stock_are_parts_of_their_own(paper):
    line = replace(changed(paper, demand_sd=2.0), running_cost=5, service_level=0.95)
    fast, slow = (solve(line, "common-cycle", rates) for rates in ("full", "fixed"))
    parts, saved = cost_parts(slow), saving(fast, slow)
    assert list(parts) == ["setup", "cycle_stock", "safety_stock", "slowing"]
    assert sum(parts.values()) == pytest.approx(slow.cost.total)
    assert sum(f.cost for f in product_figures(slow)) == pytest.approx(slow.cost.total)
    assert saved.slowing == pytest.approx(saved.top_speed.cost.total - slow.cost.total)
    price = float(slowing.offer(slow, saved).split("costs under ")[1].split()[0])
    at_that_price = slow.cost.total + slow.cost.slowing * (price / 5 - 1)
    assert at_that_price == pytest.approx(fast.cost.total, rel=1e-3)


def test_a_running_cost_that_no_run_can_pay(paper):
    line = replace(paper, running_cost=1e4)
    fast, slow = (solve(line, "common-cycle", rates) for rates in ("full", "fixed"))
    assert "time costs 10,000" in slowing.offer(slow, saving(fast, slow))


def test_a_product_made_to_order_has_no_safety_stock(paper):
    plan = solve(changed(paper, safety_stock=50, make_to_order=True, max_cover=1.5), "common-cycle")
    said = " ".join(binding_limits(plan, Options()))
    assert "The maximum cover is reached" in said
    assert "Safety stock" not in said


def test_what_a_cap_costs(paper):
    plan = solve(replace(paper, max_load=0.65), "common-cycle", "full")
    (price,) = limit_prices(plan, Options())
    said = price_detail(price)
    assert price_label(price) == "Maximum load"
    assert said.startswith(
        f"Keeping to a load of 65% costs {round(plan.cost.total, 3) - 79.745:.3f}"
    )


def test_a_pin_is_typed_into_the_table_and_priced():
    inputs = plant_inputs()
    pinned = replace(inputs, table=with_pin(inputs, "Garlic aioli", 1, None))
    plan = solve(pinned.reading.line, rates="full")
    assert plan.multipliers[-1] == 1
    free = solve(inputs.reading.line, rates="full").cost.total
    (price,) = limit_prices(plan, Options())
    assert price_detail(price).endswith(f"costs {plan.line.units.cost_figure(free)}.")
    assert "Pinned: Garlic aioli." in binding_limits(plan, Options())
    unpinned = replace(inputs, table=with_pin(pinned, "Garlic aioli", None, None))
    assert unpinned.reading.line == inputs.reading.line


def test_a_cheaper_plan_keeps_the_weeks():
    before = run(plant_inputs(period="1 week"))
    found = cheaper(before, "full", lambda _: False)
    kept = found.kept.traditional
    assert (kept.policy, kept.basic_period) == ("staggered", 80)
    assert found.trade_off.traditional.cost.total < kept.cost.total < before.traditional.cost.total
    assert given_up_text(found.given_up) == "the weekly pattern"
    said = " ".join(binding_limits(found.trade_off.traditional, before.inputs.options))
    assert "no periods" in said
    assert "held" not in said


def test_the_papers_report_says_nothing_of_a_plant():
    text = plan_text(solve(example_line("paper")), Options())
    assert "67.198" in text
    assert not any(word in text for word in ("Order", "Load:", "Pin", "Safety", "Description"))


def luminance(colour):
    parts = [part / 255 for part in bytes.fromhex(colour[1:])]
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
    return sum(w * c for w, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


@pytest.mark.parametrize("family", [lambda p: "", lambda p: str(int(p.name[1:]) % 20)])
def test_a_label_can_be_read_on_every_colour(family):
    darkest = min(map(luminance, colours(changed(made_up_line(80), family=family)).values()))
    assert (darkest + 0.05) / (luminance(INK) + 0.05) >= 4.5


def test_a_long_arc_is_named_wherever_it_lies_in_thin_rings():
    drawn = wheel(solve(example_line("bomberger", 88), "staggered", "full"))
    long = [arc for arc in drawn.arcs if arc.kind == "Run" and arc.end - arc.start > 0.05]
    assert len(drawn.rings) == 8 and len(long) > 20
    assert all(arc.label and abs(arc.angle) <= 90 for arc in long)


def test_a_bar_has_the_description_in_place_of_a_code():
    assert labels(two_families())["A"] == "A red paint"
    assert labels(example_line("plant"))["Mustard"] == "Mustard"


def test_changeovers_that_cost_nothing_are_warned_of():
    priced = two_families()
    free = solve(replace(priced, changeover_hour_cost=0), "common-cycle")
    assert "Give the cost of a changeover hour" in changeover_warning(free)
    assert changeover_warning(solve(priced, "common-cycle")) == ""


def test_a_code_with_a_letter_is_tagged_by_its_number():
    names = ["51207-B", "51228-A", "51228-B", "60114"]
    found = tags(Line([Product(name, 1, 100, 1, 1, 1) for name in names]))
    assert list(found.values()) == ["207", "228", "228B", "114"]
