import datetime as dt

import pytest

from elsp import InputError
from elsp.exports import scenario
from elsp.model.week import Forecast, Order
from elsp.reports.week.account import account_lines, account_text, changed_rows
from elsp.work import facts, machines, monday_files, moving, shares, typed_stock
from tests.mondays import WEEK, plant_work
from tests.tables.making import HEADER, ROWS, text
from tests.tables.mondays.making import START, TABLE, A, B, asked, soda, stock, take

NEXT = START + dt.timedelta(7)
BLOCKED = "SKU,Status,Qty / 4711,OK,30 / 4711,Z2,5"


def planned():
    return plant_work(WEEK)


def test_an_answer_is_saved_for_files_of_the_same_shape():
    work = take("count", BLOCKED, {"stock.Status.Z2": "leave out"}).work
    work = scenario.load(scenario.save(work), "saved.json")
    again = take("count", "SKU,Status,Qty / 4711,Z2,9 / 4711,OK,40", work=work)
    assert stock(again.work)[A] == 40
    assert stock(take("count", BLOCKED.replace("SKU", "Item"), work=work).work)[A] == 30
    assert list(asked("count", BLOCKED.replace("Z2", "Z3"), work=work)) == ["stock.Status.Z3"]
    changed = take("count", BLOCKED, {"stock.status.z2": "usable"}, work).work
    assert stock(take("count", BLOCKED, work=changed).work)[A] == 35


def test_a_forecast_keeps_its_shape_as_its_weeks_move_on():
    work = take("forecast", "SKU,10-Jan,17-Jan / 4711,1,2", {"forecast.week": "last"}).work
    later = take("forecast", "SKU,31-Jan,07-Feb / 4711,3,4", work=work).work
    assert [entry.week.day for entry in later.week.forecast] == [25, 1]


def test_an_answer_that_is_no_choice_is_refused():
    with pytest.raises(InputError, match="The choices: 'usable' and 'leave out'"):
        take("count", BLOCKED, {"stock.Status.Z2": "perhaps"})


def test_a_count_changes_nothing_in_the_table_but_the_stock():
    work = soda(table=TABLE.replace(",4000,", ',"4,000.0",'))
    taken = take("count", "Material;Qty / 4711;1,250 / 4712;7", work=work, decimal=",").work
    assert (stock(taken)[A], taken.inputs.table.decimal) == (1.25, "")
    assert taken.inputs.reading.line == work.inputs.reading.line


def test_a_second_forecast_replaces_only_the_products_that_it_names():
    first = take("forecast", "SKU,Past due,W1,W2 / 4711,9,1,2 / 4712,8,3,4").work
    taken = take("forecast", "SKU,2027-W02 / 4711,5", work=first)
    found = [(entry.product, entry.quantity) for entry in taken.work.week.forecast]
    assert (found, taken.replaced) == ([(B, 3), (B, 4), (A, 5)], (A,))
    assert [order.product for order in taken.work.week.orders] == [B]


def test_an_order_list_replaces_the_last_and_leaves_the_forecast():
    work = take("forecast", "SKU,W1 / 4711,1").work
    work = take("orders", "SKU,Due,Qty / 4712,2027-01-05,5", work=work).work
    work = take("orders", "SKU,Due,Qty / 4711,2027-01-06,6", work=work).work
    assert (work.week.orders, len(work.week.forecast)) == ((Order(A, dt.date(2027, 1, 6), 6),), 1)


def test_one_file_serves_every_machine():
    header, *rows = TABLE.splitlines()
    lines = [f"{header},Machine", *(f"{row},M1" for row in rows[:2]), f"{rows[2]},M2"]
    work = soda(table=text(*lines, f"{rows[0]},M2"), line="M1")
    work = machines.switch_machine(work, "M2")
    work = take("count", "SKU,Qty / 4711,1 / 4712,2 / 4713,3", work=work).work
    work = take("forecast", "SKU,W1 / 4712,5", work=work).work
    assert (list(stock(work).values()), len(work.facts.forecast)) == ([1, 2, 3], 1)
    each = machines.machine_work(work).items()
    table, plant = work.inputs.table, work.inputs.plant
    assert [shares.machine_stock(table, plant, own.facts, n)[A].quantity for n, own in each] == [
        0.5
    ] * 2


def test_a_count_of_a_later_date_first_moves_on_to_it():
    count = "Product,Count date,Stock / Mustard,2027-01-10,100"
    taken = take("count", count, work=planned())
    moved, now = moving.move_on(planned(), NEXT), taken.work
    assert (now.facts.start, taken.counted_on) == (NEXT, dt.date(2027, 1, 10))
    assert (now.own, taken.differences[0].expected) == (moved.own, stock(moved)["Mustard"])
    assert stock(now) == stock(moved) | {"Mustard": 100}
    warnings = [line.text for line in account_lines(taken) if line.warning]
    assert "moves on to Mon 11 Jan" in warnings[0] and "should have left" in warnings[1]

    kept = take("count", count, work=planned(), keep_start=True)
    assert kept.work.week.start == START and "The file dates it Sun 10 Jan" in account_text(kept)
    dated = take("count", "Product,Stock / Mustard,100", work=planned(), counted_on=NEXT)
    assert (dated.work.week, stock(dated.work)) == (now.week, stock(now))


@pytest.mark.parametrize(
    ("rows", "kind", "read_as"),
    [
        ("Material,Qty / 4711,5", "count", "count"),
        ("SKU,Date,Stock / 4711,2027-01-04,5", "count", "count"),
        ("Artikel,Charge,MHD,Menge / 4711,a,2027-06-04,5", "count", "count"),
        ("Item,Opening,Sales,Closing / 4711,9,4,5", "count", "count"),
        ("SKU,KW 1,KW 2 / 4711,5,6", "demand", "forecast"),
        ("SKU,2027-01-11 / 4711,5", "demand", "forecast"),
        ("SKU,Date,Forecast / 4711,2027-01-11,5", "demand", "forecast"),
        ("SKU,Week,Qty / 4711,2027-W02,5", "demand", "forecast"),
        ("SKU,Due date,Qty / 4711,2027-01-11,5", "demand", "orders"),
        ("Order,SKU,Date,Qty / S1,4711,2027-01-11,5", "demand", "orders"),
        ("SKU,Demand / 4711,5", None, None),
        ("SKU,Start-up loss / 4711,5", None, None),
        ("From,Red,Blue / Red,0,4711 / Blue,9,0", None, None),
        ("SKU,Jan,Feb / 4711,5,6", None, None),
        ("SKU,Date,Qty / 4711,2026-01-05,5 / 4711,2026-01-12,5", None, None),
        (TABLE, None, None),
        (text(HEADER, *ROWS), None, None),
    ],
)
def test_a_file_is_told_from_the_other_kinds(rows, kind, read_as):
    assert monday_files.kind_of(soda(), rows.replace(" / ", "\n"), "file.csv") == kind
    assert kind is None or take(kind, rows).kind == read_as


def test_a_dated_list_that_could_be_either_is_asked_about():
    rows = "SKU,Date,Qty / 4711,2027-01-11,5"
    assert asked("demand", rows) == {"file.kind": ["forecast", "orders"]}
    work = take("demand", rows, {"file.kind": "orders"}).work
    assert take("demand", rows, work=work).kind == "orders"


def test_typed_figures():
    order = Order(A, NEXT, 5, "R1")
    work = facts.add_order(facts.add_order(soda(), order), order)
    assert facts.remove_order(work, order).week.orders == (order,)
    work = facts.set_forecast(facts.set_forecast(work, A, NEXT, 1), A, NEXT, 2)
    assert work.week.forecast == (Forecast(A, NEXT, 2),)
    assert facts.set_forecast(work, A, NEXT, None).week.forecast == ()


def test_the_account_names_every_column_and_the_largest_change_first():
    rows = "SKU,Bin,Status,Qty / 4711,a,OK,4000 / 4711,b,Blocked,900 / 4713,a,OK,4000 / 77,a,OK,1"
    taken = take("count", rows)
    said = account_text(taken)
    for words in ("'Qty' as the stock", "'Bin' (a, b)", "Status 'Blocked': row 3", "row 5 (77)"):
        assert words in said
    assert [row["Product"] for row in changed_rows(taken)] == [
        "004713 Ginger soda",
        "004711 Lemon soda",
    ]


def test_stock_may_be_typed_as_the_pages_print_it():
    assert stock(typed_stock.record(soda(), {A: "12,000"}))[A] == 12_000


BATCHES = "Material,Batch,Expiry date,Quantity / 4711,B1,2028-11-20,30 / 4712,B2,2028-12-20,5"


def test_a_count_is_taken_as_one_in_the_box_for_any_file():
    taken = take("demand", BATCHES)
    assert (taken.kind, stock(taken.work)[A], taken.work.facts.forecast) == ("count", 30, ())


@pytest.mark.parametrize("kind", ["forecast", "orders"])
def test_a_count_that_is_given_as_something_else_is_asked_about(kind):
    assert asked(kind, BATCHES)[f"{kind}.count"][0] == "count"
    assert take(kind, BATCHES, {f"{kind}.count": "count"}).kind == "count"


def test_unknown_labels_are_asked_about_although_each_product_has_one_row():
    rows = "SKU,Zustandscode,Qty / 4711,Z1,30 / 4712,Z9,5 / 4713,Z1,8"
    assert list(asked("count", rows)) == ["stock.Zustandscode.Z1", "stock.Zustandscode.Z9"]
    answers = {"stock.Zustandscode.Z1": "usable", "stock.Zustandscode.Z9": "leave out"}
    counted = stock(take("count", rows, answers).work)
    assert (counted[A], counted[B]) == (30, 0)
