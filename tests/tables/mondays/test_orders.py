import pytest

from elsp import InputError
from tests.tables.mondays.making import START, asked, reasons, remarks, take


def orders(rows, answers=None):
    found = take("orders", rows, answers).work.week.orders
    return [((order.due - START).days, order.quantity) for order in found]


@pytest.mark.parametrize(
    "rows",
    [
        "Order,SKU,Order date,Delivery date,Quantity / 1,4711,2026-12-14,2027-01-13,30",
        "Auftrag;Pos;Artikel;Bestelldatum;Liefertermin;Menge / 1;10;4711;14.12.26;13.01.27;30",
        "Commande;Article;Date de commande;Date de livraison;Qté / 1;4711;14/12/26;13/01/27;30",
        "Pedido,Artículo,Fecha pedido,Fecha de entrega,Cantidad / 1,4711,14/12/26,13/01/27,30",
        "SO,Item,Material,Created on,Ship date,Qty,Price / 1,10,4711,12/14/26,01/13/27,30,9.5",
        "SKU,Date,Qty / 4711,2027-01-13 14:00,30",
        "SKU,Due,Ordered,Delivered,Open / 4711,2027-01-13,50,20,30 / 4711,2027-01-14,9,9,0",
        "SKU,Due date,Order qty,Shipped qty / 4711,2027-01-13,50,20 / 4711,2027-01-14,9,9",
        "Artikel;Termin;Auftragsmenge;Offene Menge / 4711;13.01.2027;50;30",
        "SKU,Due date,Qty,UoM / 4711,2027-01-13,360,bottles",
        "SKU,Due date,Qty,Status / 4711,2027-01-13,30,Open / 4711,2027-01-14,9,Cancelled",
        "SKU,Due date,Qty,Status / 4711,2027-01-13,30,Not delivered / 4711,2027-01-14,9,Delivered",
        "Artikel,Termin,Menge,Status / 4711,2027-01-13,30,offen / 4711,2027-01-14,9,storniert",
        "SKU,Due date,Qty,Foo / 4711,2027-01-13,30,Confirmed / 4711,2027-01-14,9,Closed",
        "SKU,Due date,Qty,Cancelled / 4711,2027-01-13,30,No / 4711,2027-01-14,9,Yes",
        "SKU,Due date,Qty,Reason for rejection / 4711,2027-01-13,30, / 4711,2027-01-14,9,Price",
        "SKU,Due date,Shipped on,Qty / 4711,2027-01-13,,30 / 4711,2027-01-02,2027-01-02,9",
        "SKU,Customer,Due date,Qty / 4711,Total Wine,2027-01-13,30 / 4711 Total,,,30 / ,,,30",
        "SKU,Due date,Qty / 4711,2027-01-13,30 / 4711,2027-01-14,-5 / 9999,2027-01-14,5",
        "Details,,Values / Product,Due date,Quantity (cases) / 4711,2027-01-13,30",
    ],
)
def test_what_is_still_open_is_due_on_its_due_date(rows):
    assert orders(rows) == [(9, 30)]


def test_an_order_keeps_its_number_and_may_come_on_top():
    rows = "Order no,SKU,Due date,Qty,Extra / 0071,4711,2026-12-22,5, / 72,4712,2027-01-13,6,yes"
    taken = take("orders", rows)
    assert [(o.number, o.extra) for o in taken.work.week.orders] == [("0071", False), ("72", True)]
    assert remarks(taken)["overdue"] == ("0071",)


def test_an_order_with_no_quantity_is_named():
    taken = take("orders", "Order,SKU,Due date,Qty / S1,4711,2027-01-05, / S2,4711,2027-01-06,5")
    assert reasons(taken) == {("no figure", ""): (2,)}
    assert taken.account.left_out[0].names == ("S1",)


def test_an_order_for_a_week_is_due_on_its_first_day():
    assert orders("SKU,Delivery week,Qty / 4711,2027-W02,30") == [(7, 30)]


def test_a_partly_delivered_order_with_no_open_quantity_is_warned_of():
    taken = take("orders", "SKU,Due date,Qty,Status / 4711,2027-01-13,30,Partly delivered")
    assert (len(taken.work.week.orders), "partly delivered" in remarks(taken)) == (1, True)


@pytest.mark.parametrize(
    ("rows", "key", "results"),
    [
        (
            "SKU,Requested date,Confirmed date,Qty / 4711,2027-01-05,2027-01-13,30",
            "due",
            {"Requested date": [(1, 30)], "Confirmed date": [(9, 30)]},
        ),
        ("SKU,Type,Due,Qty / 4711,Quote,2027-01-05,30", "Type.Quote", {"leave out": []}),
        (
            "SKU,Due,Cancel date,Qty / 4711,2027-01-05,2027-02-01,30 / 4712,2027-01-06,,9",
            "Cancel date",
            {"open": [(1, 30), (2, 9)], "leave out": [(2, 9)]},
        ),
        ("SKU,Order date,Qty / 4711,2027-01-05,30", "due", {"Order date": [(1, 30)]}),
        (
            "SKU,Due date,Qty / 4711,01/05/2027,1 / 4711,01/06/2027,2",
            "dates",
            {"month first": [(1, 1), (2, 2)], "day first": [(117, 1), (148, 2)]},
        ),
        (
            "SKU,Due date,Qty,Status / 4711,2027-01-05,30,Draft",
            "Status.Draft",
            {"open": [(1, 30)], "leave out": []},
        ),
        (
            "SKU,Due date,Qty / 4711,2027-01-05,30 / 4712,,9",
            "undated",
            {"at once": [(1, 30), (-1, 9)], "leave out": [(1, 30)]},
        ),
        (
            "SKU,Due date,Qty / 4711,2027-01-05,30 / ,2027-01-06,9",
            "blank",
            {"above": [(1, 30), (2, 9)], "leave out": [(1, 30)]},
        ),
    ],
)
def test_two_readings_are_asked_about(rows, key, results):
    assert set(asked("orders", rows)[f"orders.{key}"]) >= set(results)
    for answer, result in results.items():
        assert orders(rows, {f"orders.{key}": answer}) == result


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("SKU,Qty / 4711,5", "needs a product, a due date and a quantity"),
        ("SKU,KW 1,KW 2 / 4711,5,6", "as a forecast"),
        ("SKU,Due date,Qty / 4711,13/01/2027,5 / 4711,01/14/2027,5", "day first"),
        ("SKU,Due date,Qty,Extra / 4711,2027-01-13,5,maybe", "'maybe' is neither yes nor no"),
    ],
)
def test_an_order_list_that_cannot_be_used(rows, words):
    with pytest.raises(InputError, match=words):
        take("orders", rows)
