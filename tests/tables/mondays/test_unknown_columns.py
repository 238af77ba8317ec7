"""A column in words that the reader does not know is judged by what it holds."""

import datetime as dt

import pytest
from pytest import approx

from elsp import InputError
from elsp.reports.week.account import account_text
from elsp.tables.questions import questions_in
from elsp.work import handing_over, moving
from tests.tables.making import answered, figures, load, reading, text, with_column
from tests.tables.mondays.making import START, TABLE, A, asked, soda, stock, take
from tests.work.test_monday_files import NEXT, planned

DUE = "2027-01-13"


def total(kind, rows, answers=None):
    """Of the first product."""
    work = take(kind, rows, answers).work
    entries = work.facts.orders if kind == "orders" else work.facts.forecast
    return stock(work)[A] if kind == "count" else sum(e.quantity for e in entries if e.product == A)


@pytest.mark.parametrize(
    ("kind", "rows", "answers", "right"),
    [
        (
            "count",
            "SKU,Tehdas,Qty / 4711,Oulu,3 / 4711,Riga,20",
            {"Tehdas.Oulu": "usable", "Tehdas.Riga": "leave out"},
            3,
        ),
        (
            "count",
            "SKU,Plant,Qty / 4711,1000,3 / 4712,2000,20",
            {"Plant.1000": "leave out", "Plant.2000": "usable"},
            0,
        ),
        (
            "count",
            "SKU,Üzem,Qty / 4711,1000,3 / 4711,2000,20 / 4712,1000,1 / 4712,2000,1",
            {"Üzem.1000": "usable", "Üzem.2000": "leave out"},
            3,
        ),
        (
            "count",
            "SKU,Bin,Omistaja,Qty / 4711,A1,oma,3 / 4711,A2,asiakas,20",
            {"Omistaja.oma": "usable", "Omistaja.asiakas": "leave out"},
            3,
        ),
        ("count", "SKU,Kierros,Qty / 4711,1,40 / 4711,2,39 / 4712,1,5", {"Kierros": "last"}, 39),
        (
            "count",
            "SKU,Bin,Klo,Qty / 4711,A,5:30,39 / 4711,A,5:00,40 / 4711,B,5:00,1",
            {"Klo": "last"},
            40,
        ),
        ("count", "SKU,Qty,Estetty / 4711,30,12 / 4712,70,0", {"Estetty": "take off"}, 18),
        (
            "count",
            "SKU,Stock,Consignment qty / 4711,30,12 / 4712,70,0",
            {"Consignment qty": "add"},
            42,
        ),
        (
            "count",
            "SKU,Qty,Käyttökelpoinen / 4711,30,50% / 4712,70,100%",
            {"Käyttökelpoinen": "share"},
            15,
        ),
        (
            "count",
            "SKU,Bin,Date,Qty / 4711,A,2026-12-28,9 / 4711,B,2026-12-28,8 / 4711,A,2027-01-04,30",
            {"earlier": "leave out"},
            30,
        ),
        (
            "count",
            "SKU,Count date,Qty / 4711,2026-11-02,9 / 4712,2027-01-04,8",
            {"old": "leave out"},
            5000,
        ),
        (
            "orders",
            f"SKU,Due,Qty,Vaihe / 4711,{DUE},30,Voitettu / 4712,{DUE},9,Hävitty",
            {"Vaihe.Voitettu": "open", "Vaihe.Hävitty": "leave out"},
            30,
        ),
        (
            "orders",
            f"SKU,Due,Qty,Peruttu / 4711,{DUE},30, / 4711,{DUE},9,K",
            {"Peruttu.K": "leave out"},
            30,
        ),
        ("orders", f"SKU,Due,Qty,Toimitettu / 4711,{DUE},300,200", {"Toimitettu": "take off"}, 100),
        ("orders", f"SKU,Due,Qty,Toimitettu / 4711,{DUE},300,300", {"Toimitettu": "take off"}, 0),
        (
            "orders",
            f"SKU,Due,Qty,Valmis % / 4711,{DUE},30,100 / 4711,{DUE},40,25",
            {"Valmis %": "share off"},
            30,
        ),
        (
            "orders",
            f"SKU,Due,Qty,Osuus / 4711,{DUE},30,1 / 4711,{DUE},40,0.25",
            {"Osuus": "share off"},
            30,
        ),
        ("orders", f"SKU,Due,Qty,UoM,Kerroin / 4711,{DUE},30,Layer,12", {"Kerroin": "factor"}, 360),
        (
            "orders",
            f"SKU,Due,Qty,Lähetetty / 4711,{DUE},30, / 4711,{DUE},9,2027-01-02",
            {"Lähetetty": "leave out"},
            30,
        ),
        (
            "forecast",
            "SKU,Plant,W1 / 4711,Leeds,30 / 4711,Madrid,9",
            {"Plant.Leeds": "open", "Plant.Madrid": "leave out"},
            30,
        ),
        (
            "forecast",
            "SKU,Key figure,W1 / 4711,Forecast,30 / 4711,Kampanja,9",
            {"Key figure": "all"},
            39,
        ),
        (
            "forecast",
            "SKU,Row,W1 / 4711,Total demand,30 / 4711,Orders,10 / 4711,Open forecast,20",
            {"Row": "Total demand"},
            30,
        ),
        (
            "forecast",
            "SKU,Week,Forecast,Lisäys / 4711,W1,300,200 / 4711,W2,300,0",
            {"Lisäys": "add"},
            800,
        ),
        (
            "count",
            "SKU,Tehdas name,Qty / 4711,Oulu,3 / 4711,Riga,20 / 4712,Oulu,1",
            {"Tehdas name.Oulu": "usable", "Tehdas name.Riga": "leave out"},
            3,
        ),
        (
            "count",
            "SKU,Material type,Qty / 4711,Own,3 / 4711,Lent,20",
            {"Material type.Own": "usable", "Material type.Lent": "leave out"},
            3,
        ),
        ("count", "SKU,Version,Qty / 4711,1,40 / 4711,3,39 / 4712,1,5", {"Version": "last"}, 39),
        ("count", "SKU,Qty,Recount / 4711,40,39 / 4712,5,", {"Recount": "instead"}, 39),
        ("count", "SKU,Promised,ATP / 4711,20,10 / 4712,0,5", {"Promised": "add"}, 30),
        (
            "orders",
            f"SKU,Due,Qty,UoM,Cases per UoM / 4711,{DUE},30,Layer,12",
            {"Cases per UoM": "factor"},
            360,
        ),
        ("forecast", "SKU,Version,Week,Qty / 4711,1,W1,30 / 4711,2,W1,9", {"Version": "2"}, 9),
        ("forecast", "SKU,Carry-over,W1,W2 / 4711,400,3,3", {"Carry-over": "backlog"}, 6),
        *(
            (
                "count",
                f"SKU,Location,Qty / 4711,{ours}{shelf},3 / 4711,{other}{shelf},20 / 4711,Scrap,7",
                {f"Location.{ours}": "usable", f"Location.{other}": "leave out"},
                3,
            )
            for ours, other, shelf in [
                ("Leeds", "Madrid", ""),
                ("Leeds", "Madrid", "/A-01-02"),
                ("Plant 1", "Plant 2", ""),
                ("1000", "2000", ""),
                ("UK", "ES", "01"),
                ("WH1", "WH2", "/Shelf 4"),
            ]
        ),
        (
            "forecast",
            "SKU,Location,W1 / 4711,Leeds,30 / 4711,Madrid,9",
            {"Location.Leeds": "open", "Location.Madrid": "leave out"},
            30,
        ),
        (
            "orders",
            f"SKU,Due,Qty,Location / 4711,{DUE},30,Leeds / 4711,{DUE},9,Madrid",
            {"Location.Leeds": "open", "Location.Madrid": "leave out"},
            30,
        ),
        ("forecast", "SKU,Week 2,Week 3 / 4711,1,2", {"weeks": "iso"}, 3),
    ],
)
def test_what_could_change_the_answer_is_asked_all_at_once(kind, rows, answers, right):
    option = {"count": "stock"}.get(kind, kind)
    answers = {f"{option}.{point}": value for point, value in answers.items()}
    assert {key for key in asked(kind, rows) if key.startswith(option)} == set(answers)
    assert total(kind, rows, answers) == approx(right)


BINS = " / ".join(f"4711,H-{n:02},{n + 70_001},Sitruuna,3,{n % 2 + 4.5}" for n in range(10))


@pytest.mark.parametrize(
    ("kind", "rows", "right"),
    [
        ("count", f"SKU,Hylly,Erä,Maku,Qty,Weight / {BINS}", 30),
        ("count", "SKU,Väri,Qty / 4711,punainen,30 / 4712,sininen,70", 30),
        ("count", "SKU,Plant,Location,Qty / 4711,Leeds,A,10 / 4711,Leeds,B,20", 30),
        ("count", "SKU,Plant,Location,Qty / 4711,Leeds,North,10 / 4711,Leeds,South,20", 30),
        ("count", "SKU,Storage location,Qty / 4711,0001,10 / 4711,0002,20", 30),
        ("count", "SKU,Location,Qty / 4711,FG-01-02,10 / 4711,Rack 3,5 / 4711,Cold room,15", 30),
        ("count", "SKU,Location,Qty / 4711,Leeds/A1,10 / 4711,Leeds/B2,20", 30),
        ("count", "SKU,Bin,Date,Qty / 4711,A,2027-01-03,10 / 4711,B,2027-01-04,20", 30),
        (
            "count",
            "SKU,Count date,Qty / 4711,2027-01-04 1:10 PM,30 / 4711,2027-01-04 11:00 AM,9",
            30,
        ),
        (
            "count",
            "SKU,Batch,Qty,Arvo / " + " / ".join(f"4711,b{n},{n},{n * 7.31}" for n in range(1, 6)),
            15,
        ),
        (
            "orders",
            f"Pos,Customer,SKU,Due,Qty,Price / 10,Ann,4711,{DUE},10,2 / 20,Bo,4711,{DUE},20,3",
            30,
        ),
        (
            "orders",
            f"Order,Nimi,SKU,Due,Qty / T1,Lemon soda,4711,{DUE},30 / T2,Ginger soda,4713,{DUE},9",
            30,
        ),
        (
            "orders",
            f"SKU,Due,Qty,% shipped,Discount % / 4711,{DUE},40,25,5 / 4711,{DUE},9,100,0",
            30,
        ),
        ("orders", f"SKU,Due,Qty,UoM,Conversion,Delivered / 4711,{DUE},8,Layer,10,5", 30),
        ("forecast", "SKU,Region,W1 / 4711,North,10 / 4711,South,20", 30),
    ],
)
def test_bins_customers_and_attributes_need_no_question(kind, rows, right):
    assert total(kind, rows) == approx(right)


def orders_under(header, labels):
    return f"SKU,Due,Qty,{header} / " + " / ".join(f"4711,{DUE},1,{each}" for each in labels * 2)


NAMES = [f"{first}{rest}" for first in "BHKLMPRSTV" for rest in ("aala", "ola", "uri", "emi")]


@pytest.mark.parametrize("header", ["Tehdas", "Location"])
@pytest.mark.parametrize("count", [13, 40])
def test_many_unknown_labels_among_orders_are_one_question(header, count):
    rows, key = orders_under(header, NAMES[:count]), f"orders.{header}"
    assert list(asked("orders", rows)) == [key]
    assert total("orders", rows, {key: "all"}) == 2 * count
    each = {f"{key}.{name}": "leave out" for name in NAMES[1:count]}
    assert total("orders", rows, {key: "ask", f"{key}.{NAMES[0]}": "open", **each}) == 2


@pytest.mark.parametrize(
    ("header", "form"), [("Customer", "{}"), ("Asiakas", "{} Oy"), ("Viite", "{}-2701")]
)
def test_customers_and_their_references_are_not(header, form):
    assert total("orders", orders_under(header, [form.format(name) for name in NAMES])) == 80


def test_a_cancelled_order_is_seen_among_many_labels():
    assert total("orders", orders_under("Vaihe", [*NAMES, "Cancelled"])) == 80


def test_the_likely_answer_keeps_the_usual_plant():
    rows = "SKU,Plant,Qty / 4711,Madrid,20 / 4711,Leeds,0 / 4712,Leeds,3"
    with pytest.raises(InputError) as caught:
        take("count", rows)
    assert total("count", rows, {q.key: q.likely for q in questions_in(caught.value)}) == 0


@pytest.mark.parametrize("order", [("forecast", "orders", "orders"), ("orders", "forecast")])
def test_a_backlog_that_is_in_both_files_counts_once(order):
    files = {
        "forecast": "SKU,Past due,W1 / 4711,50,1",
        "orders": "SKU,Due,Qty / 4711,2026-12-22,40",
    }
    work = soda()
    for kind in order:
        work = take(kind, files[kind], work=work).work
    assert sorted(each.quantity for each in work.facts.orders) == [10, 40]


def test_last_weeks_count_loaded_again_is_noticed_every_time():
    count = "Product,Stock / Mustard,700"
    work = moving.move_on(handing_over.hand_over(take("count", count, work=planned()).work), NEXT)
    assert list(asked("count", count, work=work)) == ["stock.again"]
    old, now = (take("count", count, {"stock.again": way}, work).work for way in ("old", "now"))
    assert stock(old)["Mustard"] == approx(stock(work)["Mustard"], abs=1)
    assert (stock(now)["Mustard"], old.answers) == (700, {})


def test_a_product_that_is_wanted_but_cannot_be_made_is_named():
    work = soda(table=f"{TABLE}4714,Cola,,,45,12,0")
    said = account_text(take("orders", f"SKU,Due,Qty / 4714,{DUE},5", work=work))
    assert "4714 Cola cannot be made" in said and "top speed is empty" in said


ITEMS = "SKU,Speed (pcs/h),Changeover (min)\nLid,400,30\nTub,260,60"
WEEKS = [START + dt.timedelta(weeks=n - 12) for n in range(8)]


def demand(rows, **answers):
    answers = {f"table.{key}": value for key, value in answers.items()}
    found = reading(ITEMS, more=[(text(*rows), "sales.csv")], answers=answers)
    return [80 * product.demand for product in found.line.products]


def test_transfers_in_a_history_are_asked_about_once():
    rows = [
        f"{n},{day},{kind},400"
        for day in WEEKS
        for n, kind in [("Lid", "Myynti"), ("Lid", "Siirto"), ("Tub", "Myynti")]
    ]
    rows.insert(0, "SKU,Date,Laji,Qty")
    with pytest.raises(InputError, match="Laji 'Siirto'"):
        demand(rows)
    answers = {"Laji.Myynti": "demand", "Laji.Siirto": "leave out"}
    assert demand(rows, **answers) == approx([400, 400])
    files = {"more": [(text(*rows), "sales.csv")]}
    table = load(ITEMS, **files, answers={f"table.{k}": v for k, v in answers.items()})
    assert any("Left out: Laji 'Siirto'" in note for note in table.notes)
    assert load(ITEMS, **files, saved={table.shape: dict(table.answers)}).rows == table.rows


@pytest.mark.parametrize(
    ("labels", "stray"),
    [([f"2026-W{n}" for n in range(45, 53)], "2027-W53"), (WEEKS, "2025-10-06")],
)
def test_one_stray_date_does_not_dilute_a_history(labels, stray):
    rows = ["SKU,Week,Qty", *(f"{n},{w},400" for w in [*labels, stray] for n in ("Lid", "Tub"))]
    with pytest.raises(InputError, match=stray) as caught:
        demand(rows)
    assert demand(rows, gap=caught.value.faults[0].likely) == approx([400, 400])
    assert demand(rows, gap="zero")[0] < 100


def test_a_workbooks_stock_sheet_is_read_as_a_count():
    counted = "SKU,Status,Stock\nLid,OK,30\nLid,Blocked,5\nTub,Blocked,9"
    assert load(ITEMS, more=[(counted, "stock.csv")]).cells("on_hand") == [30, 0]


@pytest.mark.parametrize(
    ("title", "reply", "field", "value"),
    [
        ("Hävikki %", "The share that is lost, as scrap", "production_rate", 320),
        ("Hävikki %", "Something else: do not use it", "production_rate", 400),
        ("Pesu (min)", "A time that adds to each changeover", "setup_time", 50 / 60),
    ],
)
def test_a_share_or_a_time_in_the_product_table_is_asked_about(title, reply, field, value):
    assert getattr(answered(with_column(title, 20, 20, 5), reply).products[0], field) == approx(
        value
    )


@pytest.mark.parametrize("title", ["Margin %", "Weight (kg)", "Väri", "Lead time (h)"])
def test_a_products_own_attribute_is_not(title):
    assert figures(with_column(title, 20, 20, 5), "production_rate")[0] == 400
