import datetime as dt

import pytest

from elsp import InputError
from tests.tables.making import book
from tests.tables.mondays.making import TABLE, A, B, C, asked, reasons, remarks, soda, stock, take


def counted(rows, answers=None):
    taken = take("count", rows, answers)
    return [stock(taken.work)[name] for name in (A, B)]


@pytest.mark.parametrize(
    "rows",
    [
        "Material,Qty / 4711,30 / 4712,70",
        "4711,30 / 4712,70",
        "Foo,Bar / 4711,30 / 4712,70",
        "Item,Opening Qty,In Qty,Out Qty,Balance Qty / 4711,9,80,59,30 / 4712,1,70,1,70",
        "SKU,Opening stock,Receipts,Issues,Closing stock / 4711,9,80,59,30 / 4712,1,70,1,70",
        "Artikel;Anfangsbestand;Zugang;Abgang;Endbestand / 4711;9;80;59;30 / 4712;1;70;1;70",
        "Article;Stock initial;Entrées;Sorties;Stock final / 4711;9;80;59;30 / 4712;1;70;1;70",
        "Artículo,Saldo inicial,Entradas,Salidas,Saldo final / 4711,9,80,59,30 / 4712,1,70,1,70",
        "SKU,System qty,Counted qty,Variance / 4711,35,30,-5 / 4712,70,70,0",
        "SKU,Stock value,Stock location,Qty,Safety stock / 4711,900,1,30,5 / 4712,800,2,70,5",
        "Material,Plant,Unrestricted,Quality inspection,Blocked / 4711,1,30,5,9 / 4712,1,70,0,3",
        "Material;Lagerort;Frei verwendbar;Gesperrt;Wert / 4711;1;30;5;9 / 4712;1;70;0;3",
        "SKU,Total stock,Blocked / 4711,35,5 / 4712,70,0",
        "SKU,Stock last week,Stock this week / 4711,9,30 / 4712,1,70",
        "SKU,2026-12-28,2027-01-04 / 4711,9,30 / 4712,1,70",
        "SKU,On hand,Allocated,Available / 4711,30,5,25 / 4712,70,0,70",
        "SKU,Allocated,Available / 4711,5,25 / 4712,0,70",
        "SKU,Qty (pallets),Qty (cases) / 4711,3,30 / 4712,7,70",
        "SKU,Stock (bottles) / 4711,360 / 4712,840",
        "SKU,Qty,UoM / 4711,120,BTL / 4711,20,CS / 4712,70,cases",
        ",Opening,,Closing, / Item,Qty,Value,Qty,Value / 4711,9,5,30,6 / 4712,1,5,70,6",
        "Stock report / Plant:,1000 /  / SKU,Qty / 4711,30 / SKU,Qty / 4712,70 / Printed by Ann,",
    ],
)
def test_the_stock_is_the_usable_closing_figure(rows):
    assert counted(rows) == [30, 70]


@pytest.mark.parametrize(
    "rows",
    [
        "Part,Status,Qty / 4711,OK,30 / 4711,Quarantined,6 / 4712,Released,70 / 4712,On hold,9",
        "Artikel;Bestandsart;Menge / 4711;frei;30 / 4711;gesperrt;6 / 4712;frei;70",
        "Article;État;Quantité / 4711;Libre;30 / 4711;Bloqué;6 / 4712;Libre;70",
        "SKU,Foo,Qty / 4711,Available,30 / 4711,Not available,6 / 4712,Available,70",
        "SKU,Location,Qty / 4711,A1,30 / 4711,WH-Quarantine,6 / 4712,A2,70 / 4712,Scrap,1",
        "SKU,Status,Lot,Qty / 4711,OK,a,30 / ,Blocked,b,5 / ,,c,6 / 4712,OK,d,70",
        "Status,SKU,Qty / OK,4711,30 / ,4712,70 / Blocked,4711,5 / ,4712,6",
        "SKU,Blocked,Qty / 4711,,30 / 4711,X,6 / 4712,,70",
        "SKU,On hold,Qty / 4711,0,30 / 4711,1,6 / 4712,0,70",
        "SKU,Nettable,Qty / 4711,Yes,30 / 4711,No,6 / 4712,Yes,70",
        "SKU,Best before,Qty / 4711,2027-01-04,30 / 4711,2027-01-03,6 / 4712,,70",
        "Artikel;MHD;Menge / 4711;04.06.2027;30 / 4711;03.01.2027;6 / 4712;31.12.9999;70",
        "SKU,Expiry,Qty / 4711,01/2027,30 / 4711,12/2026,6 / 4712,n/a,70",
        "SKU,Days to expiry,Qty / 4711,90,30 / 4711,-4,6 / 4712,,70",
        "SKU,Week,Stock / 4711,52,9 / 4711,1,30 / 4712,1,70",
        "SKU,Date,Qty / 4711,2026-12-28,9 / 4712,2027-01-01,70 / 4711,2027-01-04,30",
        "Artikel;Stichtag;Bestand / 4711;04.01.27;30 / 4711;28.12.26;9 / 4712;04.01.27;70",
        "SKU,Lot,Received,Qty / 4711,1,2026-12-01,10 / 4711,2,2026-12-08,20 / 4712,3,2026-12-01,70",
    ],
)
def test_blocked_expired_and_earlier_stock_is_left_out(rows):
    assert counted(rows) == [30, 70]


@pytest.mark.parametrize(
    "rows",
    [
        "SKU,Batch,Qty / 4711,a,10 / 4711,b,20 / 4711,Total,30 / 4712,c,70 / 4712,Subtotal,70",
        "SKU,Batch,Qty / 4711,a,10 / 4711,b,20 / 4711 Total,,30 / 4712,c,70 / Grand Total,,100",
        "Artikel,Charge,Menge / 4711,a,10 / ,b,20 / 4711 Ergebnis,,30 / 4712,c,70 / Gesamt,,100",
        ",SKU,Batch,Qty / ,4711,a,10 / ,4711,b,20 / *,4711,,30 / ,4712,c,70 / **,,,100",
        "SKU,Batch,Qty / 4711,a,10 / 4711,b,20 / 4711,,30 / 4712,c,70 / 4712,,70",
        "SKU,Batch,Qty / 4711,,30 / 4711,a,10 / 4711,b,20 / 4712,,70 / 4712,c,70",
        "SKU,Batch,Qty / 4711,,30 / ,a,10 / ,b,20 / 4712,,70 / ,c,70",
        "SKU,Batch,Qty / 4711,a,10 / ,b,20 / ,,30 / 4712,c,70 / ,,70 / ,,100",
        "SKU,Batch,Qty / 4711,, / ,a,15 / ,b,15 / 4712,, / ,c,70",
        "SKU,Zone,Batch,Qty / 4711,N,a,15 / ,,b,15 / 4712,N,c,35 / ,,d,35",
        "SKU,Zone,Batch,Qty / 4711,N,a,10 / 4711,N Total,,10 / 4711,S,b,20 / 4712,N,c,70",
        "SKU,Zone,Qty / 4711,N,10 / 4711,S,20 / 4711,All,30 / 4712,N,70 / 4712,All,70",
        "SKU,Zone,Qty / 4711,All,30 / 4712,All,70",
        "SKU,Qty / 4711,10 / ,20 / 4712,70 / ,100",
        "SKU,Batch,Qty / 4711,a,10 / 4711,,20 / 4712,c,70 / 9999,d,5 / ,e,5",
        "SKU,Name,Qty / 4711,Lemon soda,30 / 4712,Total orange,70 / ,New cola,5",
        "Row Labels,Sum of Qty / 4711,30 / B1,10 / B2,20 / 4712,70 / B3,70 / Grand Total,100",
    ],
)
def test_rows_are_added_up_and_subtotals_are_not(rows):
    assert counted(rows) == [30, 70]


@pytest.mark.parametrize(
    "names",
    [
        ("[004711] Lemon soda", "[004712] Total orange"),
        ("004711 - Lemon", "4712: Total orange"),
        ("Lemon soda (4711)", "Total orange 4712"),
        ("4711-Lemon soda", "4712_Total orange"),
        ("lemon soda", "Total Orange"),
    ],
)
def test_a_product_is_found_inside_a_name(names):
    assert counted(f"Product,Qty / {names[0]},30 / {names[1]},70 / 4711-B,5") == [30, 70]


def test_a_backlog_and_a_wholly_blocked_product_are_counted():
    taken = take("count", "SKU,Status,Qty / 4711,OK,100 / 4711,OK,500- / 4712,Blocked,70")
    assert stock(taken.work) == {A: -400, B: 0, C: 5000}
    assert (remarks(taken)["backlog"], taken.not_counted) == ((A,), (C,))
    assert (taken.account.added, reasons(taken)) == ((A,), {("status", "Blocked"): (4,)})


def test_batches_keep_their_dates_and_never_exceed_the_stock():
    rows = "SKU,Lot,Expires,Qty / 4711,a,2027-02-01,10 / 4711,b,2027-03-01,20 / 4711,c,,-4"
    batches = take("count", rows).work.week.batches
    assert [(b.label, b.quantity, b.expires.month) for b in batches] == [("a", 6, 2), ("b", 20, 3)]


@pytest.mark.parametrize(
    ("rows", "key", "results"),
    [
        ("SKU,On hand,Available / 4711,30,25", "quantity", {"On hand": 30, "Available": 25}),
        ("SKU,North,South / 4711,10,20", "quantity", {"North": 10, "sum": 30}),
        ("SKU,Status,Qty / 4711,OK,30 / 4711,Z2,5", "Status.Z2", {"usable": 35, "leave out": 30}),
        ("SKU,Date,Qty / 4711,2027-06-01,5 / 4711,2027-07-01,30", "Date", {"expiry": 35}),
        ("SKU,Cases,Bottles / 4711,30,6", "quantity", {"Cases": 30, "sum": 30.5}),
        (
            "SKU,Bin,Qty / 4711,N,1 / 4711,S,2 / 4711,Yht,3 / 4712,N,4 / 4712,S,5 / 4712,Yht,9",
            "subtotals",
            {"leave out": 3, "add": 6},
        ),
        ("SKU,On hand,Blocked / 4711,30,5", "Blocked", {"part": 25, "apart": 30}),
        ("SKU;Qty / 4711;1.250", "decimal", {",": 1250, ".": 1.25}),
        ("SKU,Batch,Qty / 4711,a,30 / 4711,,30", "subtotals", {"leave out": 30, "add": 60}),
        ("SKU,Batch,Qty / 4711,a,30 / ,,45", "blank", {"leave out": 30, "above": 75}),
        ("SKU,Qty (000s) / 4711,3", "scale", {"1000": 3000, "1": 3}),
        (
            "SKU,Foo,Qty / 4711,2026-12-01,5 / 4711,2027-01-04,30",
            "Foo",
            {"count": 30, "expiry": 30, "neither": 35},
        ),
        (
            "SKU,Expiry,Qty / 4711,02/01/2027,5 / 4711,05/06/2027,30",
            "dates",
            {"day first": 30, "month first": 35},
        ),
    ],
)
def test_two_readings_are_asked_about(rows, key, results):
    assert set(asked("count", rows)[f"stock.{key}"]) >= set(results)
    for answer, result in results.items():
        assert counted(rows, {f"stock.{key}": answer})[0] == result


def test_unknown_words_that_tell_a_products_rows_apart_are_asked_about_together():
    rows = "SKU,Tila,Qty / 4711,Vapaa,30 / 4711,Estetty,5"
    assert list(asked("count", rows)) == ["stock.Tila.Vapaa", "stock.Tila.Estetty"]
    assert counted(rows, {"stock.Tila.Vapaa": "usable", "stock.Tila.Estetty": "leave out"})[0] == 30


def test_sheets_are_chosen_by_name_or_added_up():
    stocked = ["SKU,Qty", "4711,10", "4712,70"]
    assert counted(book(Prices=["SKU,Price", "4711,9"], Stock=stocked)) == [10, 70]
    both = book(North=stocked, South=["SKU,Qty", "4711,20"])
    assert asked("count", both) == {"stock.sheet": ["North", "South", "all sheets"]}
    assert counted(both, {"stock.sheet": "all sheets"}) == [30, 70]


def test_a_hidden_rows_product_does_not_pass_to_the_one_above():
    rows = ["SKU,Batch,Qty", "4711,a,30", "4712,b,5", ",c,70"]
    data = book(lambda _, sheet: sheet.set_row(2, options={"hidden": True}), Stock=rows)
    assert counted(data) == [30, 70]
    assert reasons(take("count", data)) == {("hidden", ""): (3,)}


def test_a_title_dates_the_count():
    taken = take("count", "Stock as of 01.01.2027 /  / SKU,Qty / 4711,30")
    assert taken.counted_on == dt.date(2027, 1, 1)
    assert take("count", "Printed 31.12.2026 /  / SKU,Qty / 4711,30").file_date is None


def test_the_stock_is_written_in_the_unit_of_the_demand():
    work = soda(table=TABLE.replace("Stock (cases)", "Stock (bottles)"))
    assert stock(take("count", "SKU,Qty (cases) / 4711,30", work=work).work)[A] == 30


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("SKU,Qty / 4711,many / 4712,4", r"file.csv: Row 2 \(4711\), column B \('Qty'\): 'many'"),
        ("SKU,Qty / Bolt,1", "none of the table's products"),
        ("SKU,Colour / 4711,red", "no column of quantities"),
        ("SKU,Expiry,Qty / 4711,2027-02-30,1", "'2027-02-30' is no date"),
        ("SKU,Qty,Value / 4711,1,2 / SKU,Value,Qty / 4712,3,4", "Row 3 is a second header"),
        ("SKU,Qty (pallets) / 4711,1", "1 pallet ="),
    ],
)
def test_a_count_that_cannot_be_used(rows, words):
    with pytest.raises(InputError, match=words):
        take("count", rows)
