"""Workbooks as other programs write them, and the formats that change what a number means."""

import datetime as dt
import io
import zipfile
from dataclasses import replace

import pandas as pd
import pytest
import xlsxwriter
import xlwt

from elsp import InputError
from elsp.model import ceilings
from elsp.tables.files import open_sheets
from elsp.tables.files.xlsx_cells import Cells
from tests.tables.making import (
    BASE,
    HEADER,
    ROWS,
    WEEK,
    answered,
    book,
    figures,
    load,
    reading,
    refusal,
    text,
    with_column,
)

TABLE = [HEADER, *ROWS]


def repacked(data, name=lambda name: name, content=lambda part: part):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for entry in old.namelist():
            renamed = zipfile.ZipInfo()
            renamed.filename = name(entry)
            new.writestr(renamed, content(old.read(entry)))
    return file.getvalue()


def formatted(column, title, *cells):
    """The table, with one column given as pairs of a number and its format."""

    def finish(workbook, sheet):
        sheet.write(0, column, title)
        for row, (value, code) in enumerate(cells, 1):
            sheet.write(row, column, value, workbook.add_format({"num_format": code}))

    return book(finish, Items=TABLE)


@pytest.mark.parametrize(
    "name",
    [str.upper, lambda n: n.replace("/", "\\"), lambda n: f"/{n}".replace("sheet1", "Sheet1")],
)
def test_part_names_in_another_case_or_with_backslashes(name):
    assert reading(repacked(book(Items=TABLE), name)).line == BASE


@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_in_a_workbook_with_excels_extensions(from_1904):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"date_1904": from_1904}) as workbook:
        day = workbook.add_format({"num_format": "dd.mm.yyyy"})
        workbook.add_worksheet().write_datetime(0, 0, dt.date(2027, 1, 4), day)
    more = b'<extLst><ext xmlns:x15="x"><x15:workbookPr chartTrackingRefBase="1"/></ext></extLst>'
    data = repacked(
        file.getvalue(), content=lambda p: p.replace(b"</workbook>", more + b"</workbook>")
    )
    assert open_sheets(data, "a.xlsx")[0].rows == [["2027-01-04"]]


@pytest.mark.parametrize(
    ("written", "cell"),
    [("2027-01-04T00:00:00Z", "2027-01-04"), ("1899-12-30T00:30:00.000", "00:30:00")],
)
def test_dates_saved_as_iso_text(written, cell):
    new = f' t="d"><v>{written}</v>'.encode()
    data = repacked(book(Items=["7"]), content=lambda part: part.replace(b"><v>7</v>", new))
    assert open_sheets(data, "a.xlsx")[0].rows == [[cell]]


MINUTES, HOURS = '0 "min"', '0.0 "h"'


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Changeover", [(30, MINUTES), (1, HOURS), (90, MINUTES)]),
        ("Changeover", [(0.5, HOURS), (60, r"0\ \m\i\n"), (1.5, HOURS)]),
        ("Changeover (min)", [(30, "0"), (1, HOURS), (1.5, HOURS)]),
        ("Changeover (min)", [(0.5, HOURS), (1, HOURS), (1.5, HOURS)]),
        *[
            ("Changeover", [(n / 48, code) for n in (1, 2, 3)])
            for code in (20, 32, 33, 34, 35, 46, 55, 75, "d hh:mm", "[mm]", "h:mm:ss.000", "0")
        ],
        ("Changeover (h)", [(0.5, "0"), (1, "0"), (1.5, "0")]),
    ],
)
def test_each_cell_has_the_unit_of_its_own_format(title, cells):
    assert figures(formatted(4, title, *cells), "setup_time") == pytest.approx([0.5, 1, 1.5])


def test_a_format_does_not_give_its_unit_to_a_plain_cell():
    data = formatted(4, "Changeover", (30, MINUTES), (1, "0"), (90, MINUTES))
    assert [p.setup_time for p in answered(data, "hours").products] == [0.5, 1, 1.5]


def test_formats_in_a_changeover_matrix():
    def finish(workbook, _, sheet):
        for row in range(3):
            for column in range(3):
                value, code = (2, HOURS) if (row, column) == (1, 0) else (30, MINUTES)
                sheet.write(row + 1, column + 1, value, workbook.add_format({"num_format": code}))

    line = reading(
        book(finish, Items=TABLE, Matrix=["From/To,Lid,Tub,Tray", "Lid", "Tub", "Tray"])
    ).line
    assert (line.changeover(0, 1).time, line.changeover(1, 0).time) == (0.5, 2)


def test_an_east_asian_time_format_in_an_old_workbook():
    old, file = xlwt.Workbook(), io.BytesIO()
    style = xlwt.easyxf(num_format_str="h:mm")
    old.add_sheet("Line").write(0, 0, 1 / 48, style)
    old._Workbook__styles._num_formats["h:mm"] = 32
    old.save(file)
    assert open_sheets(file.getvalue(), "a.xls")[0].rows == [["0:30"]]


@pytest.mark.parametrize("code", ['0.00,,"M"', '#,##0.0,"t"', '[>999]0.0,"k";0', '0" pcs;"'])
def test_a_scaled_format_does_not_change_what_is_counted(code):
    line = reading(formatted(1, "Demand/week", *((n, code) for n in (3200, 1600, 800)))).line
    assert (line.products, line.units.quantity) == (BASE.products, "pieces")


def test_a_share_keeps_all_its_digits():
    def finish(workbook, sheet):
        sheet.write_column(1, 7, [0.99996, 0.985, 0.9], workbook.add_format({"num_format": "0%"}))

    lines = with_column("Demand SD,Service level", 5, 5, 5).splitlines()
    for decimal in ("", ","):
        levels = figures(book(finish, Items=lines), "service_level", decimal=decimal)
        assert levels == pytest.approx([0.99996, 0.985, 0.9], abs=1e-12)


def test_costs_in_two_currencies():
    data = formatted(3, "Setup cost", (90, "[$€-407] 0"), (140, "[$$-409]0"), (160, "[$€-407] 0"))
    assert "costs in € and $" in refusal(data)


def test_text_named_as_a_workbook():
    (sheet,) = open_sheets(text(*TABLE).replace(",", "\t").encode("utf-16"), "export.xlsx")
    assert sheet.rows[1][:2] == ["Lid", "3200"]
    with pytest.raises(InputError, match=r"export\.xlsx: It cannot be opened"):
        open_sheets(b"The report could not be run.", "export.xlsx")


@pytest.mark.parametrize(
    "start", ["<div>\n<table>", "MIME-Version: 1.0\n", '<?xml version="1.0"?>', "\n<meta charset>"]
)
def test_a_web_page_named_as_a_workbook(start):
    with pytest.raises(InputError, match=r"web page.*save it as \.xlsx"):
        open_sheets(f"{start}<tr><td>Product</td></tr>".encode(), "export.xls")


def test_durations_as_pandas_writes_them():
    frame = pd.read_csv(io.StringIO(text(*TABLE))).drop(columns="Changeover (min)")
    frame["Changeover"] = pd.to_timedelta([30, 60, 90], "min")
    frame["Shelf life"] = pd.to_timedelta([70, 140, 10.5], "D")
    iso = frame.assign(Changeover=[each.isoformat() for each in frame["Changeover"]])
    for data in (frame, frame.to_csv(index=False), iso.to_csv(index=False)):
        assert figures(data, "setup_time") == [0.5, 1, 1.5]
        assert figures(data, "max_cover") == pytest.approx([800, 1600, 120])


@pytest.mark.parametrize(
    "titles",
    [
        "Time per lot (min),Pieces per lot",
        "Minutes per lot,Qty/lot",
        "Run time (min/lot),Lot size",
        "Lot time (min),Lot quantity (pcs)",
    ],
)
def test_a_time_per_lot_beside_pieces_per_lot(titles):
    data = text(
        f"Part,Demand (pcs/week),Changeover (min),{titles}", "A,80,9,30,200", "B,80,9,20,50"
    )
    assert figures(data, "production_rate") == pytest.approx([400, 150])


def test_group_names_above_a_header():
    table = load(text("Details,,Values", "Product,Note,Quantity (cases)", "Lid,a,5", "Tub,b,6"))
    assert table.column("demand").header == "Quantity (cases)"


def test_a_cost_per_unit_is_no_setup_cost():
    rows = ("A,80,90,30,5.2", "B,80,90,30,10.4")
    start, plant = "Part,Demand/week,Rate/h,Changeover (min)", replace(WEEK, carrying_rate="20%")
    assert figures(text(f"{start},Cost/unit", *rows), "unit_cost", plant) == [5.2, 10.4]
    line = answered(text(f"{start},Price", *rows), "Price as unit cost", plant=plant)
    assert [(p.unit_cost, p.setup_cost) for p in line.products] == [(5.2, 0), (10.4, 0)]


def test_a_missing_speed_may_be_given_as_a_cycle_time():
    data = text("Part,Demand/week,Changeover (min),Takt (s)", "A,80,30,9", "B,80,30,12")
    assert "cycle time" in refusal(data) and "time_per_piece=HEADER" in refusal(data)
    for reply, rate in (("Takt (s) as time per piece", 400), ("4 s", 900)):
        assert answered(data, reply).products[0].production_rate == pytest.approx(rate)


def test_the_limit_on_columns():
    def wide(count):
        return with_column(*(",".join(f"{word} {n}x" for n in range(count - 6)) for word in "NABC"))

    assert len(load(wide(200)).columns) == 200
    with pytest.raises(InputError, match="201 columns, and the limit is 200"):
        load(wide(201))


def test_a_sheet_past_the_cell_limit_is_not_read_and_the_next_one_is(monkeypatch):
    data, read = book(Long=["1,2,3,4,5"] * 100, Items=TABLE), []
    monkeypatch.setattr(ceilings, "FILE_CELLS", 400)
    monkeypatch.setattr(Cells, "__init__", counting(Cells.__init__, read))
    long, items = open_sheets(data, "a.xlsx")
    assert "400 cells" in long.problem
    assert (len(items.rows), len(read)) == (4, 1)


def counting(function, calls):
    return lambda *arguments: calls.append(function(*arguments))


def test_a_guessed_encoding_is_shown_by_a_name():
    data = text(*TABLE).replace("Tub", "Müsli Frühstücksgröße").encode("cp1252")
    assert "which gives 'Müsli Frühstücksgröße'" in load(data).notes[0]
    assert not load(data, encoding="cp1252").notes


def test_files_that_are_loaded_together_get_one_encoding():
    rates = text("Product,Production rate,Setup time", "Żur,90,1", "Sól,90,1")
    demand = text("Product,Demand", "Żur,5", "Sól,6", "Masło,7")
    files = [(lines.encode("cp1250"), "a.csv") for lines in (rates, demand)]
    assert len({open_sheets(*file)[0].encoding for file in files}) == 2
    assert load(files[0][0], more=files[1:], answers={"table.encoding": "cp1250"}).cells(
        "demand"
    ) == ["5", "6"]


def test_an_accent_in_the_last_row_of_a_long_file():
    data = b"Product,Note\n" + b"Lid,some words\n" * 20_000 + "Tub,Größe".encode("cp1252")
    assert open_sheets(data, "a.csv")[0].rows[-1] == ["Tub", "Größe"]


@pytest.mark.parametrize(
    ("style", "shown"),
    [
        ("000\\-000", "001-234"),
        ("000-000", "001-234"),
        ('"A-"0', "A-1234"),
        ('00000"-B"', "01234-B"),
        ("0", "1234"),
    ],
)
def test_a_code_is_read_as_excel_shows_it(style, shown):
    def finish(workbook, sheet):
        sheet.write_number(1, 0, 1234, workbook.add_format({"num_format": style}))
        sheet.write_number(1, 3, 90, workbook.add_format({"num_format": '"$"00'}))

    first = reading(book(finish, Items=[HEADER, *ROWS])).line.products[0]
    assert (first.name, first.setup_cost) == (shown, 90)
