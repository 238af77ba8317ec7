import datetime as dt
from dataclasses import replace

import pytest

from elsp.analysis.week.drift import Redesign
from elsp.analysis.week.trial import will_it_hold
from elsp.charts.projection import projection_chart
from elsp.exports.workbook import schedule_workbook
from elsp.model.dated import Shortage
from elsp.model.week import Forecast
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.forecast import forecast_rows, laid_over, replaced
from elsp.reports.week.outlook import Outlook
from elsp.reports.week.risks import risks
from elsp.scheduling import edits
from elsp.tables.weekly.updates import update
from elsp.work.basis import Basis
from elsp.work.counts import after_update
from tests.mondays import WEEK, at, plant_result, sheet_rows, sheet_text, with_cell
from tests.scheduling.cases import projected


def briefed(week=WEEK, field="on_hand", **cells):
    result = plant_result()
    inputs = result.inputs
    for name, text in cells.items():
        inputs = with_cell(inputs, name.replace("_", " "), field, text)
    return Briefing.of(Basis.of(inputs, result), week)


def test_the_plant_has_nothing_at_risk():
    briefing = briefed()
    risk, week, _ = briefing.figures
    assert (risk.value, briefing.cautions, briefing.risk_rows()) == ("Nothing runs out", [], [])
    runs = [run for run in briefing.schedule.runs if run.setup_start < at(11, 0)]
    assert week.value == f"{len(runs)} runs"
    assert week.detail.startswith(f"{sum(run.quantity for run in runs):,.0f} cases; ")
    assert " of 80 hours" in week.detail


def test_a_bad_cell_hides_no_shortage_and_the_workbook_says_it_all():
    briefing = briefed(Mustard="0", Sweet_chilli="a few", Garlic_aioli="")
    assert briefing.figures[0].value == "1 product runs out"
    (row,) = briefing.risk_rows()
    assert (row["Product"], row["Risk"], row["From"]) == ("Mustard", "Runs out", "Mon 04 Jan 06:00")
    assert "'a few'" in briefing.cautions[0]
    assert "Sweet chilli and Garlic aioli" in briefing.cautions[1]
    trial = will_it_hold(briefing.basis.plan, years=5, spread=0.2)
    outlook = Outlook(briefing.schedule.line, briefing.drift, trial=trial, spread=0.2)
    data = schedule_workbook(briefing, outlook, ["A slip."])
    said = [*briefing.cautions, *briefing.schedule.notes, briefing.headline, "A slip."]
    said += [*(text for figure in briefing.figures for text in figure), outlook.trial_text]
    assert [text for text in said if text not in sheet_text(data, "Summary")] == []
    assert sheet_rows(data, "Risks")[1] == tuple(row.values())
    assert "Garlic aioli, so a shortage" in sheet_text(data, "Floor")
    assert any("Mustard: runs out from Mon 04 Jan 06:00" in text for text in briefing.warnings())
    chart = projection_chart(briefing.schedule, ["Mustard", "Garlic aioli"])
    assert [a.text for a in chart.layout.annotations] == ["Mustard", "Garlic aioli (not counted)"]
    assert "Out of stock" in {trace.name for trace in chart.data}


def test_with_no_count_nothing_is_called_safe():
    names = (name.replace(" ", "_") for name in plant_result().fixed.line.names)
    briefing = briefed(**dict.fromkeys(names, ""))
    assert briefing.figures[0].value == "Not known"
    assert "no stock count" in " ".join(briefing.cautions)
    assert briefed(Mustard="").figures[0].value == "Nothing counted runs out"


def test_a_figure_that_the_last_count_left_out_is_named_until_it_is_typed_over():
    week = replace(WEEK, not_recounted=(("Mustard", 900.0),))
    assert briefed(week).cautions == ["The last count left out Mustard: the old figure is used."]
    assert briefed(week, Mustard="950").cautions == []


def test_the_worst_risk_lacks_the_most_days():
    def spell(product, quantity):
        return Shortage(product, at(5, 8), at(5, 12), quantity)

    shortages = spell("Ketchup 500 g", 1000), spell("Garlic aioli", 100), spell("Garlic aioli", 50)
    dips = spell("Mustard", 5000), spell("Garlic aioli", 400)
    found = risks(replace(briefed().schedule, shortages=shortages, dips=dips))
    assert [(risk.product.name, risk.kind, risk.quantity, risk.times) for risk in found] == [
        ("Garlic aioli", "Runs out", 100, 2),
        ("Ketchup 500 g", "Runs out", 1000, 1),
        ("Mustard", "Below safety stock", 5000, 1),
    ]


def test_next_monday_lists_what_changed():
    week = edits.move_on(briefed().schedule, dt.date(2027, 1, 11))
    briefing = briefed(week, Mustard="200")
    assert briefing.figures[3].label == "Since the schedule of Mon 04 Jan"
    assert briefing.figures[3].value.startswith(f"{len(briefing.change_rows())} change")
    assert "Mustard" in sheet_text(schedule_workbook(briefing), "Changes")


@pytest.mark.parametrize(
    ("share", "words"),
    [
        (0.25, "It is worth redesigning: that would save 35,912 $ a year (20.0%)."),
        (0.001, "would save only 144 $ a year (0.1%), so keep the wheel."),
        (0.0, "found nothing cheaper"),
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


def test_a_new_forecast_replaces_only_its_own_products():
    first, second = WEEK.start, dt.date(2027, 1, 11)
    old = Forecast("A", first, 1), Forecast("A", second, 2), Forecast("B", first, 3)
    rows = forecast_rows(plant_result().fixed.line, laid_over(old, [Forecast("A", second, 9)]))
    assert [list(row.values()) for row in rows] == [["B", 3, None], ["A", None, 9]]


def test_a_week_above_the_maximum_load_is_named():
    briefing = briefed()

    def cautions(most):
        schedule = replace(briefing.schedule, line=replace(briefing.schedule.line, max_load=most))
        return " ".join(replace(briefing, schedule=schedule).cautions)

    assert "above the maximum load of 20% in the weeks from Mon 04 Jan (" in cautions(0.2)
    assert "maximum load" not in cautions(1.0)


def next_monday(briefing, count=None, count_first=False):
    """A week on, with a file that counts these products."""
    basis, week = briefing.basis, edits.issue(briefing.schedule)
    day = week.first_day + dt.timedelta(weeks=1)
    week = week if count_first else edits.move_on(briefing.schedule, day)
    if count:
        rows = "".join(f"{name},{held}\n" for name, held in count.items())
        found = update(basis.inputs.table, f"Product,Stock\n{rows}".encode(), "count.csv")
        basis = replace(basis, inputs=replace(basis.inputs, table=found.table))
        week = after_update(week, found, basis.inputs.plant)
    if count_first:
        week = edits.move_on(Briefing.of(basis, week).schedule, day)
    return Briefing.of(basis, week)


def test_with_no_new_count_the_stock_is_what_the_schedule_left():
    first = later = briefed()
    for weeks in (1, 2, 3):
        later = next_monday(later)
        day = WEEK.start + dt.timedelta(weeks=weeks)
        assert later.schedule.stock == pytest.approx(projected(first.schedule, day), abs=3)
        assert later.changes == [] and "should have left" in later.cautions[0]


@pytest.mark.parametrize("count_first", [False, True])
def test_a_product_that_mondays_count_leaves_out_does_not_keep_last_weeks_stock(count_first):
    first = briefed()
    left = projected(first.schedule, WEEK.start + dt.timedelta(weeks=1))
    count = {name: held for name, held in first.basis.stock.items() if name != "Ketchup 1 kg"}
    count["Mustard"] += 500  # the others happen to be counted as last week
    second = next_monday(first, count, count_first)
    assert abs(left["Ketchup 1 kg"] - first.basis.stock["Ketchup 1 kg"]) > 300
    assert second.schedule.stock == pytest.approx(
        count | {"Ketchup 1 kg": left["Ketchup 1 kg"]}, abs=3
    )
    assert second.cautions[0].startswith("Not counted") and "Ketchup 1 kg (" in second.cautions[0]
    typed = with_cell(second.basis.inputs, "Ketchup 1 kg", "on_hand", "7000")
    third = Briefing.of(replace(second.basis, inputs=typed), second.schedule.week)
    assert third.schedule.stock["Ketchup 1 kg"] == 7000


def test_a_risk_that_outlasts_the_schedule_has_no_end():
    closed = tuple(WEEK.start + dt.timedelta(day) for day in range(7))
    (row, *_) = briefed(replace(WEEK, weeks=1, closed=closed), Mustard="0").risk_rows()
    assert row["Until"] == "Past the end"


def test_a_new_forecast_names_the_products_whose_figures_it_replaces():
    order, same = Forecast("A", WEEK.start, 3000), Forecast("B", WEEK.start, 5)
    old = [order, same, Forecast("C", WEEK.start, 1)]
    assert replaced(old, [replace(order, quantity=596), same]) == ["A"]
