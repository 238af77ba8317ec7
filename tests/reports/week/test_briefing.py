import datetime as dt
from dataclasses import replace

import pytest

from elsp.analysis.comparison.lived import SideBySide
from elsp.analysis.week.drift import Redesign
from elsp.analysis.week.risks import Trouble, risks
from elsp.analysis.week.weekly_roll import LivedWeeks, OverTries, ProductService
from elsp.charts.projection import pallets_chart, projection_chart
from elsp.charts.service import service_chart
from elsp.exports.workbook import schedule_workbook
from elsp.model.dated import Overflow, Shortage, StockPath
from elsp.model.week import Batch, Order
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.outlook import Outlook
from elsp.reports.week.projected_stock import pallets_text, projection_rows
from elsp.reports.week.risks import ADVICE, floor_warnings, risk_rows
from elsp.reports.week.terminal import schedule_text
from elsp.scheduling import edits
from elsp.work import facts, moving, typed_stock
from elsp.work.handing_over import hand_over
from elsp.work.scenario import Scenario
from tests.helpers import plant_inputs
from tests.mondays import (
    WEEK,
    at,
    plant_result,
    plant_work,
    sheet_rows,
    sheet_text,
    with_cell,
    with_week,
)

NEXT_MONDAY = dt.date(2027, 1, 11)


def briefed(week=WEEK, field="on_hand", **cells):
    result = plant_result()
    inputs = result.inputs
    for name, text in cells.items():
        inputs = with_cell(inputs, name.replace("_", " "), field, text)
    return Briefing.of(plant_work(week, inputs))


def test_the_plant_has_nothing_at_risk():
    briefing = briefed()
    risk, week, _ = briefing.figures
    assert (risk.value, briefing.cautions, briefing.risk_rows()) == ("Nothing runs out", [], [])
    runs = [run for run in briefing.schedule.runs if run.setup_start < at(11, 0)]
    assert week.value == f"{len(runs)} runs"
    assert week.detail.startswith(f"{sum(run.quantity for run in runs):,.0f} cases; ")
    assert " of 80 hours" in week.detail
    assert briefing.headline.endswith("They passed the stock simulation.")


def test_a_bad_cell_hides_no_shortage_and_the_workbook_says_it_all():
    briefing = briefed(Mustard="0", Sweet_chilli="a few", Garlic_aioli="")
    assert briefing.figures[0].value == "1 product runs out"
    (row,) = briefing.risk_rows()
    assert (row["Product"], row["Risk"], row["From"]) == ("Mustard", "Runs out", "Mon 04 Jan 06:00")
    assert "passed" not in briefing.headline and "they fall short" in briefing.headline
    assert "'a few'" in briefing.cautions[0]
    assert "Sweet chilli and Garlic aioli" in briefing.cautions[1]
    data = schedule_workbook(briefing, slips=["A slip."])
    said = [*briefing.cautions, *briefing.notes, briefing.headline, "A slip."]
    said += [text for figure in briefing.figures for text in figure]
    assert [text for text in said if text not in sheet_text(data, "Summary")] == []
    assert sheet_rows(data, "Risks")[1] == tuple(row.values())
    assert "Garlic aioli, so a shortage" in sheet_text(data, "Floor")
    assert "Out of stock: Mustard (from Mon 04 Jan 06:00)" in sheet_text(data, "Floor")
    chart = projection_chart(briefing.schedule, ["Mustard", "Garlic aioli"])
    assert [a.text for a in chart.layout.annotations] == ["Mustard", "Garlic aioli (not counted)"]
    assert "Out of stock" in {trace.name for trace in chart.data}


def test_with_no_count_nothing_is_called_safe():
    names = (name.replace(" ", "_") for name in plant_result().fixed.line.names)
    briefing = briefed(**dict.fromkeys(names, ""))
    assert briefing.figures[0].value == "Not known"
    assert "no stock count" in " ".join(briefing.cautions)
    assert briefed(Mustard="").figures[0].value == "Nothing counted runs out"


def test_the_worst_risk_lacks_the_most_days():
    def spell(product, quantity):
        return Shortage(product, at(5, 8), at(5, 12), quantity)

    shortages = spell("Ketchup 500 g", 1000), spell("Garlic aioli", 100), spell("Garlic aioli", 50)
    dips = spell("Mustard", 5000), spell("Garlic aioli", 400), spell("Sweet chilli", 2900)
    safety = dict.fromkeys(briefed().schedule.line.names, 6000)  # Sweet chilli keeps over half
    found = risks(replace(briefed().schedule, shortages=shortages, dips=dips, safety_stock=safety))
    assert [(risk.product.name, risk.trouble, risk.quantity, risk.times) for risk in found] == [
        ("Garlic aioli", Trouble.RUNS_OUT, 100, 2),
        ("Ketchup 500 g", Trouble.RUNS_OUT, 1000, 1),
        ("Mustard", Trouble.BELOW_SAFETY_STOCK, 5000, 1),
    ]


def test_next_monday_lists_what_changed():
    work = moving.move_on(hand_over(plant_work()), NEXT_MONDAY)
    briefing = Briefing.of(facts.record_count(work, {"Mustard": 200}))
    assert briefing.figures[3].label == "Since the schedule of Mon 04 Jan"
    assert briefing.figures[3].value.startswith(f"{sum(c.upsets for c in briefing.changes)} change")
    assert "Mustard" in sheet_text(schedule_workbook(briefing), "Changes")


@pytest.mark.parametrize(
    ("share", "words"),
    [
        (0.25, "It is worth redesigning: that would save 35,912 $ a year (20.0%)."),
        (0.001, "would save only 144 $ a year (0.1%), so keep the wheel."),
        (0.0, "No redesign beats"),
    ],
)
def test_drift_in_words(share, words):
    briefing = briefed(field="demand", Mustard="3700")
    plan = briefing.basis.plan
    assert briefing.cautions[0].startswith("Out of date")
    redesign = Redesign(plan, share * plan.cost.total)
    outlook = Outlook(briefing.schedule.line, briefing.drift, redesign)
    assert "Mustard +100%" in outlook.drift_text
    assert words in outlook.drift_text
    assert len(outlook.drift_rows()) == 1


def test_a_week_above_the_maximum_load_is_named():
    briefing = briefed()

    def cautions(most):
        schedule = replace(briefing.schedule, line=replace(briefing.schedule.line, max_load=most))
        return " ".join(replace(briefing, schedule=schedule).cautions)

    assert "above the maximum load of 20% in the weeks from Mon 04 Jan (" in cautions(0.2)
    assert "maximum load" not in cautions(1.0)


@pytest.mark.parametrize(
    ("goes_on", "words"),
    [(True, "so the stock is what the last schedule should have left"), (False, "earlier than")],
)
def test_a_count_that_is_older_than_the_start_is_named_with_its_date(goes_on, words):
    counted = Briefing.of(hand_over(plant_work()))
    assert (counted.cautions, counted.counted_for_the_start) == ([], True)
    step = moving.move_on if goes_on else moving.set_start
    later = Briefing.of(step(counted.work, NEXT_MONDAY))
    (caution,) = later.cautions
    assert "Mon 04 Jan 2027" in caution and words in caution
    assert not later.counted_for_the_start


def test_the_products_that_a_count_leaves_out_are_named_until_they_are_typed():
    work = moving.move_on(plant_work(), NEXT_MONDAY)
    work = facts.record_count(work, dict.fromkeys({*work.basis.names} - {"Mustard"}, 9000))
    briefing = Briefing.of(work)
    assert briefing.cautions == ["Not counted, so taken as the last schedule left it: Mustard."]
    rows = projection_rows(briefing.basis, briefing.schedule)
    assert {row["Source of that figure"] for row in rows if row["Product"] != "Mustard"} == {
        "Count, Mon 11 Jan"
    }
    assert Briefing.of(typed_stock.record(work, {"Mustard": "950"})).cautions == []


def test_a_risk_that_outlasts_the_schedule_has_no_end():
    closed = tuple(WEEK.start + dt.timedelta(day) for day in range(7))
    (row, *_) = briefed(replace(WEEK, weeks=1, closed=closed), Mustard="0").risk_rows()
    assert row["Until"] == "After the last week"


def test_a_count_below_safety_stock_is_counted_but_is_no_risk():
    briefing = briefed(field="safety_stock", Mustard="1500")
    assert briefing.risk_rows() == []
    assert briefing.verdict == "Nothing runs out. 1 product below safety stock for a while."


def test_a_late_order_and_an_expiring_batch_are_risks_with_their_dates():
    order = Order("Mustard", dt.date(2027, 1, 4), 30_000, "SO-17", extra=True)
    batch = Batch("Garlic aioli", 400, dt.date(2027, 1, 5), "L-9")
    briefing = briefed(replace(WEEK, orders=(order,), batches=(batch,)), Garlic_aioli="400")
    rows = {row["Risk"]: row for row in briefing.risk_rows()}
    late, old = rows["Order SO-17 is late"], rows["Batch L-9 expires unused"]
    assert (late["Product"], late["From"]) == ("Mustard", "Mon 04 Jan")
    # Two of the week's five days use 136 of the 340 cases a week.
    assert (old["From"], old["Quantity at risk (cases)"]) == ("Tue 05 Jan", 264)
    assert briefing.at_risk.detail.endswith("1 late order; 1 batch expires")
    assert "Order SO-17 is late" in schedule_text(briefing)


def test_an_overflow_says_when_and_by_how_much():
    briefing = briefed()
    products = [replace(p, pallet_size=100) for p in briefing.schedule.line.products]
    schedule = replace(
        briefing.schedule,
        line=replace(briefing.schedule.line, products=products, max_pallets=1300),
        pallets=StockPath((at(4, 6), at(12, 9), at(15, 6)), (900.0, 1438.2, 1000.0)),
        overflows=(Overflow(at(11, 7), at(13, 8), 138.2),),
    )
    assert pallets_text(schedule) == (
        "Stock peaks at 1,439 pallets on Tue 12 Jan. The limit of 1,300 is exceeded "
        "by 139 from Mon 11 Jan to Wed 13 Jan."
    )
    (row,) = Briefing(briefing.work, schedule).risk_rows()
    assert (row["Risk"], row["From"]) == ("Overflows by 139 pallets", "Mon 11 Jan 07:00")
    chart = pallets_chart(schedule)
    assert (chart.data[1].y, chart.layout.shapes[0].y1) == ((1300, 1300), pytest.approx(1438.2))


def test_a_shortage_that_an_edit_causes_is_named_so():
    first = briefed().schedule
    mustard = next(run for run in first.runs if run.product == "Mustard")
    (row,) = briefed(edits.drop(first, mustard)).risk_rows()
    assert row["What to do"] == (
        "It is short because of frozen or edited runs. Release the frozen and edited runs."
    )
    assert "Frozen" not in briefed(Mustard="0").risk_rows()[0]["What to do"]


def test_an_overloaded_line_has_a_schedule_one_warning_and_a_workbook():
    work = Scenario(with_cell(plant_inputs(), "Mustard", "demand", "50000"))
    briefing = Briefing.of(with_week(work))
    assert briefing.figures[2].label == "Overloaded"
    assert "overloaded" in briefing.cautions[0] and "overloaded" not in " ".join(briefing.notes)
    assert "with no wheel" in sheet_text(schedule_workbook(briefing), "Summary")


def test_the_lived_ranges_stand_beside_the_promise():
    briefing, services = briefed(), (ProductService("Mustard", 0.98, 0.9, 0.99, 200),)
    ranges = (
        OverTries(350e3, 368e3, 380e3),
        OverTries(0.95, 0.97, 0.99),
        OverTries(1432, 1500, 1614),
    )
    lived = LivedWeeks(8, 26, *ranges, OverTries(0, 0.02, 0.05), 338e3, 1267, services)
    outlook = Outlook(briefing.schedule.line, briefing.drift, lived=SideBySide(lived))
    assert [list(row.values())[1:] for row in outlook.lived_rows()] == [
        ["368,000", "350,000 to 380,000", "338,000"],
        ["97%", "95% to 99%", "98%"],
        ["1,500", "1,432 to 1,614", "1,267"],
        ["2%", "0% to 5%", ""],
    ]
    assert "fell short of their service level: Mustard." in outlook.lived_text
    assert service_chart(outlook.line, lived).data[0].x[:2] == (0.9, 0.98)
    data = schedule_workbook(briefing, outlooks={"": outlook})
    assert "1,432 to 1,614" in sheet_text(data, "Will it hold")


def test_a_low_count_that_goes_on_falling_is_a_risk():
    closed = tuple(WEEK.start + dt.timedelta(day) for day in range(2))
    briefing = briefed(replace(WEEK, closed=closed), field="safety_stock", Mustard="1500")
    assert [r["Risk"] for r in briefing.risk_rows() if r["Product"] == "Mustard"] == [
        "Below safety stock"
    ]
    lowest = min(briefing.schedule.paths["Mustard"].stock)
    assert any(f"Only {int(lowest):,} cases" in r[ADVICE] for r in briefing.risk_rows())


@pytest.mark.parametrize(("missing", "listed"), [(3600, False), (5400, True)])
def test_a_count_that_is_low_from_the_start_is_a_risk_if_it_nearly_runs_out(missing, listed):
    schedule = briefed().schedule
    dip = Shortage("Mustard", schedule.start, at(4, 12), missing)
    low = replace(schedule, shortages=(), dips=(dip,), safety_stock={"Mustard": 6000})
    assert [risk.product.name for risk in risks(low)] == ["Mustard"] * listed


def test_the_sheets_of_an_old_wheel_say_that_it_is_old():
    changed = plant_work(inputs=with_cell(plant_result().inputs, "Mustard", "demand", "900"))
    for work, is_old in ((plant_work(), False), (changed, True)):
        text = sheet_text(schedule_workbook(Briefing.of(work)), "Products")
        assert ("before the inputs changed" in text) == is_old


def test_a_product_that_was_not_counted_only_may_run_out():
    shut = replace(WEEK, closed=tuple(dt.date(2027, 1, day) for day in range(4, 16)))
    names = plant_result().inputs.reading.line.names
    briefing = briefed(shut, **dict.fromkeys(names, ""))
    assert briefing.at_risk.value.endswith("products may run out")
    row = risk_rows(briefing.schedule, briefing.risks, lambda _: "")[0]
    assert row["Risk"].startswith("May run out") and row[ADVICE].startswith("Count it first")
    assert floor_warnings(briefing.schedule, [], briefing.days.week_span(WEEK.start)) == []
